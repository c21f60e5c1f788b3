//! Runs the assembler under the SAX driver. Every way of getting a value stands on this.

use alloc::string::String;

use jsonrill_pull::__private::{Cursor, Supply};
use jsonrill_pull::{Error, Step};
use jsonrill_sax::__private::{Driver, set_keys, unfiltered};
use jsonrill_sax::{KeyFilter, Status};

use crate::assembler::Assembler;
use crate::value::{Number, Value};

#[derive(Clone, Debug)]
pub(crate) struct Engine {
    driver: Driver,
    filter: KeyFilter<Assembler>,
}

impl Engine {
    pub(crate) fn new(driver: Driver) -> Self {
        Self { driver, filter: unfiltered(Assembler::new()) }
    }

    pub(crate) fn keep_keys(&mut self, keys: impl IntoIterator<Item = impl Into<String>>) {
        set_keys(&mut self.filter, keys);
    }

    pub(crate) fn assembler(&mut self) -> &mut Assembler {
        self.filter.handler_mut()
    }

    /// Builds up to the end of the next document or match.
    pub(crate) fn next<'a, S: Supply<'a>>(
        &mut self,
        cursor: &mut Cursor<'a, S>,
    ) -> Result<Step<Value>, Error> {
        self.assembler().keeps_digits = cursor.settings().arbitrary_precision;
        loop {
            match self.driver.run_with(cursor, &mut self.filter, take_scalars) {
                Ok(Status::Paused) => {
                    return Ok(Step::Ready(self.assembler().take_value().unwrap_or_default()));
                }
                Ok(Status::NeedMore) => return Ok(Step::NeedMore),
                Ok(Status::Complete) => return Ok(Step::End),
                Err(jsonrill_sax::Error::Parse(error)) => return Err(error),
                // The next run reports it as the input's own: located, and fatal or not by the
                // mode.
                Err(jsonrill_sax::Error::Handler(error)) => drop(cursor.hold(error)),
            }
        }
    }
}

/// Converts numbers and unescapes strings while they are scanned. Going by the callbacks would
/// read them twice.
#[inline(always)]
fn take_scalars<'a, S: Supply<'a>>(cursor: &mut Cursor<'a, S>, filter: &mut KeyFilter<Assembler>) {
    while !filter.handler().keeps_digits
        && let Some(numeric) = cursor.quick_next_numeric()
    {
        filter.handler_mut().put(|| Value::Number(Number::from_numeric(numeric)));
    }
    if let Some(text) = cursor.quick_string() {
        filter.handler_mut().put(|| Value::String(text.as_str().into()));
    }
}

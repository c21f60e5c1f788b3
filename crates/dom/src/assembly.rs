//! Runs the assembler under the SAX driver. Every way of getting a value stands on this.

use alloc::string::String;

use jsonrill_pull::__private::{Cursor, Taken, Taker};
use jsonrill_pull::{Error, Source, Step};
use jsonrill_sax::__private::{Driver, call, set_keys, unfiltered};
use jsonrill_sax::{KeyFilter, Status};

use crate::assembler::Assembler;
use crate::value::Value;

#[derive(Clone, Debug)]
pub(crate) struct Assembly {
    driver: Driver,
    filter: KeyFilter<Assembler>,
    is_filtered: bool,
}

impl Assembly {
    pub(crate) fn new(driver: Driver) -> Self {
        Self { driver, filter: unfiltered(Assembler::new()), is_filtered: false }
    }

    pub(crate) fn keep_keys(&mut self, keys: impl IntoIterator<Item = impl Into<String>>) {
        set_keys(&mut self.filter, keys);
        self.is_filtered = true;
    }

    pub(crate) fn assembler(&mut self) -> &mut Assembler {
        self.filter.handler_mut()
    }

    /// Builds up to the end of the next document or match.
    pub(crate) fn next<'a, S: Source<'a>>(
        &mut self,
        cursor: &mut Cursor<'a, S>,
    ) -> Result<Step<Value>, Error> {
        let keeps_digits = cursor.settings().arbitrary_precision;
        self.assembler().keeps_digits = keeps_digits;
        loop {
            // A sink has its numbers converted, and cannot skip.
            let status = match keeps_digits || self.is_filtered {
                true => self.driver.run(cursor, &mut self.filter),
                false => self.driver.run_by(
                    cursor,
                    self.filter.handler_mut(),
                    |cursor, depth, assembler| Ok(call(cursor.pour(depth, assembler)?, assembler)),
                ),
            };
            match status {
                Ok(Status::Paused) => {
                    return Ok(Step::Ready(self.assembler().take_value().unwrap_or_default()));
                }
                Ok(Status::NeedMore) => return Ok(Step::NeedMore),
                Ok(Status::Complete) => return Ok(Step::End),
                Err(jsonrill_sax::Error::Parse(error)) => return Err(error),
                // The next run reports it as the input's own: located, and fatal or not by the
                // mode.
                Err(jsonrill_sax::Error::Handler(error)) => cursor.hold(error),
            }
        }
    }

    /// Builds the match that `search` finds.
    pub(crate) fn take(
        &mut self,
        search: impl FnOnce(&mut Taker<'_>) -> Taken,
    ) -> Option<Result<Value, Error>> {
        let mut value = Value::Null;
        let taken = search(&mut Taker::Steps(&mut |cursor| {
            self.next(cursor).map(|step| step.ready().map(|whole| value = whole)).transpose()
        }));
        Some(taken?.map(|()| value))
    }
}

//! The decoding side, which is the same in the task and on a thread.

use jsonrill_pull::__private::{Cursor, Delivery, Feeds, fatal};
use jsonrill_pull::{ErrorKind, Options};
use serde::de::DeserializeOwned;

use super::blocks::Blocks;
use super::queue::Queue;
use crate::de::with_read;
use crate::error::{Error, Result};
use crate::from::whole_input;

/// Why no more input comes.
#[derive(Clone)]
pub(super) enum Ending {
    Clean,
    /// The error of the read, unless the text before it has one of its own.
    Failed(Error),
}

impl Ending {
    pub(super) fn dropped() -> Self {
        Self::Failed(Error::new(ErrorKind::Usage, "the decoder was dropped"))
    }
}

pub(super) struct Decoded<T> {
    pub(super) value: T,
    /// How many bytes of input have been parsed.
    pub(super) offset: u64,
}

/// The block in hand, and where the next comes from.
pub(super) struct Inbox<'q> {
    block: Vec<u8>,
    used: usize,
    rest: Rest<'q>,
}

enum Rest<'q> {
    Kept(Blocks, Ending),
    Queued(&'q Queue),
    Nothing(Ending),
}

impl<'q> Inbox<'q> {
    pub(super) fn of_text(text: Blocks, ending: Ending) -> Self {
        Self { block: Vec::new(), used: 0, rest: Rest::Kept(text, ending) }
    }

    pub(super) fn of_queue(queue: &'q Queue) -> Self {
        Self { block: Vec::new(), used: 0, rest: Rest::Queued(queue) }
    }

    pub(super) fn decode<T: DeserializeOwned>(self, options: &Options) -> Result<Decoded<T>> {
        let mut cursor = Cursor::over_feeds(self, options);
        let value = with_read(|value| T::deserialize(value), |read| whole_input(&mut cursor, read))
            .map_err(|error| fatal(error.0))?;
        Ok(Decoded { value, offset: cursor.offset() })
    }
}

impl Feeds for Inbox<'_> {
    #[inline]
    fn read<T>(&mut self, read: impl FnOnce(&mut Delivery<'_>) -> T) -> Option<T> {
        let chunk = &self.block[self.used..];
        if chunk.is_empty() && matches!(self.rest, Rest::Nothing(Ending::Failed(_))) {
            return None;
        }
        let is_last = matches!(self.rest, Rest::Nothing(Ending::Clean));
        let mut delivery = Delivery { chunk, is_last };
        let result = read(&mut delivery);
        self.used = self.block.len() - delivery.chunk.len();
        Some(result)
    }

    #[inline(never)]
    fn wait(&mut self) {
        let ending = match &mut self.rest {
            Rest::Kept(text, ending) => {
                text.replace(&mut self.block);
                (text.len() == 0).then(|| ending.clone())
            }
            Rest::Queued(queue) => queue.next(&mut self.block),
            Rest::Nothing(_) => return,
        };
        self.used = 0;
        if let Some(ending) = ending {
            self.rest = Rest::Nothing(ending);
        }
    }

    fn parting_error(&mut self) -> jsonrill_pull::Error {
        match &self.rest {
            Rest::Nothing(Ending::Failed(error)) => fatal(error.0.clone()),
            _ => Error::new(ErrorKind::Usage, "the input has ended").0,
        }
    }
}

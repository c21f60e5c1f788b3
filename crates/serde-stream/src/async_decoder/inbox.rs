//! The decoding side, which is the same in the task and on a thread.

use jsonrill_pull::__private::{Cursor, Delivery, Feeds, fatal};
use jsonrill_pull::{ErrorKind, Options};
use serde::de::DeserializeOwned;

use super::queue::{BATCH_LEN, Queue};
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

/// Some text, and what comes after it.
pub(super) struct Inbox<'q> {
    text: Vec<u8>,
    used: usize,
    /// The text is shown a batch at a time, so that a thread soon sees that it is to stop.
    shown: usize,
    /// Set once all the text is shown, and no more will come.
    ending: Option<Ending>,
    queue: Option<&'q Queue>,
}

impl<'q> Inbox<'q> {
    pub(super) fn of_text(text: Vec<u8>, ending: Ending) -> Self {
        Self { used: 0, shown: text.len(), text, ending: Some(ending), queue: None }
    }

    pub(super) fn of_queue(queue: &'q Queue) -> Self {
        Self { text: Vec::new(), used: 0, shown: 0, ending: None, queue: Some(queue) }
    }

    pub(super) fn decode<T: DeserializeOwned>(self, options: &Options) -> Result<Decoded<T>> {
        let mut cursor = Cursor::over_feeds(self, options);
        let value = whole_input(&mut cursor).map_err(|error| fatal(error.0))?;
        Ok(Decoded { value, offset: cursor.offset() })
    }
}

impl Feeds for Inbox<'_> {
    #[inline]
    fn read<T>(&mut self, read: impl FnOnce(&mut Delivery<'_>) -> T) -> Option<T> {
        let chunk = &self.text[self.used..self.shown];
        if chunk.is_empty() && matches!(self.ending, Some(Ending::Failed(_))) {
            return None;
        }
        let mut delivery = Delivery { chunk, is_last: matches!(self.ending, Some(Ending::Clean)) };
        let result = read(&mut delivery);
        self.used = self.shown - delivery.chunk.len();
        Some(result)
    }

    #[inline(never)]
    fn wait(&mut self) {
        let Some(queue) = self.queue else { return };
        if self.used == self.text.len() {
            self.ending = queue.swap(&mut self.text);
            self.used = 0;
        } else if queue.is_abandoned() {
            (self.text, self.used, self.ending) = (Vec::new(), 0, Some(Ending::dropped()));
        }
        self.shown = self.text.len().min(self.used + 2 * BATCH_LEN);
    }

    fn parting_error(&mut self) -> jsonrill_pull::Error {
        match &self.ending {
            Some(Ending::Failed(error)) => fatal(error.0.clone()),
            _ => Error::new(ErrorKind::Usage, "the input has ended").0,
        }
    }
}

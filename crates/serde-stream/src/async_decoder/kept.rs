//! The text of a decoder that has no thread.

use jsonrill_pull::__private::settings;
use jsonrill_pull::{Documents, ErrorKind, Options, Parser, Step};
use serde::de::DeserializeOwned;

use super::inbox::{Decoded, Ending, Inbox};
use super::worker::{Text, Worker};
use crate::error::{Error, Result};

/// Decoding this much takes a few times as long as starting a thread, and well under a millisecond
/// of the executor's time.
const MAX_SMALL_LEN: usize = 256 << 10;

#[derive(Default)]
pub(super) struct Kept {
    text: Vec<u8>,
    scout: Option<Box<Scout>>,
}

/// What a block has led to.
pub(super) enum Outlook<T> {
    Keeping,
    Working(Worker<T>),
    /// No more is wanted.
    Ends(Ending),
}

/// Skips through kept text, to find a first document's end and to keep no more after an error.
struct Scout {
    parser: Parser,
    seen_len: usize,
    has_passed_value: bool,
}

impl Scout {
    /// Whether the text that follows can change nothing.
    fn has_seen_enough(&mut self, text: &[u8]) -> bool {
        let mut events = self.parser.feed(&text[self.seen_len..]);
        self.seen_len = text.len();
        if !self.has_passed_value {
            let Ok(step) = events.skip() else { return true };
            self.has_passed_value = step != Step::NeedMore;
        }
        self.has_passed_value && !matches!(events.check_end(), Ok(Step::NeedMore))
    }
}

impl Kept {
    pub(super) fn push<T: DeserializeOwned + Send + 'static>(
        &mut self,
        block: &[u8],
        options: &Options,
    ) -> Outlook<T> {
        let max_len = settings(options).max_item_len;
        if self.text.try_reserve(block.len()).is_err() {
            return too_long("the memory at hand");
        }
        self.text.extend_from_slice(block);
        let is_large = self.text.len() > MAX_SMALL_LEN.min(max_len);
        if is_large && let Some(worker) = Worker::start(&mut self.text, Text::Start, options) {
            return Outlook::Working(worker);
        }
        if is_large || settings(options).documents == Documents::First {
            let parser = || Parser::new(options.clone());
            let new = || Box::new(Scout { parser: parser(), seen_len: 0, has_passed_value: false });
            if self.scout.get_or_insert_with(new).has_seen_enough(&self.text) {
                return Outlook::Ends(Ending::Clean);
            }
        }
        if self.text.len() > max_len {
            self.text.truncate(max_len);
            return too_long(&format!("`max_item_len` ({max_len} bytes)"));
        }
        Outlook::Keeping
    }

    /// Hands the text to a thread, if it is large and one is to be had.
    pub(super) fn start_on_whole_text<T: DeserializeOwned + Send + 'static>(
        &mut self,
        options: &Options,
    ) -> Option<Worker<T>> {
        (self.text.len() > MAX_SMALL_LEN)
            .then(|| Worker::start(&mut self.text, Text::Whole, options))?
    }

    pub(super) fn decode<T: DeserializeOwned>(
        &mut self,
        ending: Ending,
        options: &Options,
    ) -> Result<Decoded<T>> {
        Inbox::of_text(std::mem::take(&mut self.text), ending).decode(options)
    }
}

fn too_long<T>(limit: &str) -> Outlook<T> {
    let message =
        format!("no thread is free to decode the document, and it is too long for {limit}");
    Outlook::Ends(Ending::Failed(Error::new(ErrorKind::ItemTooLong, message)))
}

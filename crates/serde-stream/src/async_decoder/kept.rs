//! The text of a decoder that has no thread.

use jsonrill_pull::__private::settings;
use jsonrill_pull::{Documents, ErrorKind, Options, Parser, Step};
use serde::de::DeserializeOwned;

use super::blocks::Blocks;
use super::inbox::{Decoded, Ending, Inbox};
use super::worker::{Text, Worker};
use crate::error::{Error, Result};

/// Decoding this much takes a few times as long as starting a thread, and well under a millisecond
/// of the executor's time.
const MAX_SMALL_LEN: usize = 256 << 10;

#[derive(Default)]
pub(super) struct Kept {
    text: Blocks,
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
    has_passed_value: bool,
}

impl Scout {
    /// Takes some more text, and answers whether what follows it can change nothing.
    fn has_seen_enough(&mut self, text: &[u8]) -> bool {
        let mut events = self.parser.feed(text);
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
        self.text.push(block);
        let is_large = self.text.len() > MAX_SMALL_LEN.min(max_len);
        if is_large && let Some(worker) = Worker::start(&mut self.text, Text::Start, options) {
            return Outlook::Working(worker);
        }
        let needs_scout = is_large || settings(options).documents == Documents::First;
        if needs_scout && self.has_seen_enough(block, options) {
            return Outlook::Ends(Ending::Clean);
        }
        if self.text.len() > max_len {
            let message = format!(
                "no thread is free to decode the document, and it is longer than `max_item_len` ({max_len} bytes)"
            );
            return Outlook::Ends(Ending::Failed(Error::new(ErrorKind::ItemTooLong, message)));
        }
        Outlook::Keeping
    }

    /// Shows the scout the latest block, or all the text if the scout is new.
    fn has_seen_enough(&mut self, block: &[u8], options: &Options) -> bool {
        if let Some(scout) = &mut self.scout {
            return scout.has_seen_enough(block);
        }
        let scout = Scout { parser: Parser::new(options.clone()), has_passed_value: false };
        let scout = self.scout.insert(Box::new(scout));
        self.text.iter().any(|block| scout.has_seen_enough(block))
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

//! What a search needs in order to give the text of bad records, and to read a planned split.

use super::{Cursor, Halt};
use crate::error::{BadBytes, ErrorKind, Flaw};
use crate::grammar::Stage;
use crate::input::Supply;
use crate::window::Edge;

impl<S> Cursor<'_, S> {
    /// The input offset at which the record in hand starts, in a mode that has records.
    pub(crate) fn record_start(&self) -> Option<u64> {
        self.settings().documents.has_records().then_some(self.grammar.framing.record_start)
    }

    /// The input offset of the item in hand, or else of the first byte that has not been read.
    pub(crate) fn item_offset(&self) -> u64 {
        self.capture.start().map_or_else(|| self.offset(), |start| start.position.offset)
    }

    /// As [`Self::offset`], for use between tokens and again and again.
    #[inline]
    pub(crate) fn counted_offset(&mut self) -> u64 {
        self.window.counted_offset()
    }

    /// Between tokens, keeps the next position from being counted from far behind.
    #[cfg(feature = "std")]
    pub(crate) fn count_lines(&mut self) {
        self.window.count_to(self.window.pos());
    }

    /// Keeps a checkpoint after each item from counting lines from far behind.
    #[inline]
    pub(crate) fn count_to_token(&mut self) {
        self.window.count_to_token();
    }

    /// Whether the input's end has been reached and dealt with.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.grammar.framing.is_exhausted
    }

    /// Whether it holds an error that spoils one record, and no more.
    pub(crate) fn holds_error_of_record(&self) -> bool {
        let error = self.grammar.held_error().filter(|error| !error.is_fatal());
        error.is_some_and(|error| !matches!(error.kind(), ErrorKind::Io | ErrorKind::Usage))
    }

    /// Whether it holds a reader's `WouldBlock`.
    pub(crate) fn would_block(&self) -> bool {
        self.grammar
            .held_error()
            .is_some_and(|error| error.kind() == ErrorKind::Io && !error.is_fatal())
    }

    /// Takes the input to end here if `offset` has been reached, and answers whether it has. An
    /// error that is held then lies in the part that is not ours.
    pub(crate) fn end_if_at(&mut self, offset: u64) -> bool {
        self.window.count_to_token_if_transcoded();
        // A split that is given only its own bytes may end in half a character: under `lossy`,
        // `\xeb{` is prose and then the next split's document.
        let cut_len = match self.window.edge() {
            Edge::Bad(BadBytes { flaw: Flaw::Cut(_), len, .. }) => len.into(),
            _ => 0,
        };
        let is_reached = self.offset() >= offset || self.offset() + cut_len == offset;
        if is_reached {
            self.grammar.reset();
            self.grammar.framing.stage = Stage::Done;
        }
        is_reached
    }
}

impl<'a, S: Supply<'a>> Cursor<'a, S> {
    /// Passes the rest of a bad record, and stops before what ends it.
    pub(crate) fn pass_bad_record(&mut self) -> Result<(), Halt> {
        self.drive(|grammar, window| grammar.pass_bad_record(window))
    }
}

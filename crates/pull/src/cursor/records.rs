//! What a search needs in order to give the text of bad records, and to plan and read splits.

use super::{ChunkCursor, Halt};
use crate::error::{BadBytes, ErrorKind, Flaw};
use crate::window::Edge;

/// A cursor, as a search sees it between matches.
pub(crate) struct Records<'c, 'a>(pub(crate) &'c mut ChunkCursor<'a>);

impl ChunkCursor<'_> {
    /// The input offset at which the record in hand starts, in a mode that has records.
    pub(crate) fn record_start(&self) -> Option<u64> {
        self.grammar.record_start()
    }

    /// The input offset of the item in hand, or else of the first byte that has not been read.
    pub(crate) fn item_offset(&self) -> u64 {
        self.capture.start().map_or_else(|| self.offset(), |start| start.position.offset)
    }

    /// Keeps a checkpoint after each item from counting lines from far behind.
    #[inline]
    pub(crate) fn count_to_token(&mut self) {
        self.window.count_to_token();
    }
}

impl Records<'_, '_> {
    /// The input offset that has been reached, unless that is the input's end.
    pub(crate) fn offset_before_end(self) -> Option<u64> {
        (!self.0.grammar.is_exhausted()).then(|| self.0.window.counted_offset())
    }

    /// Whether the match that has been found starts at `offset` or later.
    #[cfg(feature = "std")]
    pub(crate) fn has_reached(self, offset: u64) -> bool {
        let has_reached = self.0.window.counted_offset() >= offset;
        if has_reached {
            // Or the checkpoint of each split would count lines from far behind.
            self.0.window.count_to(self.0.window.pos());
        }
        has_reached
    }

    /// Has [`end_value`](ChunkCursor::end_value) pass the value that comes next. It is held to the
    /// limits of an item that is captured, so it fails where that would, but none of it is kept.
    #[cfg(feature = "std")]
    pub(crate) fn begin_skipping_item(self) {
        let ChunkCursor { window, grammar, .. } = self.0;
        window.begin_item(grammar.settings().max_item_len, crate::window::ItemText::Captured);
        grammar.begin_skip(window, grammar.depth(), crate::grammar::SkipGoal::Value);
    }

    /// The kind of error that is held, if reading can go on after it.
    pub(crate) fn survivable_error(self) -> Option<ErrorKind> {
        self.0.grammar.held_error().filter(|error| !error.is_fatal()).map(|error| error.kind())
    }

    /// Takes the input to end here if `offset` has been reached, and answers whether it has. An
    /// error that is held then lies in the part that is not ours.
    pub(crate) fn end_if_at(self, offset: u64) -> bool {
        let ChunkCursor { window, grammar, .. } = self.0;
        window.count_to_token_if_transcoded();
        // A split that is given only its own bytes may end in half a character: under `lossy`,
        // `\xeb{` is prose and then the next split's document.
        let cut_len = match window.edge() {
            Edge::Bad(BadBytes { flaw: Flaw::Cut(_), len, .. }) => len.into(),
            _ => 0,
        };
        let is_reached = window.offset() >= offset || window.offset() + cut_len == offset;
        if is_reached {
            grammar.stop_here();
        }
        is_reached
    }

    /// Passes the rest of a bad record, and stops before what ends it.
    pub(crate) fn pass_bad_record(self) -> Result<(), Halt> {
        self.0.drive(|grammar, window| grammar.pass_bad_record(window))
    }
}

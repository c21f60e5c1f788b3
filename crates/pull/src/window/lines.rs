//! Turns an index in the window into an offset, a line and a column.
//!
//! Nothing is counted token by token. The count stays behind and catches up in bulk, when text is
//! dropped or somebody asks.

use jsonrill_lexer::__private::{LineFeeds, line_feeds};

use crate::position::{Position, Width};

#[derive(Clone, Copy, Debug)]
pub(super) struct LineCount {
    /// The index in the window that `position` belongs to.
    pub(super) at: usize,
    pub(super) position: Position,
    pub(super) width: Width,
    /// In JSON Lines the grammar meets every line break, so there is no need to search for them.
    pub(super) is_json_lines: bool,
}

impl LineCount {
    /// The position of `index`, which is not behind the count.
    #[inline]
    pub(super) fn position_at(&self, text: &str, index: usize) -> Position {
        let passed = text.as_bytes().get(self.at..index).unwrap_or_default();
        let Position { offset, line, column } = self.position;
        let offset = offset + self.width.of(passed);
        let breaks = if self.is_json_lines { LineFeeds::default() } else { line_feeds(passed) };
        let column =
            if breaks.count == 0 { column } else { 1 } + (passed.len() - breaks.end) as u64;
        Position { offset, line: line + breaks.count as u64, column }
    }

    #[inline(always)]
    pub(super) fn offset_at(&self, text: &str, index: usize) -> u64 {
        if self.width == Width::Utf8 {
            return self.position.offset + index.saturating_sub(self.at) as u64;
        }
        self.position.offset
            + self.width.of(text.as_bytes().get(self.at..index).unwrap_or_default())
    }

    #[inline]
    pub(super) fn advance(&mut self, text: &str, index: usize) {
        if index > self.at {
            self.position = self.position_at(text, index);
            self.at = index;
        }
    }
}

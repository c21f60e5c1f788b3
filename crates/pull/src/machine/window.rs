//! Moving from one window to the next, and what depends on the place in it: limits and positions.

use alloc::string::String;
use core::ops::Range;

use super::{Expect, Halt, Machine, RETIRED, UNLIMITED};
use crate::input::{BadBytes, HiddenRecords};
use crate::path::Path;
use crate::position::{Position, Width};
use crate::stack::floor_boundary;

/// What follows the window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edge {
    /// More text, perhaps.
    Open,
    Bad(BadBytes),
    End,
}

/// Empties a buffer, and gives its memory back if one huge token or item made it grow.
#[inline]
pub(crate) fn trim(buffer: &mut String) {
    const MAX_IDLE_CAPACITY: usize = 256 << 10;
    buffer.clear();
    if buffer.capacity() > MAX_IDLE_CAPACITY {
        *buffer = String::new();
    }
}

impl Machine {
    /// Lets go of the text that has been read, and returns its length. Indexes then count from
    /// the first byte that has not.
    pub(crate) fn retire(&mut self, text: &str) -> usize {
        let read = self.pos;
        if read == 0 {
            return 0;
        }
        if self.token_start != RETIRED {
            self.retired_token = self.token_position(text);
            self.token_start = RETIRED;
        }
        self.tracker.advance(text, read);
        self.stack.settle(text);
        if self.open.is_none() {
            trim(&mut self.buffer);
        }
        self.flush_capture(text);
        self.window_offset += read as u64;
        (self.pos, self.stop, self.token_end, self.tracker.at) = (0, 0, 0, 0);
        read
    }

    #[inline]
    pub(crate) fn load(&mut self, width: Width) {
        self.tracker.width = width;
    }

    /// Whether the window is the input's own bytes.
    #[inline]
    pub(crate) fn is_window_verbatim(&self) -> bool {
        self.tracker.width == Width::Utf8
    }

    pub(crate) fn meet_bad_bytes(&mut self, bad: BadBytes) {
        self.edge = Edge::Bad(bad);
    }

    pub(crate) fn heed(&mut self, warning: Option<HiddenRecords>) {
        self.hidden_records = warning;
    }

    #[inline]
    pub(crate) fn meet_end(&mut self) {
        self.edge = Edge::End;
    }

    /// Shows the quick steps as much of the window as they can take without passing a limit.
    #[inline]
    pub(crate) fn release(&mut self, text: &str) {
        let is_busy = self.open.is_some() || self.skip.is_some() || self.failure.is_some();
        self.stop = if is_busy { 0 } else { self.token_bound(text) };
    }

    /// No token that ends before this index can be too long.
    #[inline]
    pub(super) fn token_bound(&self, text: &str) -> usize {
        self.bound(text).min(self.pos.saturating_add(self.settings.max_token_len))
    }

    /// The end of the window, or of the part of it within the document's and the item's limit.
    #[inline]
    pub(super) fn bound(&self, text: &str) -> usize {
        let room = self.document_limit.min(self.item_limit).saturating_sub(self.window_offset);
        if room >= text.len() as u64 { text.len() } else { floor_boundary(text, room as usize) }
    }

    /// Explains why `pos` has reached [`Self::bound`]. `Ok` means that the input has ended.
    #[inline]
    pub(super) fn meet_bound(&mut self, text: &str) -> Result<(), Halt> {
        match self.edge {
            _ if self.pos < text.len() => Err(self.fail_too_long(text)),
            Edge::Open => Err(Halt::Dry),
            Edge::Bad(bad) => Err(self.fail_encoding(text, bad)),
            Edge::End => Ok(()),
        }
    }

    #[inline]
    pub(super) fn begin_document(&mut self, start: u64) {
        self.document_start = start;
        let limit = |len| start.saturating_add(len as u64);
        self.document_limit = self.settings.max_document_len.map_or(UNLIMITED, limit);
    }

    /// Applies `max_item_len` from here on, unless an enclosing item does already.
    #[inline]
    pub(crate) fn limit_item(&mut self) {
        let limit = self.text_offset().saturating_add(self.settings.max_item_len as u64);
        self.item_limit = self.item_limit.min(limit);
    }

    #[inline]
    pub(crate) fn unlimit_item(&mut self) {
        self.item_limit = UNLIMITED;
    }

    /// Where the last token began.
    #[inline]
    pub(super) fn token_position(&mut self, text: &str) -> Position {
        if self.token_start == RETIRED {
            return self.retired_token;
        }
        self.tracker.advance(text, self.token_start);
        self.tracker.position
    }

    /// Catches up on positions, so that a checkpoint after each item need not count from far back.
    #[inline]
    pub(crate) fn count_lines(&mut self, text: &str) {
        self.token_position(text);
    }

    /// The input offsets of the last token.
    #[inline]
    pub(crate) fn span(&mut self, text: &str) -> Range<u64> {
        let start = match self.tracker.width {
            Width::Utf8 if self.token_start != RETIRED => {
                self.tracker.offset_at(text, self.token_start)
            }
            _ => self.token_position(text).offset,
        };
        start..self.tracker.offset_at(text, self.token_end)
    }

    /// The input offset of the first byte that has not been read.
    #[inline]
    pub(crate) fn offset(&self, text: &str) -> u64 {
        self.tracker.offset_at(text, self.pos)
    }

    /// How many of the open containers have a current key or index.
    pub(super) fn entered_levels(&self) -> usize {
        let is_between =
            matches!(self.expect, Expect::FirstElement | Expect::FirstKey | Expect::NextKey);
        self.stack.depth() - usize::from(is_between)
    }

    /// How many of those are known. A skip does not note them.
    pub(super) fn path_levels(&self) -> usize {
        match self.skip {
            Some(skip) if skip.floor < self.stack.depth() => skip.floor,
            _ => self.entered_levels(),
        }
    }

    pub(crate) fn path(&self, text: &str, max_key_len: usize) -> Path {
        // A record that the input's end cut short is kept only for a checkpoint.
        let levels = if self.is_exhausted { 0 } else { self.path_levels() };
        self.stack.path(text, levels, max_key_len)
    }
}

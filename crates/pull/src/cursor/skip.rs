//! Steps that pass input: values, the rest of a container, and the end of a record.

use jsonrill_lexer::__private::Need;

use super::{Cursor, Halt};
use crate::grammar::{Next, SkipGoal};
use crate::input::Supply;
use crate::window::{ItemLimit, ItemText};

impl<'a, S: Supply<'a>> Cursor<'a, S> {
    /// Skips the next value, or member. If there is none, closes the container and answers `false`.
    ///
    /// After [`Halt::Dry`], any step finishes the skip first.
    #[inline]
    pub fn skip(&mut self) -> Result<bool, Halt> {
        let depth = self.depth();
        if shortcut!(self.skip_value()) == Some(true) {
            return Ok(true);
        }
        self.skip_slowly(depth)
    }

    #[inline(never)]
    pub(super) fn skip_slowly(&mut self, depth: usize) -> Result<bool, Halt> {
        if self.cancel_capture() {
            return self.catch_up().map(|()| true);
        }
        let is_begun = self.depth() > depth || self.grammar.stack.expects_value();
        if !is_begun || self.grammar.is_behind() {
            return self.request_skip(SkipGoal::Upcoming);
        }
        self.grammar.begin_skip(&mut self.window, depth, SkipGoal::Value);
        if !S::EXTENDS {
            return self.run_skips();
        }
        // In a window that can grow, the shortcut gets a second try at each token that is cut.
        let mut tried_at = None;
        loop {
            let offset = self.window.text_offset();
            let has_grown = tried_at.replace(offset) != Some(offset)
                && self.retry(Need::Token, |_, _| Some(())).is_some();
            if !has_grown && !self.drive(|grammar, window| grammar.skip_token(window, depth))? {
                return Ok(false);
            }
            if self.grammar.skip_by_shortcuts(&mut self.window, depth) {
                self.grammar.allow_shortcuts(&mut self.window);
                return Ok(true);
            }
        }
    }

    /// Skips the rest of the innermost container. Answers `false` if there is none.
    pub(crate) fn leave(&mut self) -> Result<bool, Halt> {
        self.cancel_capture();
        self.request_skip(SkipGoal::Leave)
    }

    fn request_skip(&mut self, goal: SkipGoal) -> Result<bool, Halt> {
        if self.has_failed() || self.grammar.skip_goal() == Some(SkipGoal::Abandoned) {
            self.catch_up()?;
        }
        self.grammar.request_skip(&mut self.window, goal);
        self.run_skips()
    }

    #[inline(never)]
    fn run_skips(&mut self) -> Result<bool, Halt> {
        self.drive(|grammar, window| grammar.run_skips(window))
    }

    /// Has the next step first pass whatever is left of a value that began at `depth`.
    pub fn abandon(&mut self, depth: usize) {
        self.grammar.abandon(&mut self.window, depth);
    }

    /// Fails if an error is held, and finishes any pending skip.
    #[inline]
    pub(crate) fn catch_up(&mut self) -> Result<(), Halt> {
        if self.grammar.is_behind() { self.run_skips().map(drop) } else { Ok(()) }
    }

    /// Passes a value that a caller has left unread, or half read.
    #[inline(always)]
    pub(crate) fn pass_unread(&mut self) -> Result<(), Halt> {
        let is_read = !self.grammar.is_behind() && !self.grammar.stack.expects_value();
        if is_read { Ok(()) } else { self.pass_unread_slowly() }
    }

    #[inline(never)]
    fn pass_unread_slowly(&mut self) -> Result<(), Halt> {
        self.catch_up()?;
        if self.grammar.stack.expects_value() { self.skip().map(drop) } else { Ok(()) }
    }

    /// Checks what follows a document's value, up to the end of its record or of the only
    /// document's input. Does nothing unless the value is whole.
    #[inline(always)]
    pub fn end_record(&mut self) -> Result<(), Halt> {
        shortcut!(self.framing.line_end()).map_or_else(|| self.end_record_slowly(), Ok)
    }

    #[inline(never)]
    fn end_record_slowly(&mut self) -> Result<(), Halt> {
        self.drive(|grammar, window| grammar.end_record(window))
    }

    /// A value that is a whole record counts only once that has ended well.
    #[inline(always)]
    pub(super) fn end_own_record(&mut self) -> Result<(), Halt> {
        if self.depth() == 0 && self.settings().documents.has_records() {
            self.end_record()
        } else {
            Ok(())
        }
    }

    /// Moves to the next document, and answers whether there is one.
    pub fn next_document(&mut self) -> Result<bool, Halt> {
        self.end_record()?;
        Ok(self.peek()? != Next::EndInput)
    }

    /// Applies `max_item_len` to the value that comes next, until [`Self::end_value`].
    #[inline]
    pub fn limit_value(&mut self) {
        self.window.begin_item(self.grammar.settings.max_item_len, ItemText::Dropped);
        self.grammar.allow_shortcuts(&mut self.window);
    }

    /// Has [`Self::end_value`] pass the value that comes next. It is held to the limits of an item
    /// that is captured, so it fails where that would, but none of it is kept.
    #[cfg(feature = "std")]
    #[inline]
    pub(crate) fn begin_skipping_item(&mut self) {
        self.window.begin_item(self.grammar.settings.max_item_len, ItemText::Captured);
        self.grammar.begin_skip(&mut self.window, self.grammar.stack.depth(), SkipGoal::Value);
    }

    /// Finishes a document or a match that has been read by events, and its record if it is one.
    #[inline]
    pub fn end_value(&mut self) -> Result<(), Halt> {
        self.catch_up()?;
        self.window.end_item(ItemLimit::NONE);
        self.grammar.allow_shortcuts(&mut self.window);
        self.end_own_record()
    }
}

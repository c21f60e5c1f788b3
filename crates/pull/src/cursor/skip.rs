//! Steps that check and pass input, and keep none of it.

use jsonrill_lexer::__private::Expect;

use super::{Cursor, Halt};
use crate::grammar::{SkipGoal, shortcuts};
use crate::input::Supply;

/// The steps that skip. After [`Halt::Dry`], any step finishes the skip first.
#[derive(Debug)]
pub struct Skipping<'c, 'a, S: ?Sized>(pub(super) &'c mut Cursor<'a, S>);

impl<'a, S: Supply<'a> + ?Sized> Skipping<'_, 'a, S> {
    /// Skips the next value, or member. If there is none, closes the container and answers `false`.
    #[inline]
    pub fn value(self) -> Result<bool, Halt> {
        let depth = self.0.depth();
        if self.0.shortcut(shortcuts::skip) == Some(Expect::End) {
            return Ok(true);
        }
        self.rest_of_value(depth)
    }

    /// As [`Self::value`], once the shortcut has got as far as it can from `depth`.
    #[inline(never)]
    pub(super) fn rest_of_value(self, depth: usize) -> Result<bool, Halt> {
        if self.0.capturing().cancel() {
            return self.0.catch_up().map(|()| true);
        }
        let is_begun = self.0.depth() > depth || self.0.grammar.expects_value();
        if !is_begun || self.0.grammar.is_behind() {
            return self.request(SkipGoal::Upcoming);
        }
        self.0.grammar.begin_skip(&mut self.0.window, depth, SkipGoal::Value);
        self.0.run_skips()
    }

    /// Skips the rest of the innermost container. Answers `false` if there is none.
    pub(crate) fn rest_of_container(self) -> Result<bool, Halt> {
        self.0.capturing().cancel();
        self.request(SkipGoal::Leave)
    }

    fn request(self, goal: SkipGoal) -> Result<bool, Halt> {
        if self.0.has_failed() || self.0.grammar.skip_goal() == Some(SkipGoal::Abandoned) {
            self.0.catch_up()?;
        }
        self.0.grammar.request_skip(&mut self.0.window, goal);
        self.0.run_skips()
    }

    /// Passes a value that a caller has left unread, or half read.
    #[inline(always)]
    pub(crate) fn unread(self) -> Result<(), Halt> {
        let is_read = !self.0.grammar.is_behind() && !self.0.grammar.expects_value();
        if is_read { Ok(()) } else { self.unread_slowly() }
    }

    #[inline(never)]
    fn unread_slowly(self) -> Result<(), Halt> {
        self.0.catch_up()?;
        if self.0.grammar.expects_value() { self.value().map(drop) } else { Ok(()) }
    }

    /// Gets ready to go on after a typed read has given an error for the value at `depth`.
    #[cold]
    pub fn after_error(self, error: crate::Error, depth: usize) -> crate::Error {
        if self.0.has_failed() {
            return self.0.take_error();
        }
        if self.0.depth() == depth && !self.0.grammar.is_behind() {
            // The caller may have failed without reading. If that halts, so does the next step.
            let _ = self.unread();
        }
        error.survivable()
    }
}

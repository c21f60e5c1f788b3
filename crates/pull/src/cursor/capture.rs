//! Whole values: their exact text, and reading one in place or again from a copy.

use alloc::borrow::Cow;
use core::ops::Range;

use super::{Cursor, Lent};
use crate::error::Error;
use crate::input::{SliceSource, Supply};
use crate::machine::{Bookmark, Halt, Machine};
use crate::options::Options;

/// A cursor over a captured value.
#[derive(Debug)]
#[doc(hidden)]
pub struct Replayed<'t> {
    pub cursor: Cursor<'t, SliceSource<'t>>,
    pub span: Range<u64>,
}

impl<'a, S: Supply<'a>> Cursor<'a, S> {
    /// Whether a capture has begun, and is waiting for more input.
    #[inline]
    pub fn is_capturing(&self) -> bool {
        self.machine.is_capturing()
    }

    /// Whether another step has read part of the next token already.
    pub fn is_in_token(&self) -> bool {
        self.machine.is_in_token()
    }

    /// Captures the value that `peek` has announced, or carries on doing so.
    pub fn capture(&mut self) -> Result<(), Halt> {
        if !self.is_capturing() {
            self.machine.begin_capture(&self.text);
        }
        self.drive(Machine::run_capture)
    }

    /// Ends a capture that is whole, and gives its text.
    pub fn take_captured(&mut self) -> Lent<'a, '_> {
        let start = self.machine.captured_offset();
        let in_window = self.machine.end_capture();
        let text = self.machine.captured(&self.text, in_window.clone());
        match self.text {
            Cow::Borrowed(window) if S::LENDS && text.len() == in_window.len() => {
                Lent::Input(&window[in_window])
            }
            _ => self.relend(text, start),
        }
    }

    /// Ends a capture whose text is no longer wanted.
    pub fn end_capture(&mut self) {
        self.machine.end_capture();
    }

    /// A cursor over a capture that is whole.
    pub fn replay(&self) -> Option<Replayed<'_>> {
        let replay = self.machine.replay(&self.text)?;
        let mut cursor = Cursor::over_slice(&[], &Options(replay.machine.settings));
        cursor.machine = replay.machine;
        cursor.text = Cow::Borrowed(replay.text);
        Some(Replayed { cursor, span: replay.span })
    }

    /// Moves an error of the replay into the enclosing document.
    pub fn adopt(&self, error: Error) -> Error {
        self.machine.adopt(&self.text, error)
    }

    /// Starts an attempt to read the value that `peek` has announced without leaving the window.
    #[inline(always)]
    pub fn pin(&mut self) -> Bookmark {
        self.machine.pin(&self.text)
    }

    /// Ends an attempt that went well.
    #[inline]
    pub fn unpin(&mut self) {
        self.machine.unpin();
        self.machine.release(&self.text);
    }

    /// Undoes an attempt.
    pub fn rewind(&mut self, bookmark: Bookmark) {
        self.machine.rewind(bookmark);
        self.machine.release(&self.text);
    }

    /// Applies `max_item_len` from here until [`Self::unlimit_item`].
    #[inline]
    pub fn limit_item(&mut self) {
        self.machine.limit_item();
        self.machine.release(&self.text);
    }

    #[inline]
    pub fn unlimit_item(&mut self) {
        self.machine.unlimit_item();
        self.machine.release(&self.text);
    }
}

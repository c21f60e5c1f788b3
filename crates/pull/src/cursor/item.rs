//! Reads one value by code that cannot stop halfway, from input that may run out.
//!
//! The value is tried in place. If anything at all goes wrong, the attempt is undone, the text is
//! captured, and that is read. So every error comes from the second way, at any chunking.

use alloc::borrow::Cow;
use core::ops::Range;

use super::mark::Mark;
use super::{ChunkCursor, Lender, Typed};
use crate::error::Error;
use crate::window::ItemLimit;

/// The value that has been found at a cursor, and where to note its input offsets.
pub(crate) struct Item<'c, 'a> {
    pub(crate) cursor: &'c mut ChunkCursor<'a>,
    pub(crate) span: &'c mut Range<u64>,
}

/// Which reading of an item this is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Round {
    /// In place. Whatever goes wrong is dropped, and the item is read again.
    Attempt,
    /// From the captured text, right after an attempt that was undone.
    AfterAttempt,
    /// From the captured text. Any attempt was made in an earlier call.
    Only,
}

/// Reads an item into a place of its own.
pub type ReadItem<'r> = dyn FnMut(&mut Typed<'_, '_, '_>, Round) -> Result<(), Error> + 'r;

/// Reads an item that may borrow for `'s`, perhaps at a second try.
pub type BorrowItem<'r, 's> = dyn FnMut(&mut Typed<'_, '_, 's>) -> Result<(), Error> + 'r;

impl<'a> Item<'_, 'a> {
    /// Has `read` take the value. `None` if the cursor has run dry, or holds an error.
    ///
    /// A value that `read` refuses is passed, and gives an error that is not fatal.
    #[inline(always)]
    pub(crate) fn read(mut self, read: &mut ReadItem<'_>) -> Option<Result<(), Error>> {
        if !self.cursor.tries_in_place() {
            return self.read_copy(read, Round::Only);
        }
        let is_kept = self.attempt(|cursor| read(&mut Typed::new(cursor), Round::Attempt));
        if is_kept { Some(Ok(())) } else { self.read_copy(read, Round::AfterAttempt) }
    }

    /// As [`Self::read`], for a reader that borrows.
    #[inline(always)]
    pub(crate) fn lend<'s>(
        mut self,
        lender: &mut Lender<'s>,
        read: &mut BorrowItem<'_, 's>,
    ) -> Option<Result<(), Error>>
    where
        'a: 's,
    {
        if self.cursor.tries_in_place()
            && let Some(text) = lender.text_of(&self.cursor.window)
            && self.attempt(|cursor| read(&mut Typed::lending_from(Some(text), cursor)))
        {
            return Some(Ok(()));
        }
        self.lend_copy(lender, read)
    }

    /// Answers whether all went well. If not, the attempt has been undone.
    #[inline(always)]
    fn attempt(&mut self, read: impl FnOnce(&mut ChunkCursor<'a>) -> Result<(), Error>) -> bool {
        let mut attempt = Attempt::begin(self.cursor);
        let has_value = read(attempt.cursor).is_ok();
        let is_kept = attempt.end(has_value, self.span);
        core::mem::forget(attempt);
        is_kept
    }

    #[cold]
    fn read_copy(mut self, read: &mut ReadItem<'_>, round: Round) -> Option<Result<(), Error>> {
        let captured = self.capture()?;
        let text = captured.0.capture.text(&captured.0.window);
        Some(captured.replay(text, &mut |typed| read(typed, round)))
    }

    #[cold]
    fn lend_copy<'s>(
        mut self,
        lender: &mut Lender<'s>,
        read: &mut BorrowItem<'_, 's>,
    ) -> Option<Result<(), Error>> {
        let captured = self.capture()?;
        let text = lender.keep_item(captured.0.capture.take_text(&captured.0.window));
        Some(captured.replay(text, read))
    }

    fn capture(&mut self) -> Option<Captured<'_, 'a>> {
        self.cursor.capturing().value().and_then(|()| self.cursor.end_own_record()).ok()?;
        let captured = Captured(self.cursor);
        *self.span = captured.0.capture.span()?;
        Some(captured)
    }
}

impl ChunkCursor<'_> {
    /// Whether an item will first be tried where it lies.
    #[inline(always)]
    pub(super) fn tries_in_place(&self) -> bool {
        self.captured_kind().is_none() && self.settings().shortcuts.are_on()
    }
}

/// An attempt in place. If the reader panics, its item is skipped, so that the next can follow.
struct Attempt<'c, 'a> {
    cursor: &'c mut ChunkCursor<'a>,
    start: u64,
    mark: Mark,
}

impl<'c, 'a> Attempt<'c, 'a> {
    #[inline(always)]
    fn begin(cursor: &'c mut ChunkCursor<'a>) -> Self {
        let mark = cursor.mark();
        cursor.window.begin_item_in_place(cursor.settings().max_item_len);
        Self { start: cursor.offset(), mark, cursor }
    }

    /// Keeps the attempt if all went well, and otherwise undoes it. Answers which.
    #[inline(always)]
    fn end(&mut self, has_value: bool, span: &mut Range<u64>) -> bool {
        let is_whole = has_value && self.cursor.skipping().unread().is_ok();
        let end = self.cursor.offset();
        let is_good = is_whole && self.cursor.end_own_record().is_ok();
        if is_good {
            *span = self.start..end;
            self.release();
        } else {
            self.undo();
        }
        is_good
    }

    #[cold]
    fn undo(&mut self) {
        self.cursor.go_back(self.mark);
        self.cursor.capture.clear();
        // What shortcuts may see was worked out for a later place.
        self.cursor.window.hide();
        self.release();
    }

    /// Lets the window move again.
    #[inline(always)]
    fn release(&mut self) {
        self.cursor.window.end_item(ItemLimit::NONE);
        if self.cursor.window.hides_some() {
            self.cursor.grammar.allow_shortcuts(&mut self.cursor.window);
        }
    }
}

impl Drop for Attempt<'_, '_> {
    fn drop(&mut self) {
        self.undo();
        // Whatever halts the skip, the next step meets it again.
        let _ = self.cursor.skipping().value();
    }
}

/// A cursor that has captured an item whole. Dropping this ends the capture, also if the reader panics.
struct Captured<'c, 'a>(&'c mut ChunkCursor<'a>);

impl Captured<'_, '_> {
    fn replay<'s>(&self, text: &'s str, read: &mut BorrowItem<'_, 's>) -> Result<(), Error> {
        let ChunkCursor { window, grammar, capture, .. } = &*self.0;
        let mut replay = capture.replay_inside(Cow::Borrowed(text), grammar, window);
        let mut typed = Typed::new(&mut replay);
        let mut outcome = typed.kind().and_then(|_| read(&mut typed));
        let outcome = typed.conclude(outcome.as_mut().err()).and(outcome);
        outcome.map_err(|error| capture.adopt(error).survivable())
    }
}

impl Drop for Captured<'_, '_> {
    fn drop(&mut self) {
        self.0.capture.end();
    }
}

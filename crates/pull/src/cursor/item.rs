//! Reads one value by code that cannot stop halfway, from input that may run out.
//!
//! The value is tried in place. If anything at all goes wrong, the attempt is undone, the text is
//! captured, and that is read. So every error comes from the second way, at any chunking.

use core::ops::Range;

use super::{ChunkCursor, Typed};
use crate::error::Error;
use crate::grammar::BeforeValue;
use crate::window::{Bookmark, ItemLimit};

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
pub type ReadItem<'r> = dyn FnMut(&mut Typed<'_, '_>, Round) -> Result<(), Error> + 'r;

impl Item<'_, '_> {
    /// Has `read` take the value. `None` if the cursor has run dry, or holds an error.
    ///
    /// A value that `read` refuses is passed, and gives an error that is not fatal.
    #[inline(always)]
    pub(crate) fn read(self, read: &mut ReadItem<'_>) -> Option<Result<(), Error>> {
        if !self.cursor.tries_in_place() {
            return self.read_copy(read, Round::Only);
        }
        let mut attempt = Attempt::begin(self.cursor);
        let has_value = read(&mut Typed::new(attempt.cursor), Round::Attempt).is_ok();
        let is_kept = attempt.end(has_value, self.span);
        core::mem::forget(attempt);
        if is_kept { Some(Ok(())) } else { self.read_copy(read, Round::AfterAttempt) }
    }

    #[cold]
    fn read_copy(self, read: &mut ReadItem<'_>, round: Round) -> Option<Result<(), Error>> {
        self.cursor.capturing().value().and_then(|()| self.cursor.end_own_record()).ok()?;
        let captured = EndsCapture(self.cursor);
        let ChunkCursor { window, grammar, capture, .. } = &*captured.0;
        *self.span = capture.span()?;
        let mut replay = capture.replay_whole(window, grammar);
        let mut typed = Typed::new(&mut replay);
        let mut outcome = typed.kind().and_then(|_| read(&mut typed, round));
        let outcome = typed.conclude(outcome.as_mut().err()).and(outcome);
        Some(outcome.map_err(|error| capture.adopt(error, self.span.start)))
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
    bookmark: Bookmark,
    before: BeforeValue,
}

impl<'c, 'a> Attempt<'c, 'a> {
    #[inline(always)]
    fn begin(cursor: &'c mut ChunkCursor<'a>) -> Self {
        let (bookmark, before) = (cursor.window.bookmark(), cursor.grammar.before_value());
        cursor.window.begin_item_in_place(cursor.settings().max_item_len);
        Self { start: cursor.offset(), bookmark, before, cursor }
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
        self.cursor.window.go_back(self.bookmark);
        self.cursor.grammar.go_back(self.before);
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

/// Ends a capture, also if the reader panics.
struct EndsCapture<'c, 'a>(&'c mut ChunkCursor<'a>);

impl Drop for EndsCapture<'_, '_> {
    fn drop(&mut self) {
        self.0.capture.end();
    }
}

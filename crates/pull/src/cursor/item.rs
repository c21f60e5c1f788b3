//! Reads one value by code that cannot stop halfway, from input that may run out.
//!
//! The value is tried in place. If anything at all goes wrong, the attempt is undone, the text is
//! captured, and that is read. So every error comes from the second way, at any chunking.

use core::ops::Range;

use super::ChunkCursor;
use crate::error::Error;
use crate::grammar::Stage;
use crate::window::{Bookmark, ItemLimit};

impl ChunkCursor<'_> {
    /// Has `read` take the value that has been found, by the [typed steps](super::typed), and notes
    /// its input offsets. `None` if the cursor has run dry, or holds an error. `inner` gives the
    /// error inside one of `read`'s.
    ///
    /// A value that `read` refuses is passed, and gives an error that is not fatal. The result has
    /// the shape that an iterator returns, so that a large value is not moved again.
    #[inline(always)]
    pub fn item<T, E: From<Error>>(
        &mut self,
        span: &mut Range<u64>,
        mut read: impl FnMut(&mut ChunkCursor<'_>) -> Result<T, E>,
        inner: fn(E) -> Error,
    ) -> Option<Result<T, E>> {
        if self.tries_in_place() {
            let attempt = Attempt::begin(self);
            let item = read(&mut *attempt.cursor);
            if attempt.end(item.is_ok(), span) {
                return Some(item);
            }
        }
        self.item_from_copy(span, |replay| read(replay).map_err(inner))
    }

    /// Whether [`Self::item`] will first try the value where it lies.
    #[inline(always)]
    pub fn tries_in_place(&self) -> bool {
        self.captured_kind().is_none() && self.settings().shortcuts.are_on()
    }

    #[cold]
    #[inline(never)]
    fn item_from_copy<T, E: From<Error>>(
        &mut self,
        span: &mut Range<u64>,
        read: impl FnOnce(&mut ChunkCursor<'_>) -> Result<T, Error>,
    ) -> Option<Result<T, E>> {
        self.capture().and_then(|()| self.end_own_record()).ok()?;
        let captured = EndsCapture(self);
        let mut replay = captured.0.replay_whole(span);
        let mut item = replay.kind().and_then(|_| read(&mut replay));
        if let Err(error) = replay.conclude(item.as_mut().err()) {
            item = Err(error);
        }
        Some(item.map_err(|error| captured.0.adopt(error, span.start).into()))
    }
}

/// An attempt in place. If the reader panics, its item is skipped, so that the next can follow.
struct Attempt<'c, 'a> {
    cursor: &'c mut ChunkCursor<'a>,
    start: u64,
    bookmark: Bookmark,
    depth: usize,
    stage: Stage,
}

impl<'c, 'a> Attempt<'c, 'a> {
    #[inline(always)]
    fn begin(cursor: &'c mut ChunkCursor<'a>) -> Self {
        let (bookmark, stage) = (cursor.window.bookmark(), cursor.grammar.framing.stage);
        cursor.window.begin_item_in_place(cursor.grammar.settings.max_item_len);
        Self { start: cursor.offset(), bookmark, depth: cursor.depth(), stage, cursor }
    }

    /// Keeps the attempt if all went well, and otherwise undoes it. Answers which.
    #[inline(always)]
    fn end(mut self, has_value: bool, span: &mut Range<u64>) -> bool {
        let is_whole = has_value && self.cursor.pass_unread().is_ok();
        let end = self.cursor.offset();
        let is_good = is_whole && self.cursor.end_own_record().is_ok();
        if is_good {
            *span = self.start..end;
            self.release();
        } else {
            self.undo();
        }
        core::mem::forget(self);
        is_good
    }

    #[cold]
    fn undo(&mut self) {
        self.cursor.window.go_back(self.bookmark);
        self.cursor.grammar.go_back(self.depth, self.stage);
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
        let _ = self.cursor.skip();
    }
}

/// Ends a capture, also if the reader panics.
struct EndsCapture<'c, 'a>(&'c mut ChunkCursor<'a>);

impl Drop for EndsCapture<'_, '_> {
    fn drop(&mut self) {
        self.0.capture.end();
    }
}

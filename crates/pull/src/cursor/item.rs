//! Reads one value by code that cannot stop halfway, from input that may run out.
//!
//! The value is tried in place. If anything at all goes wrong, the attempt is undone, the text is
//! captured, and that is read. So every error comes from the second way, at any chunking.

use core::ops::Range;

use super::{ChunkCursor, Halt};
use crate::error::Error;
use crate::event::Step;
use crate::grammar::Stage;
use crate::window::{Bookmark, ItemLimit, ItemText};

/// Reads the value at a cursor with the [typed steps](super::typed).
#[doc(hidden)]
pub trait ReadItem {
    type Value;
    type Error: From<Error>;

    fn read(&mut self, cursor: &mut ChunkCursor<'_>) -> Result<Self::Value, Self::Error>;
    fn unwrap_error(error: Self::Error) -> Error;
}

impl ChunkCursor<'_> {
    /// Reads the value that has been found, and notes its input offsets. `None` asks for more.
    ///
    /// A value that `reader` refuses is passed, and gives an error that is not fatal. The result
    /// has the shape that an iterator returns, so that a large value is not moved again.
    #[inline(always)]
    pub fn item<R: ReadItem>(
        &mut self,
        reader: &mut R,
        span: &mut Range<u64>,
    ) -> Option<Result<R::Value, R::Error>> {
        if self.captured_kind().is_none() {
            let mut attempt = Attempt::begin(self);
            let item = reader.read(attempt.cursor);
            if attempt.end(item.is_ok(), span) {
                return Some(item);
            }
        }
        self.item_from_copy(reader, span)
    }

    /// As [`Self::item`], for whichever value comes next.
    pub fn next_item<R: ReadItem>(&mut self, reader: &mut R) -> Result<Step<R::Value>, R::Error> {
        match self.next_unbegun_value()? {
            Step::Ready(()) => self
                .item(reader, &mut (0..0))
                .map_or(Ok(Step::NeedMore), |item| item.map(Step::Ready)),
            Step::End => Ok(Step::End),
            Step::NeedMore => Ok(Step::NeedMore),
        }
    }

    #[cold]
    #[inline(never)]
    fn item_from_copy<R: ReadItem>(
        &mut self,
        reader: &mut R,
        span: &mut Range<u64>,
    ) -> Option<Result<R::Value, R::Error>> {
        if let Err(halt) = self.capture().and_then(|()| self.end_own_record()) {
            return self.error_at(halt, span).map(|error| Err(error.into()));
        }
        let captured = EndsCapture(self);
        let item = captured.0.read_again(span, |replay| {
            replay.kind()?;
            let mut item = reader.read(replay).map_err(R::unwrap_error);
            replay.conclude(item.as_mut().err()).and(item)
        });
        Some(item.map_err(Into::into))
    }

    /// The error behind a halt, if there is one, with `span` set to its place.
    pub(crate) fn error_at(&mut self, halt: Halt, span: &mut Range<u64>) -> Option<Error> {
        self.halted::<()>(halt).err().inspect(|error| *span = error.offset()..error.offset())
    }
}

/// An attempt in place. If the reader panics, its item is skipped, so that the next can follow.
struct Attempt<'c, 'a> {
    cursor: &'c mut ChunkCursor<'a>,
    undo: Option<Undo>,
    start: u64,
}

#[derive(Clone, Copy)]
struct Undo {
    bookmark: Bookmark,
    depth: usize,
    stage: Stage,
}

impl<'c, 'a> Attempt<'c, 'a> {
    #[inline(always)]
    fn begin(cursor: &'c mut ChunkCursor<'a>) -> Self {
        let undo = Undo {
            bookmark: cursor.window.bookmark(),
            depth: cursor.depth(),
            stage: cursor.grammar.framing.stage,
        };
        cursor.window.begin_item(cursor.grammar.settings.max_item_len, ItemText::InPlace);
        cursor.grammar.allow_shortcuts(&mut cursor.window);
        Self { undo: Some(undo), start: cursor.offset(), cursor }
    }

    /// Keeps the attempt if all went well, and otherwise undoes it. Answers which.
    #[inline(always)]
    fn end(&mut self, has_value: bool, span: &mut Range<u64>) -> bool {
        let is_whole = has_value && self.cursor.pass_unread().is_ok();
        let end = self.cursor.offset();
        let is_good = is_whole && self.cursor.end_own_record().is_ok();
        if is_good {
            self.undo = None;
            *span = self.start..end;
        }
        self.release();
        is_good
    }

    /// Lets the window move again, having undone the attempt unless it has been kept.
    #[inline(always)]
    fn release(&mut self) {
        let cursor = &mut *self.cursor;
        if let Some(Undo { bookmark, depth, stage }) = self.undo.take() {
            cursor.window.go_back(bookmark);
            cursor.grammar.go_back(depth, stage);
            cursor.capture.clear();
        }
        cursor.window.end_item(ItemLimit::NONE);
        cursor.grammar.allow_shortcuts(&mut cursor.window);
    }
}

impl Drop for Attempt<'_, '_> {
    #[inline]
    fn drop(&mut self) {
        if self.undo.is_some() {
            self.release();
            // Whatever halts the skip, the next step meets it again.
            let _ = self.cursor.skip();
        }
    }
}

/// Ends a capture, also if the reader panics.
struct EndsCapture<'c, 'a>(&'c mut ChunkCursor<'a>);

impl Drop for EndsCapture<'_, '_> {
    fn drop(&mut self) {
        self.0.capture.end();
    }
}

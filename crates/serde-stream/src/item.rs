//! Decodes one value from input that may run out, with no stack of its own.
//!
//! The value is tried in place. If anything at all goes wrong, the attempt is undone, the text is
//! captured, and that is decoded. So every error comes from the second way, at any chunking.

use std::marker::PhantomData;
use std::ops::Range;

use jsonrill_pull::__private::{Bookmark, Cursor, Halt, Replayed, survivable};
use jsonrill_pull::{ErrorKind, SliceSource};
use serde::de::DeserializeOwned;

use crate::de::{Value, decode_document, pass_unread};
use crate::error::Error;

pub(crate) type ChunkCursor<'a> = Cursor<'a, SliceSource<'a>>;

/// Is told what becomes of an item.
pub(crate) trait Report {
    /// The input offsets of an item that has been passed.
    fn passed(&mut self, span: Range<u64>);

    /// Why there is no item. It may answer with an error to give in its place.
    fn halted(&mut self, cursor: &mut ChunkCursor<'_>, halt: Halt) -> Option<Error>;
}

/// Decodes the value that has been announced, or that is being captured.
///
/// A value that does not fit `T` is passed, and gives an error. The result has the shape that an
/// iterator returns, and callers need not touch it, so that a large `T` is not moved again.
#[inline(always)]
pub(crate) fn decode_item<T: DeserializeOwned>(
    cursor: &mut ChunkCursor<'_>,
    report: &mut impl Report,
) -> Option<Result<T, Error>> {
    if !cursor.is_capturing() {
        let mut attempt = Attempt::begin(cursor);
        let item = T::deserialize(Value(attempt.cursor));
        if attempt.end(item.is_ok(), report) {
            return Some(item);
        }
    }
    from_copy(cursor, report)
}

/// Whether the value is a whole document, which counts only once its record has ended well.
#[inline]
fn awaits_record_end(cursor: &ChunkCursor<'_>) -> bool {
    cursor.depth() == 0 && cursor.settings().has_records()
}

#[cold]
#[inline(never)]
fn from_copy<T: DeserializeOwned>(
    cursor: &mut ChunkCursor<'_>,
    report: &mut impl Report,
) -> Option<Result<T, Error>> {
    if let Err(halt) = capture_item(cursor) {
        return report.halted(cursor, halt).map(Err);
    }
    let capture = Capture(cursor);
    let Some(Replayed { cursor: mut replay, span }) = capture.0.replay() else {
        return Some(Err(Error::new(ErrorKind::Usage, "the item's text is gone")));
    };
    report.passed(span);
    Some(
        decode_document(&mut replay, PhantomData)
            .map_err(|error| Error(survivable(capture.0.adopt(error.0)))),
    )
}

fn capture_item(cursor: &mut ChunkCursor<'_>) -> Result<(), Halt> {
    cursor.capture()?;
    if awaits_record_end(cursor) { cursor.end_record() } else { Ok(()) }
}

/// An attempt in place. If a `Deserialize` panics, its item is skipped, so that the next can
/// follow.
struct Attempt<'c, 'a> {
    cursor: &'c mut ChunkCursor<'a>,
    bookmark: Option<Bookmark>,
    start: u64,
}

impl<'c, 'a> Attempt<'c, 'a> {
    #[inline(always)]
    fn begin(cursor: &'c mut ChunkCursor<'a>) -> Self {
        Self { bookmark: Some(cursor.pin()), start: cursor.offset(), cursor }
    }

    /// Keeps the attempt if all went well, and otherwise undoes it. Answers which.
    #[inline(always)]
    fn end(&mut self, has_value: bool, report: &mut impl Report) -> bool {
        let is_whole = has_value && pass_unread(self.cursor).is_ok();
        let end = self.cursor.offset();
        let is_good =
            is_whole && (!awaits_record_end(self.cursor) || self.cursor.end_record().is_ok());
        if is_good {
            self.bookmark = None;
            self.cursor.unpin();
            report.passed(self.start..end);
        } else if let Some(bookmark) = self.bookmark.take() {
            self.cursor.rewind(bookmark);
        }
        is_good
    }
}

impl Drop for Attempt<'_, '_> {
    #[inline]
    fn drop(&mut self) {
        if let Some(bookmark) = self.bookmark.take() {
            self.cursor.rewind(bookmark);
            // Whatever halts the skip, the next step meets it again.
            let _ = self.cursor.skip();
        }
    }
}

/// Ends a capture, also if a `Deserialize` panics.
struct Capture<'c, 'a>(&'c mut ChunkCursor<'a>);

impl Drop for Capture<'_, '_> {
    fn drop(&mut self) {
        self.0.end_capture();
    }
}

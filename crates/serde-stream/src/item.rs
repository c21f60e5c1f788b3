//! Decodes one value from input that may run out, with no stack of its own.
//!
//! The value is tried in place. If anything at all goes wrong, the attempt is undone, the text is
//! captured, and that is decoded. So every error comes from the second way, at any chunking.

use std::marker::PhantomData;
use std::ops::Range;

use jsonrill_pull::__private::{Bookmark, Cursor, Halt, Replayed, survivable};
use jsonrill_pull::{ErrorKind, SliceSource};
use serde::de::DeserializeOwned;

use crate::de::{decode, decode_document};
use crate::error::Error;

pub(crate) type ChunkCursor<'a> = Cursor<'a, SliceSource<'a>>;

/// Decodes the value that has been announced, or that is being captured, and notes its `span`.
///
/// The inner error is a value that does not fit `T`, and has been passed.
#[inline]
pub(crate) fn decode_item<T: DeserializeOwned>(
    cursor: &mut ChunkCursor<'_>,
    span: &mut Range<u64>,
) -> Result<Result<T, Error>, Halt> {
    if !cursor.is_capturing()
        && let Some(value) = in_place(cursor, span)
    {
        return Ok(Ok(value));
    }
    from_copy(cursor, span)
}

/// Whether the value is a whole document, which counts only once its record has ended well.
#[inline]
fn awaits_record_end(cursor: &ChunkCursor<'_>) -> bool {
    cursor.depth() == 0 && cursor.settings().has_records()
}

#[inline]
fn in_place<T: DeserializeOwned>(cursor: &mut ChunkCursor<'_>, span: &mut Range<u64>) -> Option<T> {
    let mut attempt = Attempt { bookmark: Some(cursor.pin()), cursor };
    let start = attempt.cursor.offset();
    let mut value = decode(attempt.cursor, PhantomData).ok();
    let end = attempt.cursor.offset();
    if value.is_some() && awaits_record_end(attempt.cursor) && attempt.cursor.end_record().is_err()
    {
        value = None;
    }
    match attempt.bookmark.take() {
        Some(bookmark) if value.is_none() => attempt.cursor.rewind(bookmark),
        _ => {
            attempt.cursor.unpin();
            *span = start..end;
        }
    }
    value
}

#[cold]
#[inline(never)]
fn from_copy<T: DeserializeOwned>(
    cursor: &mut ChunkCursor<'_>,
    span: &mut Range<u64>,
) -> Result<Result<T, Error>, Halt> {
    cursor.capture()?;
    if awaits_record_end(cursor) {
        cursor.end_record()?;
    }
    let capture = Capture(cursor);
    let Some(Replayed { cursor: mut replay, span: captured }) = capture.0.replay() else {
        return Ok(Err(Error::new(ErrorKind::Usage, "the item's text is gone")));
    };
    *span = captured;
    Ok(decode_document(&mut replay, PhantomData)
        .map_err(|error| Error(survivable(capture.0.adopt(error.0)))))
}

/// If a `Deserialize` panics in place, has its item skipped, so that the next one can follow.
struct Attempt<'c, 'a> {
    cursor: &'c mut ChunkCursor<'a>,
    bookmark: Option<Bookmark>,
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

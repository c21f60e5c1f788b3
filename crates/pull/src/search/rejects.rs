//! Keeps the text of a bad record, or of an item that did not fit.

use alloc::vec::Vec;
use core::ops::Range;

use super::tape::Tape;
use crate::checkpoint::Saved;
use crate::cursor::{ChunkCursor, Records};
use crate::error::Error;
use crate::options::{Encoding, Settings};

/// A byte-order mark before a record and an LF after it, in UTF-32.
const MAX_TRIMMED_LEN: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Rejects {
    tape: Tape,
    text: Vec<u8>,
    max_len: usize,
    waiting: Option<Waiting>,
}

/// The error of a record that has not ended yet.
#[derive(Clone, Debug)]
struct Waiting {
    error: Error,
    /// A checkpoint from which the error comes again.
    place: Saved,
}

impl Rejects {
    /// The next chunk will start at the input offset `start`.
    pub(super) fn new(settings: &Settings, start: u64) -> Self {
        let max_len = settings.max_item_len;
        let tape = Tape::new(start, max_len.saturating_add(MAX_TRIMMED_LEN));
        Self { tape, text: Vec::new(), max_len, waiting: None }
    }

    pub(super) fn text(&self) -> &[u8] {
        &self.text
    }

    pub(super) fn clear_text(&mut self) {
        self.text = Vec::new();
    }

    pub(super) fn is_waiting(&self) -> bool {
        self.waiting.is_some()
    }

    pub(super) fn place_before_error(&self) -> Option<&Saved> {
        Some(&self.waiting.as_ref()?.place)
    }

    /// Takes the error that the cursor holds, until [`Self::keep_record`].
    pub(super) fn wait(&mut self, cursor: &mut ChunkCursor<'_>, place: Saved) {
        self.waiting = Some(Waiting { error: cursor.take_error(), place });
    }

    pub(super) fn keep_item(&mut self, span: Range<u64>, chunk: &[u8]) {
        self.text = self.tape.copy(&span, chunk);
        self.text.truncate(self.max_len);
    }

    /// Keeps the bad record that ends at the cursor, notes its input offsets, and gives its error.
    pub(super) fn keep_record(
        &mut self,
        cursor: &mut ChunkCursor<'_>,
        chunk: &[u8],
        span: &mut Range<u64>,
    ) -> Option<Error> {
        // At the input's end, the cursor stays before a character that is cut short.
        let end = Records(cursor).offset_before_end().unwrap_or(self.tape.end(chunk));
        *span = cursor.record_start()?..end;
        let copy = self.tape.copy(span, chunk);
        let is_whole = copy.len() as u64 == span.end - span.start;
        let Marks { byte_order, line_feed } = Marks::of(cursor.encoding());
        let mut text = copy.strip_prefix(byte_order).unwrap_or(&copy);
        span.start += (copy.len() - text.len()) as u64;
        // A bad record of a sequence runs up to the next separator, past the LF that should end it.
        if is_whole && let Some(before) = text.strip_suffix(line_feed) {
            (text, span.end) = (before, span.end - line_feed.len() as u64);
        }
        self.text = text[..text.len().min(self.max_len)].to_vec();
        Some(self.waiting.take()?.error)
    }

    /// Copies what may still be rejected of a chunk whose feed ends.
    pub(super) fn outlive(&mut self, cursor: &ChunkCursor<'_>, chunk: &[u8]) {
        if self.is_waiting() || !cursor.is_over() {
            self.tape.keep(chunk, cursor.record_start(), cursor.item_offset());
        }
    }
}

/// What may stand around a record without being part of it, as one encoding spells it.
struct Marks {
    byte_order: &'static [u8],
    line_feed: &'static [u8],
}

impl Marks {
    fn of(encoding: Encoding) -> Self {
        let marks = |byte_order, line_feed| Self { byte_order, line_feed };
        match encoding {
            Encoding::Auto | Encoding::Utf8 => marks(b"\xef\xbb\xbf", b"\n"),
            Encoding::Windows1252 => marks(b"", b"\n"),
            Encoding::Utf16Le => marks(b"\xff\xfe", b"\n\0"),
            Encoding::Utf16Be => marks(b"\xfe\xff", b"\0\n"),
            Encoding::Utf32Le => marks(b"\xff\xfe\0\0", b"\n\0\0\0"),
            Encoding::Utf32Be => marks(b"\0\0\xfe\xff", b"\0\0\0\n"),
        }
    }
}

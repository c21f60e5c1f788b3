//! The input's own bytes, kept from one feed to the next for as long as they may be asked for.
//!
//! The input is the tape followed by the chunk in hand. So a chunk is not copied, but for its end.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;

/// What a buffer may keep of the room that one huge record or chunk made it take.
const MAX_IDLE_LEN: usize = 256 << 10;

#[derive(Clone, Debug)]
pub(super) struct Tape {
    /// The first bytes of the record in hand, as far as they lie before `recent`.
    head: Vec<u8>,
    head_start: u64,
    /// All from the item in hand, or else the first byte that is unread, up to the chunk.
    recent: VecDeque<u8>,
    recent_start: u64,
    /// The most that is given of one range.
    max_len: usize,
}

/// Some of the input, and the offset of its first byte.
#[derive(Clone, Copy)]
struct Stretch<'a> {
    start: u64,
    bytes: &'a [u8],
}

impl Stretch<'_> {
    fn end(self) -> u64 {
        self.start + self.bytes.len() as u64
    }

    /// Appends its part of `range` to `out`, up to `max_len` bytes in all.
    fn copy(self, range: &Range<u64>, out: &mut Vec<u8>, max_len: usize) {
        let index = |offset: u64| (offset.clamp(self.start, self.end()) - self.start) as usize;
        let part = self.bytes.get(index(range.start)..index(range.end)).unwrap_or_default();
        out.extend_from_slice(&part[..part.len().min(max_len.saturating_sub(out.len()))]);
    }
}

impl Tape {
    pub(super) fn new(start: u64, max_len: usize) -> Self {
        Self {
            head: Vec::new(),
            head_start: start,
            recent: VecDeque::new(),
            recent_start: start,
            max_len,
        }
    }

    /// The input offset past `chunk`.
    pub(super) fn end(&self, chunk: &[u8]) -> u64 {
        self.recent_start + (self.recent.len() + chunk.len()) as u64
    }

    /// The first bytes of a range that starts at the record in hand, or no earlier than its item.
    pub(super) fn copy(&self, range: &Range<u64>, chunk: &[u8]) -> Vec<u8> {
        let mut out = Vec::new();
        Stretch { start: self.head_start, bytes: &self.head }.copy(range, &mut out, self.max_len);
        self.copy_recent(range, chunk, &mut out);
        out
    }

    fn copy_recent(&self, range: &Range<u64>, chunk: &[u8], out: &mut Vec<u8>) {
        let (front, back) = self.recent.as_slices();
        let mut start = self.recent_start;
        for bytes in [front, back, chunk] {
            let stretch = Stretch { start, bytes };
            stretch.copy(range, out, self.max_len);
            start = stretch.end();
        }
    }

    /// Keeps all from the offset `needed` to the end of `chunk`, and the start of any record.
    pub(super) fn keep(&mut self, chunk: &[u8], record_start: Option<u64>, needed: u64) {
        let needed = needed.clamp(self.recent_start, self.end(chunk));
        let record_start = record_start.unwrap_or(needed);
        let mut head = core::mem::take(&mut self.head);
        if record_start >= self.recent_start {
            head.clear();
            head.shrink_to(MAX_IDLE_LEN);
            self.head_start = record_start;
        }
        self.copy_recent(&(record_start..needed), chunk, &mut head);
        self.head = head;

        let passed = (needed - self.recent_start) as usize;
        let passed_of_chunk = passed.saturating_sub(self.recent.len());
        self.recent.drain(..passed - passed_of_chunk);
        self.recent.extend(&chunk[passed_of_chunk..]);
        self.recent_start = needed;
        if self.recent.capacity() / 4 > self.recent.len().max(MAX_IDLE_LEN) {
            self.recent.shrink_to(MAX_IDLE_LEN);
        }
    }
}

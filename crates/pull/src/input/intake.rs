//! Input that the caller lends, a chunk or a whole slice at a time.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use jsonrill_lexer::__private::{Utf8Prefix, Utf8Stop, utf8_prefix};

use super::transcode::{BLOCK_LEN, Transcoder};
use super::{Delivery, Piece, Supply, Watch};
use crate::copy::{append_bytes, append_text};
use crate::error::Error;
use crate::options::{Documents, Encoding, Settings};

const MAX_CHAR_LEN: usize = 4;

/// What has to be remembered from one chunk to the next, ahead of the grammar.
#[derive(Clone, Debug)]
pub(crate) struct Intake {
    transcoder: Transcoder,
    /// Bytes of earlier chunks: a cut character, or what the caller did not wait for.
    backlog: Vec<u8>,
    backlog_used: usize,
    max_window_len: usize,
    pub(crate) is_closed: bool,
}

impl Intake {
    #[inline]
    pub(crate) fn new(settings: &Settings) -> Self {
        // Whatever follows a first document is the caller's, so validate little of it.
        let max_window_len = if settings.documents == Documents::First { 4096 } else { usize::MAX };
        let transcoder = Transcoder::new(settings);
        Self { transcoder, backlog: Vec::new(), backlog_used: 0, max_window_len, is_closed: false }
    }

    /// Says that no chunk will follow.
    #[inline]
    pub(crate) fn close(&mut self) {
        self.is_closed = true;
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.transcoder.encoding
    }

    pub(crate) fn is_guess(&self) -> bool {
        self.transcoder.watch.is_guess
    }

    pub(crate) fn set_watch(&mut self, watch: Watch) {
        self.transcoder.watch = watch;
    }

    /// Whether more chunks may come, and no more than a cut character is kept of earlier ones.
    #[inline]
    pub(crate) fn is_caught_up(&self) -> bool {
        !self.is_closed && self.unused_backlog().len() < MAX_CHAR_LEN
    }

    #[inline]
    fn unused_backlog(&self) -> &[u8] {
        &self.backlog[self.backlog_used..]
    }

    /// Whether there is nothing to decode until more comes than `chunk`.
    #[inline]
    pub(crate) fn is_dry(&self, chunk: &[u8]) -> bool {
        chunk.is_empty() && self.backlog.is_empty() && !self.is_closed
    }

    /// Moves a bounded, valid start of UTF-8 input to `window`. Answers `false` if there is nothing
    /// to do, not even a fault or the end to report, until another chunk comes.
    #[inline]
    pub(crate) fn extend(&mut self, chunk: &mut &[u8], window: &mut String) -> bool {
        let len_before = window.len();
        let mut stop = Utf8Stop::End;
        if !self.backlog.is_empty() {
            stop = self.mend_character(chunk, window);
        }
        if stop == Utf8Stop::End && !chunk.is_empty() {
            let block = &chunk[..chunk.len().min(BLOCK_LEN).min(self.max_window_len)];
            let prefix = utf8_prefix(block);
            append_text(window, prefix.text);
            stop = prefix.stop;
            let is_last_block = block.len() == chunk.len();
            *chunk = &chunk[prefix.text.len()..];
            if stop == Utf8Stop::Cut && is_last_block {
                self.keep(core::mem::take(chunk));
            }
        }
        window.len() > len_before || matches!(stop, Utf8Stop::Invalid(_)) || self.is_closed
    }

    /// Completes the character that the last chunk cut, and says what stopped that.
    #[cold]
    fn mend_character(&mut self, chunk: &mut &[u8], window: &mut String) -> Utf8Stop {
        loop {
            let Utf8Prefix { text, stop } = utf8_prefix(&self.backlog[self.backlog_used..]);
            window.push_str(text);
            let used = core::mem::take(&mut self.backlog_used) + text.len();
            self.backlog.drain(..used);
            let (Utf8Stop::Cut, [byte, rest @ ..]) = (stop, *chunk) else { return stop };
            self.backlog.push(*byte);
            *chunk = rest;
        }
    }

    /// Decodes a bounded piece into `spare`. Once it answers `Dry`, `chunk` is empty.
    #[inline]
    pub(crate) fn next_owned(&mut self, chunk: &mut &[u8], spare: &mut String) -> Piece<'static> {
        self.next(chunk, BLOCK_LEN, spare).into_owned(spare)
    }

    #[inline(always)]
    fn next<'a>(&mut self, chunk: &mut &'a [u8], max_len: usize, spare: &mut String) -> Piece<'a> {
        if !self.backlog.is_empty() {
            return self.next_from_backlog(chunk, spare);
        }
        let mut input = Delivery { chunk, is_last: self.is_closed };
        let piece = self.transcoder.next(&mut input, max_len.min(self.max_window_len), spare);
        *chunk = input.chunk;
        if matches!(piece, Piece::Dry) {
            self.keep(core::mem::take(chunk));
        }
        piece
    }

    #[cold]
    fn next_from_backlog(&mut self, chunk: &mut &[u8], spare: &mut String) -> Piece<'static> {
        loop {
            let is_last = self.is_closed && chunk.is_empty();
            let mut rest = Delivery { chunk: &self.backlog[self.backlog_used..], is_last };
            let piece = self.transcoder.next(&mut rest, BLOCK_LEN, spare).into_owned(spare);
            self.backlog_used = self.backlog.len() - rest.chunk.len();
            if self.backlog_used > self.backlog.len() / 2 {
                self.backlog.drain(..self.backlog_used);
                self.backlog_used = 0;
                self.backlog.shrink_to(BLOCK_LEN.max(2 * self.backlog.len()));
            }
            match chunk.split_first() {
                Some((&byte, rest)) if matches!(piece, Piece::Dry) => {
                    self.backlog.push(byte);
                    *chunk = rest;
                }
                _ => return piece,
            }
        }
    }

    /// Keeps bytes that have not been decoded, for the next feed.
    #[inline]
    pub(crate) fn keep(&mut self, bytes: &[u8]) {
        if !bytes.is_empty() {
            append_bytes(&mut self.backlog, bytes);
        }
    }

    /// Forgets all input. What comes next is from another place in it.
    pub(crate) fn jump(&mut self, is_between_records: bool) {
        self.backlog.clear();
        self.backlog.shrink_to(BLOCK_LEN);
        self.backlog_used = 0;
        self.is_closed = false;
        self.transcoder.jump(is_between_records);
    }

    /// Forgets all input. What comes next is another, in `encoding`.
    pub(crate) fn restart(&mut self, settings: &Settings, encoding: Encoding) {
        self.jump(true);
        self.transcoder = Transcoder::new(settings);
        self.transcoder.encoding = encoding;
    }
}

/// A [`Source`](crate::Source) over bytes in memory.
#[derive(Clone, Debug)]
pub struct SliceSource<'a> {
    pub(crate) intake: Intake,
    pub(crate) rest: &'a [u8],
    /// The whole input, if it is all here.
    whole: &'a [u8],
}

impl<'a> SliceSource<'a> {
    #[inline]
    pub(crate) fn unfed(intake: Intake) -> Self {
        Self { intake, rest: &[], whole: &[] }
    }

    #[inline]
    pub(crate) fn whole(input: &'a [u8], settings: &Settings) -> Self {
        let mut intake = Intake::new(settings);
        intake.close();
        Self { intake, rest: input, whole: input }
    }

    /// Whether no character can be decoded until another chunk comes.
    #[inline]
    pub(crate) fn is_dry(&self) -> bool {
        let is_cut =
            |bytes| matches!(utf8_prefix(bytes), Utf8Prefix { text: "", stop: Utf8Stop::Cut });
        match (self.intake.unused_backlog(), self.rest) {
            _ if self.intake.is_closed => false,
            ([], []) => true,
            (bytes, []) | ([], bytes) => bytes.len() < MAX_CHAR_LEN && is_cut(bytes),
            _ => false,
        }
    }
}

impl<'a> Supply<'a> for SliceSource<'a> {
    #[inline(always)]
    fn next_piece(&mut self, spare: &mut String) -> Result<Piece<'a>, Error> {
        Ok(self.intake.next(&mut self.rest, usize::MAX, spare))
    }

    #[inline]
    fn is_used_up(&self) -> bool {
        self.rest.is_empty() && self.intake.is_closed && self.intake.backlog.is_empty()
    }

    fn lend(&self, offsets: Range<u64>) -> Option<&'a [u8]> {
        self.whole.get(usize::try_from(offsets.start).ok()?..usize::try_from(offsets.end).ok()?)
    }
}

//! Decodes the front of some bytes into one window.

use alloc::borrow::Cow;
use alloc::string::String;

use jsonrill_lexer::__private::{Utf8Stop, utf8_prefix};

use super::charset::{BIG_ENDIAN, Charset, LITTLE_ENDIAN, Utf16, Utf32, Windows1252, transcode};
use super::detect::detect;
use super::{BadBytes, Piece, Window};
use crate::options::{Encoding, Settings};
use crate::position::Width;

/// The most input that goes into a window which has to be copied.
pub(super) const BLOCK_LEN: usize = 64 << 10;

/// The most input that goes into a transcoded window.
const TRANSCODED_LEN: usize = 16 << 10;

#[derive(Clone, Copy, Debug)]
pub(super) struct Transcoder {
    /// `Auto` until it is known.
    pub(super) encoding: Encoding,
    lossy: bool,
    /// No bytes will follow those at hand.
    pub(super) is_at_end: bool,
}

impl Transcoder {
    #[inline]
    pub(super) fn new(settings: &Settings) -> Self {
        Self { encoding: settings.encoding, lossy: settings.dialect.lossy, is_at_end: false }
    }

    /// Takes at most `max_len` bytes off `input`. After `Dry`, fewer than four are left.
    #[inline(always)]
    pub(super) fn next<'a>(
        &mut self,
        input: &mut &'a [u8],
        max_len: usize,
        spare: &mut String,
    ) -> Piece<'a> {
        if input.is_empty() {
            return if self.is_at_end { Piece::End } else { Piece::Dry };
        }
        if self.encoding == Encoding::Auto {
            let Some(encoding) = detect(input, self.is_at_end) else { return Piece::Dry };
            self.encoding = encoding;
        }
        match self.encoding {
            Encoding::Auto | Encoding::Utf8 => self.utf8(input, max_len),
            _ => self.other(input, spare),
        }
    }

    #[inline(always)]
    fn utf8<'a>(self, input: &mut &'a [u8], max_len: usize) -> Piece<'a> {
        let prefix = utf8_prefix(&input[..input.len().min(max_len)]);
        match prefix.stop {
            _ if !prefix.text.is_empty() => {
                *input = &input[prefix.text.len()..];
                Piece::Text(Window { text: Cow::Borrowed(prefix.text), width: Width::Utf8 })
            }
            Utf8Stop::Invalid(len) => self.fault(input, Some(len)),
            Utf8Stop::Cut | Utf8Stop::End => self.fault(input, None),
        }
    }

    fn other<'a>(self, input: &mut &'a [u8], spare: &mut String) -> Piece<'a> {
        match self.encoding {
            Encoding::Utf16Le => self.fill::<Utf16<LITTLE_ENDIAN>>(input, spare),
            Encoding::Utf16Be => self.fill::<Utf16<BIG_ENDIAN>>(input, spare),
            Encoding::Utf32Le => self.fill::<Utf32<LITTLE_ENDIAN>>(input, spare),
            Encoding::Utf32Be => self.fill::<Utf32<BIG_ENDIAN>>(input, spare),
            _ => self.fill::<Windows1252>(input, spare),
        }
    }

    fn fill<'a, C: Charset>(self, input: &mut &'a [u8], text: &mut String) -> Piece<'a> {
        let block = &input[..input.len().min(TRANSCODED_LEN)];
        let mut rest = block;
        text.clear();
        let invalid_len = transcode::<C>(&mut rest, text);
        if text.is_empty() {
            return self.fault(input, invalid_len);
        }
        *input = &input[block.len() - rest.len()..];
        Piece::Text(Window { text: Cow::Owned(core::mem::take(text)), width: C::WIDTH })
    }

    /// Deals with input that starts with so many invalid bytes, or else with a cut character.
    #[cold]
    fn fault<'a>(self, input: &mut &'a [u8], invalid_len: Option<usize>) -> Piece<'a> {
        let is_cut = invalid_len.is_none();
        if is_cut && !self.is_at_end {
            return Piece::Dry;
        }
        let (bad, rest) = input.split_at(invalid_len.unwrap_or(input.len()));
        *input = rest;
        let len = bad.len() as u8;
        if self.lossy && !is_cut {
            let width = match self.encoding {
                Encoding::Utf16Le | Encoding::Utf16Be => Width::Utf16,
                Encoding::Utf32Le | Encoding::Utf32Be => Width::Fixed(4),
                _ => Width::Replacement(len),
            };
            return Piece::Text(Window { text: Cow::Borrowed("\u{fffd}"), width });
        }
        Piece::Bad(BadBytes { first: bad[0], len, encoding: self.encoding, is_cut })
    }
}

//! Decodes the front of some bytes into one window.

use alloc::borrow::Cow;
use alloc::string::String;

use jsonrill_lexer::__private::{Utf8Stop, utf8_prefix};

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

/// The front of some bytes in an encoding other than UTF-8.
enum Unit {
    Char { value: char, len: usize },
    Invalid { len: usize },
    Cut,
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
        let (le16, be16) = (u16::from_le_bytes, u16::from_be_bytes);
        match self.encoding {
            Encoding::Utf16Le => self.fill(input, spare, Width::Utf16, |b| utf16(b, le16)),
            Encoding::Utf16Be => self.fill(input, spare, Width::Utf16, |b| utf16(b, be16)),
            Encoding::Utf32Le => {
                self.fill(input, spare, Width::Fixed(4), |b| utf32(b, u32::from_le_bytes))
            }
            Encoding::Utf32Be => {
                self.fill(input, spare, Width::Fixed(4), |b| utf32(b, u32::from_be_bytes))
            }
            _ => self.fill(input, spare, Width::Fixed(1), windows_1252),
        }
    }

    fn fill<'a>(
        self,
        input: &mut &'a [u8],
        text: &mut String,
        width: Width,
        decode: impl Fn(&[u8]) -> Unit,
    ) -> Piece<'a> {
        let block = &input[..input.len().min(TRANSCODED_LEN)];
        let mut rest = block;
        text.clear();
        let invalid_len = loop {
            match decode(rest) {
                Unit::Char { value, len } => {
                    text.push(value);
                    rest = &rest[len..];
                }
                Unit::Invalid { len } => break Some(len),
                Unit::Cut => break None,
            }
        };
        if text.is_empty() {
            return self.fault(input, invalid_len);
        }
        *input = &input[block.len() - rest.len()..];
        Piece::Text(Window { text: Cow::Owned(core::mem::take(text)), width })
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

#[inline(always)]
fn utf16(bytes: &[u8], unit: impl Fn([u8; 2]) -> u16) -> Unit {
    let Some((&first, rest)) = bytes.split_first_chunk() else { return Unit::Cut };
    let first = unit(first);
    if let Some(value) = char::from_u32(first.into()) {
        return Unit::Char { value, len: 2 };
    }
    if first >= 0xdc00 {
        return Unit::Invalid { len: 2 };
    }
    let Some(&second) = rest.first_chunk() else { return Unit::Cut };
    match char::decode_utf16([first, unit(second)]).next() {
        Some(Ok(value)) => Unit::Char { value, len: 4 },
        _ => Unit::Invalid { len: 2 },
    }
}

#[inline(always)]
fn utf32(bytes: &[u8], unit: impl Fn([u8; 4]) -> u32) -> Unit {
    let Some(&first) = bytes.first_chunk() else { return Unit::Cut };
    char::from_u32(unit(first))
        .map_or(Unit::Invalid { len: 4 }, |value| Unit::Char { value, len: 4 })
}

#[inline(always)]
fn windows_1252(bytes: &[u8]) -> Unit {
    // Where it differs from Latin-1. The five unassigned bytes keep their value, as on the web.
    const FROM_0X80: [char; 32] = [
        '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž',
        '\u{8f}', '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}',
        'ž', 'Ÿ',
    ];
    match bytes.first() {
        Some(&byte @ 0x80..=0x9f) => {
            Unit::Char { value: FROM_0X80[usize::from(byte - 0x80)], len: 1 }
        }
        Some(&byte) => Unit::Char { value: char::from(byte), len: 1 },
        None => Unit::Cut,
    }
}

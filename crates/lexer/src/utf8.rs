//! Validates and measures UTF-8 that may be cut inside a character.

use crate::scan::ascii_text;

/// The longest valid start of some bytes.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Utf8Prefix<'a> {
    pub text: &'a str,
    pub stop: Utf8Stop,
}

/// What follows a [`Utf8Prefix`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Utf8Stop {
    End,
    /// The remaining bytes are the start of a character.
    Cut,
    /// This many bytes stand for one U+FFFD.
    Invalid(usize),
}

/// Validates up to the first fault, and no further.
#[inline]
pub fn utf8_prefix(bytes: &[u8]) -> Utf8Prefix<'_> {
    /// Up to this length, reaching simdutf8 costs more than a test for ASCII.
    const MAX_SHORT_LEN: usize = 256;
    match (bytes.len() <= MAX_SHORT_LEN).then(|| ascii_text(bytes)).flatten() {
        Some(text) => Utf8Prefix { text, stop: Utf8Stop::End },
        None => validate(bytes),
    }
}

fn validate(bytes: &[u8]) -> Utf8Prefix<'_> {
    // Chunks often end inside a character. Leaving it out saves a second pass.
    let whole = &bytes[..bytes.len() - unfinished_len(bytes)];
    let text = match simdutf8::compat::from_utf8(whole) {
        Ok(text) if text.len() == bytes.len() => return Utf8Prefix { text, stop: Utf8Stop::End },
        Ok(text) => text,
        Err(error) => simdutf8::basic::from_utf8(&bytes[..error.valid_up_to()]).unwrap_or_default(),
    };
    let fault = core::str::from_utf8(&bytes[text.len()..]).err();
    let stop = fault.and_then(|fault| fault.error_len()).map_or(Utf8Stop::Cut, Utf8Stop::Invalid);
    Utf8Prefix { text, stop }
}

/// How many bytes at the end follow a lead byte that promises more.
#[inline]
fn unfinished_len(bytes: &[u8]) -> usize {
    match bytes {
        [.., 0xc0..=0xff] => 1,
        [.., 0xe0..=0xff, 0x80..=0xff] => 2,
        [.., 0xf0..=0xff, 0x80..=0xff, 0x80..=0xff] => 3,
        _ => 0,
    }
}

/// The last character boundary at or before `index`.
#[inline]
pub fn floor_boundary(text: &str, index: usize) -> usize {
    let mut index = index.min(text.len());
    while !text.is_char_boundary(index) {
        index -= 1;
    }
    index
}

/// How many characters start in these bytes.
#[inline]
pub fn char_count(text: &[u8]) -> u64 {
    count(text, |byte| !matches!(byte, 0x80..=0xbf))
}

/// How many code units of UTF-16 those characters take.
#[inline]
pub fn utf16_len(text: &[u8]) -> u64 {
    char_count(text) + count(text, |byte| byte >= 0xf0)
}

/// Counts in bytes, a block at a time, which the compiler turns into vector code.
fn count(text: &[u8], is_counted: impl Fn(u8) -> bool) -> u64 {
    let in_block = |block: &[u8]| block.iter().map(|&byte| u8::from(is_counted(byte))).sum::<u8>();
    text.chunks(128).map(in_block).map(u64::from).sum()
}

/// Validates one text that is given in pieces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Utf8Check {
    held: [u8; 4],
    held_len: u8,
}

impl Utf8Check {
    pub(crate) const NEW: Self = Self { held: [0; 4], held_len: 0 };

    /// Checks a piece that starts at `offset`. The error is the offset of the bad character.
    pub(crate) fn push(&mut self, mut piece: &[u8], mut offset: u64) -> Result<(), u64> {
        while self.held_len > 0 {
            let Some((&byte, rest)) = piece.split_first() else { return Ok(()) };
            let start = offset - u64::from(self.held_len);
            self.held[usize::from(self.held_len)] = byte;
            self.held_len += 1;
            match utf8_prefix(&self.held[..usize::from(self.held_len)]).stop {
                Utf8Stop::End => self.held_len = 0,
                Utf8Stop::Cut => {}
                Utf8Stop::Invalid(_) => return Err(start),
            }
            piece = rest;
            offset += 1;
        }
        let prefix = utf8_prefix(piece);
        if let Utf8Stop::Invalid(_) = prefix.stop {
            return Err(offset + prefix.text.len() as u64);
        }
        let rest = &piece[prefix.text.len()..];
        self.held[..rest.len()].copy_from_slice(rest);
        self.held_len = rest.len() as u8;
        Ok(())
    }

    /// Checks that the text, which ends at `offset`, ends with a whole character.
    pub(crate) fn finish(self, offset: u64) -> Result<(), u64> {
        if self.held_len == 0 { Ok(()) } else { Err(offset - u64::from(self.held_len)) }
    }
}

//! Decodes the escapes in a string's text, and writes them.

use core::fmt::Write;

use crate::scan::plain_end;

/// Which escapes [`unescape`] decodes. The others are copied as they stand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Escapes {
    /// Every escape.
    #[default]
    All,
    /// Those that give an ASCII character. The result is for showing: an escaped backslash before
    /// a `u` then looks like an escape that was kept.
    Ascii,
    /// None.
    None,
}

/// Why [`unescape`] failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum UnescapeError {
    /// The text does not fit. A buffer as long as the input always suffices.
    #[error("the buffer is too small for the string")]
    BufferTooSmall,
    /// The input is not the whole text of a JSON string.
    #[error("not the text of a JSON string")]
    Invalid,
}

/// Decodes the text of a string, without its quotes, into `buffer`.
///
/// A lone surrogate, which only [`Lexer::lossy`](crate::Lexer::lossy) lets by, gives U+FFFD.
/// Bytes that are not UTF-8 are an error; split at them first, with `utf8_chunks`.
///
/// ```
/// use jsonrill_lexer::{Escapes, unescape};
///
/// let mut buffer = [0; 16];
/// assert_eq!(unescape(br"caf\u00e9\n", &mut buffer, Escapes::All)?, "café\n");
/// assert_eq!(unescape(br"caf\u00e9\n", &mut buffer, Escapes::Ascii)?, "caf\\u00e9\n");
/// # Ok::<(), jsonrill_lexer::UnescapeError>(())
/// ```
///
/// # Errors
///
/// If `raw` is not the whole text of a string, or the result does not fit `buffer`.
pub fn unescape<'b>(
    raw: &[u8],
    buffer: &'b mut [u8],
    escapes: Escapes,
) -> Result<&'b str, UnescapeError> {
    let invalid = |_| UnescapeError::Invalid;
    let mut len = 0;
    let mut encoded = [0; 4];
    for stretch in Stretches::new(simdutf8::basic::from_utf8(raw).map_err(invalid)?) {
        let text = match stretch {
            Stretch::Plain(text) => text,
            Stretch::Escape { value, raw } => match escapes {
                Escapes::All => value.encode_utf8(&mut encoded),
                Escapes::Ascii if value.is_ascii() => value.encode_utf8(&mut encoded),
                Escapes::Ascii | Escapes::None => raw,
            },
            Stretch::Control(_) | Stretch::Malformed => return Err(UnescapeError::Invalid),
        };
        let room = buffer.get_mut(len..len + text.len()).ok_or(UnescapeError::BufferTooSmall)?;
        room.copy_from_slice(text.as_bytes());
        len += text.len();
    }
    simdutf8::basic::from_utf8(&buffer[..len]).map_err(invalid)
}

/// Appends the unescaped form of checked text, up to any escape that is cut short. `out` must take
/// any text, as a `String` does.
pub fn push_unescaped(raw: &str, out: &mut impl Write) {
    for stretch in Stretches::new(raw) {
        let _ = match stretch {
            Stretch::Plain(text) => out.write_str(text),
            Stretch::Escape { value, .. } | Stretch::Control(value) => out.write_char(value),
            Stretch::Malformed => Ok(()),
        };
    }
}

/// As [`push_unescaped`], for unchecked text from `at` on. Gives the index where it stopped: at a
/// quote, at anything that is not whole and valid, or at the end.
#[inline(never)]
pub fn push_while_valid(text: &str, mut at: usize, out: &mut impl Write) -> usize {
    let bytes = text.as_bytes();
    loop {
        match bytes.get(at) {
            Some(b'\\') => {
                let Some(escape) = escape_at(bytes, at) else { return at };
                let _ = out.write_char(escape.value);
                at += escape.len;
            }
            Some(b'"' | ..0x20) | None => return at,
            Some(_) => {
                let end = plain_end(bytes, at);
                let _ = out.write_str(&text[at..end]);
                at = end;
            }
        }
    }
}

/// The characters that checked text stands for.
pub fn unescaped_chars(raw: &str) -> impl Iterator<Item = char> {
    Stretches::new(raw).flat_map(|stretch| match stretch {
        Stretch::Plain(text) => text.chars().chain(None),
        Stretch::Escape { value, .. } | Stretch::Control(value) => "".chars().chain(Some(value)),
        Stretch::Malformed => "".chars().chain(None),
    })
}

/// Hands `text` to `write` in parts, with its quotes, backslashes and control characters escaped.
#[inline]
pub fn write_escaped<E>(text: &str, mut write: impl FnMut(&str) -> Result<(), E>) -> Result<(), E> {
    const HEX: &str = "0123456789abcdef";
    let digit = |nibble: u8| &HEX[usize::from(nibble)..][..1];
    let mut start = 0;
    loop {
        let end = plain_end(text.as_bytes(), start);
        write(&text[start..end])?;
        match text.as_bytes().get(end) {
            None => return Ok(()),
            Some(b'"') => write("\\\""),
            Some(b'\\') => write("\\\\"),
            Some(b'\n') => write("\\n"),
            Some(b'\r') => write("\\r"),
            Some(b'\t') => write("\\t"),
            Some(0x08) => write("\\b"),
            Some(0x0c) => write("\\f"),
            Some(byte) => {
                ["\\u00", digit(byte >> 4), digit(byte & 15)].into_iter().try_for_each(&mut write)
            }
        }?;
        start = end + 1;
    }
}

/// A stretch of a string's text.
#[derive(Clone, Copy, Debug)]
enum Stretch<'a> {
    Plain(&'a str),
    Escape {
        value: char,
        raw: &'a str,
    },
    /// One that is not escaped. Checked text has these only where an option allows them.
    Control(char),
    /// Nothing follows this.
    Malformed,
}

/// Splits a string's text at its escapes.
#[derive(Clone, Debug)]
struct Stretches<'a> {
    rest: &'a str,
}

impl<'a> Stretches<'a> {
    #[inline]
    fn new(raw: &'a str) -> Self {
        Self { rest: raw }
    }

    /// Takes what is neither plain text nor an escape.
    #[inline(always)]
    fn take_irregular(&mut self) -> Stretch<'a> {
        let mut chars = core::mem::take(&mut self.rest).chars();
        let Some(control @ ..' ') = chars.next() else { return Stretch::Malformed };
        self.rest = chars.as_str();
        Stretch::Control(control)
    }
}

impl<'a> Iterator for Stretches<'a> {
    type Item = Stretch<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Stretch<'a>> {
        let bytes = self.rest.as_bytes();
        let escape = match bytes.first()? {
            b'\\' => escape_at(bytes, 0).or_else(|| lone_surrogate(bytes)),
            _ => None,
        };
        let len = escape.map_or_else(|| plain_end(bytes, 0), |escape| escape.len);
        if len == 0 {
            return Some(self.take_irregular());
        }
        let (raw, rest) = self.rest.split_at(len);
        self.rest = rest;
        Some(
            escape
                .map_or(Stretch::Plain(raw), |Escape { value, .. }| Stretch::Escape { value, raw }),
        )
    }
}

/// A decoded escape. A surrogate pair counts as one.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Escape {
    pub value: char,
    pub len: usize,
}

pub(crate) const UNIT_LEN: usize = br"\u0000".len();

/// The escape whose backslash is at `at`, if it is whole and valid.
#[inline(always)]
pub fn escape_at(bytes: &[u8], at: usize) -> Option<Escape> {
    let letter = *bytes.get(at + 1)?;
    if letter != b'u' {
        return short_escape(letter).map(|value| Escape { value, len: 2 });
    }
    let unit = hex_at(bytes, at + 2)?;
    if let Some(value) = char::from_u32(unit) {
        return Some(Escape { value, len: UNIT_LEN });
    }
    let low = unit_at(bytes, at + UNIT_LEN)?;
    let value = char::decode_utf16([unit as u16, low as u16]).next()?.ok()?;
    Some(Escape { value, len: 2 * UNIT_LEN })
}

#[cold]
fn lone_surrogate(bytes: &[u8]) -> Option<Escape> {
    unit_at(bytes, 0).map(|_| Escape { value: char::REPLACEMENT_CHARACTER, len: UNIT_LEN })
}

#[inline(always)]
pub(crate) fn short_escape(letter: u8) -> Option<char> {
    const VALUES: [u8; 256] = {
        let (letters, values) = (br#""\/bfnrt"#, b"\"\\/\x08\x0c\n\r\t");
        let mut table = [0; 256];
        let mut index = 0;
        while index < letters.len() {
            table[letters[index] as usize] = values[index];
            index += 1;
        }
        table
    };
    let value = VALUES[usize::from(letter)];
    (value != 0).then_some(char::from(value))
}

#[inline]
fn unit_at(bytes: &[u8], at: usize) -> Option<u32> {
    bytes.get(at..)?.starts_with(br"\u").then(|| hex_at(bytes, at + 2))?
}

#[inline(always)]
fn hex_at(bytes: &[u8], at: usize) -> Option<u32> {
    // -1 for other bytes, so that one test of the sign covers all four digits.
    const DIGITS: [i8; 256] = {
        let mut table = [-1; 256];
        let mut byte = 0;
        while byte < table.len() {
            if let Some(digit) = (byte as u8 as char).to_digit(16) {
                table[byte] = digit as i8;
            }
            byte += 1;
        }
        table
    };
    let digits: &[u8; 4] = bytes.get(at..)?.first_chunk()?;
    let unit =
        digits.iter().fold(0, |unit, &byte| unit << 4 | i32::from(DIGITS[usize::from(byte)]));
    u32::try_from(unit).ok()
}

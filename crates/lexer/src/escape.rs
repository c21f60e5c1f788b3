//! Decodes the escapes in a string's text.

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
pub fn unescape<'b>(
    raw: &[u8],
    buffer: &'b mut [u8],
    escapes: Escapes,
) -> Result<&'b str, UnescapeError> {
    let invalid = |_| UnescapeError::Invalid;
    let mut len = 0;
    let mut encoded = [0; 4];
    for piece in Pieces::new(simdutf8::basic::from_utf8(raw).map_err(invalid)?) {
        let text = match piece {
            Piece::Plain(text) => text,
            Piece::Escape { value, raw } => match escapes {
                Escapes::All => value.encode_utf8(&mut encoded),
                Escapes::Ascii if value.is_ascii() => value.encode_utf8(&mut encoded),
                Escapes::Ascii | Escapes::None => raw,
            },
            Piece::Malformed => return Err(UnescapeError::Invalid),
        };
        let room = buffer.get_mut(len..len + text.len()).ok_or(UnescapeError::BufferTooSmall)?;
        room.copy_from_slice(text.as_bytes());
        len += text.len();
    }
    simdutf8::basic::from_utf8(&buffer[..len]).map_err(invalid)
}

/// A stretch of a string's text.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum Piece<'a> {
    Plain(&'a str),
    Escape {
        value: char,
        raw: &'a str,
    },
    /// Nothing follows this.
    Malformed,
}

/// Splits a string's text at its escapes.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Pieces<'a> {
    rest: &'a str,
}

impl<'a> Pieces<'a> {
    #[inline]
    pub fn new(raw: &'a str) -> Self {
        Self { rest: raw }
    }
}

impl<'a> Iterator for Pieces<'a> {
    type Item = Piece<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Piece<'a>> {
        let bytes = self.rest.as_bytes();
        let escape = match bytes.first()? {
            b'\\' => escape_at(bytes, 0).or_else(|| lone_surrogate(bytes)),
            _ => None,
        };
        let len = escape.map_or_else(|| plain_end(bytes, 0), |escape| escape.len);
        if len == 0 {
            self.rest = "";
            return Some(Piece::Malformed);
        }
        let (raw, rest) = self.rest.split_at(len);
        self.rest = rest;
        Some(escape.map_or(Piece::Plain(raw), |Escape { value, .. }| Piece::Escape { value, raw }))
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

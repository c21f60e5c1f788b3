//! Recognises a token that lies whole and valid in the bytes at hand.
//!
//! These answer `None` for anything else and give no reason. The caller then turns to
//! [`Lexeme`](crate::lexeme::Lexeme), which resumes across chunks and is the one source of errors.

use crate::escape::escape_at;
use crate::number::Notation;
use crate::scan::{digits_end, plain_end};

/// Where a string closes.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct StringEnd {
    pub quote: usize,
    pub escaped: bool,
}

/// The end of the string whose text starts at `at`.
#[inline(always)]
pub fn string_end(bytes: &[u8], at: usize) -> Option<StringEnd> {
    let stop = plain_end(bytes, at);
    if *bytes.get(stop)? == b'"' {
        return Some(StringEnd { quote: stop, escaped: false });
    }
    escaped_string_end(bytes, stop).map(|quote| StringEnd { quote, escaped: true })
}

#[inline(never)]
fn escaped_string_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        match *bytes.get(at)? {
            b'\\' => at += escape_at(bytes, at)?.len,
            b'"' => return Some(at),
            ..0x20 => return None,
            _ => at = plain_end(bytes, at),
        }
    }
}

/// Where a number ends.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct NumberEnd {
    pub end: usize,
    pub notation: Notation,
}

/// The end of the number that starts at `at`. A byte must follow it, or it might go on.
#[inline(always)]
pub fn number_end(bytes: &[u8], at: usize) -> Option<NumberEnd> {
    let first = at + usize::from(*bytes.get(at)? == b'-');
    let mut end = some_digits_end(bytes, first)?;
    if *bytes.get(first)? == b'0' && end > first + 1 {
        return None;
    }
    let mut notation = Notation::Integer;
    if *bytes.get(end)? == b'.' {
        notation = Notation::Float;
        end = some_digits_end(bytes, end + 1)?;
    }
    if *bytes.get(end)? | 0x20 == b'e' {
        notation = Notation::Float;
        end = exponent_end(bytes, end + 1)?;
    }
    Some(NumberEnd { end, notation })
}

#[inline(never)]
fn exponent_end(bytes: &[u8], at: usize) -> Option<usize> {
    let signed = matches!(bytes.get(at)?, b'+' | b'-');
    some_digits_end(bytes, at + usize::from(signed)).filter(|&end| end < bytes.len())
}

#[inline(always)]
fn some_digits_end(bytes: &[u8], at: usize) -> Option<usize> {
    Some(digits_end(bytes, at)).filter(|&end| end > at)
}

/// The end of `word`, if it stands at `at`.
#[inline(always)]
pub fn word_end<const N: usize>(bytes: &[u8], at: usize, word: &[u8; N]) -> Option<usize> {
    (bytes.get(at..)?.first_chunk() == Some(word)).then_some(at + N)
}

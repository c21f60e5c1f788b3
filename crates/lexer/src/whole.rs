//! Recognises a token that lies whole and valid in the bytes at hand.
//!
//! These answer `None` for anything else and give no reason. The caller then turns to
//! [`Lexeme`](crate::lexeme::Lexeme), which resumes across chunks and is the one source of errors.

use core::ops::Range;

use crate::decimal::Scanned;
use crate::escape::escape_at;
use crate::number::Notation;
use crate::scan::{
    PlainStart, ahead, digit_count, digits_end, long_plain_end, plain_end, plain_start,
};

/// Where a string closes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct StringEnd {
    pub quote: usize,
    pub escaped: bool,
}

/// The end of the string whose text starts at `at`.
#[inline(always)]
pub fn string_end(bytes: &[u8], at: usize) -> Option<StringEnd> {
    match plain_start(bytes, at) {
        PlainStart::Whole { quote } => Some(StringEnd { quote, escaped: false }),
        PlainStart::UpTo(at) => {
            let stop = long_plain_end(bytes, at);
            if *bytes.get(stop)? == b'"' {
                return Some(StringEnd { quote: stop, escaped: false });
            }
            escaped_string_end(bytes, stop).map(|quote| StringEnd { quote, escaped: true })
        }
    }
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
    // A sign, two runs of up to 31 digits, a point and one more byte need just this check of bounds.
    let short_run_end = |bytes: &[u8], at| Some(at + digit_count::<32>(ahead(bytes, at)?)?);
    match ahead::<65>(bytes, at).and_then(|ahead| number_end_by(ahead, 0, short_run_end)) {
        Some(number) => Some(NumberEnd { end: at + number.end, ..number }),
        None => any_number_end(bytes, at),
    }
}

#[cold]
#[inline(never)]
fn any_number_end(bytes: &[u8], at: usize) -> Option<NumberEnd> {
    number_end_by(bytes, at, |bytes, at| Some(digits_end(bytes, at)))
}

/// `run_end` finds the end of a run of digits, or gives up.
#[inline(always)]
fn number_end_by(
    bytes: &[u8],
    at: usize,
    run_end: impl Fn(&[u8], usize) -> Option<usize>,
) -> Option<NumberEnd> {
    let some_digits_end = |at| run_end(bytes, at).filter(|&end| end > at);
    let first = at + usize::from(*bytes.get(at)? == b'-');
    let mut end = some_digits_end(first)?;
    if *bytes.get(first)? == b'0' && end > first + 1 {
        return None;
    }
    let mut notation = Notation::Integer;
    if *bytes.get(end)? == b'.' {
        notation = Notation::Float;
        end = some_digits_end(end + 1)?;
    }
    if *bytes.get(end)? | 0x20 == b'e' {
        notation = Notation::Float;
        end = exponent_end(bytes, end + 1)?;
    }
    Some(NumberEnd { end, notation })
}

#[inline(never)]
fn exponent_end(bytes: &[u8], at: usize) -> Option<usize> {
    let first = at + usize::from(matches!(bytes.get(at)?, b'+' | b'-'));
    Some(digits_end(bytes, first)).filter(|&end| first < end && end < bytes.len())
}

/// `true` or `false`, if one stands at `at`. No branch depends on which, since that is hard to predict.
#[inline(always)]
pub fn bool_at(bytes: &[u8], at: usize) -> Option<Scanned<bool>> {
    let Some([start @ .., last]) = bytes.get(at..)?.first_chunk::<5>() else {
        return bytes[at..].starts_with(b"true").then_some(Scanned { value: true, end: at + 4 });
    };
    let value = start == b"true";
    let is_either = u8::from(value) + (u8::from(start == b"fals") & u8::from(*last == b'e')) > 0;
    is_either.then_some(Scanned { value, end: at + 5 - usize::from(value) })
}

/// `null`, if it stands at `at`.
#[inline(always)]
pub fn null_at(bytes: &[u8], at: usize) -> Option<Scanned<()>> {
    (bytes.get(at..)?.first_chunk() == Some(b"null")).then_some(Scanned { value: (), end: at + 4 })
}

/// Where the last token but a comma or a colon lies in `bytes`. They must be valid JSON without
/// comments, which starts and ends between tokens. In `"a": [10, ` that is `10`.
#[inline]
pub fn last_token(bytes: &[u8]) -> Option<Range<usize>> {
    let is_filler = |byte: &u8| matches!(byte, b',' | b':' | ..=b' ');
    let last = bytes.iter().rposition(|byte| !is_filler(byte))?;
    let is_bracket = |byte: &u8| b"[]{}".contains(byte);
    let before = match bytes[last] {
        // Each quote inside a string follows a backslash, and the opening one never does.
        b'"' => bytes[..last].windows(2).rposition(|pair| pair[1] == b'"' && pair[0] != b'\\'),
        byte if is_bracket(&byte) => last.checked_sub(1),
        _ => bytes[..last].iter().rposition(|byte| is_filler(byte) || is_bracket(byte)),
    };
    Some(before.map_or(0, |before| before + 1)..last + 1)
}

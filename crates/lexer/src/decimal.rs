//! Scans and converts an everyday number in one pass.

use crate::scale::{divide, multiply, scale};
use crate::scan::{PaddedDigits, ahead, digit_count, join_eight};

/// A number as the narrowest of serde's three kinds that holds it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub enum Numeric {
    Unsigned(u64),
    Negative(i64),
    Float(f64),
}

/// A value, and the index just past its text.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Scanned<T> {
    pub value: T,
    pub end: usize,
}

/// Any number with this many digits fits a `u64`.
const MAX_DIGITS: usize = 19;

/// The bytes from a number's first digit on. Their fixed length spares every check of bounds.
type Ahead = [u8; 48];

/// The integer that starts at `at`, if it is whole, valid and followed by a byte.
///
/// Also `None` for `-0`, for more than 19 digits, and below `i64::MIN`.
#[inline(always)]
pub fn integer_at(bytes: &[u8], at: usize) -> Option<Scanned<Numeric>> {
    scan_padded(bytes, at, plain_integer)
}

/// As [`integer_at`], but only for up to 15 digits, and not near the end of the bytes.
#[inline(always)]
pub fn short_integer_at(bytes: &[u8], at: usize) -> Option<Scanned<Numeric>> {
    let ahead: &[u8; 17] = ahead(bytes, at)?;
    if let [b'-', digits @ ..] = ahead {
        let Scanned { value, end } = short_digits(digits).filter(|it| it.value != 0)?;
        return Some(Scanned { value: Numeric::Negative(-(value as i64)), end: at + 1 + end });
    }
    let Scanned { value, end } = short_digits(ahead.first_chunk()?)?;
    Some(Scanned { value: Numeric::Unsigned(value), end: at + end })
}

#[inline(always)]
fn short_digits(ahead: &[u8; 16]) -> Option<Scanned<u64>> {
    whole_digits(ahead, digit_count(ahead)?)
}

/// The value of the `len` digits that these bytes start with, if they are a whole integer.
#[inline(always)]
fn whole_digits(ahead: &[u8; 16], len: usize) -> Option<Scanned<u64>> {
    let next = *ahead.get(len)?;
    if next == b'.' || next | 0x20 == b'e' || !is_canonical(ahead[0], len) {
        return None;
    }
    let mut value = leading_digits(ahead, len);
    if len > 8 {
        value = value * 100_000_000 + leading_digits(&ahead[len - 8..], 8);
    }
    Some(Scanned { value, end: len })
}

/// The value of the first `count % 8` digits, or of eight if that is zero.
#[inline(always)]
fn leading_digits(digits: &[u8], count: usize) -> u64 {
    let lanes = u64::from_le_bytes(digits.first_chunk().copied().unwrap_or_default());
    join_eight(lanes.wrapping_shl(0u32.wrapping_sub(8 * count as u32)) & 0x0f0f_0f0f_0f0f_0f0f)
}

/// As [`integer_at`], for any number that is not unusually long, large or small.
#[inline(always)]
pub fn numeric_at(bytes: &[u8], at: usize) -> Option<Scanned<Numeric>> {
    everyday_numeric_at(bytes, at).or_else(|| rare_numeric_at(bytes, at))
}

/// As [`numeric_at`], but not with an exponent or eight digits before a point, nor near the end of
/// the bytes. It calls no function.
#[inline(always)]
pub fn everyday_numeric_at(bytes: &[u8], at: usize) -> Option<Scanned<Numeric>> {
    let signed: &[u8; 33] = ahead(bytes, at)?;
    let negative = signed[0] == b'-';
    let ahead: &[u8; 32] = signed[usize::from(negative)..].first_chunk()?;
    let others = other_lanes(digit_lanes(ahead, 0));
    let point = first_lane(others);
    let Scanned { value, end } = if others == 0 {
        integer(short_digits(ahead.first_chunk()?)?, negative)?
    } else if ahead[point] != b'.' {
        integer(whole_digits(ahead.first_chunk()?, point)?, negative)?
    } else {
        let Scanned { value, end } = match others & (others - 1) {
            0 => long_float(ahead, point)?,
            later_others => short_float(ahead, others, first_lane(later_others))?,
        };
        if end == point + 1 || ahead[end] | 0x20 == b'e' || !is_canonical(ahead[0], point) {
            return None;
        }
        Scanned { value: float(value, negative), end }
    };
    Some(Scanned { value, end: at + usize::from(negative) + end })
}

/// As [`numeric_at`], for a number that has proved to be no everyday one.
#[inline(never)]
pub fn rare_numeric_at(bytes: &[u8], at: usize) -> Option<Scanned<Numeric>> {
    scan_padded(bytes, at, number)
}

/// Has `scan` read what follows any sign, with zeros after that if it is too short.
#[inline(always)]
fn scan_padded(
    bytes: &[u8],
    at: usize,
    scan: impl FnOnce(&Ahead, bool) -> Option<Scanned<Numeric>>,
) -> Option<Scanned<Numeric>> {
    let negative = *bytes.get(at)? == b'-';
    let first = at + usize::from(negative);
    let (rest, mut padded): (_, Ahead) = (bytes.get(first..)?, [0; size_of::<Ahead>()]);
    let ahead = rest.first_chunk().unwrap_or_else(|| {
        padded[..rest.len()].copy_from_slice(rest);
        &padded
    });
    let Scanned { value, end } = scan(ahead, negative)?;
    (end < rest.len()).then_some(Scanned { value, end: first + end })
}

#[inline(always)]
fn plain_integer(ahead: &Ahead, negative: bool) -> Option<Scanned<Numeric>> {
    let whole = append_digits(0, ahead, 0);
    let goes_on = ahead[whole.end] == b'.' || ahead[whole.end] | 0x20 == b'e';
    (!goes_on && is_canonical(ahead[0], whole.end)).then(|| integer(whole, negative))?
}

/// Whether a number's whole part, of `len` digits, has no leading zero and fits a `u64`.
#[inline(always)]
fn is_canonical(first: u8, len: usize) -> bool {
    // By length, the least first digit. A table takes no branch on whether the number is zero.
    const LEAST: [u8; MAX_DIGITS + 1] = *b"\xff0111111111111111111";
    LEAST.get(len).is_some_and(|&least| len > 0 && first >= least)
}

#[inline(always)]
fn integer(whole: Scanned<u64>, negative: bool) -> Option<Scanned<Numeric>> {
    let value = match negative {
        true => {
            Numeric::Negative(0i64.checked_sub_unsigned(whole.value).filter(|&value| value != 0)?)
        }
        false => Numeric::Unsigned(whole.value),
    };
    Some(Scanned { value, end: whole.end })
}

/// A float such as a price, whose `end` lies within eight bytes. `others` marks its bytes that are
/// no digits, the first of which is the point.
#[inline(always)]
fn short_float(ahead: &[u8; 32], others: u64, end: usize) -> Option<Scanned<f64>> {
    let (lanes, through_point) = (digit_lanes(ahead, 0), others ^ (others - 1));
    let digits = (lanes << 8 & through_point | lanes & !through_point) << (64 - 8 * end);
    Some(Scanned { value: divide(join_eight(digits), end - first_lane(others) - 1)?, end })
}

/// A float such as a coordinate, which fills eight bytes with its `point`, and has up to 19 digits.
#[inline(always)]
fn long_float(ahead: &[u8; 32], point: usize) -> Option<Scanned<f64>> {
    let end = 8 + digit_count::<16>(ahead[8..].first_chunk()?)?;
    let digits = PaddedDigits { text: ahead, whole_count: point, count: end - 1 };
    let value = match digits.count {
        // With its padding the value is even and below 2^54, so an `f64` holds it exactly.
        ..16 => divide(digits.first_sixteen(), 16 - point)?,
        16..=MAX_DIGITS => multiply(
            digits.first_sixteen() * 1000 + digits.last_three(),
            point as i64 - MAX_DIGITS as i64,
        )?,
        _ => return None,
    };
    Some(Scanned { value, end })
}

#[inline(always)]
fn float(magnitude: f64, negative: bool) -> Numeric {
    Numeric::Float(f64::from_bits(magnitude.to_bits() | u64::from(negative) << 63))
}

#[inline(always)]
fn number(ahead: &Ahead, negative: bool) -> Option<Scanned<Numeric>> {
    // A float has few digits before its point, so they are taken one by one.
    let mut whole = Scanned { value: 0u64, end: 0 };
    while whole.end <= MAX_DIGITS && ahead[whole.end].is_ascii_digit() {
        whole.value = whole.value.wrapping_mul(10).wrapping_add(u64::from(ahead[whole.end] - b'0'));
        whole.end += 1;
    }
    if !is_canonical(ahead[0], whole.end) {
        return None;
    }
    let (significand, places) = match ahead[whole.end] {
        b'.' => {
            let significand = append_digits(whole.value, ahead, whole.end + 1);
            (significand, Some(significand.end - whole.end - 1).filter(|&places| places > 0)?)
        }
        b'e' | b'E' => (whole, 0),
        _ => return integer(whole, negative),
    };
    let mut exponent = Scanned { value: -(places as i64), end: significand.end };
    if ahead[significand.end] | 0x20 == b'e' {
        exponent = add_exponent(exponent, ahead)?;
    }
    let digits = places + if whole.value == 0 { 0 } else { whole.end };
    if digits > MAX_DIGITS {
        return None;
    }
    let magnitude = scale(significand.value, exponent.value)?;
    Some(Scanned { value: float(magnitude, negative), end: exponent.end })
}

/// Adds the exponent whose `e` stands at `so_far.end`, if it has at most three digits.
#[inline(never)]
fn add_exponent(so_far: Scanned<i64>, ahead: &Ahead) -> Option<Scanned<i64>> {
    let sign = *ahead.get(so_far.end + 1)?;
    let first = so_far.end + 1 + usize::from(matches!(sign, b'+' | b'-'));
    let count = ahead
        .get(first..)?
        .iter()
        .position(|byte| !byte.is_ascii_digit())
        .filter(|count| (1..=3).contains(count))?;
    let written = ahead[first..first + count]
        .iter()
        .fold(0, |value, digit| value * 10 + i64::from(digit - b'0'));
    Some(Scanned {
        value: so_far.value + if sign == b'-' { -written } else { written },
        end: first + count,
    })
}

/// Appends up to 24 digits from `at` on to `value`, eight at a time. Wraps past 19 digits.
#[inline(always)]
fn append_digits(mut value: u64, ahead: &Ahead, mut at: usize) -> Scanned<u64> {
    const SHIFTS: [u64; 8] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000];
    for _ in 0..3 {
        let lanes = digit_lanes(ahead, at);
        let others = other_lanes(lanes);
        if others != 0 {
            let count = first_lane(others);
            let digits = lanes << 8 << (56 - 8 * count);
            let value = value.wrapping_mul(SHIFTS[count]).wrapping_add(join_eight(digits));
            return Scanned { value, end: at + count };
        }
        value = value.wrapping_mul(100_000_000).wrapping_add(join_eight(lanes));
        at += 8;
    }
    Scanned { value, end: at }
}

/// Eight bytes from `at` on, the first lowest, with each digit turned into its value.
#[inline(always)]
fn digit_lanes(ahead: &[u8], at: usize) -> u64 {
    let block = ahead[at..].first_chunk().copied().unwrap_or_default();
    u64::from_le_bytes(block) ^ 0x3030_3030_3030_3030
}

/// The top bit of each lane that is no digit. Lanes after one that is not ASCII may be wrong.
#[inline(always)]
fn other_lanes(lanes: u64) -> u64 {
    (lanes.wrapping_add(0x7676_7676_7676_7676) | lanes) & 0x8080_8080_8080_8080
}

#[inline(always)]
fn first_lane(top_bits: u64) -> usize {
    top_bits.trailing_zeros() as usize / 8
}

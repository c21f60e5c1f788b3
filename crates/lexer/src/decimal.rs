//! Scans and converts an everyday number in one pass.

use crate::scale::scale;
use crate::scan::digit_count;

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

const POWERS_OF_TEN: [u64; MAX_DIGITS + 1] = {
    let mut powers = [1; MAX_DIGITS + 1];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// By its count of digits, the least integer that has no leading zero. Without digits there is none.
const LEAST: [u64; MAX_DIGITS + 1] = {
    let mut least = [0; MAX_DIGITS + 1];
    let mut len = 2;
    while len < least.len() {
        least[len] = POWERS_OF_TEN[len - 1];
        len += 1;
    }
    least[0] = u64::MAX;
    least
};

/// The bytes from a number's first digit on. Their fixed length spares every check of bounds.
type Ahead = [u8; 48];

/// The integer that starts at `at`, if it is whole, valid and followed by a byte.
///
/// Also `None` for `-0`, for more than 19 digits, and below `i64::MIN`.
#[inline(always)]
pub fn integer_at(bytes: &[u8], at: usize) -> Option<Scanned<Numeric>> {
    scan(bytes, at, Likely::Integer)
}

/// As [`integer_at`], but only for up to 15 digits, and not near the end of the bytes.
#[inline(always)]
pub fn short_integer_at(bytes: &[u8], at: usize) -> Option<Scanned<Numeric>> {
    let ahead: &[u8; 17] = bytes.get(at..)?.first_chunk()?;
    if let [b'-', digits @ ..] = ahead {
        let Scanned { value, end } = short_digits(digits).filter(|it| it.value != 0)?;
        return Some(Scanned { value: Numeric::Negative(-(value as i64)), end: at + 1 + end });
    }
    let Scanned { value, end } = short_digits(ahead.first_chunk()?)?;
    Some(Scanned { value: Numeric::Unsigned(value), end: at + end })
}

#[inline(always)]
fn short_digits(ahead: &[u8; 16]) -> Option<Scanned<u64>> {
    let len = digit_count(ahead)?;
    let next = *ahead.get(len)?;
    if next == b'.' || next | 0x20 == b'e' {
        return None;
    }
    let value = value_of(ahead, len);
    (value >= LEAST[len]).then_some(Scanned { value, end: len })
}

/// The value of the first `len` bytes, which are from 1 to 19 digits.
#[inline(always)]
fn value_of<const N: usize>(digits: &[u8; N], len: usize) -> u64 {
    let mut value = leading_digits(digits, len);
    if len > 16 {
        value = value * 100_000_000 + leading_digits(&digits[len - 16..], 8);
    }
    if len > 8 {
        value = value * 100_000_000 + leading_digits(&digits[len - 8..], 8);
    }
    value
}

/// The value of the first `count % 8` digits, or of eight if that is zero.
#[inline(always)]
fn leading_digits(digits: &[u8], count: usize) -> u64 {
    let lanes = u64::from_le_bytes(digits.first_chunk().copied().unwrap_or_default());
    join_digits(lanes.wrapping_shl(0u32.wrapping_sub(8 * count as u32)) & 0x0f0f_0f0f_0f0f_0f0f)
}

/// As [`integer_at`], for any number that is not unusually long, large or small.
#[inline(always)]
pub fn numeric_at(bytes: &[u8], at: usize) -> Option<Scanned<Numeric>> {
    scan(bytes, at, Likely::Float)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Likely {
    Integer,
    Float,
}

#[inline(always)]
fn scan(bytes: &[u8], at: usize, likely: Likely) -> Option<Scanned<Numeric>> {
    let negative = *bytes.get(at)? == b'-';
    let first = at + usize::from(negative);
    let rest = bytes.get(first..)?;
    let Scanned { value, end } = match rest.first_chunk() {
        Some(ahead) if likely == Likely::Integer => plain_integer(ahead, negative)?,
        Some(ahead) if !has_early_point(ahead) => {
            match short_digits(ahead.first_chunk()?).and_then(|whole| integer(whole, negative)) {
                Some(scanned) => scanned,
                None => rare_number(ahead, negative)?,
            }
        }
        Some(ahead) => match short_float(ahead, negative) {
            Some(scanned) => scanned,
            None => match long_float(ahead, negative) {
                Some(scanned) => scanned,
                None => rare_number(ahead, negative)?,
            },
        },
        None => number_near_end(rest, negative, likely)?,
    };
    Some(Scanned { value, end: first + end })
}

#[inline(always)]
fn plain_integer(ahead: &Ahead, negative: bool) -> Option<Scanned<Numeric>> {
    let whole = append_digits(0, ahead, 0);
    let goes_on = ahead[whole.end] == b'.' || ahead[whole.end] | 0x20 == b'e';
    (!goes_on && is_canonical(ahead, whole)).then(|| integer(whole, negative))?
}

/// Whether a point follows the first digits, within eight bytes or right after them.
#[inline(always)]
fn has_early_point(ahead: &Ahead) -> bool {
    ahead[first_lane(other_lanes(digit_lanes(ahead, 0)))] == b'.'
}

#[inline(never)]
fn rare_number(ahead: &Ahead, negative: bool) -> Option<Scanned<Numeric>> {
    number(ahead, negative)
}

#[cold]
#[inline(never)]
fn number_near_end(rest: &[u8], negative: bool, wanted: Likely) -> Option<Scanned<Numeric>> {
    let mut ahead: Ahead = [0; size_of::<Ahead>()];
    ahead.get_mut(..rest.len())?.copy_from_slice(rest);
    let scanned = match wanted {
        Likely::Integer => plain_integer(&ahead, negative),
        Likely::Float => number(&ahead, negative),
    };
    scanned.filter(|scanned| scanned.end < rest.len())
}

#[inline(always)]
fn is_canonical(ahead: &Ahead, whole: Scanned<u64>) -> bool {
    whole.end == 1 || (2..=MAX_DIGITS).contains(&whole.end) && ahead[0] != b'0'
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

/// A float such as a price, which ends within eight bytes. No branch depends on its length.
#[inline(always)]
fn short_float(ahead: &Ahead, negative: bool) -> Option<Scanned<Numeric>> {
    let lanes = digit_lanes(ahead, 0);
    let others = other_lanes(lanes);
    let later_others = others & others.wrapping_sub(1);
    if later_others == 0 {
        return None;
    }
    let (point, end) = (first_lane(others), first_lane(later_others));
    let has_leading_zero = (ahead[0] == b'0') & (point > 1);
    let has_both_parts = point > 0 && end > point + 1;
    if ahead[point] != b'.' || !has_both_parts || has_leading_zero || ahead[end] | 0x20 == b'e' {
        return None;
    }
    let through_point = others ^ (others - 1);
    let digits = (lanes << 8 & through_point | lanes & !through_point) << (64 - 8 * end);
    let magnitude = scale(join_digits(digits), -((end - point - 1) as i64))?;
    Some(Scanned { value: float(magnitude, negative), end })
}

/// A float such as a coordinate: up to eight digits, a point, and 19 digits in all.
#[inline(always)]
fn long_float(ahead: &Ahead, negative: bool) -> Option<Scanned<Numeric>> {
    let point = first_lane(other_lanes(digit_lanes(ahead, 0)));
    let fraction: &[u8; 32] = ahead[point + 1..].first_chunk()?;
    let places = digit_count(fraction)?;
    let whole = leading_digits(ahead, point);
    let whole_len = if whole == 0 { 0 } else { point };
    if whole < LEAST[point]
        || places == 0
        || whole_len + places > MAX_DIGITS
        || fraction[places] | 0x20 == b'e'
    {
        return None;
    }
    let significand = whole * POWERS_OF_TEN[places] + value_of(fraction, places);
    let magnitude = scale(significand, -(places as i64))?;
    Some(Scanned { value: float(magnitude, negative), end: point + 1 + places })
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
    if !is_canonical(ahead, whole) {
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
            let value = value.wrapping_mul(SHIFTS[count]).wrapping_add(join_digits(digits));
            return Scanned { value, end: at + count };
        }
        value = value.wrapping_mul(100_000_000).wrapping_add(join_digits(lanes));
        at += 8;
    }
    Scanned { value, end: at }
}

/// Eight bytes from `at` on, the first lowest, with each digit turned into its value.
#[inline(always)]
fn digit_lanes(ahead: &Ahead, at: usize) -> u64 {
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

/// The value of eight digits, one in each byte, the lowest byte being the most significant.
#[inline(always)]
fn join_digits(lanes: u64) -> u64 {
    let twos = (lanes.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

//! Scans and converts an everyday number in one pass.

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

/// The number that starts at `at`, if it is whole, valid, finite and followed by a byte.
///
/// Also `None` for an integer that is `-0` or has more than 19 digits, or is below `i64::MIN`.
#[inline(always)]
pub fn numeric_at(bytes: &[u8], at: usize) -> Option<Scanned<Numeric>> {
    let negative = *bytes.get(at)? == b'-';
    let first = at + usize::from(negative);
    let whole = append_digits(0, bytes, first);
    let mut digits = whole.end - first;
    if digits == 0 || (digits > 1 && *bytes.get(first)? == b'0') {
        return None;
    }
    let mut significand = whole;
    let mut exponent = 0;
    match *bytes.get(whole.end)? {
        b'.' => {
            significand = append_digits(whole.value, bytes, whole.end + 1);
            let places = significand.end - whole.end - 1;
            if places == 0 {
                return None;
            }
            digits += places;
            exponent = -(places as i64);
        }
        b'e' | b'E' => {}
        _ if digits > MAX_DIGITS => return None,
        _ if negative => {
            let value = 0i64.checked_sub_unsigned(whole.value).filter(|&value| value != 0)?;
            return Some(Scanned { value: Numeric::Negative(value), end: whole.end });
        }
        _ => return Some(Scanned { value: Numeric::Unsigned(whole.value), end: whole.end }),
    }
    let mut end = significand.end;
    if *bytes.get(end)? | 0x20 == b'e' {
        let written = exponent_at(bytes, end + 1)?;
        exponent += written.value;
        end = written.end;
    }
    let quick = (digits <= MAX_DIGITS).then(|| scale(significand.value, exponent)).flatten();
    let magnitude = quick.or_else(|| convert_text(bytes.get(first..end)?))?;
    Some(Scanned { value: Numeric::Float(if negative { -magnitude } else { magnitude }), end })
}

#[inline(never)]
fn convert_text(text: &[u8]) -> Option<f64> {
    fast_float2::parse(text).ok().filter(|value: &f64| value.is_finite())
}

#[inline(never)]
fn exponent_at(bytes: &[u8], at: usize) -> Option<Scanned<i64>> {
    let sign = *bytes.get(at)?;
    let first = at + usize::from(matches!(sign, b'+' | b'-'));
    let Scanned { value, end } = append_digits(0, bytes, first);
    let value = if sign == b'-' { (value as i64).wrapping_neg() } else { value as i64 };
    (matches!(end - first, 1..=9) && end < bytes.len()).then_some(Scanned { value, end })
}

/// `significand` × 10^`exponent`, where both are exact as `f64` and so one operation rounds it.
#[inline(always)]
fn scale(significand: u64, exponent: i64) -> Option<f64> {
    const POWERS: [f64; 23] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
        1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];
    // The x87 unit would round twice.
    if significand > 1 << 53 || cfg!(all(target_arch = "x86", not(target_feature = "sse2"))) {
        return None;
    }
    let power = POWERS.get(usize::try_from(exponent.unsigned_abs()).ok()?)?;
    let value = significand as i64 as f64;
    Some(if exponent < 0 { value / power } else { value * power })
}

/// Appends the digits from `at` on to `value`, eight at a time. Wraps past 19 digits.
#[inline(always)]
fn append_digits(mut value: u64, bytes: &[u8], mut at: usize) -> Scanned<u64> {
    const SHIFTS: [u64; 8] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000];
    while let Some(block) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let lanes = u64::from_le_bytes(*block) ^ 0x3030_3030_3030_3030;
        // A carry can spoil only lanes after the first that is above 9.
        let others = (lanes.wrapping_add(0x7676_7676_7676_7676) | lanes) & 0x8080_8080_8080_8080;
        if others != 0 {
            let count = others.trailing_zeros() as usize / 8;
            let digits = lanes << 8 << (56 - 8 * count);
            let value = value.wrapping_mul(SHIFTS[count]).wrapping_add(join_digits(digits));
            return Scanned { value, end: at + count };
        }
        value = value.wrapping_mul(100_000_000).wrapping_add(join_digits(lanes));
        at += 8;
    }
    while let Some(digit @ b'0'..=b'9') = bytes.get(at) {
        value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        at += 1;
    }
    Scanned { value, end: at }
}

/// The value of eight digits, one in each byte, the lowest byte being the most significant.
#[inline(always)]
fn join_digits(lanes: u64) -> u64 {
    let twos = (lanes.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

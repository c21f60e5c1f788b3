//! Rounds digits and an everyday power of ten to an `f64`.
//!
//! These are Clinger's fast path and the first step of Eisel-Lemire. fast-float2 has both, but
//! takes only text, and reading the digits a second time made float-heavy input slower than
//! serde_json.

/// 5 to this power still fits 63 bits.
const MAX_EXPONENT: i64 = 27;

/// A power of ten: at least `bits` × 2^`shift`, and less than (`bits` + 1) × 2^`shift`.
#[derive(Clone, Copy)]
struct Power {
    /// The top bit is set.
    bits: u64,
    shift: i32,
}

/// From 10^-`MAX_EXPONENT` up to 10^`MAX_EXPONENT`.
const POWERS: [Power; 2 * MAX_EXPONENT as usize + 1] = {
    let mut powers = [Power { bits: 1 << 63, shift: -63 }; 2 * MAX_EXPONENT as usize + 1];
    let mut exponent = 1;
    while exponent <= MAX_EXPONENT as i32 {
        // 10^n is 5^n × 2^n.
        let fives = 5u64.pow(exponent as u32);
        let width = 64 - fives.leading_zeros() as i32;
        powers[(MAX_EXPONENT as i32 + exponent) as usize] =
            Power { bits: fives << (64 - width), shift: exponent + width - 64 };
        powers[(MAX_EXPONENT as i32 - exponent) as usize] = Power {
            bits: ((1 << (63 + width)) / fives as u128) as u64,
            shift: -exponent - width - 63,
        };
        exponent += 1;
    }
    powers
};

/// `significand` × 10^`exponent`, correctly rounded. `None` if the exponent is unusual, or the
/// product lies too close to halfway between two floats to tell.
#[inline(always)]
pub(crate) fn scale(significand: u64, exponent: i64) -> Option<f64> {
    match usize::try_from(-exponent) {
        Ok(places) if significand < 1 << f64::MANTISSA_DIGITS => divide(significand, places),
        _ => multiply(significand, exponent),
    }
}

/// As [`scale`], to so many decimal `places`, for a significand that an `f64` holds exactly.
#[inline(always)]
pub(crate) fn divide(significand: u64, places: usize) -> Option<f64> {
    const DIVISORS: [f64; 17] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    ];
    // With both operands exact, one division rounds correctly. The x87 unit would round twice.
    let rounds_once = !cfg!(all(target_arch = "x86", not(target_feature = "sse2")));
    match DIVISORS.get(places) {
        Some(divisor) if rounds_once => Some(significand as i64 as f64 / divisor),
        _ => multiply(significand, -(places as i64)),
    }
}

/// As [`scale`], for any significand.
#[inline(always)]
pub(crate) fn multiply(significand: u64, exponent: i64) -> Option<f64> {
    let power = POWERS.get(usize::try_from(exponent + MAX_EXPONENT).ok()?)?;
    if significand == 0 {
        return Some(0.0);
    }
    let zeros = significand.leading_zeros();
    // The power has been rounded down, and so is the product. The exact one lies below this plus two.
    let product = ((u128::from(significand << zeros) * u128::from(power.bits)) >> 65) as i64;
    // The conversion rounds to the nearest. What both bounds round to, so does all between them.
    let [low, high] = [product, product.wrapping_add(2)].map(|bound| (bound as f64).to_bits());
    let shift = i64::from(power.shift + 65 - zeros as i32);
    (low == high)
        .then(|| f64::from_bits(low.wrapping_add_signed(shift << (f64::MANTISSA_DIGITS - 1))))
}

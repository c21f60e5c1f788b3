//! Turns digits into a number, many at a time.
//!
//! Neighbours are joined into pairs, those into fours, and those into eights.

/// Each byte holds a value from 0 to 9, and the lowest is the most significant.
#[inline(always)]
pub(crate) fn join_eight(digits: u64) -> u64 {
    let twos = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// A float's digits without its point, filled up with zeros: `12.5` reads as 1250000000000000000.
/// So no branch depends on how many they are.
#[derive(Clone, Copy)]
pub(crate) struct PaddedDigits<'a> {
    /// Starts with the first digit.
    pub(crate) text: &'a [u8; 32],
    /// How many digits come before the point, and how many there are in all. At most 16 and 19.
    pub(crate) whole_count: usize,
    pub(crate) count: usize,
}

/// Sixteen bytes for the whole part, and sixteen for the fraction.
type Pair<'a> = [&'a [u8; 16]; 2];

impl PaddedDigits<'_> {
    #[inline(always)]
    pub(crate) fn first_sixteen(self) -> u64 {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        use super::sse2::join_halves;
        self.first_sixteen_by(join_halves)
    }

    #[inline(always)]
    pub(super) fn first_sixteen_by(self, join: impl Fn(Pair<'_>, Pair<'_>) -> [u64; 2]) -> u64 {
        // After the point, each digit lies one byte further on.
        let (whole, fraction) = (part(self.text, 0), part(self.text, 1));
        let [high, low] =
            join([whole, fraction], [masks(self.whole_count, 0), masks(self.count, 0)]);
        high * 100_000_000 + low
    }

    #[inline(always)]
    pub(crate) fn last_three(self) -> u64 {
        let digits =
            u32::from_le_bytes(*part(self.text, 17)) & u32::from_le_bytes(*masks(self.count, 16));
        let twos = ((digits << 8).wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff;
        (twos.wrapping_mul(100 << 16 | 1) >> 16).into()
    }
}

/// The values of two times eight digits. They come from `whole` as far as the first mask goes, and from
/// `fraction` as far as the second does.
#[inline(always)]
#[allow(dead_code, reason = "SSE2 has its own")]
pub(super) fn join_halves([whole, fraction]: Pair<'_>, [is_whole, is_digit]: Pair<'_>) -> [u64; 2] {
    let half = |at| {
        let word = |bytes: &[u8; 16]| u64::from_le_bytes(*part(bytes, at));
        join_eight(
            word(whole) & word(is_whole) | word(fraction) & (word(is_whole) ^ word(is_digit)),
        )
    };
    [half(0), half(8)]
}

/// Masks for the bytes `from` an index on. They turn those before `count` from digits into their
/// values, and the others into zero.
#[inline(always)]
fn masks<const N: usize>(count: usize, from: usize) -> &'static [u8; N] {
    const MASKS: &[u8] = [[0x0f; 20], [0; 20]].as_flattened();
    part(MASKS, 20 - count + from)
}

#[inline(always)]
fn part<const N: usize>(bytes: &[u8], at: usize) -> &[u8; N] {
    super::ahead(bytes, at).unwrap_or(&[0; N])
}

//! Thirty-two lanes on x86-64.
//!
//! `Avx2` is private to this module and is used only below the `detected_*` functions, which
//! run only once the CPU is known to have AVX2.

use core::arch::x86_64::{
    __m256i, _mm256_cmpeq_epi8, _mm256_loadu_si256, _mm256_min_epu8, _mm256_movemask_epi8,
    _mm256_or_si256, _mm256_set1_epi8, _mm256_sub_epi8, _mm256_xor_si256,
};

use super::{Class, Lanes, LineFeeds};

/// As [`super::run_end`], or `None` on a CPU without AVX2.
#[inline]
pub(super) fn run_end<C: Class>(bytes: &[u8], at: usize) -> Option<usize> {
    // SAFETY: the call is made only if AVX2 has just been detected.
    std::is_x86_feature_detected!("avx2").then(|| unsafe { detected_run_end::<C>(bytes, at) })
}

#[target_feature(enable = "avx2")]
fn detected_run_end<C: Class>(bytes: &[u8], at: usize) -> usize {
    super::run_end::<C, Avx2>(bytes, at)
}

/// As [`super::line_feeds`], or `None` on a CPU without AVX2 and POPCNT.
#[inline]
pub(super) fn line_feeds(bytes: &[u8]) -> Option<LineFeeds> {
    let is_able = std::is_x86_feature_detected!("avx2") && std::is_x86_feature_detected!("popcnt");
    // SAFETY: the call is made only if both features have just been detected.
    is_able.then(|| unsafe { detected_line_feeds(bytes) })
}

#[target_feature(enable = "avx2,popcnt")]
fn detected_line_feeds(bytes: &[u8]) -> LineFeeds {
    super::lines::count_with::<Avx2>(bytes)
}

#[derive(Clone, Copy)]
struct Avx2(__m256i);

impl Lanes for Avx2 {
    const WIDTH: usize = 32;
    const STRIDE: usize = 1;
    const FULL: u64 = 0xffff_ffff;

    #[inline(always)]
    fn load(bytes: &[u8]) -> Option<Self> {
        let block: &[u8; 32] = bytes.first_chunk()?;
        // SAFETY: AVX2 was detected, `block` is 32 readable bytes, and no alignment is needed.
        Some(Self(unsafe { _mm256_loadu_si256(block.as_ptr().cast()) }))
    }

    #[inline(always)]
    fn equal(self, byte: u8) -> Self {
        // SAFETY: AVX2 was detected; see the module's note.
        Self(unsafe { _mm256_cmpeq_epi8(self.0, _mm256_set1_epi8(byte as i8)) })
    }

    #[inline(always)]
    fn same_as(self, other: Self) -> Self {
        // SAFETY: AVX2 was detected; see the module's note.
        Self(unsafe { _mm256_cmpeq_epi8(self.0, other.0) })
    }

    #[inline(always)]
    fn within(self, low: u8, high: u8) -> Self {
        // SAFETY: AVX2 was detected; see the module's note.
        Self(unsafe {
            let above_low = _mm256_sub_epi8(self.0, _mm256_set1_epi8(low as i8));
            let range = _mm256_set1_epi8((high - low) as i8);
            _mm256_cmpeq_epi8(_mm256_min_epu8(above_low, range), above_low)
        })
    }

    #[inline(always)]
    fn flip(self, bits: u8) -> Self {
        // SAFETY: AVX2 was detected; see the module's note.
        Self(unsafe { _mm256_xor_si256(self.0, _mm256_set1_epi8(bits as i8)) })
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: AVX2 was detected; see the module's note.
        Self(unsafe { _mm256_or_si256(self.0, other.0) })
    }

    #[inline(always)]
    fn mask(self) -> u64 {
        // SAFETY: AVX2 was detected; see the module's note.
        unsafe { _mm256_movemask_epi8(self.0) as u32 }.into()
    }
}

//! Sixteen lanes on x86-64. This module is compiled only where SSE2 is enabled.

use core::arch::x86_64::{
    __m128i, _mm_and_si128, _mm_cmpeq_epi8, _mm_cvtsi128_si64, _mm_loadu_si128, _mm_madd_epi16,
    _mm_min_epu8, _mm_movemask_epi8, _mm_mullo_epi16, _mm_or_si128, _mm_packs_epi32, _mm_set1_epi8,
    _mm_set1_epi16, _mm_set1_epi32, _mm_srli_epi16, _mm_sub_epi8, _mm_xor_si128,
};

use super::Lanes;

#[derive(Clone, Copy)]
pub(super) struct Sse2(__m128i);

impl Lanes for Sse2 {
    const WIDTH: usize = 16;
    const STRIDE: usize = 1;
    const FULL: u64 = 0xffff;

    #[inline(always)]
    fn load(bytes: &[u8]) -> Option<Self> {
        let block: &[u8; 16] = bytes.first_chunk()?;
        // SAFETY: `block` is 16 readable bytes, and this load needs no alignment.
        Some(Self(unsafe { _mm_loadu_si128(block.as_ptr().cast()) }))
    }

    #[inline(always)]
    fn equal(self, byte: u8) -> Self {
        // SAFETY: SSE2 is enabled for the whole target.
        Self(unsafe { _mm_cmpeq_epi8(self.0, _mm_set1_epi8(byte as i8)) })
    }

    #[inline(always)]
    fn same_as(self, other: Self) -> Self {
        // SAFETY: SSE2 is enabled for the whole target.
        Self(unsafe { _mm_cmpeq_epi8(self.0, other.0) })
    }

    #[inline(always)]
    fn within(self, low: u8, high: u8) -> Self {
        // SAFETY: SSE2 is enabled for the whole target.
        Self(unsafe {
            let above_low = _mm_sub_epi8(self.0, _mm_set1_epi8(low as i8));
            _mm_cmpeq_epi8(_mm_min_epu8(above_low, _mm_set1_epi8((high - low) as i8)), above_low)
        })
    }

    #[inline(always)]
    fn flip(self, bits: u8) -> Self {
        // SAFETY: SSE2 is enabled for the whole target.
        Self(unsafe { _mm_xor_si128(self.0, _mm_set1_epi8(bits as i8)) })
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: SSE2 is enabled for the whole target.
        Self(unsafe { _mm_or_si128(self.0, other.0) })
    }

    #[inline(always)]
    fn mask(self) -> u64 {
        // SAFETY: SSE2 is enabled for the whole target.
        unsafe { _mm_movemask_epi8(self.0) as u32 }.into()
    }
}

/// As [`join_halves`](super::digits::join_halves), for both at once.
#[inline(always)]
pub(super) fn join_halves(
    [whole, fraction]: [&[u8; 16]; 2],
    [is_whole, is_digit]: [&[u8; 16]; 2],
) -> [u64; 2] {
    // SAFETY: SSE2 is enabled for the whole target, and each load is of 16 readable bytes.
    let eights = unsafe {
        let load = |bytes: &[u8; 16]| _mm_loadu_si128(bytes.as_ptr().cast());
        let is_fraction = _mm_xor_si128(load(is_whole), load(is_digit));
        let digits = _mm_or_si128(
            _mm_and_si128(load(whole), load(is_whole)),
            _mm_and_si128(load(fraction), is_fraction),
        );
        let twos = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(10 << 8 | 1)), 8);
        let fours = _mm_madd_epi16(twos, _mm_set1_epi32(1 << 16 | 100));
        let fours = _mm_packs_epi32(fours, fours);
        _mm_cvtsi128_si64(_mm_madd_epi16(fours, _mm_set1_epi32(1 << 16 | 10_000))) as u64
    };
    [eights & 0xffff_ffff, eights >> 32]
}

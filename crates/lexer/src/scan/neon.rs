//! Sixteen lanes on little-endian AArch64. This module is compiled only where NEON is enabled.

use core::arch::aarch64::{
    uint8x16_t, vceqq_u8, vcleq_u8, vdupq_n_u8, veorq_u8, vget_lane_u64, vld1q_u8, vorrq_u8,
    vreinterpret_u64_u8, vreinterpretq_u16_u8, vshrn_n_u16, vsubq_u8,
};

use super::Lanes;

#[derive(Clone, Copy)]
pub(super) struct Neon(uint8x16_t);

impl Lanes for Neon {
    const WIDTH: usize = 16;
    const STRIDE: usize = 4;
    const FULL: u64 = u64::MAX;

    #[inline(always)]
    fn load(bytes: &[u8]) -> Option<Self> {
        let block: &[u8; 16] = bytes.first_chunk()?;
        // SAFETY: `block` is 16 readable bytes, and this load needs no alignment.
        Some(Self(unsafe { vld1q_u8(block.as_ptr()) }))
    }

    #[inline(always)]
    fn equal(self, byte: u8) -> Self {
        // SAFETY: NEON is enabled for the whole target.
        Self(unsafe { vceqq_u8(self.0, vdupq_n_u8(byte)) })
    }

    #[inline(always)]
    fn same_as(self, other: Self) -> Self {
        // SAFETY: NEON is enabled for the whole target.
        Self(unsafe { vceqq_u8(self.0, other.0) })
    }

    #[inline(always)]
    fn within(self, low: u8, high: u8) -> Self {
        // SAFETY: NEON is enabled for the whole target.
        Self(unsafe { vcleq_u8(vsubq_u8(self.0, vdupq_n_u8(low)), vdupq_n_u8(high - low)) })
    }

    #[inline(always)]
    fn flip(self, bits: u8) -> Self {
        // SAFETY: NEON is enabled for the whole target.
        Self(unsafe { veorq_u8(self.0, vdupq_n_u8(bits)) })
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: NEON is enabled for the whole target.
        Self(unsafe { vorrq_u8(self.0, other.0) })
    }

    /// Four bits for each lane: NEON cannot gather one bit from each in a single step.
    #[inline(always)]
    fn mask(self) -> u64 {
        // SAFETY: NEON is enabled for the whole target.
        unsafe {
            let narrowed = vshrn_n_u16::<4>(vreinterpretq_u16_u8(self.0));
            vget_lane_u64::<0>(vreinterpret_u64_u8(narrowed))
        }
    }
}

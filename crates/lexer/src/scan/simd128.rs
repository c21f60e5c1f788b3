//! Sixteen lanes on WebAssembly. This module is compiled only where `simd128` is enabled: an engine
//! without it refuses the whole program, so it cannot be detected at run time.

use core::arch::wasm32::{
    u8x16_bitmask, u8x16_eq, u8x16_le, u8x16_splat, u8x16_sub, v128, v128_load, v128_or, v128_xor,
};

use super::Lanes;

#[derive(Clone, Copy)]
pub(super) struct Simd128(v128);

impl Lanes for Simd128 {
    const WIDTH: usize = 16;
    const STRIDE: usize = 1;
    const FULL: u64 = 0xffff;

    #[inline(always)]
    fn load(bytes: &[u8]) -> Option<Self> {
        let block: &[u8; 16] = bytes.first_chunk()?;
        // SAFETY: `block` is 16 readable bytes, and this load needs no alignment.
        Some(Self(unsafe { v128_load(block.as_ptr().cast()) }))
    }

    #[inline(always)]
    fn equal(self, byte: u8) -> Self {
        Self(u8x16_eq(self.0, u8x16_splat(byte)))
    }

    #[inline(always)]
    fn same_as(self, other: Self) -> Self {
        Self(u8x16_eq(self.0, other.0))
    }

    #[inline(always)]
    fn within(self, low: u8, high: u8) -> Self {
        Self(u8x16_le(u8x16_sub(self.0, u8x16_splat(low)), u8x16_splat(high - low)))
    }

    #[inline(always)]
    fn flip(self, bits: u8) -> Self {
        Self(v128_xor(self.0, u8x16_splat(bits)))
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self(v128_or(self.0, other.0))
    }

    #[inline(always)]
    fn mask(self) -> u64 {
        u8x16_bitmask(self.0).into()
    }
}

//! Eight lanes in a `u64`, for any CPU. A lane is set when its top bit is.

use super::Lanes;

const TOP_BITS: u64 = splat(0x80);

const fn splat(byte: u8) -> u64 {
    u64::from_ne_bytes([byte; 8])
}

#[derive(Clone, Copy)]
pub(super) struct MachineWord(u64);

/// Sets the lanes below `bound`, which is at most 0x80. No carry crosses from lane to lane.
#[inline(always)]
fn below(word: u64, bound: u8) -> u64 {
    !(((word & !TOP_BITS) + splat(0x80 - bound)) | word) & TOP_BITS
}

impl Lanes for MachineWord {
    const WIDTH: usize = 8;
    const STRIDE: usize = 8;
    const FULL: u64 = TOP_BITS;

    #[inline(always)]
    fn load(bytes: &[u8]) -> Option<Self> {
        bytes.first_chunk().map(|block| Self(u64::from_le_bytes(*block)))
    }

    #[inline(always)]
    fn equal(self, byte: u8) -> Self {
        Self(below(self.0 ^ splat(byte), 1))
    }

    #[inline(always)]
    fn same_as(self, other: Self) -> Self {
        Self(below(self.0 ^ other.0, 1))
    }

    #[inline(always)]
    fn within(self, low: u8, high: u8) -> Self {
        Self(below(self.0, high + 1) & !below(self.0, low))
    }

    #[inline(always)]
    fn flip(self, bits: u8) -> Self {
        Self(self.0 ^ splat(bits))
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline(always)]
    fn mask(self) -> u64 {
        self.0
    }
}

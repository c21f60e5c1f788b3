//! A quick test for a key that an object may have already.

use core::mem::replace;

/// A bit for the shape of each key so far, so that most new keys need no search.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct KeyBits([u64; 8]);

impl KeyBits {
    /// Notes a key, and answers whether it may have been noted before.
    #[inline(always)]
    pub(crate) fn insert(&mut self, key: &[u8]) -> bool {
        let byte = |at: usize| key.get(at).copied().unwrap_or(0);
        let len = key.len();
        let shape =
            u32::from_le_bytes([len as u8, byte(0), byte(len / 2), byte(len.wrapping_sub(1))]);
        let bit = shape.wrapping_mul(0x9e37_79b1) >> 23;
        let (word, mask) = (&mut self.0[bit as usize / 64], 1 << (bit % 64));
        replace(word, *word | mask) & mask != 0
    }
}

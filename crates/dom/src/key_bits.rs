//! A quick test for a key that an object may have already.

use core::mem::replace;

/// A hash of a key's length and ends. Equal keys have the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct KeyShape(u16);

impl KeyShape {
    pub(crate) const BUCKET_COUNT: usize = 512;

    #[inline(always)]
    pub(crate) fn bucket(self) -> usize {
        (usize::from(self.0) * Self::BUCKET_COUNT) >> 16
    }

    #[inline(always)]
    pub(crate) fn of(key: &[u8]) -> Self {
        let ends = match (key.first_chunk(), key.last_chunk()) {
            (Some(&first), Some(&last)) => {
                u32::from(u16::from_le_bytes(first)) | u32::from(u16::from_le_bytes(last)) << 16
            }
            _ => key.first().map_or(0, |&only| u32::from(only) << 8),
        };
        Self((ends.wrapping_add(key.len() as u32).wrapping_mul(0x9e37_79b1) >> 16) as u16)
    }
}

/// A bit for the shape of each key so far, so that most new keys need no search.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct KeyBits([u64; KeyShape::BUCKET_COUNT / 64]);

impl KeyBits {
    /// Notes a key, and answers whether it may have been noted before.
    #[inline(always)]
    pub(crate) fn insert(&mut self, shape: KeyShape) -> bool {
        let bit = shape.bucket();
        let (word, mask) = (&mut self.0[bit / 64], 1 << (bit % 64));
        replace(word, *word | mask) & mask != 0
    }
}

//! Counts lines in bulk.
//!
//! memchr needs one call to count and another to find the last, each with a byte loop at both
//! ends. For chunks the size of a packet, those cost more than the counting.

use super::{Baseline, Lanes, load_at};

/// The line feeds in some bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub struct LineFeeds {
    pub count: usize,
    /// The index just past the last, or zero.
    pub end: usize,
}

/// Counts the line feeds, and finds the last.
#[inline]
pub fn line_feeds(bytes: &[u8]) -> LineFeeds {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2", feature = "std"))]
    if let Some(found) = super::avx2::line_feeds(bytes) {
        return found;
    }
    count_with::<Baseline>(bytes)
}

#[inline(always)]
pub(super) fn count_with<L: Lanes>(bytes: &[u8]) -> LineFeeds {
    let feeds = |lanes: Option<L>| lanes.map_or(0, |lanes| lanes.equal(b'\n').mask());
    let Some(last) = bytes.len().checked_sub(L::WIDTH) else {
        let count = bytes.iter().filter(|&&byte| byte == b'\n').count();
        let last = (count > 0).then(|| bytes.iter().rposition(|&byte| byte == b'\n')).flatten();
        return LineFeeds { count, end: last.map_or(0, |last| last + 1) };
    };
    // The last vector overlaps the one before it, whose lanes are shifted out.
    let mut bits = feeds(load_at(bytes, last))
        .unbounded_shr(((L::WIDTH - bytes.len() % L::WIDTH) * L::STRIDE) as u32)
        .count_ones() as usize;
    for block in bytes.chunks_exact(L::WIDTH) {
        bits += feeds(L::load(block)).count_ones() as usize;
    }
    let count = bits / (L::FULL.count_ones() as usize / L::WIDTH);
    if count == 0 {
        return LineFeeds::default();
    }
    let mut at = last;
    loop {
        if let Some(top_bit) = feeds(load_at(bytes, at)).checked_ilog2() {
            return LineFeeds { count, end: at + top_bit as usize / L::STRIDE + 1 };
        }
        at = at.saturating_sub(L::WIDTH);
    }
}

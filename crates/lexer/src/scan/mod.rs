//! Finds the end of a run of like bytes, a vector at a time.
//!
//! The algorithm stands once, in [`run_end`]; each back end supplies only [`Lanes`]. Loads go
//! through fixed-size array references, so nothing is read past the end of the input.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2", feature = "std"))]
mod avx2;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2;
#[cfg(test)]
mod tests;
#[allow(dead_code, reason = "only tests use the fallback where there are vector registers")]
mod word;

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
use neon::Neon as Baseline;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use sse2::Sse2 as Baseline;
#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
)))]
use word::Word as Baseline;

/// A register of bytes. Comparisons give a register in which each lane is set or clear.
trait Lanes: Copy {
    const WIDTH: usize;

    /// The first `WIDTH` bytes, if there are that many.
    fn load(bytes: &[u8]) -> Option<Self>;
    fn equal(self, byte: u8) -> Self;
    /// Both bounds are inclusive and ASCII.
    fn within(self, low: u8, high: u8) -> Self;
    fn or(self, other: Self) -> Self;
    fn first_set(self) -> Option<usize>;
    fn first_clear(self) -> Option<usize>;
}

/// A class of bytes that form a run.
trait Class {
    fn holds(byte: u8) -> bool;
    fn first_outsider<L: Lanes>(lanes: L) -> Option<usize>;
}

/// Bytes that stand for themselves in a string.
struct Plain;
struct Whitespace;
struct Digit;

impl Class for Plain {
    #[inline(always)]
    fn holds(byte: u8) -> bool {
        byte >= 0x20 && byte != b'"' && byte != b'\\'
    }

    #[inline(always)]
    fn first_outsider<L: Lanes>(lanes: L) -> Option<usize> {
        lanes.equal(b'"').or(lanes.equal(b'\\')).or(lanes.within(0, 0x1f)).first_set()
    }
}

impl Class for Whitespace {
    #[inline(always)]
    fn holds(byte: u8) -> bool {
        matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
    }

    #[inline(always)]
    fn first_outsider<L: Lanes>(lanes: L) -> Option<usize> {
        lanes.equal(b' ').or(lanes.within(b'\t', b'\n')).or(lanes.equal(b'\r')).first_clear()
    }
}

impl Class for Digit {
    #[inline(always)]
    fn holds(byte: u8) -> bool {
        byte.is_ascii_digit()
    }

    #[inline(always)]
    fn first_outsider<L: Lanes>(lanes: L) -> Option<usize> {
        lanes.within(b'0', b'9').first_clear()
    }
}

/// The index of the first byte from `at` on that is not in the class, or the length.
#[inline(always)]
fn run_end<C: Class, L: Lanes>(bytes: &[u8], mut at: usize) -> usize {
    while let Some(lanes) = bytes.get(at..).and_then(L::load) {
        if let Some(lane) = C::first_outsider(lanes) {
            return at + lane;
        }
        at += L::WIDTH;
    }
    tail_end::<C>(bytes, at)
}

#[cold]
#[inline(never)]
fn tail_end<C: Class>(bytes: &[u8], mut at: usize) -> usize {
    while bytes.get(at).is_some_and(|&byte| C::holds(byte)) {
        at += 1;
    }
    at
}

/// Most strings are short, and for them the call that reaches AVX2 costs more than it saves.
const INLINE_VECTORS: usize = 2;

/// The index of the first quote, backslash or control character from `at` on, or the length.
#[inline(always)]
pub fn plain_end(bytes: &[u8], mut at: usize) -> usize {
    for _ in 0..INLINE_VECTORS {
        let Some(lanes) = bytes.get(at..).and_then(Baseline::load) else { break };
        if let Some(lane) = Plain::first_outsider(lanes) {
            return at + lane;
        }
        at += Baseline::WIDTH;
    }
    long_plain_end(bytes, at)
}

#[inline(never)]
fn long_plain_end(bytes: &[u8], at: usize) -> usize {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2", feature = "std"))]
    if let Some(end) = avx2::run_end::<Plain>(bytes, at) {
        return end;
    }
    run_end::<Plain, Baseline>(bytes, at)
}

/// The index of the first byte from `at` on that is not whitespace, or the length.
#[inline(always)]
pub fn whitespace_end(bytes: &[u8], at: usize) -> usize {
    run_end::<Whitespace, Baseline>(bytes, at)
}

/// The index of the first byte from `at` on that is not a digit, or the length.
#[inline(always)]
pub(crate) fn digits_end(bytes: &[u8], at: usize) -> usize {
    run_end::<Digit, Baseline>(bytes, at)
}

//! Finds the end of a run of like bytes, a vector at a time.
//!
//! The algorithm stands once, in [`run_end`]; each back end supplies only [`Lanes`]. Loads go
//! through fixed-size array references, so nothing is read past the end of the input.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2", feature = "std"))]
mod avx2;
mod digits;
mod lines;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2;
#[cfg(test)]
mod tests;
#[allow(dead_code, reason = "only tests use the fallback where there are vector registers")]
mod word;

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
use neon::Neon as Baseline;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
use simd128::Simd128 as Baseline;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use sse2::Sse2 as Baseline;
#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"),
    all(target_arch = "wasm32", target_feature = "simd128")
)))]
use word::MachineWord as Baseline;

pub(crate) use digits::{PaddedDigits, join_eight};
pub use lines::{LineFeeds, line_feeds};

/// A register of bytes. Comparisons give a register in which each lane is set or clear.
trait Lanes: Copy {
    const WIDTH: usize;
    /// How many bits of a mask belong to each lane.
    const STRIDE: usize;
    /// The mask of a register whose lanes are all set.
    const FULL: u64;

    /// The first `WIDTH` bytes, if there are that many.
    fn load(bytes: &[u8]) -> Option<Self>;
    fn equal(self, byte: u8) -> Self;
    /// Compares lane with lane.
    fn same_as(self, other: Self) -> Self;
    /// Both bounds are inclusive and ASCII.
    fn within(self, low: u8, high: u8) -> Self;
    fn or(self, other: Self) -> Self;
    /// Flips these bits in each lane.
    fn flip(self, bits: u8) -> Self;
    /// The lanes as bits, the first lane lowest.
    fn mask(self) -> u64;
}

/// A class of bytes that form a run.
trait Class {
    fn holds(byte: u8) -> bool;
    /// The mask of the lanes that are not in the class.
    fn outsiders<L: Lanes>(lanes: L) -> u64;
}

/// Bytes that stand for themselves in a string.
struct Plain;
struct Whitespace;
struct Space;
struct Digit;

impl Class for Plain {
    #[inline(always)]
    fn holds(byte: u8) -> bool {
        byte >= 0x20 && byte != b'"' && byte != b'\\'
    }

    #[inline(always)]
    fn outsiders<L: Lanes>(lanes: L) -> u64 {
        // With this bit flipped, the quote (0x22) is 0x20, right after the control characters.
        lanes.flip(0x02).within(0, 0x20).or(lanes.equal(b'\\')).mask()
    }
}

impl Class for Whitespace {
    #[inline(always)]
    fn holds(byte: u8) -> bool {
        matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
    }

    #[inline(always)]
    fn outsiders<L: Lanes>(lanes: L) -> u64 {
        lanes.equal(b' ').or(lanes.within(b'\t', b'\n')).or(lanes.equal(b'\r')).mask() ^ L::FULL
    }
}

impl Class for Space {
    #[inline(always)]
    fn holds(byte: u8) -> bool {
        byte == b' '
    }

    #[inline(always)]
    fn outsiders<L: Lanes>(lanes: L) -> u64 {
        lanes.equal(b' ').mask() ^ L::FULL
    }
}

impl Class for Digit {
    #[inline(always)]
    fn holds(byte: u8) -> bool {
        byte.is_ascii_digit()
    }

    #[inline(always)]
    fn outsiders<L: Lanes>(lanes: L) -> u64 {
        lanes.within(b'0', b'9').mask() ^ L::FULL
    }
}

#[inline(always)]
fn first_lane<L: Lanes>(mask: u64) -> Option<usize> {
    (mask != 0).then(|| mask.trailing_zeros() as usize / L::STRIDE)
}

#[inline(always)]
fn load_at<L: Lanes>(bytes: &[u8], at: usize) -> Option<L> {
    L::load(bytes.get(at..at.wrapping_add(L::WIDTH))?)
}

/// The index of the first byte from `at` on that is not in the class, or the length.
#[inline(always)]
fn run_end<C: Class, L: Lanes>(bytes: &[u8], mut at: usize) -> usize {
    while let Some(lanes) = load_at::<L>(bytes, at) {
        if let Some(lane) = first_lane::<L>(C::outsiders(lanes)) {
            return at + lane;
        }
        at += L::WIDTH;
    }
    tail_end::<C>(bytes, at)
}

/// As [`run_end`], where there may be less than a vector left.
#[cold]
#[inline(never)]
fn tail_end<C: Class>(bytes: &[u8], mut at: usize) -> usize {
    while at < bytes.len() {
        // The last vector overlaps bytes that have been seen, whose lanes are shifted out.
        let start = at.min(bytes.len().saturating_sub(Baseline::WIDTH));
        let Some(lanes) = load_at::<Baseline>(bytes, start) else {
            return at + bytes[at..].iter().take_while(|&&byte| C::holds(byte)).count();
        };
        if let Some(lane) =
            first_lane::<Baseline>(C::outsiders(lanes) >> ((at - start) * Baseline::STRIDE))
        {
            return at + lane;
        }
        at = start + Baseline::WIDTH;
    }
    at
}

/// The `N` bytes from `at` on, if there are that many.
#[inline(always)]
pub fn ahead<const N: usize>(bytes: &[u8], at: usize) -> Option<&[u8; N]> {
    bytes.get(at..at.wrapping_add(N))?.first_chunk()
}

/// How many bytes of the class these start with, unless that is all that whole vectors can tell.
#[inline(always)]
fn run_len<C: Class, const N: usize>(bytes: &[u8; N]) -> Option<usize> {
    let in_vector = |at| first_lane::<Baseline>(C::outsiders(load_at::<Baseline>(bytes, at)?));
    (0..N / 16 * 16).step_by(Baseline::WIDTH).find_map(|at| Some(at + in_vector(at)?))
}

/// The end of a run, and the first bytes after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RunEnd {
    pub(crate) at: usize,
    pub(crate) next: [u8; 4],
}

/// As [`run_end`], but `None` rather than a call: for a run of 48 bytes or more, and near the end
/// of the bytes. One check of bounds serves for 16 bytes of the run and for what follows them.
#[inline(always)]
fn short_run_end<C: Class>(bytes: &[u8], mut at: usize) -> Option<RunEnd> {
    for _ in 0..3 {
        let ahead = ahead(bytes, at)?;
        if let Some(len) = run_len::<C, 19>(ahead) {
            return Some(RunEnd { at: at + len, next: *ahead[len..].first_chunk()? });
        }
        at += 16;
    }
    None
}

#[inline(always)]
pub(crate) fn short_plain_end(bytes: &[u8], at: usize) -> Option<RunEnd> {
    short_run_end::<Plain>(bytes, at)
}

#[inline(always)]
pub(crate) fn short_spaces_end(bytes: &[u8], at: usize) -> Option<RunEnd> {
    short_run_end::<Space>(bytes, at)
}

/// How far a string has been scanned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum PlainStart {
    /// Up to its closing quote.
    Whole { quote: usize },
    /// It is plain up to this index, at least.
    UpTo(usize),
}

/// Scans the first 32 bytes of a string's text. Most strings are no longer, and for them the call
/// that reaches AVX2 costs more than it saves.
#[inline(always)]
pub fn plain_start(bytes: &[u8], mut at: usize) -> PlainStart {
    for _ in 0..2 {
        let Some(ahead) = ahead(bytes, at) else { break };
        match run_len::<Plain, 16>(ahead) {
            Some(len) if ahead[len] == b'"' => return PlainStart::Whole { quote: at + len },
            Some(len) => return PlainStart::UpTo(at + len),
            None => at += 16,
        }
    }
    PlainStart::UpTo(at)
}

/// The index of the first quote, backslash or control character from `at` on, or the length.
#[inline(always)]
pub fn plain_end(bytes: &[u8], mut at: usize) -> usize {
    for _ in 0..2 {
        let Some(ahead) = ahead(bytes, at) else { break };
        if let Some(len) = run_len::<Plain, 16>(ahead) {
            return at + len;
        }
        at += 16;
    }
    long_plain_end(bytes, at)
}

/// As [`plain_end`], once the run has proved to be long.
#[inline(never)]
pub fn long_plain_end(bytes: &[u8], at: usize) -> usize {
    if ahead::<32>(bytes, at).is_none() {
        return tail_end::<Plain>(bytes, at);
    }
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2", feature = "std"))]
    if let Some(end) = avx2::run_end::<Plain>(bytes, at) {
        return end;
    }
    run_end::<Plain, Baseline>(bytes, at)
}

/// The index of the first byte from `at` on that is not whitespace, or the length.
#[inline(never)]
pub fn whitespace_end(bytes: &[u8], at: usize) -> usize {
    run_end::<Whitespace, Baseline>(bytes, at)
}

/// The index of the first byte from `at` on that is not a space, or the length.
#[inline(never)]
pub fn spaces_end(bytes: &[u8], at: usize) -> usize {
    run_end::<Space, Baseline>(bytes, at)
}

/// The index of the first byte from `at` on that is not a digit, or the length.
#[inline(always)]
pub(crate) fn digits_end(bytes: &[u8], at: usize) -> usize {
    run_end::<Digit, Baseline>(bytes, at)
}

/// The bytes as text, if they are all ASCII.
#[inline(always)]
pub(crate) fn ascii_text(bytes: &[u8]) -> Option<&str> {
    // `is_ascii` would take the last bytes one by one. Here the last word overlaps the one before.
    let add = |bits, word: &[u8; 8]| bits | u64::from_ne_bytes(*word);
    let bits = match bytes.last_chunk() {
        Some(last) => bytes.as_chunks().0.iter().fold(add(0, last), add),
        None => bytes.iter().fold(0, |bits, &byte| bits | u64::from(byte)),
    };
    // SAFETY: no byte has its top bit set, and all ASCII is valid UTF-8.
    (bits & 0x8080_8080_8080_8080 == 0).then(|| unsafe { core::str::from_utf8_unchecked(bytes) })
}

/// How many digits these bytes start with, unless they are all digits.
#[inline(always)]
pub(crate) fn digit_count<const N: usize>(bytes: &[u8; N]) -> Option<usize> {
    run_len::<Digit, N>(bytes)
}

/// Whether the first `len` bytes of the two are the same. `N` is a multiple of 16.
#[inline(always)]
pub(crate) fn start_alike<const N: usize>(left: &[u8; N], right: &[u8; N], len: usize) -> bool {
    start_alike_with::<Baseline>(left, right, len)
}

#[inline(always)]
fn start_alike_with<L: Lanes>(left: &[u8], right: &[u8], len: usize) -> bool {
    // As many bytes as one mask has room for are judged at once, but no more than most need.
    let round_len = (64 / L::STRIDE).min(32);
    for start in (0..left.len()).step_by(round_len) {
        let mut alike = 0;
        for at in (0..round_len).step_by(L::WIDTH) {
            let lanes = load_at::<L>(left, start + at).zip(load_at::<L>(right, start + at));
            alike |=
                lanes.map_or(0, |(left, right)| left.same_as(right).mask()) << (at * L::STRIDE);
        }
        // In a machine word, only the top bit of each lane counts.
        let unlike = if L::STRIDE == 8 { alike ^ L::FULL } else { !alike };
        let alike_len = unlike.trailing_zeros() as usize / L::STRIDE;
        if start + alike_len >= len {
            return true;
        }
        if alike_len < round_len {
            break;
        }
    }
    false
}

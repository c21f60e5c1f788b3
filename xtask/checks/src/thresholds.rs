//! Input on both sides of each size at which the code changes its ways.
//!
//! | Size | What changes there |
//! |---|---|
//! | 12 levels | pull's stack goes to the heap |
//! | 32 levels | a `Value` stops recursing |
//! | 63 levels, and again at 126 | the skipping loop's word is full |
//! | 64 segments | a matcher takes a second word |
//! | 256 levels | the default `max_depth` |
//! | 64 members | an object gets an index, and a `Document` another search for repeats |
//! | 8, 15, 16 and 19 digits, 10^27 | numbers are converted in another way; see [`crate::generate`] |
//! | 8 to 128 bytes | a scan takes another word or vector, and transcoding another stride |
//! | keys of 64 bytes and 4 KiB | they are cut in errors, and in paths and checkpoints |
//! | 256 bytes | a comment's stride, the gap that a `Document` copies, the sample for UTF-8 |
//! | 1 KiB | the search for a line break in UTF-16 |
//! | 64 bytes | a gap is too long to remember, or too near the window's end to recall |
//! | 32 digits, and 65 bytes before the end | a number's end is found out of line |
//! | 48 bytes | a key or its indentation is too long for a hasty view |
//! | 128 bytes | a token that is cut is left to the grammar, and not waited for |
//! | 256 bytes | a chunk is no longer first tested for ASCII |
//! | 2 KiB | a copy may be made in pieces; its own test tries each address |
//! | 4 KiB | a reader's first block, an excerpt that is copied, and the window under `Documents::First` |
//! | 8 KiB | gaps are remembered; see [`crate::structs`] |
//! | 16, 32 and 48 KiB | a window is dropped or replaced, an item gathered, a transcoded window full |
//! | 64 KiB | a block, a fragment, and a `Document` that is built in the spare buffers |
//! | 256 KiB | a buffer is given back, and an `AsyncDecoder` takes a thread |
//!
//! Two sizes are too large for these: 8 MiB, past which a `Document`'s buffers are not kept, has a test
//! of its own, and 1 GiB, at which typed steps take a new excerpt of a slice, has none.
//!
//! On a microcontroller a window is dropped at 256 bytes, which `xtask/firmware` passes many times.
//!
//! The sizes that only pace a task, such as that of an `AsyncDecoder`'s queue, change no parsing. The
//! tests of async input pass them.
//!
//! Lengths are tried at every power of two, so a constant can move to another without a change here.

use quickcheck::Gen;

use crate::generate::pick;
use crate::property::case_factor;

/// The depths just below, at and above each of those in the table.
pub fn depths() -> impl Iterator<Item = usize> {
    [12, 32, 63, 126, 256].into_iter().flat_map(|depth| depth - 2..=depth + 2).step_by(stride())
}

/// One, unless fewer cases are asked for.
fn stride() -> usize {
    case_factor().recip().clamp(1.0, 7.0) as usize
}

/// The lengths around each power of two from 8 up to `max_len`, and around 48 bytes and 48 KiB.
pub fn lengths(max_len: usize) -> impl Iterator<Item = usize> {
    let marks = (3..20).map(|power| 1 << power).chain([48, 48 << 10]);
    // Long input is slow in a debug build, so it has fewer neighbours.
    let around = |len: usize| if len <= 4096 { len - 5..=len + 5 } else { len - 1..=len + 1 };
    marks.filter(move |&len| len <= max_len).flat_map(around).step_by(stride())
}

/// Arrays and objects, one inside the other, some with siblings before and after.
#[derive(Clone, Debug, Default)]
pub struct Nest {
    opening: String,
    closing: String,
    /// The JSON Pointer of the place inside them all.
    pub pointer: String,
}

impl Nest {
    /// So many levels.
    pub fn new(rng: &mut Gen, depth: usize) -> Self {
        const LEVELS: [[&str; 3]; 5] = [
            ["[", "/0", "]"],
            ["[0,", "/1", ",2]"],
            [r#"{"a":"#, "/a", "}"],
            [r#"{"b":"#, "/b", r#","a":1}"#],
            [r#"{"a":0, "\u0062": "#, "/b", "}"],
        ];
        let mut nest = Self::default();
        for [opening, segment, closing] in (0..depth).map(|_| pick(rng, &LEVELS)) {
            nest.opening += opening;
            nest.pointer += segment;
            nest.closing.insert_str(0, closing);
        }
        nest
    }

    /// The document with this text in its innermost place.
    pub fn around(&self, text: &str) -> String {
        [&self.opening, text, &self.closing].concat()
    }
}

/// The text of a string, of exactly `len` bytes before unescaping. It ends in something awkward.
pub fn string_text(rng: &mut Gen, len: usize) -> String {
    let end = pick(rng, &["", "é", "😀", r"\n", r"\\", r#"\""#, r"\u00e9", r"\ud83d\ude00"]);
    let end = if end.len() <= len { end } else { "" };
    "x".repeat(len - end.len()) + end
}

/// Repeats one byte of the input up to about a power of two, as `seed` picks. That takes a fuzzer to
/// depths and lengths that it would never reach byte by byte.
pub fn stretch(input: &[u8], seed: [u8; 3]) -> Vec<u8> {
    let [place, power, surplus] = seed.map(usize::from);
    let at = input.len() * place / 256;
    let Some(&byte) = input.get(at) else { return input.to_vec() };
    // A long run of anything else would be so many tokens or errors that fuzzing would crawl.
    let max_power = if byte == b' ' || byte.is_ascii_alphabetic() { 16 } else { 8 };
    let count = if power <= max_power { (1 << power) + surplus % 16 } else { 0 };
    [&input[..at], &vec![byte; count.saturating_sub(12)], &input[at..]].concat()
}

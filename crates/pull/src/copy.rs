//! Appends a block of input to a buffer, past a trap of some AMD processors.
//!
//! glibc makes a long copy with `rep movsb`. On Zen 3 that is some 18 times slower if the target lies
//! 1 to 31 bytes further into its page than the source does (glibc's bug 30994). Two buffers of 64 KiB
//! that were allocated in a row lie just so. Such a copy is made in pieces, for which glibc uses vectors.

use alloc::string::String;
use alloc::vec::Vec;

use jsonrill_lexer::__private::floor_boundary;

const PIECE_LEN: usize = 2048;
const PAGE_LEN: usize = 4096;

/// As `buffer.push_str(text)`.
#[inline(always)]
pub(crate) fn append_text(buffer: &mut String, text: &str) {
    if may_be_slow(text.len()) { append_long_text(buffer, text) } else { buffer.push_str(text) }
}

/// As `buffer.extend_from_slice(bytes)`.
pub fn append_bytes(buffer: &mut Vec<u8>, bytes: &[u8]) {
    buffer.reserve(bytes.len());
    if may_be_slow(bytes.len()) && is_just_ahead(buffer, bytes) {
        bytes.chunks(PIECE_LEN).for_each(|piece| buffer.extend_from_slice(piece));
    } else {
        buffer.extend_from_slice(bytes);
    }
}

#[inline(never)]
fn append_long_text(buffer: &mut String, mut text: &str) {
    buffer.reserve(text.len());
    while text.len() > PIECE_LEN && is_just_ahead(buffer.as_bytes(), text.as_bytes()) {
        let (piece, rest) = text.split_at(floor_boundary(text, PIECE_LEN));
        buffer.push_str(piece);
        text = rest;
    }
    buffer.push_str(text);
}

#[inline(always)]
fn may_be_slow(len: usize) -> bool {
    cfg!(target_arch = "x86_64") && len > PIECE_LEN
}

/// Whether the buffer's end lies in the trap, for a copy from this source.
fn is_just_ahead(buffer: &[u8], source: &[u8]) -> bool {
    let distance = buffer.as_ptr_range().end.addr().wrapping_sub(source.as_ptr().addr());
    (1..32).contains(&(distance % PAGE_LEN))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_is_whole_at_every_distance() {
        let text = "aé€😀".repeat(PIECE_LEN / 3);
        let padding = "-".repeat(PAGE_LEN);
        // They never move, so each start gives another distance.
        let mut string = String::with_capacity(PAGE_LEN + text.len());
        let mut bytes = Vec::with_capacity(PAGE_LEN + text.len());
        for start in 0..PAGE_LEN {
            string.clear();
            string.push_str(&padding[..start]);
            append_text(&mut string, &text);
            assert_eq!(string.split_at(start), (&padding[..start], &*text));

            bytes.clear();
            bytes.resize(start, b'-');
            append_bytes(&mut bytes, text.as_bytes());
            assert_eq!(bytes, string.as_bytes());
        }
    }
}

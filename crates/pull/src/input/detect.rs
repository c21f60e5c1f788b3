//! Tells the encoding from the first bytes.

use crate::event::Kind;
use crate::options::Encoding;

/// The encoding, or `None` while more bytes could change the answer.
///
/// Without a byte-order mark, zero bytes tell. They count only beside a character that could start
/// the input, or one stray NUL in a bad first line would have all later lines misread.
#[inline]
pub(super) fn detect(start: &[u8], is_whole_input: bool, opening: Opening) -> Option<Encoding> {
    let may_start = |byte| opening.may_start_with(byte);
    let unless_more = |encoding| is_whole_input.then_some(encoding);
    let little_endian = |rest: &[u8]| match rest {
        [] | [0] => unless_more(Encoding::Utf16Le),
        [0, 0, ..] => Some(Encoding::Utf32Le),
        _ => Some(Encoding::Utf16Le),
    };
    match *start {
        [1..=0x7f, 1..=0xff, ..] => Some(Encoding::Utf8),
        [] | [0 | 0xfe | 0xff] | [0, 0] | [0, 0, 0 | 0xfe] => unless_more(Encoding::Utf8),
        [0xff, 0xfe, ref rest @ ..] => little_endian(rest),
        [0xfe, 0xff, ..] => Some(Encoding::Utf16Be),
        [0, 0, 0xfe, 0xff, ..] => Some(Encoding::Utf32Be),
        [first] if may_start(first) => unless_more(Encoding::Utf8),
        [first, 0, ref rest @ ..] if may_start(first) => little_endian(rest),
        [0, first, ..] if may_start(first) => Some(Encoding::Utf16Be),
        [0, 0, 0, first, ..] if may_start(first) => Some(Encoding::Utf32Be),
        _ => Some(Encoding::Utf8),
    }
}

/// What the input starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Opening {
    Json,
    AnyText,
}

impl Opening {
    fn may_start_with(self, byte: u8) -> bool {
        Kind::starting_with(byte).is_some()
            || b" \t\r\n\x1e/NI".contains(&byte)
            || self == Self::AnyText && byte.is_ascii_graphic()
    }
}

/// Whether input that is in UTF-16 or UTF-32 says so.
pub(super) fn has_byte_order_mark(start: &[u8]) -> bool {
    matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, 0, 0xfe, 0xff, ..])
}

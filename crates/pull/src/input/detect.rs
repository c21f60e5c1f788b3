//! Tells the encoding from the first bytes.

use crate::options::Encoding;

/// The encoding, or `None` while more bytes could change the answer.
///
/// Without a byte-order mark, zero bytes tell: a document's first character is ASCII and not NUL.
#[inline]
pub(super) fn detect(start: &[u8], is_whole_input: bool) -> Option<Encoding> {
    let unless_more = |encoding| is_whole_input.then_some(encoding);
    match start {
        [1..=0x7f, 1..=0xff, ..] => Some(Encoding::Utf8),
        [] | [0..=0x7f | 0xfe | 0xff] => unless_more(Encoding::Utf8),
        [0xff, 0xfe, rest @ ..] | [1..=0x7f, 0, rest @ ..] => match rest {
            [] | [0] => unless_more(Encoding::Utf16Le),
            [0, 0, ..] => Some(Encoding::Utf32Le),
            _ => Some(Encoding::Utf16Le),
        },
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Some(Encoding::Utf16Be),
        [0, 0] | [0, 0, 0 | 0xfe] => unless_more(Encoding::Utf8),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => Some(Encoding::Utf32Be),
        _ => Some(Encoding::Utf8),
    }
}

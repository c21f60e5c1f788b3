//! Watches records in UTF-16 or UTF-32 for records in another encoding.
//!
//! Read in the wrong encoding, a line break is just part of some character, so all later records
//! would vanish into one bad one. If the encoding was only guessed and UTF-8 follows, we change to
//! that. Otherwise the grammar is warned, and gives up if the record does prove bad.

use jsonrill_lexer::__private::{Utf8Stop, utf8_prefix};
use jsonrill_lexer::{Checker, Lexer, TokenKind};

use super::charset::{Charset, Front};
use crate::error::HiddenRecords;

/// LF, CR and the record separator.
const BREAKS: [u8; 3] = [b'\n', b'\r', 0x1e];

/// The most bytes that are looked at for signs of UTF-8.
const SAMPLE_LEN: usize = 256;

/// What the watch knows at one place in the input. A checkpoint holds it too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Watch {
    /// Neither the options nor a byte-order mark named the encoding.
    pub(crate) is_guess: bool,
    /// See [`ends_in_break`].
    pub(crate) follows_break: bool,
    pub(crate) hidden: Option<HiddenRecords>,
}

/// Whether other records could start after this text: it ends in a line break or a record
/// separator, byte-order marks aside. `None` if it has nothing but those marks.
pub(crate) fn ends_in_break(text: &str) -> Option<bool> {
    text.trim_end_matches('\u{feff}').bytes().next_back().map(is_break)
}

/// What some bytes start with. `len` is how many of them to decode before looking again.
pub(super) enum Finding {
    /// Text with no line break in it.
    Text { len: usize },
    /// A line break or record separator in the encoding in use, or a byte-order mark after one.
    Break { len: usize },
    /// UTF-8 records. If they start inside a record, `torn_len` bytes of that come first.
    Utf8 { len: usize, torn_len: Option<usize> },
    /// A line break in another byte order or width.
    MisplacedBreak { len: usize },
}

/// Looks at the front of `bytes`. `None` while more bytes could change the answer.
pub(super) fn inspect<C: Charset>(
    bytes: &[u8],
    follows_break: bool,
    is_last: bool,
) -> Option<Finding> {
    /// Bounds the search, which is repeated after each invalid character.
    const MAX_TEXT_LEN: usize = 1024;
    let len = match C::front(bytes) {
        Front::Char { value, len } if u8::try_from(value).is_ok_and(is_break) => {
            return Some(Finding::Break { len });
        }
        Front::Char { value: '\u{feff}', len } if follows_break => {
            return Some(Finding::Break { len });
        }
        Front::Char { len, .. } | Front::Invalid { len } => len,
        Front::Cut => is_last.then_some(bytes.len())?,
    };
    if follows_break && starts_utf8_records(bytes, is_last)? {
        return Some(Finding::Utf8 { len, torn_len: None });
    }
    let ahead = &bytes[..bytes.len().min(MAX_TEXT_LEN)];
    let next_break = memchr::memchr3(BREAKS[0], BREAKS[1], BREAKS[2], ahead).unwrap_or(ahead.len());
    Some(if next_break >= len {
        Finding::Text { len: next_break }
    } else if starts_utf8_records(&bytes[next_break..], is_last)? {
        Finding::Utf8 { len, torn_len: Some(next_break) }
    } else if C::unit(bytes).is_some_and(is_misplaced_break) {
        Finding::MisplacedBreak { len }
    } else {
        Finding::Text { len }
    })
}

fn is_break(byte: u8) -> bool {
    BREAKS.contains(&byte)
}

/// For a code unit that holds the byte of a break: whether it is unlikely to be text.
fn is_misplaced_break(unit: u32) -> bool {
    const FIRST_UNASSIGNED_PLANE: u32 = 0x4_0000;
    unit >= FIRST_UNASSIGNED_PLANE || BREAKS.map(|byte| u32::from(byte) << 8).contains(&unit)
}

/// Whether these are records in UTF-8. `None` while more bytes could tell.
///
/// Every ASCII character of UTF-16 or UTF-32 has a zero byte, which refutes that at once.
fn starts_utf8_records(bytes: &[u8], is_last: bool) -> Option<bool> {
    let sample = &bytes[..bytes.len().min(SAMPLE_LEN)];
    let is_complete = is_last || sample.len() == SAMPLE_LEN;
    let is_control = |&byte: &u8| byte < b' ' && byte != b'\t' && !is_break(byte);
    // Bad records are no evidence of JSON, but enough lines of plain text tell the encoding too.
    let long_lines = sample.split(|&byte| is_break(byte)).filter(|line| line.len() > 1);
    let is_plain = || !sample.iter().any(is_control) && is_utf8(sample);
    Some(
        is_json(sample, is_complete)?
            || is_plain() && is_complete.then(|| long_lines.count() > 2)?,
    )
}

fn is_utf8(bytes: &[u8]) -> bool {
    !matches!(utf8_prefix(bytes).stop, Utf8Stop::Invalid(_))
}

/// Wide text can pass for a little JSON: in UTF-16, `《` is a line break and a zero, and some Indic
/// letters are a digit and a line break. So it takes a line of several tokens, or enough others.
fn is_json(sample: &[u8], is_complete: bool) -> Option<bool> {
    const ENOUGH_TOKENS_IN_A_LINE: usize = 4;
    const ENOUGH_IN_WHOLE_LINES: usize = 16;
    const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
    let lenient = Lexer::new().comments(true).non_finite(true).lossy(true);
    let fresh = Checker::<128>::with_lexer(lenient).trailing_commas(true);
    let (mut checker, mut seen_len, mut longest_json) = (fresh, 0, 0);
    for line in sample.split_inclusive(|&byte| is_break(byte)) {
        let whole = line.split_last().filter(|(last, _)| is_break(**last)).map(|(_, text)| text);
        let text = whole.unwrap_or(line);
        if whole.is_none() && BYTE_ORDER_MARK.starts_with(text) {
            break;
        }
        let (mut rest, mut tokens) = (text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text), 0);
        while let Some(token) = checker.next_token(&mut rest).transpose() {
            let Ok(token) = token else { return Some(false) };
            tokens += usize::from(token.kind() != TokenKind::Comment);
        }
        if text.contains(&0) || whole.is_some() && checker.next_token(&mut &b"\n"[..]).is_err() {
            return Some(false);
        }
        let is_ample = tokens >= ENOUGH_TOKENS_IN_A_LINE;
        if is_ample || tokens > 0 && is_utf8(text) {
            longest_json = longest_json.max(text.len());
        }
        seen_len += line.len();
        if whole.is_some() && (is_ample || longest_json > 1 && seen_len >= ENOUGH_IN_WHOLE_LINES) {
            return Some(true);
        }
        if checker.depth() == 0 {
            checker = fresh;
        }
    }
    // One last byte may be half of a character.
    is_complete.then_some(longest_json > 0 && sample.len() > 1)
}

//! Names the likely cause of an error, or the option that would accept the input.
//!
//! A hint sees one character, so what it infers from that must read as a guess. It never advises
//! an option that is set already.

use alloc::format;
use alloc::string::String;

use jsonrill_lexer::__private::{Expect, Lexeme};
use jsonrill_lexer::TokenKind;

use super::{BadBytes, Flaw, Situation, Wanted};
use crate::event::Kind;
use crate::options::{Documents, Encoding, Settings};
use crate::position::Width;

pub(super) const BACKSLASH: &str = "a backslash itself, as in a Windows path, is written `\\\\`";
pub(super) const CUT_SHORT: &str = "the input was cut short";
pub(super) const EMPTY: &str = "the input is empty, or holds only whitespace or comments";
pub(super) const LEADING_ZERO: &str = "to keep leading zeros, write the number as a string";
pub(super) const LOSSY: &str = "the `lossy` option turns it into U+FFFD";
pub(super) const MIXED: &str = "all records must be in one encoding, with no byte lost or added";
pub(super) const NO_DOCUMENT: &str = "the input has text, but no document of that kind in it";
pub(super) const SLASH: &str = "a comment starts with `//` or `/*`";
pub(super) const TOO_LONG_TO_ADDRESS: &str = "read it in parts with a selector, or as a `Value`";

/// A character, in a form that is safe to print and cannot be mistaken for another.
pub(super) fn describe(found: char) -> String {
    let code = u32::from(found);
    match found {
        '\n' | '\r' => "a line break".into(),
        '\t' => "a tab".into(),
        ' ' => "a space".into(),
        '`' => "a backtick".into(),
        '!'..='~' => format!("`{found}`"),
        _ if found.is_control() => format!("the control character U+{code:04X}"),
        _ if found.escape_debug().len() == 1 => format!("`{found}` (U+{code:04X})"),
        _ => format!("U+{code:04X}"),
    }
}

pub(super) fn between_tokens(at: &Situation) -> Option<&'static str> {
    let first_byte =
        u8::try_from(at.found).ok().filter(|byte| at.position.offset == 0 && byte.is_ascii());
    first_byte
        .and_then(by_first_byte)
        .or_else(|| by_character(at))
        .or_else(|| before_document(at))
        .or_else(|| by_place(at))
}

/// The first bytes of other formats.
fn by_first_byte(byte: u8) -> Option<&'static str> {
    Some(match byte {
        0x1f => "this may be gzip data; if so, decompress it first",
        0x28 => "this may be zstd data; if so, decompress it first",
        0x04 => "this may be LZ4 data; if so, decompress it first",
        0xfd => "this may be xz data; if so, decompress it first",
        b'B' => {
            "this may be plain text, which the `embedded` option passes, or bzip2 data that must be decompressed first"
        }
        b'x' => {
            "this may be plain text, which the `embedded` option passes, or zlib data that must be decompressed first"
        }
        b'P' => {
            "this may be plain text, which the `embedded` option passes, a zip archive or Parquet"
        }
        _ => return None,
    })
}

/// Characters that suggest their origin wherever they stand.
fn by_character(at: &Situation) -> Option<&'static str> {
    let Settings { dialect, documents, embedded, .. } = at.settings;
    Some(match at.found {
        '/' => "if this starts a comment, it needs the `comments` option",
        '#' if dialect.comments => SLASH,
        '#' => "`#` starts no comment in JSON; the `comments` option allows `//` and `/* */`",
        '\'' => {
            "JSON has double quotes, not single quotes; this may be Python's or JavaScript's notation"
        }
        '‘' | '’' | '“' | '”' | '„' => {
            "JSON has straight double quotes, not a word processor's curly quotes"
        }
        '\u{a0}' | '\u{2007}' | '\u{202f}' => {
            "a no-break space, perhaps copied from a web page, is not JSON whitespace"
        }
        '\u{200b}'..='\u{200f}' | '\u{2060}' => "this is an invisible, zero-width character",
        '\u{feff}' if documents == Documents::One && at.wanted == Wanted::End => {
            "this byte-order mark may start another file; for joined files use Documents::Many"
        }
        '\u{feff}' => "a byte-order mark may only stand before a document",
        '\u{fffd}' if dialect.lossy => "this may stand for bytes that are not text",
        '\u{fffe}' => "the byte order may be the opposite of the encoding in use",
        '`' if embedded.is_some() || matches!(at.wanted, Wanted::Token(_)) => {
            "this may be a Markdown code fence that comes too early"
        }
        '`' => {
            "this may be a Markdown code fence; `Reply` finds the JSON in a model's reply, and the `embedded` option in other text"
        }
        '\u{1e}' if documents != Documents::Sequence => {
            "if this is a record separator, it needs Documents::Sequence"
        }
        '\u{1a}' => "this may be a DOS end-of-file mark (Ctrl-Z)",
        '\0' => "a NUL byte may come from padding, binary data, or text in a wider encoding",
        '\n' | '\r' => {
            "the line may be cut short, or part of an indented document, which needs Documents::One or Documents::Many"
        }
        found if found.is_whitespace() => "only spaces, tabs and line breaks are JSON whitespace",
        '\u{2000}'.. if matches!(at.width, Width::Utf16 | Width::Fixed(4)) => {
            "the input is being read as UTF-16 or UTF-32, and this part may be in another encoding"
        }
        _ => return None,
    })
}

/// What often stands in front of JSON, or in its place.
fn before_document(at: &Situation) -> Option<&'static str> {
    let is_before = matches!(at.wanted, Wanted::Document | Wanted::RecordSeparator);
    if !is_before || at.settings.embedded.is_some() {
        return None;
    }
    Some(match at.found {
        '<' => "this may be an HTML page or XML, not JSON",
        ')' => "this may be an XSSI guard, `)]}'`, which the `embedded` option passes",
        'd' | 'e' | 'i' | 'r' => {
            "this may be plain text, in which the `embedded` option finds the JSON, or a field of server-sent events (`data:`, `event:`, `id:`, `retry:`), which need a reader of their own, such as sse-stream"
        }
        ':' => {
            "this may be a comment line of server-sent events, which need a reader of their own, such as sse-stream"
        }
        _ => return None,
    })
}

fn by_place(at: &Situation) -> Option<&'static str> {
    use Expect::{AfterElement, AfterMember, FirstElement, FirstKey, NextElement, NextKey, Value};
    use Wanted::{Document, End, RecordSeparator, Token};
    let starts_value = u8::try_from(at.found).ok().and_then(Kind::starting_with).is_some();
    let Settings { documents, embedded, .. } = at.settings;
    Some(match (at.wanted, at.found) {
        (Token(NextElement), ']') | (Token(NextKey), '}') => {
            "a trailing comma needs the `trailing_commas` option"
        }
        (Token(FirstKey | NextKey), found) if found.is_alphanumeric() || "_$".contains(found) => {
            "this may be an unquoted key, which JSON does not allow"
        }
        (RecordSeparator, _) => {
            "for documents without one, use Documents::Lines or Documents::Many"
        }
        (End, ',') if documents == Documents::Lines => {
            "this may be a line of an indented document, which needs Documents::One or Documents::Many; an array with one element to a line can also be read with the `embedded` option"
        }
        (End, ':') if documents == Documents::Lines => {
            "this may be a log line that starts with a time, which the `embedded` option passes, or a line of an indented document, which needs Documents::One or Documents::Many"
        }
        (Document, ']' | '}') if documents == Documents::Lines => {
            "this may be a line of an indented document, which needs Documents::One or Documents::Many"
        }
        (End, _) if starts_value && documents.has_records() => {
            "if this is a second document in one record, it needs Documents::Many"
        }
        (End, _) if embedded.is_some() => {
            "if this is a second document, it needs Documents::Many; Documents::First stops before it; in a model's reply either may be a draft, and `Reply` finds the answer"
        }
        (End, _) if starts_value => {
            "if this is a second document, it needs Documents::Many or Documents::Lines"
        }
        (End, _) if documents == Documents::One => {
            "Documents::First leaves the text after a document alone, and the `embedded` option passes it"
        }
        (Token(AfterElement | AfterMember), _) if starts_value => "a comma may be missing",
        (Document, found) if found.is_alphabetic() => in_place_of_document(found),
        (Document | Token(Value | FirstElement | NextElement), found) => {
            return in_place_of_value(found);
        }
        _ => return None,
    })
}

/// For a letter. With `non_finite`, `N` and `I` start a token and do not come here.
fn in_place_of_document(found: char) -> &'static str {
    match found {
        'T' | 'F' => {
            "this may be text without its quotes, which the `embedded` option passes, or Python's True or False, which are `true` and `false` in JSON"
        }
        'N' | 'I' => {
            "this may be text without its quotes, which the `embedded` option passes; Python's None, which is `null` in JSON; or NaN or Infinity, which need the `non_finite` option"
        }
        _ => {
            "if this is text, it must stand in double quotes; the `embedded` option passes text around JSON"
        }
    }
}

/// With `non_finite`, `N` and `I` start a token and do not come here.
fn in_place_of_value(found: char) -> Option<&'static str> {
    Some(match found {
        'T' | 'F' => {
            "this may be text without its quotes, or Python's True or False, which are `true` and `false` in JSON"
        }
        'N' => {
            "this may be text without its quotes, Python's None, which is `null` in JSON, or NaN, which needs the `non_finite` option"
        }
        'I' => {
            "this may be text without its quotes, or Infinity, which needs the `non_finite` option"
        }
        '+' | '.' => "a JSON number starts with a digit or `-`",
        _ if found.is_alphabetic() => "if this is text, it must stand in double quotes",
        _ => return None,
    })
}

pub(super) fn in_token(token: Lexeme, at: &Situation) -> Option<&'static str> {
    let Settings { dialect, documents, .. } = at.settings;
    Some(match (token.kind(), token.spelling(), at.found) {
        (_, _, '\u{1e}') if documents == Documents::Sequence => {
            "the record may have been cut short"
        }
        (TokenKind::String, _, '\n' | '\r') if documents == Documents::Lines => {
            "a raw line break in a string must be written `\\n`, unless the closing quote is missing"
        }
        (TokenKind::String, _, '\n' | '\r') => {
            "a raw line break in a string must be written `\\n` or needs the `control_characters` option, unless the closing quote is missing"
        }
        (TokenKind::String, _, '\t') => {
            "a raw tab in a string must be written `\\t`, or needs the `control_characters` option"
        }
        (TokenKind::String, ..) => {
            "a control character in a string must be written as a `\\u` escape, or needs the `control_characters` option"
        }
        (TokenKind::Comment, ..) => "in JSON Lines a comment cannot span lines",
        (_, Some("NaN"), 'o') => "this may be Python's None, which is `null` in JSON",
        (_, Some("null"), 'a') if dialect.non_finite => "if this is NaN, it is spelled `NaN`",
        (_, Some("null"), 'a') => {
            "if this is NaN, it is spelled `NaN` and needs the `non_finite` option"
        }
        (TokenKind::Integer, _, '-') if token.may_end() => {
            "this may be a log line that starts with a date, which the `embedded` option passes"
        }
        (TokenKind::Integer, _, 'I') if !token.may_end() => {
            "this may be -Infinity, which needs the `non_finite` option"
        }
        _ => return None,
    })
}

pub(super) fn bad_bytes(bad: BadBytes, at: &Situation) -> &'static str {
    let first = match (bad.flaw, bad.encoding) {
        (Flaw::Torn, _) => return "the encoding was only a guess, and the rest is read as UTF-8",
        (Flaw::Cut(_), _) if at.settings.dialect.lossy => return CUT_SHORT,
        (Flaw::Cut(first) | Flaw::Invalid(first), Encoding::Utf8) => first,
        (Flaw::Cut(_), _) => return CUT_SHORT,
        (Flaw::Invalid(_), _) => return LOSSY,
    };
    let is_detecting = at.settings.encoding == Encoding::Auto;
    match (by_first_byte(first), first) {
        (Some(format), _) if at.position.offset == 0 => format,
        _ if at.is_split => {
            "only UTF-8 can be split, though the `lossy` option turns other bytes into U+FFFD"
        }
        (_, 0xfe..) if at.position.offset == 0 && is_detecting => {
            "this may be binary data, not JSON"
        }
        (_, 0xfe..) if at.position.offset == 0 => "this may be UTF-16, which Encoding::Auto reads",
        _ => {
            "the text may be in a Windows code page, such as 1252: use Encoding::Windows1252, or the `lossy` option"
        }
    }
}

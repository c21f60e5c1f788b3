//! Names the likely cause of an error, or the option that would accept the input.

use alloc::format;
use alloc::string::String;

use jsonrill_lexer::__private::Lexeme;
use jsonrill_lexer::TokenKind;

use crate::event::Kind;
use crate::input::BadBytes;
use crate::machine::Expect;
use crate::options::{Documents, Encoding};

pub(crate) const BACKSLASH: &str = "a backslash itself, as in a Windows path, is written `\\\\`";
pub(crate) const CUT_SHORT: &str = "the input was cut short";
pub(crate) const EMPTY: &str = "the input is empty, or holds only whitespace or comments";
pub(crate) const LEADING_ZERO: &str = "to keep leading zeros, write the number as a string";
pub(crate) const LOSSY: &str = "the `lossy` option turns it into U+FFFD";
pub(crate) const SLASH: &str = "a comment starts with `//` or `/*`";

const NON_FINITE: &str = "NaN and Infinity need the `non_finite` option";
const NONE: &str = "Python's None is `null` in JSON";

/// Where in the grammar a character was met.
#[derive(Clone, Copy)]
pub(crate) struct Context {
    pub(crate) expect: Expect,
    pub(crate) documents: Documents,
}

/// A character, in a form that is safe to print and cannot be mistaken for another.
pub(crate) fn describe(found: char) -> String {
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

pub(crate) fn between_tokens(found: char, context: Context) -> Option<&'static str> {
    by_character(found, context).or_else(|| by_place(found, context))
}

/// Characters that give their origin away wherever they stand.
fn by_character(found: char, context: Context) -> Option<&'static str> {
    let is_at_start = matches!(context.expect, Expect::Document | Expect::Separator);
    Some(match found {
        '/' => "a comment needs the `comments` option",
        '#' => "`#` starts no comment in JSON; the `comments` option allows `//` and `/* */`",
        '\'' => {
            "JSON has double quotes, not single quotes; this may be Python's or JavaScript's notation"
        }
        '‘' | '’' | '“' | '”' | '„' => {
            "JSON has straight double quotes, not a word processor's curly quotes"
        }
        '\u{a0}' | '\u{2007}' | '\u{202f}' => {
            "a no-break space, as copied from a web page, is not JSON whitespace"
        }
        '\u{200b}'..='\u{200f}' | '\u{2060}' => "this is an invisible, zero-width character",
        '\u{feff}' => {
            "a byte-order mark may only stand before a document; for joined files use Documents::Many"
        }
        '\u{fffe}' => "the byte order is the opposite of the encoding in use",
        '`' => "this may be a Markdown code fence; pass only the text inside it",
        '<' if is_at_start => "this looks like an HTML page or XML, not JSON",
        '\u{1f}' if is_at_start => "this looks like gzip data; decompress it first",
        '\u{1e}' if context.documents != Documents::Sequence => {
            "a record separator needs Documents::Sequence"
        }
        '\u{1a}' => "this is a DOS end-of-file mark (Ctrl-Z)",
        '\0' => "NUL bytes come from padding, binary data, or UTF-16 read as UTF-8",
        '\n' | '\r' => {
            "the line was cut short, or this is an indented document, which needs Documents::One or Documents::Many rather than Documents::Lines"
        }
        _ if found.is_whitespace() => "only spaces, tabs and line breaks are JSON whitespace",
        _ => return None,
    })
}

fn by_place(found: char, context: Context) -> Option<&'static str> {
    use Expect::{
        AfterElement, AfterMember, Document, FirstElement, FirstKey, NextElement, NextKey,
    };
    let starts_value = u8::try_from(found).ok().and_then(Kind::starting_with).is_some();
    let is_lines = context.documents == Documents::Lines;
    Some(match (context.expect, found) {
        (NextElement, ']') | (NextKey, '}') => {
            "a trailing comma needs the `trailing_commas` option"
        }
        (FirstKey | NextKey, _) if found.is_alphanumeric() || matches!(found, '_' | '$') => {
            "an unquoted key is not JSON"
        }
        (Expect::Separator, _) => {
            "for documents without one, use Documents::Lines or Documents::Many"
        }
        (Expect::Trailer, ':' | ',') | (Document, ']' | '}') if is_lines => {
            "this may be a line of an indented document, which needs Documents::One or Documents::Many rather than Documents::Lines"
        }
        (Expect::Trailer, _) if starts_value && context.documents.has_records() => {
            "a second document in one record needs Documents::Many"
        }
        (Expect::Trailer, _) if starts_value => {
            "a second document needs Documents::Many or Documents::Lines"
        }
        (Expect::Trailer, _) if context.documents == Documents::One => {
            "Documents::First leaves the text after a document alone"
        }
        (AfterElement | AfterMember, _) if starts_value => "a comma may be missing",
        (Document | Expect::Value | FirstElement | NextElement, _) => match found {
            'T' | 'F' => "Python's True and False are `true` and `false` in JSON",
            'N' => "NaN needs the `non_finite` option, and Python's None is `null` in JSON",
            'I' => NON_FINITE,
            'P' if context.expect == Document => {
                "this may be a zip archive or plain text, not JSON"
            }
            '+' | '.' => "a JSON number starts with a digit or `-`",
            _ if found.is_alphabetic() => "text must stand in double quotes",
            _ => return None,
        },
        _ => return None,
    })
}

pub(crate) fn in_token(found: char, token: Lexeme, documents: Documents) -> Option<&'static str> {
    Some(match (token.kind(), token.spelling(), found) {
        (_, _, '\u{1e}') if documents == Documents::Sequence => "the record was cut short",
        (TokenKind::String, _, '\n' | '\r') => {
            "a raw line break in a string must be written `\\n`, unless the closing quote is missing"
        }
        (TokenKind::String, _, '\t') => "a raw tab in a string must be written `\\t`",
        (TokenKind::String, ..) => {
            "a control character in a string must be written as a `\\u` escape"
        }
        (TokenKind::Comment, ..) => "in JSON Lines a comment cannot span lines",
        (_, Some("NaN"), 'o') => NONE,
        (_, Some("null"), 'a') => "NaN is spelled so, and needs the `non_finite` option",
        (TokenKind::Integer, _, 'I') => NON_FINITE,
        _ => return None,
    })
}

pub(crate) fn bad_bytes(bad: BadBytes, is_at_start: bool) -> &'static str {
    match bad.encoding {
        _ if bad.is_cut && bad.encoding != Encoding::Utf8 => CUT_SHORT,
        Encoding::Utf8 if is_at_start && bad.first >= 0xfe => {
            "this looks like UTF-16; use Encoding::Auto"
        }
        Encoding::Utf8 => {
            "the text is likely in a Windows code page, such as 1252: use Encoding::Windows1252, or the `lossy` option"
        }
        _ => LOSSY,
    }
}

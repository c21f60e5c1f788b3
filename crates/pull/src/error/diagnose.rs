//! Puts a problem into words. Nothing here looks past the offending character, which may not have
//! arrived.

use alloc::format;
use alloc::string::String;

use jsonrill_lexer::__private::{Expect, Fault, Lexeme};
use jsonrill_lexer::{ErrorKind as Lexical, TokenKind};

use super::hints::{self, describe};
use super::{BadBytes, Error, ErrorKind, Flaw, HiddenRecords, Problem, new_error};
use crate::event::Container;
use crate::options::{Documents, Encoding, Settings};
use crate::position::{Position, Width};

const OUT_OF_MEMORY: &str =
    "an item is too long for the memory at hand, though within `max_item_len`";
const OTHER_STEP: &str = "another step has begun this value; repeat that step, or skip the value";

/// All that a message may draw on.
#[derive(Clone, Copy)]
pub(crate) struct Situation {
    pub(crate) settings: Settings,
    pub(crate) wanted: Wanted,
    /// The token that has begun, if any.
    pub(crate) token: Option<Lexeme>,
    pub(crate) container: Option<Container>,
    /// The first character that has not been read, and its position.
    pub(crate) found: char,
    pub(crate) position: Position,
    pub(crate) token_position: Position,
    pub(crate) width: Width,
    pub(crate) is_split: bool,
}

/// What the grammar would have taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Token(Expect),
    Document,
    RecordSeparator,
    /// The end of the record, or of the only document's input.
    End,
}

impl Situation {
    /// The error, with its position but not yet its path.
    #[cold]
    pub(crate) fn diagnose(&self, problem: Problem) -> Error {
        use ErrorKind::{DocumentTooLong, ItemTooLong, TokenTooLong, TooDeep, Usage};
        let Settings { max_depth, max_token_len, max_item_len, max_document_len, .. } =
            self.settings;
        let too_long =
            |what, option, len| format!("{what} is longer than `{option}` ({len} bytes)");
        let (kind, message) = match problem {
            Problem::Unexpected => return self.unexpected(),
            Problem::InToken(fault) => return self.in_token(fault),
            Problem::Eof => return self.eof(),
            Problem::NoDocument => return self.no_document(),
            Problem::BadBytes(bad) => return self.bad_bytes(bad),
            Problem::TooDeep => {
                (TooDeep, format!("nesting is deeper than `max_depth` ({max_depth})"))
            }
            Problem::TokenTooLong => {
                (TokenTooLong, too_long("a string, key or number", "max_token_len", max_token_len))
            }
            Problem::ItemTooLong => {
                (ItemTooLong, too_long("an item", "max_item_len", max_item_len))
            }
            Problem::DocumentTooLong if self.settings.is_addressing_limit => {
                let len = max_document_len.unwrap_or_default();
                let message = format!(
                    "the document is longer than the {len} bytes that this tree can address"
                );
                return self.error(DocumentTooLong, message, Some(hints::TOO_LONG_TO_ADDRESS));
            }
            Problem::DocumentTooLong => {
                let len = max_document_len.unwrap_or_default();
                (DocumentTooLong, too_long("the document", "max_document_len", len))
            }
            Problem::OutOfMemory => (ItemTooLong, OUT_OF_MEMORY.into()),
            Problem::OtherStep => (Usage, OTHER_STEP.into()),
        };
        let mut error = self.error(kind, message, None);
        error.0.is_fatal = kind != Usage;
        if self.token.is_some() && matches!(problem, Problem::TokenTooLong | Problem::OtherStep) {
            error.0.position = self.token_position;
        }
        error
    }

    fn error(&self, kind: ErrorKind, message: String, hint: Option<&'static str>) -> Error {
        let mut error = new_error(kind, message);
        (error.0.hint, error.0.position) = (hint, self.position);
        error
    }

    fn expected(&self) -> String {
        if let Some(word) =
            self.token.filter(|word| !word.may_end()).and_then(|word| word.spelling())
        {
            return format!("`{word}`");
        }
        let may_trail = self.settings.trailing_commas;
        String::from(match (self.token, self.wanted) {
            (Some(token), _) => match token.kind() {
                TokenKind::String => "a closing `\"`",
                TokenKind::Comment => "the rest of a comment",
                _ if token.may_end() => "whitespace after the value",
                _ => "a digit",
            },
            (_, Wanted::Token(expect)) => match expect {
                Expect::FirstElement => "a value or `]`",
                Expect::NextElement if may_trail => "a value or `]`",
                Expect::AfterElement => "`,` or `]`",
                Expect::NextKey if !may_trail => "a key in double quotes",
                Expect::FirstKey | Expect::NextKey => "a key in double quotes or `}`",
                Expect::Colon => "`:`",
                Expect::AfterMember => "`,` or `}`",
                _ => "a value",
            },
            (_, Wanted::Document) => self.document(),
            (_, Wanted::RecordSeparator) => "a record separator (0x1E)",
            (_, Wanted::End) => match self.settings.documents {
                Documents::Lines => "the end of the line",
                Documents::Sequence => "the end of the record",
                _ => "the end of the input",
            },
        })
    }

    fn document(&self) -> &'static str {
        match self.settings.embedded {
            Some(Container::Array) => "`[`",
            Some(Container::Object) => "`{`",
            None => "a value",
        }
    }

    fn no_document(&self) -> Error {
        let message = format!("expected {}, found the end of the input", self.document());
        self.error(ErrorKind::Eof, message, Some(hints::NO_DOCUMENT))
    }

    fn unexpected(&self) -> Error {
        let found = match (self.settings.documents, self.found) {
            (Documents::Lines, '\n' | '\r') => "the end of the line".into(),
            (Documents::Sequence, '\u{1e}') => "the start of the next record".into(),
            (_, found) => describe(found),
        };
        let hint = match self.token {
            Some(token) => hints::in_token(token, self),
            None => hints::between_tokens(self),
        };
        self.error(ErrorKind::Syntax, format!("expected {}, found {found}", self.expected()), hint)
    }

    fn in_token(&self, fault: Fault) -> Error {
        let (expected, hint) = match fault.kind {
            Lexical::LeadingZero => {
                ("`.`, `e` or the number's end after a leading zero", hints::LEADING_ZERO)
            }
            Lexical::InvalidEscape if fault.back == 1 => {
                ("an escape after the backslash", hints::BACKSLASH)
            }
            Lexical::InvalidEscape => ("four hex digits after `\\u`", hints::BACKSLASH),
            Lexical::InvalidComment => ("`/` or `*` after `/`", hints::SLASH),
            Lexical::LoneSurrogate => ("a surrogate pair", hints::LOSSY),
            _ => return self.unexpected(),
        };
        let is_lone = fault.kind == Lexical::LoneSurrogate;
        let found = if is_lone { "a lone surrogate escape".into() } else { describe(self.found) };
        let message = format!("expected {expected}, found {found}");
        let mut error = self.error(ErrorKind::Syntax, message, Some(hint));
        // The escape is ASCII, and may have begun in an earlier window.
        let unit = match self.width {
            Width::Replacement(_) => 1,
            width => width.of(b"\\"),
        };
        error.0.position.offset -= unit * u64::from(fault.back);
        error.0.position.column -= u64::from(fault.back);
        error
    }

    fn eof(&self) -> Error {
        let token = self.token.map(|token| match token.kind() {
            TokenKind::String => "a string",
            TokenKind::Comment => "a comment",
            TokenKind::Integer | TokenKind::Float => "a number",
            _ => "a literal",
        });
        let container = self
            .container
            .map(|open| if open == Container::Array { "an array" } else { "an object" });
        let still_open = match (token, container) {
            (Some(token), Some(container)) => format!(" inside {token} in {container}"),
            (Some(open), None) | (None, Some(open)) => format!(" inside {open}"),
            (None, None) => String::new(),
        };
        let hint = if still_open.is_empty() { hints::EMPTY } else { hints::CUT_SHORT };
        let message =
            format!("expected {}, found the end of the input{still_open}", self.expected());
        self.error(ErrorKind::Eof, message, Some(hint))
    }

    fn bad_bytes(&self, bad: BadBytes) -> Error {
        // Outside a string, no character that needs several bytes of UTF-8 could be right.
        let is_in_text = self
            .token
            .is_some_and(|token| matches!(token.kind(), TokenKind::String | TokenKind::Comment));
        let is_wide = bad.encoding != Encoding::Utf8;
        let message = match (bad.flaw, bad.encoding) {
            (Flaw::Cut(_), _)
                if is_in_text || is_wide && matches!(self.wanted, Wanted::Token(_)) =>
            {
                let mut error = self.eof();
                error.0.position.offset += u64::from(bad.len);
                error.0.position.column += if is_wide { 0 } else { u64::from(bad.len) };
                return error;
            }
            (Flaw::Torn, encoding) => format!("expected {}, found UTF-8", encoding.name()),
            (Flaw::Cut(first) | Flaw::Invalid(first), Encoding::Utf8) => {
                format!("expected UTF-8, found the byte 0x{first:02X}")
            }
            (Flaw::Cut(_), _) => "expected a whole character, found part of one".into(),
            (_, Encoding::Utf16Le | Encoding::Utf16Be) => {
                "expected UTF-16, found a lone surrogate".into()
            }
            _ => "expected UTF-32, found an invalid code point".into(),
        };
        self.error(ErrorKind::Encoding, message, Some(hints::bad_bytes(bad, self)))
    }
}

impl HiddenRecords {
    /// Rewrites the error of the record that hides them. It is fatal, since going on would pass
    /// them all in silence.
    pub(crate) fn take_blame(self, error: &mut Error) {
        let found = self
            .written_in
            .map_or("UTF-16 or UTF-32 of another byte order or width", Encoding::name);
        error.0.kind = ErrorKind::Encoding;
        error.0.message =
            format!("expected {}, found what looks like {found}", self.read_as.name());
        error.0.hint = Some(hints::MIXED);
        error.0.is_fatal = true;
    }
}

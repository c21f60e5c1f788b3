//! Builds errors. Nothing here looks past the offending character, which may not have arrived.

use alloc::format;
use alloc::string::{String, ToString};

use jsonrill_lexer::__private::Fault;
use jsonrill_lexer::{ErrorKind as Lexical, TokenKind as Lexed};

use super::records::RECORD_SEPARATOR;
use super::{Expect, Halt, Machine};
use crate::error::{Error, ErrorKind, is_located, new_error, survivable};
use crate::event::Container;
use crate::hints::{self, Context, describe};
use crate::input::{BadBytes, Flaw, HiddenRecords};
use crate::options::{Documents, Encoding};
use crate::position::{Position, Width};

const MAX_KEY_LEN_IN_ERRORS: usize = 64;

/// A bad record that hides others is fatal: going on would pass them all in silence.
fn blame_encoding(error: &mut Error, hidden: HiddenRecords) {
    let found =
        hidden.written_in.map_or("UTF-16 or UTF-32 of another byte order or width", Encoding::name);
    error.0.kind = ErrorKind::Encoding;
    error.0.message = format!("expected {}, found what looks like {found}", hidden.read_as.name());
    error.0.hint = Some(hints::MIXED);
    error.0.is_fatal = true;
}

impl Machine {
    pub(super) fn error_path(&self, text: &str) -> String {
        self.path(text, MAX_KEY_LEN_IN_ERRORS).to_string()
    }

    /// As [`Self::error_path`], and on into a value that is being captured.
    fn full_error_path(&self, text: &str) -> String {
        self.error_path(text) + &self.path_in_capture(text, MAX_KEY_LEN_IN_ERRORS).to_string()
    }

    fn position(&mut self, text: &str) -> Position {
        // Catching up keeps a run of bad records from counting the same lines over and over.
        self.token_position(text);
        self.tracker.position_at(text, self.pos)
    }

    /// Ties an error to the last token, unless it has a place already.
    #[cold]
    pub(crate) fn locate(&mut self, text: &str, mut error: Error) -> Error {
        self.locate_in_place(text, &mut error);
        error
    }

    #[cold]
    pub(crate) fn locate_in_place(&mut self, text: &str, error: &mut Error) {
        if !is_located(error) {
            error.0.position = self.token_position(text);
            error.0.path = self.error_path(text);
        }
    }

    /// Ties an error to what comes next.
    #[cold]
    pub(crate) fn locate_next(&mut self, text: &str, error: Error) -> Error {
        if self.open.is_some() { self.locate(text, error) } else { self.locate_at_end(text, error) }
    }

    /// Ties an error to the first byte that has not been read.
    #[cold]
    pub(crate) fn locate_at_end(&mut self, text: &str, mut error: Error) -> Error {
        error.0.position = self.position(text);
        error.0.path = self.error_path(text);
        error
    }

    /// Holds an error. In a mode with records, it spoils only the record unless it is about I/O
    /// or about the call.
    #[cold]
    pub(crate) fn hold(&mut self, mut error: Error) -> Halt {
        if !matches!(error.kind(), ErrorKind::Io | ErrorKind::Usage) {
            error.0.is_fatal = !self.settings.documents.has_records();
            if let Some(hidden) = self.hidden_records {
                blame_encoding(&mut error, hidden);
            }
        }
        self.failure.get_or_insert(error);
        self.stop = 0;
        Halt::Failed
    }

    pub(crate) fn replace_failure(&mut self, error: Error) -> Error {
        self.stop = 0;
        self.failure.insert(error).clone()
    }

    /// A step has met a value that another step has begun. Nothing is taken.
    #[cold]
    pub(crate) fn refuse_other_step(&mut self, text: &str) -> Halt {
        let message = "another step has begun this value; repeat that step, or skip the value";
        let error = self.locate_next(text, survivable(new_error(ErrorKind::Usage, message.into())));
        self.hold(error)
    }

    fn fail(
        &mut self,
        text: &str,
        kind: ErrorKind,
        message: String,
        hint: Option<&'static str>,
    ) -> Halt {
        let mut error = new_error(kind, message);
        error.0.hint = hint;
        error.0.position = self.position(text);
        error.0.path = self.full_error_path(text);
        self.hold(error)
    }

    fn expected(&self) -> String {
        let open = self.open.map(|open| open.lexeme);
        if let Some(word) = open.filter(|word| !word.may_end()).and_then(|word| word.spelling()) {
            return format!("`{word}`");
        }
        let may_trail = self.settings.trailing_commas;
        String::from(match (open.map(|lexeme| lexeme.kind()), self.expect) {
            (Some(Lexed::String), _) => "a closing `\"`",
            (Some(Lexed::Comment), _) => "the rest of a comment",
            (Some(_), _) if open.is_some_and(|token| token.may_end()) => {
                "whitespace after the value"
            }
            (Some(_), _) => "a digit",
            (_, Expect::FirstElement) => "a value or `]`",
            (_, Expect::NextElement) if may_trail => "a value or `]`",
            (_, Expect::AfterElement) => "`,` or `]`",
            (_, Expect::FirstKey) => "a key in double quotes or `}`",
            (_, Expect::NextKey) if may_trail => "a key in double quotes or `}`",
            (_, Expect::NextKey) => "a key in double quotes",
            (_, Expect::Colon) => "`:`",
            (_, Expect::AfterMember) => "`,` or `}`",
            (_, Expect::Separator) => "a record separator (0x1E)",
            (_, Expect::Trailer) => match self.settings.documents {
                Documents::Lines => "the end of the line",
                Documents::Sequence => "the end of the record",
                _ => "the end of the input",
            },
            _ => "a value",
        })
    }

    fn context(&self) -> Context {
        Context {
            expect: self.expect,
            settings: self.settings,
            is_first_byte: self.text_offset() == 0 && self.tracker.position.offset == 0,
            is_wide: matches!(self.tracker.width, Width::Utf16 | Width::Fixed(4)),
            is_split: self.last_line_start.is_some(),
        }
    }

    fn found(&self, text: &str) -> char {
        text.get(self.pos..).and_then(|rest| rest.chars().next()).unwrap_or_default()
    }

    /// The character at `pos` cannot stand there.
    #[cold]
    pub(super) fn fail_unexpected(&mut self, text: &str) -> Halt {
        let found = self.found(text);
        let documents = self.settings.documents;
        let found_text = match (documents, u8::try_from(found)) {
            (Documents::Lines, Ok(b'\n' | b'\r')) => "the end of the line".into(),
            (Documents::Sequence, Ok(RECORD_SEPARATOR)) => "the start of the next record".into(),
            _ => describe(found),
        };
        let hint = match self.open {
            Some(open) => hints::in_token(found, open.lexeme, self.context()),
            None => hints::between_tokens(found, self.context()),
        };
        let message = format!("expected {}, found {found_text}", self.expected());
        self.fail(text, ErrorKind::Syntax, message, hint)
    }

    #[cold]
    pub(super) fn fail_in_token(&mut self, text: &str, fault: Fault) -> Halt {
        let found = self.found(text);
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
            _ => return self.fail_unexpected(text),
        };
        let is_lone = fault.kind == Lexical::LoneSurrogate;
        let found = if is_lone { "a lone surrogate escape".into() } else { describe(found) };
        let halt = self.fail(
            text,
            ErrorKind::Syntax,
            format!("expected {expected}, found {found}"),
            Some(hint),
        );
        if let Some(error) = &mut self.failure {
            // The escape is ASCII, and may have begun in an earlier window.
            let unit = match self.tracker.width {
                Width::Replacement(_) => 1,
                width => width.of(b"\\"),
            };
            error.0.position.offset -= unit * u64::from(fault.back);
            error.0.position.column -= u64::from(fault.back);
        }
        halt
    }

    #[cold]
    pub(super) fn fail_eof(&mut self, text: &str) -> Halt {
        let token = self.open.map(|open| match open.lexeme.kind() {
            Lexed::String => "a string",
            Lexed::Comment => "a comment",
            Lexed::Integer | Lexed::Float => "a number",
            _ => "a literal",
        });
        let container = self.stack.top().container().map(|container| match container {
            Container::Array => "an array",
            Container::Object => "an object",
        });
        let still_open = match (token, container) {
            (Some(token), Some(container)) => format!(" inside {token} in {container}"),
            (Some(open), None) | (None, Some(open)) => format!(" inside {open}"),
            (None, None) => String::new(),
        };
        let hint = if still_open.is_empty() { hints::EMPTY } else { hints::CUT_SHORT };
        let message =
            format!("expected {}, found the end of the input{still_open}", self.expected());
        self.fail(text, ErrorKind::Eof, message, Some(hint))
    }

    #[cold]
    pub(super) fn fail_encoding(&mut self, text: &str, bad: BadBytes) -> Halt {
        // Outside a string, no character that needs several bytes of UTF-8 could be right.
        let is_in_text = self
            .open
            .is_some_and(|open| matches!(open.lexeme.kind(), Lexed::String | Lexed::Comment));
        let is_wide = bad.encoding != Encoding::Utf8;
        if matches!(bad.flaw, Flaw::Cut { .. }) && (is_in_text || is_wide && self.is_in_value()) {
            let halt = self.fail_eof(text);
            if let Some(error) = &mut self.failure {
                error.0.position.offset += u64::from(bad.len);
                error.0.position.column += if is_wide { 0 } else { u64::from(bad.len) };
            }
            return halt;
        }
        let message = match (bad.flaw, bad.encoding) {
            (Flaw::Torn, encoding) => format!("expected {}, found UTF-8", encoding.name()),
            (Flaw::Cut { first } | Flaw::Invalid { first }, Encoding::Utf8) => {
                format!("expected UTF-8, found the byte 0x{first:02X}")
            }
            (Flaw::Cut { .. }, _) => "expected a whole character, found part of one".into(),
            (_, Encoding::Utf16Le | Encoding::Utf16Be) => {
                "expected UTF-16, found a lone surrogate".into()
            }
            _ => "expected UTF-32, found an invalid code point".into(),
        };
        let hint = hints::bad_bytes(bad, self.context());
        self.fail(text, ErrorKind::Encoding, message, Some(hint))
    }

    #[cold]
    pub(super) fn fail_too_deep(&mut self, text: &str) -> Halt {
        let message = format!("nesting is deeper than `max_depth` ({})", self.settings.max_depth);
        self.fail(text, ErrorKind::TooDeep, message, None)
    }

    #[cold]
    pub(super) fn fail_long_token(&mut self, text: &str) -> Halt {
        let limit = self.settings.max_token_len;
        let message =
            format!("a string, key or number is longer than `max_token_len` ({limit} bytes)");
        let mut error = self.locate(text, new_error(ErrorKind::TokenTooLong, message));
        error.0.path = self.full_error_path(text);
        self.hold(error)
    }

    /// The item or the document goes on past its limit.
    #[cold]
    pub(super) fn fail_too_long(&mut self, text: &str) -> Halt {
        if self.item_limit <= self.document_limit {
            let limit = self.settings.max_item_len;
            let message = format!("an item is longer than `max_item_len` ({limit} bytes)");
            return self.fail(text, ErrorKind::ItemTooLong, message, None);
        }
        let limit = self.settings.max_document_len.unwrap_or_default();
        let message = format!("the document is longer than `max_document_len` ({limit} bytes)");
        self.fail(text, ErrorKind::DocumentTooLong, message, None)
    }

    #[cold]
    pub(super) fn fail_out_of_memory(&mut self, text: &str) {
        let message = "an item is too long for the memory at hand, though within `max_item_len`";
        self.fail(text, ErrorKind::ItemTooLong, message.into(), None);
    }
}

//! Reads a string, number, word or comment that may cross windows.

use core::ops::Range;

use jsonrill_lexer::__private::{Lexeme, Notation, Outcome, checked_number};
use jsonrill_lexer::Number;

use super::records::RECORD_SEPARATOR;
use super::{Edge, Expect, Halt, Machine, Next};
use crate::event::{Event, Kind};
use crate::options::Documents;
use crate::stack::floor_boundary;
use crate::text::{Text, checked_text};

/// The most text that is copied for one fragment.
const MAX_FRAGMENT_LEN: usize = 64 << 10;

/// What to do with a token's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Keep {
    Whole,
    /// As `Whole`, but a string that is not at hand comes in parts.
    Fragments,
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum TokenKind {
    StartObject,
    EndObject,
    StartArray,
    EndArray,
    Key,
    String,
    Fragment,
    Integer,
    Float,
    True,
    False,
    Null,
    EndDocument,
    EndInput,
}

/// An event that borrows nothing. Its text can be fetched until the next step.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Token {
    pub kind: TokenKind,
    pub(crate) escaped: bool,
    /// The text is in the machine's buffer, rather than in the window.
    pub(crate) is_buffered: bool,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Token {
    #[inline(always)]
    pub(super) fn bare(kind: TokenKind) -> Self {
        Self::in_window(kind, 0..0, false)
    }

    #[inline(always)]
    pub(super) fn in_window(kind: TokenKind, text: Range<usize>, escaped: bool) -> Self {
        Self { kind, escaped, is_buffered: false, start: text.start, end: text.end }
    }
}

/// A token that has begun.
#[derive(Clone, Copy, Debug)]
pub(super) struct OpenToken {
    pub(super) lexeme: Lexeme,
    /// What `peek` answers meanwhile. `None` for a comment.
    pub(super) next: Option<Next>,
    /// The text offset of its first byte.
    pub(super) start: u64,
    /// How much of the buffer went out in the last fragment.
    handed_out: usize,
}

impl OpenToken {
    fn is_quoted(&self) -> bool {
        matches!(self.next, Some(Next::Key | Next::Value(Kind::String)))
    }
}

/// A string value that is being kept, and is not whole yet.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct UnfinishedString<'a> {
    /// Tells it from every other string of the input.
    pub start: u64,
    /// Its text so far, up to the last whole escape.
    pub raw: &'a str,
}

/// How a stretch of a token ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Whole,
    Paused,
    Halted(Halt),
}

impl Machine {
    #[inline(always)]
    pub(crate) fn text_of<'t>(&'t self, text: &'t str, token: Token) -> Text<'t> {
        let home = if token.is_buffered { &self.buffer } else { text };
        checked_text(&home[token.start..token.end], token.escaped)
    }

    #[inline(always)]
    pub(crate) fn number_of<'t>(&'t self, text: &'t str, token: Token) -> Number<'t> {
        let notation =
            if token.kind == TokenKind::Integer { Notation::Integer } else { Notation::Float };
        checked_number(self.text_of(text, token).raw(), notation)
    }

    #[inline(always)]
    pub(crate) fn event<'t>(&'t self, text: &'t str, token: Token) -> Option<Event<'t>> {
        Some(match token.kind {
            TokenKind::StartObject => Event::StartObject,
            TokenKind::EndObject => Event::EndObject,
            TokenKind::StartArray => Event::StartArray,
            TokenKind::EndArray => Event::EndArray,
            TokenKind::Key => Event::Key(self.text_of(text, token)),
            TokenKind::String => Event::String(self.text_of(text, token)),
            TokenKind::Fragment => Event::Fragment(self.text_of(text, token)),
            TokenKind::Integer | TokenKind::Float => Event::Number(self.number_of(text, token)),
            TokenKind::True => Event::Bool(true),
            TokenKind::False => Event::Bool(false),
            TokenKind::Null => Event::Null,
            TokenKind::EndDocument => Event::EndDocument,
            TokenKind::EndInput => return None,
        })
    }

    pub(crate) fn unfinished_string(&self) -> Option<UnfinishedString<'_>> {
        let open = self.open.filter(|_| self.skip.is_none())?;
        let len = self.buffer.len().saturating_sub(open.lexeme.unfinished_escape_len());
        let raw =
            self.buffer.get(..len).filter(|_| open.next == Some(Next::Value(Kind::String)))?;
        Some(UnfinishedString { start: open.start, raw })
    }

    pub(super) fn open_token(&mut self, lexeme: Lexeme, next: Option<Next>) -> OpenToken {
        let open = OpenToken { lexeme, next, start: self.text_offset(), handed_out: 0 };
        self.pass_token(self.pos..self.pos + 1);
        self.buffer.clear();
        *self.open.insert(open)
    }

    /// Reads on in the key or scalar that `next` stands for.
    pub(super) fn read_token(&mut self, text: &str, next: Next, keep: Keep) -> Result<Token, Halt> {
        let mut from = self.pos;
        let mut open = match self.open {
            Some(open) => open,
            None => {
                let lexeme = Lexeme::start(text.as_bytes()[from], self.settings.dialect);
                let lexeme = lexeme.ok_or_else(|| self.fail_unexpected(text))?;
                let open = self.open_token(lexeme, Some(next));
                from += usize::from(open.is_quoted());
                open
            }
        };
        let is_fragmented = keep == Keep::Fragments && next == Next::Value(Kind::String);
        let keep = if keep == Keep::Fragments && !is_fragmented { Keep::Whole } else { keep };
        self.buffer.drain(..core::mem::take(&mut open.handed_out));

        let reach = self.scan_token(text, &mut open, keep);
        self.token_end = self.pos;
        let quote = usize::from(reach == Reach::Whole && open.is_quoted());
        let fresh = from..self.pos - quote;
        let is_buffered = reach != Reach::Whole || !self.buffer.is_empty();
        if is_buffered && keep != Keep::Nothing {
            self.buffer.push_str(&text[fresh.clone()]);
        }
        let range = if is_buffered { 0..self.buffer.len() } else { fresh };
        let mut token = Token::in_window(TokenKind::Fragment, range, open.lexeme.is_escaped());
        token.is_buffered = is_buffered;
        if reach == Reach::Whole {
            return Ok(self.close_token(text, open, token, keep));
        }
        if is_fragmented {
            open.handed_out = token.end.saturating_sub(open.lexeme.unfinished_escape_len());
            token.end = open.handed_out;
        }
        self.open = Some(open);
        match reach {
            // The text before an error comes out first; the error stays held.
            Reach::Halted(halt) if open.handed_out == 0 => Err(halt),
            _ => Ok(token),
        }
    }

    fn scan_token(&mut self, text: &str, open: &mut OpenToken, keep: Keep) -> Reach {
        let bound = self.bound(text);
        let is_limited = !matches!(open.next, Some(Next::Value(Kind::Null | Kind::Bool)))
            && match keep {
                Keep::Whole => true,
                Keep::Fragments => false,
                Keep::Nothing => self.keeps_skipped_text(),
            };
        let quote = u64::from(open.is_quoted());
        let len_before = (self.text_offset() - open.start - quote) as usize;
        let room = match keep {
            _ if is_limited => self.settings.max_token_len.saturating_sub(len_before),
            Keep::Fragments => MAX_FRAGMENT_LEN,
            _ => usize::MAX,
        };
        // Only the byte after a number shows that it is whole, so look one byte further.
        let horizon = text.len().min(bound + usize::from(!open.is_quoted()));
        let mut end = horizon.min(self.pos.saturating_add(room).saturating_add(1));
        while !text.is_char_boundary(end) {
            end += 1;
        }
        let progress = open.lexeme.resume(&text.as_bytes()[self.pos..end], self.settings.dialect);
        let reached = self.pos + progress.used;
        let closing = usize::from(progress.outcome == Outcome::Done && open.is_quoted());
        let len = len_before + ((reached - closing).min(bound) - self.pos);
        self.pos = reached.min(bound);
        self.open = Some(*open);
        let result = match progress.outcome {
            _ if is_limited && len > self.settings.max_token_len => Err(self.fail_long_token(text)),
            _ if reached > bound => Err(self.fail_too_long(text)),
            Outcome::Fault(fault) => Err(self.fail_in_token(text, fault)),
            Outcome::More if self.pos < bound => return Reach::Paused,
            Outcome::More => self.end_at_edge(text, open.lexeme),
            Outcome::Done => Ok(()),
        };
        let is_bare_root = self.expect == Expect::RootScalar && !open.is_quoted();
        let checked = result.and_then(|()| if is_bare_root { self.delimit(text) } else { Ok(()) });
        checked.map_or_else(Reach::Halted, |()| Reach::Whole)
    }

    /// Ends a token at the end of the window, if no text can follow.
    fn end_at_edge(&mut self, text: &str, lexeme: Lexeme) -> Result<(), Halt> {
        if self.edge != Edge::Open && lexeme.may_end() {
            return Ok(());
        }
        self.meet_bound(text)?;
        Err(self.fail_eof(text))
    }

    /// Checks that a number or a word that is a whole document does not run into other text.
    fn delimit(&mut self, text: &str) -> Result<(), Halt> {
        // RFC 7464 demands whitespace, since `12` may be what is left of `123`.
        let is_sequence = self.settings.documents == Documents::Sequence;
        match text.as_bytes().get(self.pos) {
            None if self.edge == Edge::Open => Err(Halt::Dry),
            None if is_sequence => self.meet_bound(text).and_then(|()| Err(self.fail_eof(text))),
            Some(&RECORD_SEPARATOR) if is_sequence => Err(self.fail_unexpected(text)),
            Some(byte) if byte.is_ascii_alphanumeric() || b"+-._".contains(byte) => {
                Err(self.fail_unexpected(text))
            }
            _ => Ok(()),
        }
    }

    fn close_token(&mut self, text: &str, open: OpenToken, mut token: Token, keep: Keep) -> Token {
        use jsonrill_lexer::TokenKind as Lexed;
        self.open = None;
        self.expect = self.stack.top.after_value;
        token.kind = match open.lexeme.kind() {
            _ if open.next == Some(Next::Key) => TokenKind::Key,
            Lexed::Integer => TokenKind::Integer,
            Lexed::Float => TokenKind::Float,
            Lexed::True => TokenKind::True,
            Lexed::False => TokenKind::False,
            Lexed::Null => TokenKind::Null,
            _ => TokenKind::String,
        };
        if token.kind == TokenKind::Key {
            self.expect = Expect::Colon;
            if keep != Keep::Nothing {
                let home = if token.is_buffered { &self.buffer } else { text };
                self.stack.copy_key(&home[token.start..token.end]);
            }
        }
        token
    }

    /// Passes some of the open comment.
    #[cold]
    pub(super) fn read_comment(&mut self, text: &str) -> Result<(), Halt> {
        // Short strides keep the search for a record's end from running far ahead.
        const STRIDE: usize = 256;
        let Some(mut open) = self.open else { return Ok(()) };
        let end = self.bound(text).min(floor_boundary(text, self.pos + STRIDE));
        let stride = &text.as_bytes()[self.pos..end];
        let record_end = self.find_record_end(stride);
        let allowed = &stride[..record_end.unwrap_or(stride.len())];
        let progress = open.lexeme.resume(allowed, self.settings.dialect);
        self.pos += progress.used;
        self.open = Some(open);
        match progress.outcome {
            Outcome::Done => {}
            Outcome::Fault(fault) => return Err(self.fail_in_token(text, fault)),
            Outcome::More if record_end.is_some() && open.lexeme.may_end() => {}
            Outcome::More if record_end.is_some() => return Err(self.fail_unexpected(text)),
            Outcome::More if !stride.is_empty() => return Ok(()),
            Outcome::More => self.end_at_edge(text, open.lexeme)?,
        }
        self.open = None;
        Ok(())
    }
}

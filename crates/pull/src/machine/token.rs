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
    /// Once there has been a fragment, how much of the buffer has gone out.
    handed_out: Option<usize>,
}

#[inline]
fn is_quoted(next: Next) -> bool {
    matches!(next, Next::Key | Next::Value(Kind::String))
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

    #[inline]
    pub(super) fn open_token(&mut self, lexeme: Lexeme, next: Option<Next>) {
        self.open = Some(OpenToken { lexeme, next, start: self.text_offset(), handed_out: None });
        self.pass_token(self.pos..self.pos + 1);
        self.buffer.clear();
    }

    /// Reads on in the key or scalar that `next` stands for.
    pub(super) fn read_token(&mut self, text: &str, next: Next, keep: Keep) -> Result<Token, Halt> {
        let is_quoted = is_quoted(next);
        let mut from = self.pos;
        match &mut self.open {
            None => {
                let lexeme = Lexeme::start(text.as_bytes()[from], self.settings.dialect);
                let lexeme = lexeme.ok_or_else(|| self.fail_unexpected(text))?;
                self.open_token(lexeme, Some(next));
                from += usize::from(is_quoted);
            }
            Some(OpenToken { handed_out: None, .. }) => {}
            Some(_) if keep == Keep::Whole => return Err(self.refuse_other_step(text)),
            Some(OpenToken { handed_out: Some(len), .. }) => {
                drop(self.buffer.drain(..core::mem::take(len)))
            }
        }
        let keep = match keep {
            Keep::Fragments if next != Next::Value(Kind::String) => Keep::Whole,
            keep => keep,
        };
        let reach = self.scan_token(text, next, keep);
        self.token_end = self.pos;
        let fresh = from..self.pos - usize::from(reach == Reach::Whole && is_quoted);
        let is_buffered = reach != Reach::Whole || !self.buffer.is_empty();
        if is_buffered && keep != Keep::Nothing {
            self.buffer.push_str(&text[fresh.clone()]);
        }
        match reach {
            Reach::Whole => Ok(self.close_token(text, (!is_buffered).then_some(fresh), keep)),
            Reach::Halted(halt) if keep != Keep::Fragments => Err(halt),
            // The text before an error comes out first; the error stays held.
            Reach::Halted(halt) => self.cut_fragment().ok_or(halt),
            Reach::Paused => self.cut_fragment().ok_or(Halt::Dry),
        }
    }

    /// Hands out the buffer up to its last whole escape, unless that is nothing.
    fn cut_fragment(&mut self) -> Option<Token> {
        let open = self.open.as_mut()?;
        let end = self
            .buffer
            .len()
            .checked_sub(open.lexeme.unfinished_escape_len())
            .filter(|&end| end > 0)?;
        open.handed_out = Some(end);
        Some(Token {
            kind: TokenKind::Fragment,
            escaped: open.lexeme.is_escaped(),
            is_buffered: true,
            start: 0,
            end,
        })
    }

    #[inline]
    fn scan_token(&mut self, text: &str, next: Next, keep: Keep) -> Reach {
        let (bound, is_quoted) = (self.bound(text), is_quoted(next));
        let max_len = match (keep, next) {
            (Keep::Fragments, _) | (_, Next::Value(Kind::Null | Kind::Bool)) => usize::MAX,
            (Keep::Nothing, _) if !self.keeps_skipped_text() => usize::MAX,
            _ => self.settings.max_token_len,
        };
        let offset = self.text_offset();
        let Some(open) = &mut self.open else { return Reach::Whole };
        let len_before =
            usize::try_from(offset - open.start).unwrap_or(usize::MAX) - usize::from(is_quoted);
        let room = if keep == Keep::Fragments {
            MAX_FRAGMENT_LEN
        } else {
            max_len.saturating_sub(len_before)
        };
        // Only the byte after a number shows that it is whole, so look one byte further.
        let mut end = text.len().min(bound + usize::from(!is_quoted));
        if max_len != usize::MAX || keep == Keep::Fragments {
            end = end.min(self.pos.saturating_add(room).saturating_add(1));
        }
        while !text.is_char_boundary(end) {
            end += 1;
        }
        let progress = open.lexeme.resume(&text.as_bytes()[self.pos..end], self.settings.dialect);
        let reached = self.pos + progress.used;
        let closing = usize::from(progress.outcome == Outcome::Done && is_quoted);
        let len = len_before.saturating_add((reached - closing).min(bound) - self.pos);
        // A token that is too long stops at its limit, however much of it the window holds.
        self.pos =
            if len > max_len { floor_boundary(text, self.pos + room) } else { reached.min(bound) };
        let result = match progress.outcome {
            _ if len > max_len => Err(self.fail_long_token(text)),
            _ if reached > bound => Err(self.fail_too_long(text)),
            Outcome::Fault(fault) => Err(self.fail_in_token(text, fault)),
            Outcome::More if self.pos < bound => return Reach::Paused,
            Outcome::More => self.end_at_edge(text),
            Outcome::Done => Ok(()),
        };
        let is_bare_root = self.expect == Expect::RootScalar && !is_quoted;
        let checked = result.and_then(|()| if is_bare_root { self.delimit(text) } else { Ok(()) });
        checked.map_or_else(Reach::Halted, |()| Reach::Whole)
    }

    /// Ends a token at the end of the window, if no text can follow.
    #[inline]
    fn end_at_edge(&mut self, text: &str) -> Result<(), Halt> {
        let is_at_last_byte = self.edge != Edge::Open && self.pos == text.len();
        if is_at_last_byte && self.open.is_some_and(|open| open.lexeme.may_end()) {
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

    /// Ends the open token, whose text lies `in_window` or else in the buffer.
    #[inline]
    fn close_token(&mut self, text: &str, in_window: Option<Range<usize>>, keep: Keep) -> Token {
        use jsonrill_lexer::TokenKind as Lexed;
        let Some(open) = &self.open else { return Token::bare(TokenKind::Null) };
        let kind = match open.lexeme.kind() {
            _ if open.next == Some(Next::Key) => TokenKind::Key,
            Lexed::Integer => TokenKind::Integer,
            Lexed::Float => TokenKind::Float,
            Lexed::True => TokenKind::True,
            Lexed::False => TokenKind::False,
            Lexed::Null => TokenKind::Null,
            _ => TokenKind::String,
        };
        let (escaped, is_buffered) = (open.lexeme.is_escaped(), in_window.is_none());
        let Range { start, end } = in_window.unwrap_or(0..self.buffer.len());
        self.open = None;
        self.expect = self.stack.after_value();
        if kind == TokenKind::Key {
            if keep != Keep::Nothing {
                self.stack.copy_key(&if is_buffered { &self.buffer } else { text }[start..end]);
            }
            // Passing the colon too lets a quick step take the value.
            let past_colon = self.pass_colon(&text.as_bytes()[..self.bound(text)], self.pos);
            self.expect = past_colon.map_or(Expect::Colon, |_| Expect::Value);
            self.pos = past_colon.unwrap_or(self.pos);
        }
        Token { kind, escaped, is_buffered, start, end }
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
            Outcome::More => self.end_at_edge(text)?,
        }
        self.open = None;
        Ok(())
    }
}

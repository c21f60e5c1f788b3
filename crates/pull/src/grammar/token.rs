//! Reads a string, number, word or comment that may cross windows.

use alloc::string::String;

use jsonrill_lexer::__private::{Lexeme, Outcome, floor_boundary};
use jsonrill_lexer::TokenKind;

use super::framing::{Framing, record_end};
use super::{EventKind, Next, RawEvent, Result};
use crate::copy::append_text;
use crate::error::{Halt, Problem};
use crate::event::Kind;
use crate::options::Settings;
use crate::text::trim;
use crate::window::{Edge, ItemText, Window};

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

#[derive(Clone, Debug, Default)]
pub(super) struct TokenReader {
    open: Option<OpenToken>,
    /// The text of a token that crosses windows.
    copy: String,
}

/// A token that has begun.
#[derive(Clone, Copy, Debug)]
struct OpenToken {
    lexeme: Lexeme,
    /// What it is to the grammar. `None` for a comment.
    next: Option<Next>,
    /// The text offset of its first byte.
    start: u64,
    /// Once there has been a fragment, how much of the copy has gone out.
    handed_out: Option<usize>,
}

impl TokenReader {
    #[inline(always)]
    pub(super) fn is_open(&self) -> bool {
        self.open.is_some()
    }

    #[inline(always)]
    pub(super) fn next(&self) -> Option<Next> {
        self.open.as_ref()?.next
    }

    /// The text offset at which the open token began.
    #[inline]
    pub(super) fn start(&self) -> Option<u64> {
        self.open.as_ref().map(|open| open.start)
    }

    pub(super) fn has_given_fragment(&self) -> bool {
        self.open.is_some_and(|open| open.handed_out.is_some())
    }

    pub(super) fn lexeme(&self) -> Option<Lexeme> {
        self.open.map(|open| open.lexeme)
    }

    #[inline(always)]
    pub(super) fn text_of<'t>(&'t self, window: &'t Window, event: RawEvent) -> &'t str {
        let home = if event.is_copied { &self.copy } else { window.text() };
        &home[event.start..event.end]
    }

    /// What has been kept of an open string value, up to its last whole escape.
    pub(super) fn string_so_far(&self) -> Option<&str> {
        let open = self.open.filter(|open| open.next == Some(Next::Value(Kind::String)))?;
        self.copy.get(..self.copy.len().saturating_sub(open.lexeme.unfinished_escape_len()))
    }

    /// Hands out [`Self::string_so_far`], unless that is nothing.
    pub(super) fn cut_fragment(&mut self) -> Option<RawEvent> {
        let end = Some(self.string_so_far()?.len()).filter(|&len| len > 0)?;
        let open = self.open.as_mut()?;
        open.handed_out = Some(end);
        let escaped = open.lexeme.is_escaped();
        Some(RawEvent { kind: EventKind::Fragment, escaped, is_copied: true, start: 0, end })
    }

    /// Gives back the room of a huge token that has ended.
    #[inline]
    pub(super) fn trim(&mut self) {
        if self.open.is_none() {
            trim(&mut self.copy);
        }
    }

    pub(super) fn abandon(&mut self) {
        self.open = None;
        self.trim();
    }

    /// Passes the first byte of a token.
    #[inline]
    pub(super) fn begin(
        &mut self,
        window: &mut Window,
        next: Option<Next>,
        settings: &Settings,
    ) -> Result<()> {
        let pos = window.pos();
        let lexeme = Lexeme::start(window.text().as_bytes()[pos], settings.dialect)
            .ok_or(Problem::Unexpected)?;
        self.open = Some(OpenToken { lexeme, next, start: window.text_offset(), handed_out: None });
        self.copy.clear();
        window.pass_token(pos..pos + 1);
        Ok(())
    }

    /// Reads on in the key or scalar that `next` stands for. With [`Keep::Fragments`], a long
    /// string runs dry before the window does.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        window: &mut Window,
        next: Next,
        keep: Keep,
        settings: &Settings,
        framing: &Framing,
    ) -> Result<RawEvent> {
        let quote_len = usize::from(matches!(next, Next::Key | Next::Value(Kind::String)));
        let mut start = window.pos();
        match &mut self.open {
            None => {
                self.begin(window, Some(next), settings)?;
                start += quote_len;
            }
            Some(OpenToken { handed_out: None, .. }) => {}
            Some(_) if keep == Keep::Whole => return Err(Problem::OtherStep.into()),
            Some(OpenToken { handed_out: Some(len), .. }) => {
                drop(self.copy.drain(..core::mem::take(len)))
            }
        }
        let Some(open) = &mut self.open else { return Err(Halt::Dry) };
        let allowance = match (keep, next) {
            (Keep::Fragments, Next::Value(Kind::String)) => Allowance::Fragment,
            (_, Next::Value(Kind::Null | Kind::Bool)) => Allowance::Token(usize::MAX),
            (Keep::Nothing, _) if window.item_text() == ItemText::Dropped => {
                Allowance::Token(usize::MAX)
            }
            _ => Allowance::Token(settings.max_token_len),
        };
        let scanned = open
            .scan(window, allowance, quote_len, settings)
            .and_then(|()| framing.check_token_end(window));
        let mut text = start..window.pos() - if scanned.is_ok() { quote_len } else { 0 };
        let is_copied = scanned.is_err() || !self.copy.is_empty();
        if is_copied {
            if keep != Keep::Nothing {
                append_text(&mut self.copy, &window.text()[text]);
            }
            text = 0..self.copy.len();
        }
        scanned?;
        let kind = match open.lexeme.kind() {
            _ if next == Next::Key => EventKind::Key,
            TokenKind::Integer => EventKind::Integer,
            TokenKind::Float => EventKind::Float,
            TokenKind::True => EventKind::True,
            TokenKind::False => EventKind::False,
            TokenKind::Null => EventKind::Null,
            _ => EventKind::String,
        };
        let event =
            RawEvent { is_copied, ..RawEvent::in_window(kind, text, open.lexeme.is_escaped()) };
        self.open = None;
        Ok(event)
    }

    /// Passes some of the open comment.
    #[cold]
    pub(super) fn read_comment(&mut self, window: &mut Window, settings: &Settings) -> Result<()> {
        // Short strides keep the search for a record's end from running far ahead.
        const STRIDE: usize = 256;
        let Some(open) = &mut self.open else { return Ok(()) };
        let end = window.bound().min(floor_boundary(window.text(), window.pos() + STRIDE));
        let stride = &window.text().as_bytes()[window.pos()..end];
        let (record_end, is_at_bound) = (record_end(settings.documents, stride), stride.is_empty());
        let progress =
            open.lexeme.resume(&stride[..record_end.unwrap_or(stride.len())], settings.dialect);
        window.move_to(window.pos() + progress.used);
        match progress.outcome {
            Outcome::Done => {}
            Outcome::Fault(fault) => return Err(Problem::InToken(fault).into()),
            Outcome::More if record_end.is_some() && open.lexeme.may_end() => {}
            Outcome::More if record_end.is_some() => return Err(Problem::Unexpected.into()),
            Outcome::More if is_at_bound => open.end_at_bound(window)?,
            Outcome::More => return Ok(()),
        }
        self.open = None;
        Ok(())
    }
}

/// How much of a token's text may be read.
#[derive(Clone, Copy)]
enum Allowance {
    /// So much in all.
    Token(usize),
    /// Any amount, but only so much at a time.
    Fragment,
}

impl OpenToken {
    /// Moves the window to the token's end, or as far as it can.
    #[inline(always)]
    fn scan(
        &mut self,
        window: &mut Window,
        allowance: Allowance,
        quote_len: usize,
        settings: &Settings,
    ) -> Result<()> {
        let (text, pos, bound) = (window.text(), window.pos(), window.bound());
        let len_before =
            usize::try_from(window.text_offset() - self.start).unwrap_or(usize::MAX) - quote_len;
        let (max_len, room) = match allowance {
            Allowance::Token(max_len) => (max_len, max_len.saturating_sub(len_before)),
            Allowance::Fragment => (usize::MAX, MAX_FRAGMENT_LEN),
        };
        // Only the byte after a number shows that it is whole, so look one byte further.
        let mut end =
            text.len().min(bound + 1 - quote_len).min(pos.saturating_add(room).saturating_add(1));
        while !text.is_char_boundary(end) {
            end += 1;
        }
        let progress = self.lexeme.resume(&text.as_bytes()[pos..end], settings.dialect);
        let reached = pos + progress.used;
        let closing_len = if progress.outcome == Outcome::Done { quote_len } else { 0 };
        if len_before.saturating_add((reached - closing_len).min(bound) - pos) > max_len {
            // It stops at its limit, however much of it the window holds.
            window.pass_more_of_token(floor_boundary(text, pos + room));
            return Err(Problem::TokenTooLong.into());
        }
        window.pass_more_of_token(reached.min(bound));
        match progress.outcome {
            _ if reached > bound => Err(window.passed_limit().into()),
            Outcome::Fault(fault) => Err(Problem::InToken(fault).into()),
            Outcome::More if reached < bound => Err(Halt::Dry),
            Outcome::More => self.end_at_bound(window),
            Outcome::Done => Ok(()),
        }
    }

    /// Lets the token end with the window, if no text can follow.
    #[inline]
    fn end_at_bound(&self, window: &Window) -> Result<()> {
        let is_at_last_byte = window.edge() != Edge::Open && window.pos() == window.text().len();
        if is_at_last_byte && self.lexeme.may_end() {
            return Ok(());
        }
        window.check_bound().and(Err(Problem::Eof.into()))
    }
}

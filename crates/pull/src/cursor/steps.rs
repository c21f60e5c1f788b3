//! The steps that callers ask for by name, shared by [`Events`](crate::Events) and the readers.

use alloc::format;

use jsonrill_lexer::Number;

use super::Cursor;
use crate::error::{Error, ErrorKind, new_error, survivable};
use crate::event::{Container, Event, Kind, Spanned, Step};
use crate::input::Supply;
use crate::machine::{Halt, Keep, Next, Token, TokenKind};
use crate::text::Text;

impl<'a, S: Supply<'a>> Cursor<'a, S> {
    /// Turns a halt into what callers see.
    #[inline]
    pub fn halted<T>(&mut self, halt: Halt) -> Result<Step<T>, Error> {
        match halt {
            Halt::Dry => Ok(Step::NeedMore),
            Halt::Failed => Err(self.take_error()),
        }
    }

    #[inline(always)]
    pub(crate) fn next_event(&mut self, keep: Keep) -> Result<Option<Event<'_>>, Error> {
        match self.machine.quick_token(&self.text) {
            Some(token) => Ok(self.event(token)),
            None => self.next_event_slowly(keep),
        }
    }

    #[inline(never)]
    fn next_event_slowly(&mut self, keep: Keep) -> Result<Option<Event<'_>>, Error> {
        match self.take(keep) {
            Ok(token) => Ok(self.event(token)),
            Err(halt) => self.halted(halt).map(Step::ready),
        }
    }

    #[inline]
    pub(crate) fn next_spanned(&mut self, keep: Keep) -> Result<Option<Spanned<'_>>, Error> {
        let token = match self.next_token(keep) {
            Ok(token) => token,
            Err(halt) => return self.halted(halt).map(Step::ready),
        };
        let (span, depth) = (self.span(), self.depth());
        Ok(self.event(token).map(|event| Spanned { event, span, depth }))
    }

    /// What comes next, the end of a document aside.
    #[inline]
    fn upcoming(&mut self) -> Result<Next, Halt> {
        if let Some(kind) = self.quick_kind() {
            return Ok(Next::Value(kind));
        }
        match self.peek()? {
            Next::EndDocument => self.take(Keep::Nothing).and_then(|_| self.peek()),
            next => Ok(next),
        }
    }

    pub(crate) fn peek_kind(&mut self) -> Result<Step<Kind>, Error> {
        match self.upcoming() {
            Ok(Next::Value(kind)) => Ok(Step::Ready(kind)),
            Ok(Next::Key) => Err(self.mismatch("a value", "a key")),
            Ok(_) => Ok(Step::End),
            Err(halt) => self.halted(halt),
        }
    }

    /// Announces the next value, or closes the container.
    pub fn next_element(&mut self) -> Result<Step<Kind>, Error> {
        if self.quick_element() == Some(false) {
            return Ok(Step::End);
        }
        let step = self.peek_kind()?;
        if step == Step::End {
            return self
                .take(Keep::Nothing)
                .map_or_else(|halt| self.halted(halt), |_| Ok(Step::End));
        }
        Ok(step)
    }

    /// As [`Self::next_element`], for a step that wants the value from its first byte.
    pub fn next_whole_value(&mut self) -> Result<Step<()>, Error> {
        if self.is_capturing() {
            return Ok(Step::Ready(()));
        }
        let step = self.next_element()?;
        if step.ready().is_some() && self.is_in_token() {
            let halt = self.machine.refuse_other_step(&self.text);
            return self.halted(halt);
        }
        Ok(step.map(drop))
    }

    /// Takes a value's first token, if the value is of this kind.
    pub(crate) fn pull(&mut self, wanted: Kind) -> Result<Step<Token>, Error> {
        match self.next_element()? {
            Step::Ready(kind) if kind == wanted => {
                self.next_token(Keep::Whole).map(Step::Ready).or_else(|halt| self.halted(halt))
            }
            Step::Ready(kind) => Err(self.mismatch(wanted, kind)),
            Step::End => Ok(Step::End),
            Step::NeedMore => Ok(Step::NeedMore),
        }
    }

    pub(crate) fn read_bool(&mut self) -> Result<Step<bool>, Error> {
        Ok(self.pull(Kind::Bool)?.map(|token| token.kind == TokenKind::True))
    }

    pub(crate) fn read_str(&mut self) -> Result<Step<Text<'_>>, Error> {
        Ok(self.pull(Kind::String)?.map(|token| self.text(token)))
    }

    pub(crate) fn read_number(&mut self) -> Result<Step<Number<'_>>, Error> {
        Ok(self.pull(Kind::Number)?.map(|token| self.number(token)))
    }

    /// The number that was taken last.
    #[inline(always)]
    pub fn number(&self, token: Token) -> Number<'_> {
        self.machine.number_of(&self.text, token)
    }

    pub(crate) fn read_raw(&mut self) -> Result<Step<&str>, Error> {
        let step = self.next_whole_value()?;
        if step == Step::Ready(())
            && let Err(halt) = self.capture()
        {
            return self.halted(halt);
        }
        Ok(step.map(|()| self.take_captured().as_str()))
    }

    /// Takes the next key, first skipping a value that has not been read.
    pub(crate) fn next_key(&mut self) -> Result<Step<Token>, Error> {
        match self.try_next_key() {
            Ok(Some(token)) if token.kind == TokenKind::Key => Ok(Step::Ready(token)),
            Ok(Some(_)) => Ok(Step::End),
            Ok(None) => Err(self.mismatch("a key", "a place outside any object")),
            Err(halt) => self.halted(halt),
        }
    }

    fn try_next_key(&mut self) -> Result<Option<Token>, Halt> {
        if self.machine.is_capturing_member() {
            self.machine.cancel_capture();
        }
        if self.is_capturing() {
            return Ok(None);
        }
        loop {
            if let Some(token) = self.quick_key() {
                return Ok(Some(token));
            }
            self.catch_up()?;
            if self.machine.stack.top().container() != Some(Container::Object) {
                return Ok(None);
            }
            match self.upcoming()? {
                Next::Value(_) => self.skip()?,
                _ => return self.take(Keep::Whole).map(Some),
            };
        }
    }

    pub(crate) fn skip_step(&mut self) -> Result<Step<()>, Error> {
        match self.skip() {
            Ok(has_skipped) => Ok(if has_skipped { Step::Ready(()) } else { Step::End }),
            Err(halt) => self.halted(halt),
        }
    }

    pub(crate) fn leave_step(&mut self) -> Result<Step<()>, Error> {
        match self.leave() {
            Ok(has_left) => Ok(if has_left { Step::Ready(()) } else { Step::End }),
            Err(halt) => self.halted(halt),
        }
    }

    pub(crate) fn check_end(&mut self) -> Result<Step<()>, Error> {
        let ended = if self.is_capturing() { Ok(()) } else { self.end_record() };
        let is_unread = self.is_capturing()
            || self.machine.is_in_value()
            || self.machine.awaits_only_document();
        let leftover = ended.and_then(|()| is_unread.then(|| self.peek()).transpose());
        match leftover {
            Ok(None | Some(Next::EndInput)) => Ok(Step::Ready(())),
            Ok(Some(_)) => Err(self.mismatch("the end of the document", "more of it")),
            Err(halt) => self.halted(halt),
        }
    }

    #[cold]
    fn mismatch(
        &mut self,
        wanted: impl core::fmt::Display,
        found: impl core::fmt::Display,
    ) -> Error {
        self.refuse(new_error(ErrorKind::Data, format!("expected {wanted}, found {found}")))
    }

    /// Makes an error about a step that has taken nothing.
    #[cold]
    pub(crate) fn refuse(&mut self, error: Error) -> Error {
        self.machine.locate_next(&self.text, survivable(error))
    }
}

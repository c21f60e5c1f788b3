//! The steps that users ask for by name, which can be repeated after [`Step::NeedMore`].

use alloc::format;
use core::fmt::Display;

use super::{Cursor, Halt};
use crate::error::{Error, ErrorKind, Problem, new_error};
use crate::event::{Container, Event, Kind, Spanned, Step};
use crate::grammar::{EventKind, Keep, Next, RawEvent, Stage};
use crate::input::Supply;

impl<'a, S: Supply<'a>> Cursor<'a, S> {
    /// `Ready` for what a step gave, and `End` if it gave nothing.
    #[inline]
    pub(crate) fn step<T>(&mut self, result: Result<Option<T>, Halt>) -> Result<Step<T>, Error> {
        result
            .map_or_else(|halt| self.halted(halt), |given| Ok(given.map_or(Step::End, Step::Ready)))
    }

    #[inline(always)]
    pub(crate) fn event_step(&mut self, keep: Keep) -> Result<Option<Event<'_>>, Error> {
        match shortcut!(self.token()) {
            Some(event) => Ok(self.event(event)),
            None => self.event_step_slowly(keep),
        }
    }

    #[inline(never)]
    fn event_step_slowly(&mut self, keep: Keep) -> Result<Option<Event<'_>>, Error> {
        match self.take(keep) {
            Ok(event) => Ok(self.event(event)),
            Err(halt) => self.halted(halt).map(Step::ready),
        }
    }

    #[inline]
    pub(crate) fn spanned_step(&mut self, keep: Keep) -> Result<Option<Spanned<'_>>, Error> {
        let event = match self.next_raw_event(keep) {
            Ok(event) => event,
            Err(halt) => return self.halted(halt).map(Step::ready),
        };
        let (span, depth) = (self.span(), self.depth());
        Ok(self.event(event).map(|event| Spanned { event, span, depth }))
    }

    /// The kind of the next value, in this document or the next.
    pub(crate) fn peek_kind(&mut self) -> Result<Step<Kind>, Error> {
        if let Some(kind) = shortcut!(self.kind()) {
            return Ok(Step::Ready(kind));
        }
        let next = self.peek().and_then(|next| match next {
            Next::EndDocument => self.take(Keep::Nothing).and_then(|_| self.peek()),
            next => Ok(next),
        });
        match next {
            Ok(Next::Value(kind)) => Ok(Step::Ready(kind)),
            Ok(Next::Key) => Err(self.mismatch("a value", "a key")),
            Ok(_) => Ok(Step::End),
            Err(halt) => self.halted(halt),
        }
    }

    /// As [`Self::peek_kind`], and closes the container if there is no value.
    pub(crate) fn next_element(&mut self) -> Result<Step<Kind>, Error> {
        if shortcut!(self.element()) == Some(false) {
            return Ok(Step::End);
        }
        match self.peek_kind()? {
            Step::End => {
                self.take(Keep::Nothing).map_or_else(|halt| self.halted(halt), |_| Ok(Step::End))
            }
            step => Ok(step),
        }
    }

    /// As [`Self::next_element`], for a step that wants the value from its first byte.
    pub fn next_unbegun_value(&mut self) -> Result<Step<()>, Error> {
        if self.captured_kind().is_some() {
            return Ok(Step::Ready(()));
        }
        let step = self.next_element()?;
        if step.ready().is_some() && self.grammar.token.is_open() {
            let halt = self.fail(Problem::OtherStep);
            return self.halted(halt);
        }
        Ok(step.map(drop))
    }

    /// Takes a value's first token, if the value is of this kind.
    pub(crate) fn pull(&mut self, wanted: Kind) -> Result<Step<RawEvent>, Error> {
        match self.next_element()? {
            Step::Ready(kind) if kind == wanted => {
                let event = self.next_raw_event(Keep::Whole);
                self.step(event.map(Some))
            }
            Step::Ready(kind) => Err(self.mismatch(wanted, kind)),
            Step::End => Ok(Step::End),
            Step::NeedMore => Ok(Step::NeedMore),
        }
    }

    pub(crate) fn read_bool(&mut self) -> Result<Step<bool>, Error> {
        Ok(self.pull(Kind::Bool)?.map(|event| event.kind == EventKind::True))
    }

    /// Captures the next value, for [`Self::take_captured`].
    pub(crate) fn capture_next(&mut self) -> Result<Step<()>, Error> {
        match self.next_unbegun_value()? {
            Step::Ready(()) => {
                self.capture().map_or_else(|halt| self.halted(halt), |()| Ok(Step::Ready(())))
            }
            step => Ok(step),
        }
    }

    /// Takes the next key, first skipping a value that has not been read.
    pub(crate) fn next_key(&mut self) -> Result<Step<RawEvent>, Error> {
        match self.key_if_in_object() {
            Ok(None) => Err(self.mismatch("a key", "a place outside any object")),
            taken => {
                self.step(taken.map(|event| event.filter(|event| event.kind == EventKind::Key)))
            }
        }
    }

    fn key_if_in_object(&mut self) -> Result<Option<RawEvent>, Halt> {
        if let Some(event) = shortcut!(self.key()) {
            return Ok(Some(event));
        }
        if let Some(start) = self.capture.start().filter(|_| self.captured_kind().is_some()) {
            if self.grammar.stack.level(start.depth).container() != Some(Container::Object) {
                return Ok(None);
            }
            self.cancel_capture();
        }
        self.catch_up()?;
        let is_in_object = self.grammar.stack.container() == Some(Container::Object);
        is_in_object.then(|| self.key_or_close()).transpose()
    }

    pub(crate) fn skip_step(&mut self) -> Result<Step<()>, Error> {
        let has_skipped = self.skip();
        self.step(has_skipped.map(|has_skipped| has_skipped.then_some(())))
    }

    /// Checks that nothing is left over once the document's value has been read.
    pub fn check_end(&mut self) -> Result<Step<()>, Error> {
        let ended = if self.captured_kind().is_some() { Ok(()) } else { self.end_record() };
        let is_unread = self.captured_kind().is_some()
            || self.grammar.is_in_value()
            || self.grammar.framing.stage == Stage::BeforeDocument
                && self.settings().documents.is_single();
        match ended.and_then(|()| is_unread.then(|| self.peek()).transpose()) {
            Ok(None | Some(Next::EndInput)) => Ok(Step::Ready(())),
            Ok(Some(_)) => Err(self.mismatch("the end of the document", "more of it")),
            Err(halt) => self.halted(halt),
        }
    }

    /// The error of a step that has taken nothing.
    #[cold]
    pub(crate) fn mismatch(&mut self, wanted: impl Display, found: impl Display) -> Error {
        let mut error = new_error(ErrorKind::Data, format!("expected {wanted}, found {found}"));
        self.locate_next(&mut error);
        error.survivable()
    }
}

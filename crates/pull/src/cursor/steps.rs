//! The steps that users ask for by name, which can be repeated after [`Step::NeedMore`].

use alloc::format;
use core::fmt::Display;

use super::{Cursor, Halt};
use crate::error::{Error, ErrorKind, Problem, new_error};
use crate::event::{Container, Event, Kind, Spanned, Step};
use crate::grammar::{EventKind, Keep, Next, RawEvent, shortcuts};
use crate::input::Supply;

#[derive(Debug)]
pub struct Steps<'c, 'a, S: ?Sized>(pub(super) &'c mut Cursor<'a, S>);

impl<'c, 'a, S: Supply<'a>> Steps<'c, 'a, S> {
    /// `Ready` for what a step gave, and `End` if it gave nothing.
    #[inline]
    pub(crate) fn answer<T>(&mut self, result: Result<Option<T>, Halt>) -> Result<Step<T>, Error> {
        result.map_or_else(
            |halt| self.0.halted(halt),
            |given| Ok(given.map_or(Step::End, Step::Ready)),
        )
    }

    #[inline(always)]
    pub(crate) fn event(self, keep: Keep) -> Result<Option<Event<'c>>, Error> {
        match self.0.shortcut(shortcuts::token) {
            Some(event) => Ok(self.0.event(event)),
            None => self.event_slowly(keep),
        }
    }

    #[inline(never)]
    fn event_slowly(self, keep: Keep) -> Result<Option<Event<'c>>, Error> {
        match self.0.take(keep) {
            Ok(event) => Ok(self.0.event(event)),
            Err(halt) => self.0.halted(halt).map(Step::ready),
        }
    }

    #[inline]
    pub(crate) fn spanned(self, keep: Keep) -> Result<Option<Spanned<'c>>, Error> {
        let event = match self.0.next_raw_event(keep) {
            Ok(event) => event,
            Err(halt) => return self.0.halted(halt).map(Step::ready),
        };
        let (span, depth) = (self.0.span(), self.0.depth());
        Ok(self.0.event(event).map(|event| Spanned { event, span, depth }))
    }

    /// The kind of the next value, in this document or the next.
    pub(crate) fn peek_kind(&mut self) -> Result<Step<Kind>, Error> {
        if let Some(kind) = self.0.shortcut(shortcuts::kind) {
            return Ok(Step::Ready(kind));
        }
        let next = self.0.peek().and_then(|next| match next {
            Next::EndDocument => self.0.take(Keep::Nothing).and_then(|_| self.0.peek()),
            next => Ok(next),
        });
        match next {
            Ok(Next::Value(kind)) => Ok(Step::Ready(kind)),
            Ok(Next::Key) => Err(self.mismatch("a value", "a key")),
            Ok(_) => Ok(Step::End),
            Err(halt) => self.0.halted(halt),
        }
    }

    /// As [`Self::peek_kind`], and closes the container if there is no value.
    pub(crate) fn next_element(&mut self) -> Result<Step<Kind>, Error> {
        if self.0.shortcut(shortcuts::element) == Some(false) {
            return Ok(Step::End);
        }
        match self.peek_kind()? {
            Step::End => self
                .0
                .take(Keep::Nothing)
                .map_or_else(|halt| self.0.halted(halt), |_| Ok(Step::End)),
            step => Ok(step),
        }
    }

    /// As [`Self::next_element`], for a step that wants the value from its first byte.
    pub fn next_unbegun_value(&mut self) -> Result<Step<()>, Error> {
        if self.0.captured_kind().is_some() {
            return Ok(Step::Ready(()));
        }
        let step = self.next_element()?;
        if step.ready().is_some() && self.0.grammar.token_start().is_some() {
            let halt = self.0.fail(Problem::OtherStep);
            return self.0.halted(halt);
        }
        Ok(step.map(drop))
    }

    /// Takes a value's first token, if the value is of this kind.
    pub(crate) fn pull(&mut self, wanted: Kind) -> Result<Step<RawEvent>, Error> {
        match self.next_element()? {
            Step::Ready(kind) if kind == wanted => {
                let event = self.0.next_raw_event(Keep::Whole);
                self.answer(event.map(Some))
            }
            Step::Ready(kind) => Err(self.mismatch(wanted, kind)),
            Step::End => Ok(Step::End),
            Step::NeedMore => Ok(Step::NeedMore),
        }
    }

    pub(crate) fn read_bool(&mut self) -> Result<Step<bool>, Error> {
        Ok(self.pull(Kind::Bool)?.map(|event| event.kind == EventKind::True))
    }

    /// Captures the next value, for [`Capturing::take_text`](super::Capturing::take_text).
    pub(crate) fn capture_next(&mut self) -> Result<Step<()>, Error> {
        match self.next_unbegun_value()? {
            Step::Ready(()) => self
                .0
                .capturing()
                .value()
                .map_or_else(|halt| self.0.halted(halt), |()| Ok(Step::Ready(()))),
            step => Ok(step),
        }
    }

    /// Takes the next key, first skipping a value that has not been read.
    pub(crate) fn next_key(&mut self) -> Result<Step<RawEvent>, Error> {
        match self.key_if_in_object() {
            Ok(None) => Err(self.mismatch("a key", "a place outside any object")),
            taken => {
                self.answer(taken.map(|event| event.filter(|event| event.kind == EventKind::Key)))
            }
        }
    }

    fn key_if_in_object(&mut self) -> Result<Option<RawEvent>, Halt> {
        if let Some(event) = self.0.shortcut(shortcuts::key) {
            return Ok(Some(event));
        }
        if let Some(start) = self.0.capture.start().filter(|_| self.0.captured_kind().is_some()) {
            if self.0.grammar.container_at(start.depth) != Some(Container::Object) {
                return Ok(None);
            }
            self.0.capturing().cancel();
        }
        self.0.catch_up()?;
        let is_in_object = self.0.grammar.container_at(self.0.depth()) == Some(Container::Object);
        is_in_object.then(|| self.0.key_or_close()).transpose()
    }

    pub(crate) fn skip(&mut self) -> Result<Step<()>, Error> {
        let has_skipped = self.0.skipping().value();
        self.answer(has_skipped.map(|has_skipped| has_skipped.then_some(())))
    }

    /// Checks that nothing is left over once the document's value has been read.
    pub fn check_end(&mut self) -> Result<Step<()>, Error> {
        let ended = if self.0.captured_kind().is_some() { Ok(()) } else { self.0.end_document() };
        let is_unread = self.0.captured_kind().is_some() || self.0.grammar.has_unread_value();
        match ended.and_then(|()| is_unread.then(|| self.0.peek()).transpose()) {
            Ok(None | Some(Next::EndInput)) => Ok(Step::Ready(())),
            Ok(Some(_)) => Err(self.mismatch("the end of the document", "more of it")),
            Err(halt) => self.0.halted(halt),
        }
    }

    /// The error of a step that has taken nothing.
    #[cold]
    pub(crate) fn mismatch(&mut self, wanted: impl Display, found: impl Display) -> Error {
        let mut error = new_error(ErrorKind::Data, format!("expected {wanted}, found {found}"));
        self.0.locate_next(&mut error);
        error.survivable()
    }
}

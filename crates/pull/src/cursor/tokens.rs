//! Steps that take whatever comes next, and the text of what they took.

use core::ops::Range;

use jsonrill_lexer::__private::{checked_number, push_unescaped};
use jsonrill_lexer::Number;

use super::{Cursor, Halt};
use crate::error::Problem;
use crate::event::Event;
use crate::grammar::{EventKind, Keep, Next, RawEvent, TokenSink, shortcuts};
use crate::input::Supply;
use crate::text::{Lent, Text};

impl<'a, S: Supply<'a> + ?Sized> Cursor<'a, S> {
    /// The next event, or `None` at the end of the input.
    #[inline(always)]
    pub fn next_event(&mut self, keep: Keep) -> Result<Option<Event<'_>>, Halt> {
        let event = self.next_raw_event(keep)?;
        Ok(self.event(event))
    }

    /// As [`Self::next_event`], and notes the event's input offsets.
    #[inline]
    pub fn next_event_at(
        &mut self,
        keep: Keep,
        span: &mut Range<u64>,
    ) -> Result<Option<Event<'_>>, Halt> {
        let event = self.next_raw_event(keep)?;
        *span = self.span();
        Ok(self.event(event))
    }

    /// Hands `sink` any number of everyday tokens of a value that began at `depth`. Then gives the
    /// event after them, or `None` if they have ended that value.
    #[inline(always)]
    pub fn pour(
        &mut self,
        depth: usize,
        sink: &mut impl TokenSink,
    ) -> Result<Option<Event<'_>>, Halt> {
        if self.depth() > depth {
            self.assert_invariants();
            shortcuts::pour(&mut self.window, &mut self.grammar, depth, sink);
            if self.depth() == depth {
                return Ok(None);
            }
        }
        self.next_event_out_of_line()
    }

    #[inline(never)]
    fn next_event_out_of_line(&mut self) -> Result<Option<Event<'_>>, Halt> {
        self.next_event(Keep::Whole)
    }

    #[inline(always)]
    pub(crate) fn next_raw_event(&mut self, keep: Keep) -> Result<RawEvent, Halt> {
        Ok(match self.shortcut(shortcuts::token) {
            Some(event) => event,
            None => self.take(keep)?,
        })
    }

    /// Says what comes next, without taking it.
    #[inline(never)]
    pub(super) fn peek(&mut self) -> Result<Next, Halt> {
        match self.captured_kind() {
            Some(kind) if !self.has_failed() => Ok(Next::Value(kind)),
            _ => self.drive(|grammar, window| grammar.peek(window)),
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn take(&mut self, keep: Keep) -> Result<RawEvent, Halt> {
        if self.captured_kind().is_some() {
            return Err(self.fail(Problem::OtherStep));
        }
        self.drive(|grammar, window| {
            grammar.peek(window).and_then(|next| grammar.take(window, next, keep))
        })
    }

    /// Takes whatever comes next, if it is wanted.
    #[inline(always)]
    pub(super) fn take_if(
        &mut self,
        is_wanted: impl Fn(Next) -> bool,
    ) -> Result<Option<RawEvent>, Halt> {
        self.drive(|grammar, window| match grammar.peek(window)? {
            next if is_wanted(next) => grammar.take(window, next, Keep::Whole).map(Some),
            _ => Ok(None),
        })
    }

    #[inline(never)]
    pub(super) fn take_unless_value(&mut self) -> Result<Option<RawEvent>, Halt> {
        self.take_if(|next| !matches!(next, Next::Value(_)))
    }

    /// Takes the object's next key or its closing bracket, first skipping a value that is unread.
    pub(super) fn key_or_close(&mut self) -> Result<RawEvent, Halt> {
        loop {
            match self.take_unless_value()? {
                Some(event) => return Ok(event),
                None => self.skipping().value()?,
            };
        }
    }

    /// The unescaped text of the key or string that was taken last.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn unescaped(&mut self, event: RawEvent) -> Lent<'a, '_> {
        if event.escaped || event.is_copied {
            // Field by field: an event passed whole would be built in memory on the hot path too.
            return self.unescaped_copy(event.start..event.end, event.escaped, event.is_copied);
        }
        self.window.lend(event.start..event.end)
    }

    #[inline(never)]
    fn unescaped_copy(
        &mut self,
        text: Range<usize>,
        escaped: bool,
        is_copied: bool,
    ) -> Lent<'a, '_> {
        let event = RawEvent { is_copied, ..RawEvent::in_window(EventKind::String, text, escaped) };
        if escaped {
            self.scratch.clear();
            push_unescaped(self.grammar.text_of(&self.window, event), &mut self.scratch);
            return Lent::Transient(&self.scratch);
        }
        let span = self.span();
        self.relend(self.text(event).raw(), span.start + 1)
    }

    /// Text that crosses windows is copied. If the whole input is a slice and has the same text at
    /// `offset`, this lends that instead, so that a `&str` field can still borrow it.
    pub(super) fn relend<'s>(&self, copy: &'s str, offset: u64) -> Lent<'a, 's> {
        let original = self.source.lend(offset..offset + copy.len() as u64);
        let same = original.filter(|&bytes| bytes == copy.as_bytes());
        same.and_then(|bytes| core::str::from_utf8(bytes).ok())
            .map_or(Lent::Transient(copy), Lent::Input)
    }
}

impl<S: ?Sized> Cursor<'_, S> {
    #[inline(always)]
    pub(crate) fn text(&self, event: RawEvent) -> Text<'_> {
        Text { raw: self.grammar.text_of(&self.window, event), escaped: event.escaped }
    }

    #[inline(always)]
    pub(crate) fn number_of(&self, event: RawEvent) -> Number<'_> {
        checked_number(self.text(event).raw(), event.notation())
    }

    #[inline(always)]
    pub(crate) fn event(&self, event: RawEvent) -> Option<Event<'_>> {
        Some(match event.kind {
            EventKind::StartObject => Event::StartObject,
            EventKind::EndObject => Event::EndObject,
            EventKind::StartArray => Event::StartArray,
            EventKind::EndArray => Event::EndArray,
            EventKind::Key => Event::Key(self.text(event)),
            EventKind::String => Event::String(self.text(event)),
            EventKind::Fragment => Event::Fragment(self.text(event)),
            EventKind::Integer | EventKind::Float => Event::Number(self.number_of(event)),
            EventKind::True => Event::Bool(true),
            EventKind::False => Event::Bool(false),
            EventKind::Null => Event::Null,
            EventKind::EndDocument => Event::EndDocument,
            EventKind::EndInput => return None,
        })
    }

    /// The string value that is being kept, and is not whole yet.
    pub fn unfinished_string(&self) -> Option<UnfinishedString<'_>> {
        let raw = self.grammar.kept_string_so_far()?;
        Some(UnfinishedString { start: self.grammar.token_start()?, raw })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct UnfinishedString<'a> {
    /// Tells it from every other string of the input.
    pub start: u64,
    /// Its text so far, up to the last whole escape.
    pub raw: &'a str,
}

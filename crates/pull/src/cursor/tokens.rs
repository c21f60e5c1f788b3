//! Steps that take whatever comes next, and the text of what they took.

use core::ops::Range;

use jsonrill_lexer::__private::{
    Notation, checked_number, plain_end, push_unescaped, push_while_valid,
};
use jsonrill_lexer::Number;

use super::{Cursor, Halt};
use crate::error::Problem;
use crate::event::Event;
use crate::grammar::{EventKind, Keep, Next, RawEvent, Recorder};
use crate::input::Supply;
use crate::text::Text;

/// Text that lives as long as the input, or only until the next step.
#[derive(Clone, Copy, Debug)]
pub enum Lent<'a, 's> {
    Input(&'a str),
    Transient(&'s str),
}

impl<'a: 's, 's> Lent<'a, 's> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn as_str(self) -> &'s str {
        match self {
            Self::Input(text) => text,
            Self::Transient(text) => text,
        }
    }
}

impl<'a, S: Supply<'a>> Cursor<'a, S> {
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

    /// Hands `recorder` any number of everyday tokens of a value that began at `depth`. Then gives
    /// the event after them, or `None` if they have ended that value.
    #[inline(always)]
    pub fn record(
        &mut self,
        depth: usize,
        recorder: &mut impl Recorder,
    ) -> Result<Option<Event<'_>>, Halt> {
        if self.depth() > depth && self.grammar.stack.is_between_children() {
            shortcut!(self.record(depth, recorder));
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
        Ok(match shortcut!(self.token()) {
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

    /// Takes a string, and unescapes it in the same pass.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn string_by_shortcut(&mut self) -> Option<Unescaped> {
        let plain = shortcut!(self.plain_start())?;
        match shortcut!(self.closing_quote(plain.end)) {
            Some(()) => Some(Unescaped::InWindow(plain)),
            None => self.finish_string(plain),
        }
    }

    /// Goes on through a string whose `plain` start has met an escape or the window's end.
    #[inline(never)]
    fn finish_string(&mut self, mut plain: Range<usize>) -> Option<Unescaped> {
        while S::EXTENDS && plain.end == self.window.text().len() {
            self.grow_in_string(plain.end)?;
            plain.end = plain_end(self.window.visible()?, plain.end);
            if shortcut!(self.closing_quote(plain.end)).is_some() {
                return Some(Unescaped::InWindow(plain));
            }
        }
        let mut at = plain.end;
        self.scratch.clear();
        self.scratch.push_str(self.window.text().get(plain)?);
        loop {
            at = push_while_valid(self.window.visible_text()?, at, &mut self.scratch);
            if shortcut!(self.closing_quote(at)).is_some() {
                return Some(Unescaped::InScratch);
            }
            self.grow_in_string(at)?;
        }
    }

    /// Waits for more of a string that has been checked up to `at`, if the window can grow.
    #[inline(always)]
    fn grow_in_string(&mut self, at: usize) -> Option<()> {
        let view = self.window.view(self.window.text().as_bytes());
        let may_wait = self.can_grow() && self.grammar.may_wait(&self.window);
        (may_wait && view.is_string_cut(at, self.settings().dialect) && self.grow()).then_some(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn lend(&self, text: Unescaped) -> Lent<'a, '_> {
        match text {
            Unescaped::InWindow(range) => self.in_window(range),
            Unescaped::InScratch => Lent::Transient(&self.scratch),
        }
    }

    /// The unescaped text of the key or string that was taken last.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn unescaped(&mut self, event: RawEvent) -> Lent<'a, '_> {
        if event.escaped || event.is_copied {
            // Field by field: an event passed whole would be built in memory on the hot path too.
            return self.unescaped_copy(event.start..event.end, event.escaped, event.is_copied);
        }
        self.in_window(event.start..event.end)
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
            push_unescaped(self.grammar.token.text_of(&self.window, event), &mut self.scratch);
            return Lent::Transient(&self.scratch);
        }
        let span = self.span();
        self.relend(self.text(event).raw(), span.start + 1)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn in_window(&self, range: Range<usize>) -> Lent<'a, '_> {
        match self.window.borrowed() {
            Some(text) if S::LENDS => Lent::Input(&text[range]),
            _ => Lent::Transient(&self.window.text()[range]),
        }
    }

    /// Borrows a copy from the input after all, if it stands there at `offset`. It was copied
    /// because it crossed windows.
    pub(super) fn relend<'s>(&self, copy: &'s str, offset: u64) -> Lent<'a, 's> {
        let original = self.source.lend(offset..offset + copy.len() as u64);
        let same = original.filter(|&bytes| bytes == copy.as_bytes());
        same.and_then(|bytes| core::str::from_utf8(bytes).ok())
            .map_or(Lent::Transient(copy), Lent::Input)
    }
}

/// Where the unescaped text of a string lies.
pub(super) enum Unescaped {
    InWindow(Range<usize>),
    InScratch,
}

impl<S> Cursor<'_, S> {
    #[inline(always)]
    pub(crate) fn text(&self, event: RawEvent) -> Text<'_> {
        Text { raw: self.grammar.token.text_of(&self.window, event), escaped: event.escaped }
    }

    #[inline(always)]
    pub(crate) fn number_of(&self, event: RawEvent) -> Number<'_> {
        let notation =
            if event.kind == EventKind::Integer { Notation::Integer } else { Notation::Float };
        checked_number(self.text(event).raw(), notation)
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
        let token = self.grammar.skip_goal().is_none().then_some(&self.grammar.token)?;
        Some(UnfinishedString { start: token.start()?, raw: token.string_so_far()? })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct UnfinishedString<'a> {
    /// Tells it from every other string of the input.
    pub start: u64,
    /// Its text so far, up to the last whole escape.
    pub raw: &'a str,
}

//! Takes events from a cursor and makes the callbacks.

use jsonrill_pull::__private::{Cursor, Halt, Held, Keep, Seeking};
use jsonrill_pull::{ErrorKind, Event, Matcher, Selector, Source};

use crate::handler::{Flow, Handler};
use crate::parser::{Error, Status};

/// What has to be remembered between calls, beside the cursor.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Driver {
    scope: Scope,
    delivered: Delivered,
    /// The depth of the document or match in hand.
    depth: usize,
}

/// Which values the handler gets.
#[derive(Clone, Debug, Default)]
enum Scope {
    #[default]
    Documents,
    Matches(Matcher),
    /// The caller moves the cursor to each.
    Given,
}

/// How much of a document or match the handler has had.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Delivered {
    #[default]
    Nothing,
    Some,
    AllButTheEnd,
}

/// Why the driver returns before the end of the input.
enum Stop<E> {
    Halted(Halt),
    Paused,
    Failed(E),
}

impl<E> From<Halt> for Stop<E> {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

/// A callback that has been made.
#[derive(Debug)]
#[doc(hidden)]
pub struct Call<E> {
    pub answer: Result<Flow, E>,
    pub skippable: Skippable,
}

/// What [`Flow::Skip`] would pass after a callback.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Skippable {
    Nothing,
    Container,
    MembersValue,
    RestOfString,
}

impl Driver {
    pub fn selecting(selector: Selector) -> Self {
        Self { scope: Scope::Matches(selector.into()), ..Self::default() }
    }

    /// For a caller who moves the cursor to a match before each run, and pauses at its end.
    pub fn for_given_values() -> Self {
        Self { scope: Scope::Given, ..Self::default() }
    }

    /// Makes every callback that the input at hand allows.
    pub fn run<'a, S: Source<'a>, H: Handler>(
        &mut self,
        cursor: &mut Cursor<'a, S>,
        handler: &mut H,
    ) -> Result<Status, Error<H::Error>> {
        self.run_by(cursor, handler, call_for_next_event)
    }

    /// As [`Self::run`], with `step` to take one or more events of the value that began at the
    /// given depth, and to make their callbacks.
    pub fn run_by<'a, S: Source<'a>, H: Handler>(
        &mut self,
        cursor: &mut Cursor<'a, S>,
        handler: &mut H,
        step: impl Fn(&mut Cursor<'a, S>, usize, &mut H) -> Result<Call<H::Error>, Halt> + Copy,
    ) -> Result<Status, Error<H::Error>> {
        match self.values(cursor, handler, step) {
            Ok(()) => Ok(Status::Complete),
            Err(Stop::Paused) => Ok(Status::Paused),
            Err(Stop::Failed(error)) => Err(Error::Handler(error)),
            Err(Stop::Halted(Halt::Dry)) => Ok(Status::NeedMore),
            Err(Stop::Halted(Halt::Failed(Held))) => {
                let error = cursor.take_error();
                let spoils_record = !error.is_fatal() && error.kind() != ErrorKind::Io;
                if spoils_record && core::mem::take(&mut self.delivered) != Delivered::Nothing {
                    handler.abandon_document();
                }
                Err(Error::Parse(error))
            }
        }
    }

    fn values<'a, S: Source<'a>, H: Handler>(
        &mut self,
        cursor: &mut Cursor<'a, S>,
        handler: &mut H,
        step: impl Fn(&mut Cursor<'a, S>, usize, &mut H) -> Result<Call<H::Error>, Halt> + Copy,
    ) -> Result<(), Stop<H::Error>> {
        loop {
            if self.delivered == Delivered::Nothing {
                if !self.find(cursor)? {
                    return Ok(());
                }
                (self.depth, self.delivered) = (cursor.depth(), Delivered::Some);
            }
            if self.delivered == Delivered::Some {
                self.value(cursor, handler, step)?;
            }
            cursor.end_value()?;
            self.delivered = Delivered::Nothing;
            heed(handler.end_document())?;
        }
    }

    /// Moves to the next document or match. Answers `false` at the end of the input.
    fn find<'a, S: Source<'a>>(&mut self, cursor: &mut Cursor<'a, S>) -> Result<bool, Halt> {
        let is_found = match &mut self.scope {
            Scope::Documents => return cursor.next_document(),
            Scope::Matches(matcher) => Seeking::new(cursor, matcher).next_match()?.is_some(),
            Scope::Given => true,
        };
        cursor.limit_value();
        Ok(is_found)
    }

    /// The hot loop.
    fn value<'a, S: Source<'a>, H: Handler>(
        &mut self,
        cursor: &mut Cursor<'a, S>,
        handler: &mut H,
        step: impl Fn(&mut Cursor<'a, S>, usize, &mut H) -> Result<Call<H::Error>, Halt>,
    ) -> Result<(), Stop<H::Error>> {
        let depth = self.depth;
        loop {
            let Call { answer, skippable } = step(cursor, depth, handler)?;
            if matches!(answer, Ok(Flow::Continue)) && cursor.depth() > depth {
                continue;
            }
            if self.follow(cursor, skippable, answer.as_ref().ok().copied()) {
                self.delivered = Delivered::AllButTheEnd;
                return heed(answer);
            }
            heed(answer)?;
        }
    }

    /// Starts any skip, and answers whether the document or match needs no more callbacks.
    #[inline(never)]
    fn follow<'a, S: Source<'a>>(
        &self,
        cursor: &mut Cursor<'a, S>,
        skippable: Skippable,
        flow: Option<Flow>,
    ) -> bool {
        let mut depth = cursor.depth();
        match (skippable, flow) {
            (Skippable::Container, Some(Flow::Skip)) => {
                depth -= 1;
                cursor.abandon(depth);
            }
            // Whatever halts the skip, the next step meets it again.
            (Skippable::MembersValue | Skippable::RestOfString, Some(Flow::Skip)) => {
                _ = cursor.skipping().value();
            }
            (Skippable::RestOfString, _) => return false,
            _ => {}
        }
        depth == self.depth
    }
}

fn heed<E>(answer: Result<Flow, E>) -> Result<(), Stop<E>> {
    match answer.map_err(Stop::Failed)? {
        Flow::Pause => Err(Stop::Paused),
        Flow::Continue | Flow::Skip => Ok(()),
    }
}

#[inline(always)]
fn call_for_next_event<'a, S: Source<'a>, H: Handler>(
    cursor: &mut Cursor<'a, S>,
    _depth: usize,
    handler: &mut H,
) -> Result<Call<H::Error>, Halt> {
    let keep = if handler.wants_fragments() { Keep::Fragments } else { Keep::Whole };
    if !handler.wants_spans() {
        return Ok(call(cursor.next_event(keep)?, handler));
    }
    let mut span = 0..0;
    let event = cursor.next_event_at(keep, &mut span)?;
    handler.span(span);
    Ok(call(event, handler))
}

/// Makes the callback for an event inside a value.
#[inline(always)]
pub fn call<H: Handler>(event: Option<Event<'_>>, handler: &mut H) -> Call<H::Error> {
    let (answer, skippable) = match event {
        Some(Event::StartObject) => (handler.start_object(), Skippable::Container),
        Some(Event::EndObject) => (handler.end_object(), Skippable::Nothing),
        Some(Event::StartArray) => (handler.start_array(), Skippable::Container),
        Some(Event::EndArray) => (handler.end_array(), Skippable::Nothing),
        Some(Event::Key(key)) => (handler.key(key), Skippable::MembersValue),
        Some(Event::String(text)) => (handler.string(text), Skippable::Nothing),
        Some(Event::Fragment(text)) => (handler.fragment(text), Skippable::RestOfString),
        Some(Event::Number(number)) => (handler.number(number), Skippable::Nothing),
        Some(Event::Bool(value)) => (handler.bool(value), Skippable::Nothing),
        Some(Event::Null) => (handler.null(), Skippable::Nothing),
        _ => (Ok(Flow::Continue), Skippable::Nothing),
    };
    Call { answer, skippable }
}

//! Steps for a caller who knows what it wants and cannot stop halfway, as serde's derived code.
//!
//! Such a caller may swallow errors and try again, so two rules hold:
//!
//! - An error of the input stays held. Containers then answer "no more", and [`Cursor::conclude`]
//!   reports it whatever value results.
//! - A value of the wrong kind is taken whole. What is left of a container is passed by the next
//!   step, so an error that nobody swallows is reported without waiting for more input.
//!
//! The steps are forced inline only in release builds: in a debug build that would swell every
//! frame of serde's recursion.

use jsonrill_lexer::__private::{Need, Numeric, numeric};
use jsonrill_lexer::Number;

use super::{Cursor, Halt, Lent};
use crate::error::{Error, ErrorKind, new_error};
use crate::event::{Container, Event, Kind};
use crate::grammar::{EventKind, Keep, Next, RawEvent, shortcuts};
use crate::input::Supply;
use crate::window::ItemText;

/// Why a step has no value to give.
#[derive(Debug)]
pub enum Miss<'s> {
    Failed(Error),
    /// The value starts with this, and is not what was asked for.
    Found(Event<'s>),
}

impl From<Error> for Miss<'_> {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Some of a string, unescaped.
#[derive(Clone, Copy, Debug)]
pub struct Fragment<'s> {
    pub text: &'s str,
    pub is_last: bool,
}

#[cold]
fn no_value() -> Error {
    new_error(ErrorKind::Data, "a value was asked for where there is none".into())
}

/// Values.
impl<'a, S: Supply<'a>> Cursor<'a, S> {
    /// The kind of value that comes next. Takes nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn kind(&mut self) -> Result<Kind, Error> {
        Ok(match shortcut!(self.kind()) {
            Some(kind) => kind,
            None => self.kind_slowly()?,
        })
    }

    #[cold]
    #[inline(never)]
    fn kind_slowly(&mut self) -> Result<Kind, Error> {
        if let Some(kind) =
            self.retry(Need::FirstByte, |window, stack| shortcuts::kind(window, stack))
        {
            return Ok(kind);
        }
        match self.peek().map_err(|halt| self.stuck(halt))? {
            Next::Value(kind) => Ok(kind),
            _ => Err(no_value()),
        }
    }

    /// Takes the value if it is `null`, and answers whether it was.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn null_if_there(&mut self) -> Result<bool, Error> {
        match shortcut!(self.kind()) {
            Some(kind) if kind != Kind::Null => Ok(false),
            _ => Ok(shortcut!(self.word(b"null")).is_some() || self.null_slowly()?),
        }
    }

    #[cold]
    #[inline(never)]
    fn null_slowly(&mut self) -> Result<bool, Error> {
        Ok(self.kind()? == Kind::Null && self.first_token()?.kind == EventKind::Null)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn null(&mut self) -> Result<(), Miss<'_>> {
        if shortcut!(self.word(b"null")).is_none() {
            self.first_token_of(&[EventKind::Null])?;
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bool(&mut self) -> Result<bool, Miss<'_>> {
        Ok(shortcut!(self.word(b"false")).is_none()
            && (shortcut!(self.word(b"true")).is_some()
                || self.first_token_of(&[EventKind::True, EventKind::False])? == EventKind::True))
    }

    /// Takes a number that is likely to be an integer. One that no [`Numeric`] holds is a miss.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn integer(&mut self) -> Result<Numeric, Miss<'_>> {
        Ok(match shortcut!(self.integer()) {
            Some(number) => number,
            None => self.numeric_slowly()?,
        })
    }

    /// Takes the value if it is plainly an integer of 64 bits. `None` says nothing of the value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn integer_if_there(&mut self) -> Option<Numeric> {
        shortcut!(self.integer())
    }

    /// As [`Self::integer`], for a number that is likely to be a float.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn float(&mut self) -> Result<Numeric, Miss<'_>> {
        Ok(match shortcut!(self.numeric()) {
            Some(number) => number,
            None => self.numeric_slowly()?,
        })
    }

    #[cold]
    #[inline(never)]
    fn numeric_slowly(&mut self) -> Result<Numeric, Miss<'_>> {
        if let Some(number) = self.retry(Need::Token, shortcuts::numeric) {
            return Ok(number);
        }
        let number = self.number()?;
        numeric(number).map_err(|_| Miss::Found(Event::Number(number)))
    }

    /// Takes a number as it was written.
    #[inline(never)]
    pub fn number(&mut self) -> Result<Number<'_>, Miss<'_>> {
        match self.first_token()? {
            event @ RawEvent { kind: EventKind::Integer | EventKind::Float, .. } => {
                Ok(self.number_of(event))
            }
            other => Err(self.miss(other)),
        }
    }

    /// Takes a string, unescaped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn string(&mut self) -> Result<Lent<'a, '_>, Miss<'_>> {
        Ok(match self.string_by_shortcut() {
            Some(text) => self.lend(text),
            None => self.string_slowly()?,
        })
    }

    #[cold]
    #[inline(never)]
    fn string_slowly(&mut self) -> Result<Lent<'a, '_>, Miss<'_>> {
        match self.first_token()? {
            event @ RawEvent { kind: EventKind::String, .. } => Ok(self.unescaped(event)),
            other => Err(self.miss(other)),
        }
    }

    /// Takes some more of the value that comes next, which must be a string.
    pub fn fragment(&mut self) -> Result<Fragment<'_>, Error> {
        // An item's text may have to be captured, so there a string is held to its limit.
        let is_in_item = self.window.item_text() != ItemText::Dropped;
        let keep = if is_in_item { Keep::Whole } else { Keep::Fragments };
        let event = self.next_raw_event(keep).map_err(|halt| self.stuck(halt))?;
        let is_last = event.kind != EventKind::Fragment;
        Ok(Fragment { text: self.unescaped(event).as_str(), is_last })
    }

    /// Takes a value of any kind, and gives its exact text.
    pub fn raw(&mut self) -> Result<Lent<'a, '_>, Error> {
        self.kind()?;
        self.capture().map_err(|halt| self.stuck(halt))?;
        Ok(self.take_captured())
    }

    /// Checks and passes a value of any kind.
    #[inline]
    pub fn ignore(&mut self) -> Result<(), Error> {
        let depth = self.depth();
        match shortcut!(self.skip_value()) {
            Some(true) => Ok(()),
            _ => self.ignore_slowly(depth),
        }
    }

    #[cold]
    #[inline(never)]
    fn ignore_slowly(&mut self, depth: usize) -> Result<(), Error> {
        if self.depth() > depth {
            return self.skip_slowly(depth).map(drop).map_err(|halt| self.stuck(halt));
        }
        if shortcut!(self.first_byte()).is_none() {
            self.kind_slowly()?;
        }
        self.skip().map(drop).map_err(|halt| self.stuck(halt))
    }

    #[inline(never)]
    fn first_token(&mut self) -> Result<RawEvent, Error> {
        let by_shortcut = shortcut!(self.value());
        match by_shortcut.or_else(|| self.retry(Need::Token, shortcuts::value)) {
            Some(event) => Ok(event),
            None => self
                .take_if(|next| matches!(next, Next::Value(_)))
                .map_err(|halt| self.stuck(halt))?
                .ok_or_else(no_value),
        }
    }

    #[cold]
    #[inline(never)]
    fn first_token_of(&mut self, kinds: &[EventKind]) -> Result<EventKind, Miss<'_>> {
        let event = self.first_token()?;
        if kinds.contains(&event.kind) { Ok(event.kind) } else { Err(self.miss(event)) }
    }

    #[cold]
    fn miss(&mut self, event: RawEvent) -> Miss<'_> {
        if let EventKind::StartArray | EventKind::StartObject = event.kind {
            self.abandon(self.depth() - 1);
        }
        self.event(event).map_or_else(|| no_value().into(), Miss::Found)
    }
}

/// Containers.
impl<'a, S: Supply<'a>> Cursor<'a, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter(&mut self, container: Container) -> Result<(), Miss<'_>> {
        if shortcut!(self.open(container)).is_none() {
            self.first_token_of(&[RawEvent::start_of(container).kind])?;
        }
        Ok(())
    }

    /// Opens an object or, as is rarer, an array.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter_either(&mut self) -> Result<Container, Miss<'_>> {
        let is_object = shortcut!(self.open(Container::Object)).is_some()
            || self.first_token_of(&[EventKind::StartObject, EventKind::StartArray])?
                == EventKind::StartObject;
        Ok(if is_object { Container::Object } else { Container::Array })
    }

    /// Moves to the array's next element, and answers whether there is one. If not, it is closed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn element(&mut self) -> Result<bool, Error> {
        match shortcut!(self.element()) {
            Some(has_element) => Ok(has_element),
            None => self.element_slowly(),
        }
    }

    #[cold]
    #[inline(never)]
    fn element_slowly(&mut self) -> Result<bool, Error> {
        if let Some(has_element) = self.retry(Need::FirstByte, shortcuts::element) {
            return Ok(has_element);
        }
        if self.has_failed() {
            return Ok(false);
        }
        let unread = if self.grammar.stack.expects_value() { self.pass_unread() } else { Ok(()) };
        let closing = unread.and_then(|()| self.take_unless_value());
        closing.map(|closing| closing.is_none()).map_err(|halt| self.stuck(halt))
    }

    /// Takes the object's next key, unescaped. If there is none, it is closed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn key(&mut self) -> Result<Option<Lent<'a, '_>>, Error> {
        match shortcut!(self.key()) {
            Some(event) if event.kind == EventKind::Key => Ok(Some(self.unescaped(event))),
            Some(_) => Ok(None),
            None => self.key_slowly(),
        }
    }

    #[cold]
    #[inline(never)]
    fn key_slowly(&mut self) -> Result<Option<Lent<'a, '_>>, Error> {
        let event = match self.retry(Need::Token, shortcuts::key) {
            Some(event) => event,
            None if self.has_failed() => return Ok(None),
            None => self.key_or_close().map_err(|halt| self.stuck(halt))?,
        };
        Ok((event.kind == EventKind::Key).then(|| self.unescaped(event)))
    }

    /// Takes the object's next key or its closing bracket, first skipping a value that is unread.
    pub(super) fn key_or_close(&mut self) -> Result<RawEvent, Halt> {
        loop {
            match self.take_unless_value()? {
                Some(event) => return Ok(event),
                None => self.skip()?,
            };
        }
    }

    #[inline(never)]
    fn take_unless_value(&mut self) -> Result<Option<RawEvent>, Halt> {
        self.take_if(|next| !matches!(next, Next::Value(_)))
    }

    /// Has the last word on a value that a caller has read, or failed to with its `own` error.
    /// That gets its place, but an error of the input comes first. What is unread is checked.
    #[inline]
    pub fn conclude(&mut self, own: Option<&mut Error>) -> Result<(), Error> {
        match own {
            Some(own) if !self.has_failed() => {
                self.locate(own);
                Ok(())
            }
            _ => self.pass_unread().map_err(|halt| self.stuck(halt)),
        }
    }

    /// Gets ready to go on after [`Self::conclude`] has given an error for the value at `depth`.
    #[cold]
    pub fn go_on_after(&mut self, error: Error, depth: usize) -> Error {
        if self.has_failed() {
            return self.take_error();
        }
        if self.depth() == depth && self.grammar.stack.expects_value() && !self.grammar.is_behind()
        {
            // The caller failed without reading. Whatever halts the skip, the next step meets it.
            let _ = self.skip();
        }
        error.survivable()
    }
}

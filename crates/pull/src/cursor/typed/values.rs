//! Typed steps for numbers and words, and for values of any kind.
//!
//! A step that answers `None` has met something else, and [`Typed::instead`] says what.

use jsonrill_lexer::__private::{
    Expect, First, NumberEnd, Numeric, Scanned, bool_at, checked_number, everyday_numeric_at,
    integer_at, null_at, number_end, numeric, rare_numeric_at, short_integer_at,
};
use jsonrill_lexer::Number;

use super::{Typed, no_value};
use crate::cursor::{AnyCursor, Halt, Held, Lent};
use crate::error::Error;
use crate::event::{Event, Kind};
use crate::grammar::{EventKind, Next, RawEvent, shortcuts};

impl<'de> Typed<'_, '_, 'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn first_byte(&self) -> Option<u8> {
        self.bytes().get(self.pos()).copied()
    }

    /// Takes a token that has been found whole and valid at `pos`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take<T>(&mut self, token: Option<Scanned<T>>) -> Option<T> {
        let Scanned { value, end } = token?;
        self.move_to(end);
        Some(value)
    }

    /// As [`Self::take`], for a token that the excerpt's end may have cut.
    #[inline(always)]
    fn take_patiently<T>(
        &mut self,
        scan: impl Fn(&[u8], usize) -> Option<Scanned<T>>,
    ) -> Option<T> {
        self.first_byte()?;
        let token = self.patiently(Expect::Value, |view, at| scan(view.bytes, at));
        self.take(token)
    }

    /// The kind of value that comes next. Takes nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn kind(&mut self) -> Result<Kind, Error> {
        self.first_byte().and_then(Kind::starting_with).map_or_else(|| self.kind_slowly(), Ok)
    }

    #[cold]
    fn kind_slowly(&mut self) -> Result<Kind, Error> {
        let next = self.try_by_cursor(AnyCursor::peek);
        if let Next::Value(kind) = next? { Ok(kind) } else { Err(no_value()) }
    }

    /// Takes the value if it is `null`, and answers whether it was.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn null_if_there(&mut self) -> Result<bool, Error> {
        match self.first_byte() {
            Some(byte) if !First::Null.starts_with(byte) => Ok(false),
            _ => Ok(self.take(null_at(self.bytes(), self.pos())).is_some() || self.null_slowly()?),
        }
    }

    #[cold]
    fn null_slowly(&mut self) -> Result<bool, Error> {
        Ok(self.kind()? == Kind::Null
            && (self.null().is_some() || self.instead().map(|_| false)?))
    }

    pub fn null(&mut self) -> Option<()> {
        self.take_patiently(null_at).or_else(|| self.token_of(&[EventKind::Null]).map(drop))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bool(&mut self) -> Option<bool> {
        self.take(bool_at(self.bytes(), self.pos())).or_else(|| self.bool_slowly())
    }

    #[cold]
    fn bool_slowly(&mut self) -> Option<bool> {
        use EventKind::{False, True};
        self.take_patiently(bool_at).or_else(|| Some(self.token_of(&[True, False])?.kind == True))
    }

    /// Takes the value if it is an integer of up to 15 digits. `None` says nothing of the value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn short_integer(&mut self) -> Option<Numeric> {
        self.take(short_integer_at(self.bytes(), self.pos()))
    }

    /// Takes a number that is likely to be an integer. `None` also if no [`Numeric`] holds it.
    pub fn integer(&mut self) -> Option<Numeric> {
        self.plain_integer().or_else(|| self.numeric_slowly())
    }

    /// As [`Self::short_integer`], for up to 19 digits. It leaves `-0`, and all below `i64::MIN`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn plain_integer(&mut self) -> Option<Numeric> {
        self.take(integer_at(self.bytes(), self.pos()))
    }

    /// As [`Self::integer`], for a number that is likely to be a float.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn float(&mut self) -> Option<Numeric> {
        self.take(everyday_numeric_at(self.bytes(), self.pos())).or_else(|| self.numeric_slowly())
    }

    #[cold]
    fn numeric_slowly(&mut self) -> Option<Numeric> {
        self.take_patiently(rare_numeric_at).or_else(|| numeric(self.number_by_cursor()?).ok())
    }

    /// Takes a number as it was written.
    pub fn number(&mut self) -> Option<Number<'_>> {
        let start = self.pos();
        let Some(NumberEnd { end, notation }) = number_end(self.bytes(), start) else {
            return self.number_by_cursor();
        };
        self.move_to(end);
        Some(checked_number(self.excerpt.lend(start..end).as_str(), notation))
    }

    fn number_by_cursor(&mut self) -> Option<Number<'_>> {
        let token = self.token_of(&[EventKind::Integer, EventKind::Float])?;
        Some(checked_number(self.unescaped(token).as_str(), token.notation()))
    }

    /// Takes a value of any kind, and gives its exact text.
    pub fn raw(&mut self) -> Result<Lent<'de, '_>, Error> {
        self.kind()?;
        self.try_by_cursor(|cursor| cursor.capturing().value())?;
        self.settle();
        let end = self.cursor.window.pos();
        let text = self.cursor.capturing().take_text();
        Ok(self.copy.map_or(text, |copy| Lent::Input(&copy[end - text.as_str().len()..end])))
    }

    /// Has the cursor take a value's first token. `None` unless it is of one of these kinds.
    #[cold]
    pub(super) fn token_of(&mut self, kinds: &[EventKind]) -> Option<RawEvent> {
        let taken = self.try_by_cursor(|cursor| {
            let depth = cursor.depth();
            let token = match cursor.shortcut(shortcuts::value) {
                None => cursor.take_if(|next| matches!(next, Next::Value(_)))?,
                token => token,
            };
            if token.is_some_and(|token| !kinds.contains(&token.kind)) {
                cursor.abandon(depth);
            }
            Ok(token)
        });
        self.met = taken.ok().flatten();
        self.met.filter(|token| kinds.contains(&token.kind))
    }

    /// After a step has answered `None`: how the value starts, or why there is none.
    #[cold]
    pub fn instead(&mut self) -> Result<Event<'_>, Error> {
        self.settle();
        if self.cursor.has_failed() {
            return Err(self.cursor.stuck(Halt::Failed(Held)));
        }
        self.met.and_then(|token| self.cursor.event(token)).ok_or_else(no_value)
    }
}

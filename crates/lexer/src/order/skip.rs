//! The shortcut that passes a whole value, or as much of one as is valid and at hand.

use super::shortcut::{InArray, InObject, View};
use super::{Bracket, Expect};
use crate::whole::{number_end, string_end, word_end};

/// Open containers, one bit each under a marker bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Nest(u64);

impl Nest {
    pub const EMPTY: Self = Self(1);
    pub(super) const CAPACITY: usize = 63;

    #[inline(always)]
    pub fn with(self, container: Bracket) -> Self {
        Self(self.0 << 1 | u64::from(container == Bracket::Curly))
    }

    /// The containers, outermost first.
    #[inline(always)]
    pub fn brackets(self) -> impl Iterator<Item = Bracket> {
        (0..self.0.ilog2()).rev().map(move |steps| self.container(steps))
    }

    #[inline(always)]
    fn without_innermost(self) -> Self {
        Self(self.0 >> 1)
    }

    /// The container that is `steps` outside the innermost.
    #[inline(always)]
    fn container(self, steps: u32) -> Bracket {
        if self.0 >> steps & 1 == 1 { Bracket::Curly } else { Bracket::Square }
    }
}

/// How far a skip has got.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Skipped {
    pub pos: usize,
    /// The containers that are still open.
    pub nest: Nest,
    /// `None` means that a value has just ended.
    pub expect: Option<Expect>,
}

impl View<'_> {
    /// Goes as far as it can through the value that must start at `pos`, and on through the rest of
    /// `nest`. At most `room` containers may be open at once, those included.
    #[inline(always)]
    pub fn skip(self, pos: usize, nest: Nest, room: usize) -> Skipped {
        let mut skipped = Skipped { pos, nest, expect: Some(Expect::Value) };
        skipped.go(self, room);
        skipped
    }

    /// The index past the string, number or word that starts `at`, with the byte `first`.
    #[inline(always)]
    pub fn scalar_end(self, at: usize, first: u8) -> Option<usize> {
        match first {
            b'"' => Some(string_end(self.bytes, at + 1)?.quote + 1),
            b't' => word_end(self.bytes, at, b"true"),
            b'f' => word_end(self.bytes, at, b"false"),
            b'n' => word_end(self.bytes, at, b"null"),
            _ => Some(number_end(self.bytes, at)?.end),
        }
    }
}

impl Skipped {
    /// Before a value that starts at `pos`.
    #[inline(always)]
    pub fn nothing(pos: usize) -> Self {
        Self { pos, nest: Nest::EMPTY, expect: Some(Expect::Value) }
    }

    /// What must come next. `End` once the value is whole.
    #[inline(always)]
    pub fn next(self) -> Expect {
        let innermost = (self.nest != Nest::EMPTY).then(|| self.nest.container(0));
        self.expect.unwrap_or(Expect::after_value(innermost))
    }

    /// Goes on to the start of the next value, from where [`View::skip`] can take over, or else as
    /// far as it can.
    pub fn up_to_value(mut self, view: View<'_>) -> Self {
        loop {
            let (pos, is_closed) = match self.next() {
                Expect::Value | Expect::End => return self,
                next if self.nest.container(0) == Bracket::Square => match view
                    .in_array(self.pos, next)
                {
                    Some(InArray::FirstElement { at } | InArray::NextElement { at }) => (at, false),
                    Some(InArray::Close { at }) => (at + 1, true),
                    None => return self,
                },
                next => match view.in_object(self.pos, next) {
                    Some(InObject::Key { colon_end, .. }) => (colon_end, false),
                    Some(InObject::Close { at }) => (at + 1, true),
                    None => return self,
                },
            };
            self = match is_closed {
                true => Self { pos, nest: self.nest.without_innermost(), expect: None },
                false => Self { pos, nest: self.nest, expect: Some(Expect::Value) },
            };
        }
    }

    /// Keeps itself up to date token by token, and answers `None` at the first obstacle.
    #[inline(always)]
    fn go(&mut self, view: View<'_>, room: usize) -> Option<()> {
        let bytes = view.bytes;
        let full = 1 << room.min(Nest::CAPACITY);
        let mut value = view.find(self.pos).filter(|found| found.at == self.pos)?;
        loop {
            let mut container = None;
            self.pos = match value.byte {
                b'[' | b'{' if self.nest.0 < full => {
                    container =
                        Some(if value.byte == b'[' { Bracket::Square } else { Bracket::Curly });
                    value.at + 1
                }
                _ => view.scalar_end(value.at, value.byte)?,
            };
            self.expect = None;
            let mut next = None;
            if let Some(container) = container {
                self.nest = self.nest.with(container);
                self.expect = Some(Expect::first_in(container));
                // In ASCII, each closing bracket is two after its opening one.
                next = Some(view.find(self.pos)?).filter(|first| first.byte != value.byte + 2);
            }
            value = loop {
                if let Some(next) = next {
                    break next;
                }
                if self.nest.0 == Nest::EMPTY.0 {
                    return Some(());
                }
                let found = view.find(self.pos)?;
                match (self.nest.container(0), found.byte) {
                    (_, b',') => next = Some(view.find(found.at + 1)?),
                    (Bracket::Square, b']') | (Bracket::Curly, b'}') => {
                        *self = Self {
                            pos: found.at + 1,
                            nest: self.nest.without_innermost(),
                            expect: None,
                        };
                    }
                    _ => return None,
                }
            };
            if self.nest.container(0) == Bracket::Curly {
                let start = (value.byte == b'"').then_some(value.at + 1)?;
                let key = string_end(bytes, start)?;
                self.pos = view.colon_end(key.quote + 1)?;
                self.expect = Some(Expect::Value);
                value = view.find(self.pos)?;
            }
        }
    }
}

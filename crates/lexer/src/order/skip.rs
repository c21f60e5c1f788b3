//! The shortcut that passes a whole value, or as much of one as is valid and at hand.

use super::shortcut::{InArray, InObject, View};
use super::{Bracket, Expect};
use crate::first::First;
use crate::whole::{bool_at, null_at, number_end, string_end};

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

    /// The container that is `steps` outside the innermost.
    #[inline(always)]
    fn container(self, steps: u32) -> Bracket {
        if self.0 >> steps & 1 == 1 { Bracket::Curly } else { Bracket::Square }
    }

    #[inline(always)]
    fn innermost(self) -> Option<Bracket> {
        (self != Self::EMPTY).then(|| self.container(0))
    }
}

/// How far a skip has got.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Skipped {
    pub pos: usize,
    /// The containers that are still open.
    pub nest: Nest,
    /// `End` once the value is whole.
    pub expect: Expect,
}

impl View<'_> {
    /// Goes on `from` there as far as it can, up to the end of the outermost value. At most `room`
    /// containers may be open at once, those that are open already included.
    #[inline(always)]
    pub fn skip(self, mut from: Skipped, room: usize) -> Skipped {
        from.go(self, 1 << room.min(Nest::CAPACITY));
        from
    }

    /// The index past the string, number or word that starts `at`, with the byte `first`.
    #[inline(always)]
    pub fn scalar_end(self, at: usize, first: u8) -> Option<usize> {
        // The commonest kinds are told first, which a CPU predicts better than a table of jumps.
        if First::String.starts_with(first) {
            return Some(string_end(self.bytes, at + 1)?.quote + 1);
        }
        if First::Number.starts_with(first) {
            return Some(number_end(self.bytes, at)?.end);
        }
        null_at(self.bytes, at)
            .map(|null| null.end)
            .or(bool_at(self.bytes, at).map(|word| word.end))
    }
}

impl Skipped {
    /// Before a value that starts at `pos`.
    #[inline(always)]
    pub fn nothing(pos: usize) -> Self {
        Self { pos, nest: Nest::EMPTY, expect: Expect::Value }
    }

    /// Keeps itself up to date token by token, and returns at the first that it cannot pass. A nest
    /// of `full` or more has no room for another container.
    #[inline(always)]
    fn go(&mut self, view: View<'_>, full: u64) -> Option<()> {
        if self.expect == Expect::Value {
            self.value(
                view,
                *view.bytes.get(self.pos)?,
                full,
                Expect::after_value(self.nest.innermost()),
            )?;
        }
        loop {
            match self.expect {
                Expect::FirstKey | Expect::AfterMember => self.members(view, full)?,
                _ => self.elements(view, full)?,
            }
        }
    }

    /// Goes on until a container opens or closes. Each kind has its own loop, which the CPU can
    /// predict apart from the other.
    #[inline(always)]
    fn members(&mut self, view: View<'_>, full: u64) -> Option<()> {
        let mut found = view.in_object(self.pos, self.expect)?;
        while let InObject::Key { first, .. } = found {
            (self.pos, self.expect) = (first.at, Expect::Value);
            self.value(view, first.byte, full, Expect::AfterMember)?;
            if self.expect != Expect::AfterMember {
                return Some(());
            }
            found = view.in_object(self.pos, Expect::AfterMember)?;
        }
        if let InObject::Close { at } = found {
            self.close(at);
        }
        Some(())
    }

    #[inline(always)]
    fn elements(&mut self, view: View<'_>, full: u64) -> Option<()> {
        let mut found = view.in_array(self.pos, self.expect)?;
        while let InArray::FirstElement { at } | InArray::NextElement { at } = found {
            (self.pos, self.expect) = (at, Expect::Value);
            self.value(view, *view.bytes.get(at)?, full, Expect::AfterElement)?;
            if self.expect != Expect::AfterElement {
                return Some(());
            }
            found = view.in_array(self.pos, Expect::AfterElement)?;
        }
        if let InArray::Close { at } = found {
            self.close(at);
        }
        Some(())
    }

    /// Passes a scalar, which `after` follows, or opens a container.
    #[inline(always)]
    fn value(&mut self, view: View<'_>, first: u8, full: u64, after: Expect) -> Option<()> {
        let Some(container) = Bracket::opened_by(first) else {
            (self.pos, self.expect) = (view.scalar_end(self.pos, first)?, after);
            return Some(());
        };
        let nest = (self.nest.0 < full).then(|| self.nest.with(container))?;
        *self = Self { pos: self.pos + 1, nest, expect: Expect::first_in(container) };
        Some(())
    }

    #[inline(always)]
    fn close(&mut self, at: usize) {
        let nest = Nest(self.nest.0 >> 1);
        *self = Self { pos: at + 1, nest, expect: Expect::after_value(nest.innermost()) };
    }
}

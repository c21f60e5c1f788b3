//! Reads a value that is still growing as a type, showing nothing that will be taken back.
//!
//! The unfinished values form one chain from the root. If a type cannot take one of them yet, that
//! is left out: an element at once, and a member by starting over, since its key is out by then.

mod elements;
mod members;
mod open;
mod tagged;

use core::cell::Cell;

use open::Open;
use serde::de::{Deserialize, DeserializeSeed, Error as _};

use super::deserializer::Nested;
use super::{Depth, DeserializeError as Error};
use crate::partial::Partial;
use crate::value::Value;

pub(crate) fn read_partial<'de, T: Deserialize<'de>>(
    partial: Option<Partial<'de>>,
) -> Result<Option<T>, Error> {
    let Some(partial) = partial else { return Ok(None) };
    if partial.open_count == 0 {
        return T::deserialize(partial.value).map(Some);
    }
    let mut shown_count = partial.open_count;
    loop {
        let attempt = Attempt { partial, shown_count, setback: Cell::new(None) };
        let result = attempt.read_open(core::marker::PhantomData, partial.value, Depth::default());
        match attempt.setback.get() {
            None | Some(Setback::Misfit) => return result.map(Some),
            Some(Setback::TooEarly) => return Ok(None),
            Some(Setback::MemberTooEarly(depth)) => shown_count = depth.count(),
        }
    }
}

/// One try at reading the value. Types may swallow or replace errors, so setbacks are noted here.
struct Attempt<'de> {
    partial: Partial<'de>,
    /// How many of the unfinished values are shown, from the root on.
    shown_count: usize,
    setback: Cell<Option<Setback>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Setback {
    /// A type cannot take an unfinished value yet.
    TooEarly,
    /// That value is a member's, and lies at this depth.
    MemberTooEarly(Depth),
    /// A finished value does not fit.
    Misfit,
}

impl<'de> Attempt<'de> {
    /// Notes a setback, unless there has been one further in.
    fn note(&self, setback: Setback) {
        self.setback.set(self.setback.get().or(Some(setback)));
    }

    /// Reads an unfinished value. It succeeds only if there has been no setback.
    fn read_open<D: DeserializeSeed<'de>>(
        &self,
        seed: D,
        value: &'de Value,
        depth: Depth,
    ) -> Result<D::Value, Error> {
        match seed.deserialize(Open { value, depth, attempt: self, taken_tag: None }) {
            // The type has swallowed an error and put something in its place, which would change.
            Ok(_) if self.setback.get().is_some() => {
                if self.setback.get() == Some(Setback::Misfit) {
                    self.setback.set(Some(Setback::TooEarly));
                }
                Err(too_early())
            }
            result => result.inspect_err(|_| self.note(Setback::TooEarly)),
        }
    }

    fn read_finished<D: DeserializeSeed<'de>>(
        &self,
        seed: D,
        value: &'de Value,
        depth: Depth,
    ) -> Result<D::Value, Error> {
        seed.deserialize(Nested { value, depth }).inspect_err(|_| self.note(Setback::Misfit))
    }
}

fn too_early() -> Error {
    Error::custom("the value is not whole yet")
}

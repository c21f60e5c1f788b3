//! The one `serde::Deserializer`, which drives a cursor of the pull layer.
//!
//! A `Deserialize` may swallow errors and try again, so two rules hold:
//!
//! - An error of the input stays held in the cursor. Sequences and maps then answer "no more", and
//!   [`settle`] reports it whatever value results.
//! - A type error takes the whole offending value. What is left of a container is passed by the
//!   next step, so an error that nobody swallows is reported without waiting for more input.

mod access;
mod key;
mod number;
mod serde_json;
mod value;

use jsonrill_pull::__private::{Cursor, Halt, Lent, Supply};
use serde::de::{DeserializeSeed, Visitor};
pub(crate) use value::Value;

use crate::error::Error;

/// Decodes the value that has been announced.
#[inline]
pub(crate) fn decode<'de, S: Supply<'de>, D: DeserializeSeed<'de>>(
    cursor: &mut Cursor<'de, S>,
    seed: D,
) -> Result<D::Value, Error> {
    let value = seed.deserialize(Value(cursor));
    settle(cursor, value)
}

/// Decodes a document's value.
#[inline]
pub(crate) fn decode_document<'de, S: Supply<'de>, D: DeserializeSeed<'de>>(
    cursor: &mut Cursor<'de, S>,
    seed: D,
) -> Result<D::Value, Error> {
    cursor.peek().map_err(|halt| halted(cursor, halt))?;
    decode(cursor, seed)
}

/// Has the last word on what a `Deserialize` returned.
#[inline]
pub(crate) fn settle<'de, S: Supply<'de>, T>(
    cursor: &mut Cursor<'de, S>,
    mut result: Result<T, Error>,
) -> Result<T, Error> {
    let verdict = match result {
        Ok(_) => pass_unread(cursor),
        Err(_) if cursor.has_failed() => Err(Error(cursor.held_error())),
        Err(error) => return Err(Error(cursor.locate(error.0))),
    };
    if let Err(error) = verdict {
        result = Err(error);
    }
    result
}

/// Passes a value that a `Deserialize` has left unread, or half read.
#[inline]
pub(crate) fn pass_unread<'de, S: Supply<'de>>(cursor: &mut Cursor<'de, S>) -> Result<(), Error> {
    cursor.catch_up().map_err(|halt| halted(cursor, halt))?;
    if cursor.is_value_due() {
        cursor.skip().map_err(|halt| halted(cursor, halt))?;
    }
    Ok(())
}

/// The error for a step that did not finish. It stays held.
#[cold]
#[inline(never)]
pub(crate) fn halted<S>(cursor: &mut Cursor<'_, S>, halt: Halt) -> Error {
    if halt == Halt::Dry {
        // Only an attempt in place runs dry.
        cursor.spoil_attempt();
    }
    // Derived code cannot carry on after `WouldBlock`.
    Error(cursor.escalate(cursor.held_error()))
}

#[inline(always)]
fn visit_text<'de, V: Visitor<'de>>(text: Lent<'de, '_>, visitor: V) -> Result<V::Value, Error> {
    match text {
        Lent::Input(text) => visitor.visit_borrowed_str(text),
        Lent::Transient(text) => visitor.visit_str(text),
    }
}

#[inline]
fn visit_bytes<'de, V: Visitor<'de>>(text: Lent<'de, '_>, visitor: V) -> Result<V::Value, Error> {
    match text {
        Lent::Input(text) => visitor.visit_borrowed_bytes(text.as_bytes()),
        Lent::Transient(text) => visitor.visit_bytes(text.as_bytes()),
    }
}

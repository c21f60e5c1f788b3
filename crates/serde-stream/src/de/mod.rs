//! The one `serde::Deserializer`, which asks a cursor of the pull layer for whole steps.

mod access;
mod key;
mod next_value;
mod number;
mod serde_json;

use std::marker::PhantomData;

use jsonrill_pull::__private::{ChunkCursor, Cursor, Lent, ReadItem};
use jsonrill_pull::Source;
pub(crate) use next_value::NextValue;
use serde::de::{DeserializeOwned, DeserializeSeed, Visitor};

use crate::error::Error;

/// Decodes the value that comes next, which must be there.
#[inline]
pub(crate) fn decode<'de, S: Source<'de>, D: DeserializeSeed<'de>>(
    cursor: &mut Cursor<'de, S>,
    seed: D,
) -> Result<D::Value, Error> {
    cursor.kind()?;
    let mut result = seed.deserialize(NextValue(cursor));
    if let Err(error) = cursor.conclude(result.as_mut().err().map(|error| &mut error.0)) {
        result = Err(error.into());
    }
    result
}

/// Decodes each item as a `T`.
pub(crate) struct As<T>(PhantomData<fn() -> T>);

impl<T> As<T> {
    pub(crate) const fn new() -> Self {
        Self(PhantomData)
    }
}

impl<T: DeserializeOwned> ReadItem for As<T> {
    type Value = T;
    type Error = Error;

    #[inline(always)]
    fn read(&mut self, cursor: &mut ChunkCursor<'_>) -> Result<T, Error> {
        T::deserialize(NextValue(cursor))
    }

    fn unwrap_error(error: Error) -> jsonrill_pull::Error {
        error.0
    }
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

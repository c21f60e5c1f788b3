//! The one `serde::Deserializer`, which asks a cursor of the pull layer for whole steps.

mod access;
mod fragments;
mod key;
mod next_value;
mod number;
mod serde_json;

use std::marker::PhantomData;
use std::ops::Range;

use jsonrill_pull::__private::{ChunkCursor, Cursor, Lent, TakeMatch};
use jsonrill_pull::{Source, Step};
pub(crate) use next_value::NextValue;
use serde::de::{DeserializeOwned, DeserializeSeed, Visitor};

use crate::error::{Error, Result};
use crate::streamed::failure::Lookout;

/// What serde tells of a type, and of its fields or variants.
type Name = &'static str;
type Names = &'static [Name];

/// The stack that serde's recursion is given, where we make one for it.
pub(crate) fn stack_len(max_depth: usize) -> usize {
    const BASE_LEN: usize = 1 << 20;
    const LEN_PER_LEVEL: usize = 16 << 10;
    max_depth.saturating_mul(LEN_PER_LEVEL).saturating_add(BASE_LEN)
}

/// Decodes the value that comes next, which must be there.
#[inline]
pub(crate) fn decode<'de, S: Source<'de>, D: DeserializeSeed<'de>>(
    cursor: &mut Cursor<'de, S>,
    seed: D,
) -> Result<D::Value> {
    cursor.kind()?;
    let lookout = Lookout::begin();
    let mut result = seed.deserialize(NextValue(cursor));
    lookout.end(&mut result);
    if let Err(error) = cursor.conclude(result.as_mut().err().map(|error| &mut error.0)) {
        result = Err(error.into());
    }
    result
}

/// Has `read` take the value that has been found as an item, perhaps at a second try.
#[inline(always)]
pub(crate) fn item<T>(
    cursor: &mut ChunkCursor<'_>,
    span: &mut Range<u64>,
    mut read: impl FnMut(&mut ChunkCursor<'_>) -> Result<T>,
) -> Option<Result<T>> {
    cursor.item(
        span,
        #[inline(always)]
        |cursor| {
            let lookout = Lookout::begin();
            let mut result = read(cursor);
            lookout.end(&mut result);
            result
        },
        |error| error.0,
    )
}

/// Decodes each item as a `T`.
pub(crate) struct As<T>(PhantomData<fn() -> T>);

impl<T: DeserializeOwned> As<T> {
    pub(crate) const fn new() -> Self {
        Self(PhantomData)
    }

    /// Decodes whichever value comes next.
    pub(crate) fn next(cursor: &mut ChunkCursor<'_>) -> Result<Step<T>> {
        let item = match cursor.next_unbegun_value()? {
            Step::Ready(()) => Self::new().take(cursor, &mut (0..0)).transpose()?,
            Step::End => return Ok(Step::End),
            Step::NeedMore => None,
        };
        if item.is_none() && cursor.has_failed() {
            return Err(cursor.take_error().into());
        }
        Ok(item.map_or(Step::NeedMore, Step::Ready))
    }
}

impl<T: DeserializeOwned> TakeMatch for As<T> {
    type Value = T;
    type Error = Error;

    const TAKES_ITEMS: bool = true;

    #[inline(always)]
    fn take(&mut self, cursor: &mut ChunkCursor<'_>, span: &mut Range<u64>) -> Option<Result<T>> {
        item(cursor, span, |cursor| T::deserialize(NextValue(cursor)))
    }
}

#[inline(always)]
fn visit_text<'de, V: Visitor<'de>>(text: Lent<'de, '_>, visitor: V) -> Result<V::Value> {
    match text {
        Lent::Input(text) => visitor.visit_borrowed_str(text),
        Lent::Transient(text) => visitor.visit_str(text),
    }
}

#[inline]
fn visit_bytes<'de, V: Visitor<'de>>(text: Lent<'de, '_>, visitor: V) -> Result<V::Value> {
    match text {
        Lent::Input(text) => visitor.visit_borrowed_bytes(text.as_bytes()),
        Lent::Transient(text) => visitor.visit_bytes(text.as_bytes()),
    }
}

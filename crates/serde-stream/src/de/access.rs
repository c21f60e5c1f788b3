//! Hands out the contents of arrays, objects and enums.

use jsonrill_pull::__private::Cursor;
use jsonrill_pull::{Container, Source};
use serde::de::{self, DeserializeSeed, Deserializer as _, Error as _, Visitor};

use super::key::Key;
use super::{Names, NextValue};
use crate::error::{Error, Result};

/// Finishes a container whose contents lie at `depth`, once its visitor has returned.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn close<'de, S: Source<'de>, T>(
    cursor: &mut Cursor<'de, S>,
    depth: usize,
    container: Container,
    mut result: Result<T>,
) -> Result<T> {
    match &mut result {
        Ok(_) if cursor.depth() < depth => {}
        Ok(_) => {
            if let Err(error) = expect_end(cursor, depth, container) {
                result = Err(error);
            }
        }
        Err(error) => give_up(cursor, depth, error),
    }
    result
}

/// Closes a container whose visitor wants no more of it, as that of a tuple does.
#[cfg_attr(not(debug_assertions), inline(always))]
fn expect_end<'de, S: Source<'de>>(
    cursor: &mut Cursor<'de, S>,
    depth: usize,
    container: Container,
) -> Result<()> {
    let has_more =
        if container == Container::Array { cursor.element()? } else { cursor.key()?.is_some() };
    if has_more { Err(refuse_surplus(cursor, depth, container)) } else { Ok(()) }
}

#[cold]
#[inline(never)]
fn refuse_surplus<'de, S: Source<'de>>(
    cursor: &mut Cursor<'de, S>,
    depth: usize,
    container: Container,
) -> Error {
    let mut error = Error::custom("the object has more members than expected");
    if container == Container::Array {
        error = Error::custom("the array has more elements than expected");
        cursor.locate_next(&mut error.0);
    }
    give_up(cursor, depth, &mut error);
    error
}

#[cold]
#[inline(never)]
fn give_up<'de, S: Source<'de>>(cursor: &mut Cursor<'de, S>, depth: usize, error: &mut Error) {
    cursor.locate(&mut error.0);
    cursor.abandon(depth - 1);
}

/// The elements or members of the container that has just been opened.
pub(super) struct Contents<'c, 'de, S> {
    cursor: &'c mut Cursor<'de, S>,
    is_open: bool,
}

impl<'c, 'de, S> Contents<'c, 'de, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(cursor: &'c mut Cursor<'de, S>) -> Self {
        Self { cursor, is_open: true }
    }
}

impl<'de, S: Source<'de>> de::SeqAccess<'de> for Contents<'_, 'de, S> {
    type Error = Error;

    /// Inlined, so that an element is not moved again just after it was written.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: de::Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(std::marker::PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<Option<D::Value>> {
        self.is_open = self.is_open && self.cursor.element()?;
        if self.is_open { NextValue(self.cursor).give_to(seed).map(Some) } else { Ok(None) }
    }
}

/// The elements of a struct that is written as an array. That is rare, so this one keeps its steps
/// out of line, where [`Contents`] would have a copy for each field.
pub(super) struct Fields<'c, 'de, S>(pub(super) Contents<'c, 'de, S>);

impl<'de, S: Source<'de>> de::SeqAccess<'de> for Fields<'_, 'de, S> {
    type Error = Error;

    #[inline(never)]
    fn next_element_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<Option<D::Value>> {
        self.0.next_element_seed(seed)
    }
}

impl<'de, S: Source<'de>> de::MapAccess<'de> for Contents<'_, 'de, S> {
    type Error = Error;

    #[inline]
    fn next_key_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<Option<D::Value>> {
        let key = if self.is_open { self.cursor.key()? } else { None };
        let Some(key) = key else {
            self.is_open = false;
            return Ok(None);
        };
        let result = seed.deserialize(Key(key)).map(Some);
        NextValue(self.cursor).placed(result)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<D::Value> {
        if self.is_open {
            NextValue(self.cursor).give_to(seed)
        } else {
            Err(Error::custom("a value was asked for past the object's end"))
        }
    }
}

/// An enum written as an object with one member.
pub(super) struct Variant<'c, 'de, S>(pub(super) &'c mut Cursor<'de, S>);

impl<'de, S: Source<'de>> de::EnumAccess<'de> for Variant<'_, 'de, S> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<D: DeserializeSeed<'de>>(self, seed: D) -> Result<(D::Value, Self)> {
        let no_variant =
            || Error::custom("invalid value: empty object, expected an enum's variant");
        let key = self.0.key()?.ok_or_else(no_variant)?;
        let variant = seed.deserialize(Key(key));
        Ok((NextValue(self.0).placed(variant)?, self))
    }
}

impl<'de, S: Source<'de>> de::VariantAccess<'de> for Variant<'_, 'de, S> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        de::Deserialize::deserialize(NextValue(self.0))
    }

    fn newtype_variant_seed<D: DeserializeSeed<'de>>(self, seed: D) -> Result<D::Value> {
        NextValue(self.0).give_to(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        NextValue(self.0).deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value> {
        NextValue(self.0).deserialize_struct("", fields, visitor)
    }
}

//! Hands out the elements and members of a value, and adds their place to any error.

use core::iter::Enumerate;
use core::slice;

use serde::de::{DeserializeSeed, Error as _, MapAccess, SeqAccess};

use super::deserializer::Nested;
use super::key::Key;
use super::{Depth, DeserializeError as Error};
use crate::value::{Array, Object, Value, object};

pub(super) struct Elements<'de> {
    rest: Enumerate<slice::Iter<'de, Value>>,
    depth: Depth,
}

impl<'de> Elements<'de> {
    pub(super) fn of(array: &'de Array, outside: Depth) -> Result<Self, Error> {
        Ok(Self { rest: array.iter().enumerate(), depth: outside.inside().map_err(Error::custom)? })
    }

    /// Checks that the visitor took them all.
    pub(super) fn end(mut self) -> Result<(), Error> {
        self.rest.next().map_or(Ok(()), |(index, _)| Err(surplus_element(index)))
    }
}

pub(super) fn surplus_element(index: usize) -> Error {
    Error::custom("the array has more elements than expected").in_element(index)
}

impl<'de> SeqAccess<'de> for Elements<'de> {
    type Error = Error;

    fn next_element_seed<D: DeserializeSeed<'de>>(
        &mut self,
        seed: D,
    ) -> Result<Option<D::Value>, Error> {
        let Some((index, value)) = self.rest.next() else { return Ok(None) };
        let element = seed.deserialize(Nested { value, depth: self.depth });
        element.map(Some).map_err(|error| error.in_element(index))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.rest.len())
    }
}

pub(super) struct Members<'de> {
    rest: object::Iter<'de>,
    /// The member whose key has been handed out, and its value not yet.
    current: Option<(&'de str, &'de Value)>,
    depth: Depth,
}

impl<'de> Members<'de> {
    pub(super) fn of(object: &'de Object, outside: Depth) -> Result<Self, Error> {
        Ok(Self {
            rest: object.iter(),
            current: None,
            depth: outside.inside().map_err(Error::custom)?,
        })
    }

    /// Checks that the visitor took them all.
    pub(super) fn end(mut self) -> Result<(), Error> {
        self.rest.next().map_or(Ok(()), |(key, _)| {
            Err(Error::custom("the object has more members than expected").in_member(key))
        })
    }
}

impl<'de> MapAccess<'de> for Members<'de> {
    type Error = Error;

    fn next_key_seed<D: DeserializeSeed<'de>>(
        &mut self,
        seed: D,
    ) -> Result<Option<D::Value>, Error> {
        self.current = self.rest.next();
        let Some((key, _)) = self.current else { return Ok(None) };
        seed.deserialize(Key(key)).map(Some).map_err(|error| error.in_member(key))
    }

    fn next_value_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<D::Value, Error> {
        let none = || Error::custom("a value was asked for where there is none");
        let (key, value) = self.current.take().ok_or_else(none)?;
        seed.deserialize(Nested { value, depth: self.depth }).map_err(|error| error.in_member(key))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.rest.len())
    }
}

//! Hands out the elements and members of a value, and adds their place to any error.

use core::iter::Enumerate;

use serde::de::{DeserializeSeed, Error as _, MapAccess, SeqAccess};

use super::deserializer::Nested;
use super::key::Key;
use super::{Depth, DeserializeError as Error};
use crate::tree::Tree;

pub(super) struct Elements<'de, T: Tree<'de>> {
    rest: Enumerate<T::Elements>,
    depth: Depth,
}

impl<'de, T: Tree<'de>> Elements<'de, T> {
    pub(super) fn of(elements: T::Elements, outside: Depth) -> Result<Self, Error> {
        Ok(Self { rest: elements.enumerate(), depth: outside.inside().map_err(Error::custom)? })
    }

    /// Checks that the visitor took them all.
    pub(super) fn end(mut self) -> Result<(), Error> {
        self.rest.next().map_or(Ok(()), |(index, _)| Err(surplus_element(index)))
    }
}

pub(super) fn surplus_element(index: usize) -> Error {
    Error::custom("the array has more elements than expected").in_element(index)
}

impl<'de, T: Tree<'de>> SeqAccess<'de> for Elements<'de, T> {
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

pub(super) struct Members<'de, T, I> {
    rest: I,
    /// The member whose key has been handed out, and its value not yet.
    current: Option<(&'de str, T)>,
    depth: Depth,
}

impl<'de, T: Tree<'de>, I: Iterator<Item = (&'de str, T)>> Members<'de, T, I> {
    pub(super) fn of(members: I, outside: Depth) -> Result<Self, Error> {
        Ok(Self { rest: members, current: None, depth: outside.inside().map_err(Error::custom)? })
    }

    /// Checks that the visitor took them all.
    pub(super) fn end(mut self) -> Result<(), Error> {
        self.rest.next().map_or(Ok(()), |(key, _)| {
            Err(Error::custom("the object has more members than expected").in_member(key))
        })
    }
}

impl<'de, T: Tree<'de>, I: Iterator<Item = (&'de str, T)>> MapAccess<'de> for Members<'de, T, I> {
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
        self.rest.size_hint().1
    }
}

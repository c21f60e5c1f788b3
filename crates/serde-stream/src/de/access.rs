//! Hands out the contents of arrays, objects and enums.

use core::marker::PhantomData;
use core::mem::ManuallyDrop;

use jsonrill_pull::__private::{NextElement, NextMember, Typed};
use jsonrill_pull::Container;
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer as _, Error as _, Visitor};

use super::key::Key;
use super::{Names, NextValue};
use crate::error::{Error, Result};

/// A container that has just been opened. If its visitor panics, the rest of it is passed, so that a
/// visitor around it which catches the panic goes on in its own container.
pub(super) struct Open<'t, 'c, 'a, 'de> {
    pub(super) typed: &'t mut Typed<'c, 'a, 'de>,
    /// The depth of its contents.
    depth: usize,
}

impl<'t, 'c, 'a, 'de> Open<'t, 'c, 'a, 'de> {
    #[inline(always)]
    pub(super) fn new(typed: &'t mut Typed<'c, 'a, 'de>) -> Self {
        Self { depth: typed.depth(), typed }
    }

    /// Finishes it, once its visitor has returned.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close<T>(self, container: Container, mut result: Result<T>) -> Result<T> {
        let Self { typed, depth } = &mut *ManuallyDrop::new(self);
        let depth = *depth;
        match result {
            Ok(_) if typed.depth() < depth => {}
            Ok(_) => {
                if let Err(error) = expect_end(typed, depth, container) {
                    result = Err(error);
                }
            }
            Err(error) => result = Err(give_up(typed, depth, error)),
        }
        result
    }
}

impl Drop for Open<'_, '_, '_, '_> {
    #[inline]
    fn drop(&mut self) {
        self.typed.abandon(self.depth - 1);
    }
}

/// Closes a container whose visitor wants no more of it, as that of a tuple does.
#[cfg_attr(not(debug_assertions), inline(always))]
fn expect_end(typed: &mut Typed<'_, '_, '_>, depth: usize, container: Container) -> Result<()> {
    let has_more = if container == Container::Array {
        typed.surplus_element()?
    } else {
        typed.surplus_key()?
    };
    if has_more { Err(refuse_surplus(typed, depth, container)) } else { Ok(()) }
}

#[cold]
fn refuse_surplus(typed: &mut Typed<'_, '_, '_>, depth: usize, container: Container) -> Error {
    let mut error = Error::custom("the object has more members than expected");
    if container == Container::Array {
        error = Error::custom("the array has more elements than expected");
        typed.locate_next(&mut error.0);
    }
    give_up(typed, depth, error)
}

#[cold]
fn give_up(typed: &mut Typed<'_, '_, '_>, depth: usize, mut error: Error) -> Error {
    typed.locate(&mut error.0);
    typed.abandon(depth - 1);
    error
}

/// The elements of the array that has just been opened.
pub(super) struct Elements<'t, 'c, 'a, 'de> {
    pub(super) typed: &'t mut Typed<'c, 'a, 'de>,
    pub(super) next: NextElement,
}

impl<'de> de::SeqAccess<'de> for Elements<'_, '_, '_, 'de> {
    type Error = Error;

    /// Inlined, so that an element is not moved again just after it was written.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<Option<D::Value>> {
        let has_element = self.typed.element(&mut self.next)?;
        if has_element { NextValue(self.typed).give_to(seed).map(Some) } else { Ok(None) }
    }
}

/// The elements of a struct that is written as an array. That is rare, so this one keeps its steps
/// out of line, where [`Elements`] would have a copy for each field.
pub(super) struct Fields<'t, 'c, 'a, 'de>(pub(super) Elements<'t, 'c, 'a, 'de>);

impl Fields<'_, '_, '_, '_> {
    fn has_element(&mut self) -> Result<bool> {
        Ok(self.0.typed.element(&mut self.0.next)?)
    }
}

impl<'de> de::SeqAccess<'de> for Fields<'_, '_, '_, 'de> {
    type Error = Error;

    #[cold]
    #[inline(never)]
    fn next_element_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<Option<D::Value>> {
        if self.has_element()? { NextValue(self.0.typed).give_to(seed).map(Some) } else { Ok(None) }
    }
}

/// The members of the object that has just been opened.
pub(super) struct Members<'t, 'c, 'a, 'de, const IS_STRUCT: bool> {
    pub(super) typed: &'t mut Typed<'c, 'a, 'de>,
    pub(super) next: &'t mut NextMember,
}

impl<'de, const IS_STRUCT: bool> de::MapAccess<'de> for Members<'_, '_, '_, 'de, IS_STRUCT> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<Option<D::Value>> {
        let Some(key) = self.typed.key::<IS_STRUCT>(self.next)? else { return Ok(None) };
        let result = seed.deserialize(Key(key)).map(Some);
        NextValue(self.typed).placed(result)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<D::Value> {
        let is_open = self.typed.begin_value(self.next);
        if is_open { NextValue(self.typed).give_to(seed) } else { Err(past_the_end()) }
    }
}

#[cold]
fn past_the_end() -> Error {
    Error::custom("a value was asked for past the object's end")
}

/// An enum written as an object with one member.
impl<'t, 'c, 'a, 'de> de::EnumAccess<'de> for Members<'t, 'c, 'a, 'de, false> {
    type Error = Error;
    type Variant = NextValue<'t, 'c, 'a, 'de>;

    fn variant_seed<D: DeserializeSeed<'de>>(
        mut self,
        seed: D,
    ) -> Result<(D::Value, Self::Variant)> {
        let no_variant =
            || Error::custom("invalid value: empty object, expected an enum's variant");
        let variant = de::MapAccess::next_key_seed(&mut self, seed)?.ok_or_else(no_variant)?;
        Ok((variant, NextValue(self.typed)))
    }
}

impl<'de> de::VariantAccess<'de> for NextValue<'_, '_, '_, 'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        Deserialize::deserialize(self)
    }

    fn newtype_variant_seed<D: DeserializeSeed<'de>>(self, seed: D) -> Result<D::Value> {
        self.give_to(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value> {
        self.deserialize_struct("", fields, visitor)
    }
}

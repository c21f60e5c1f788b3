//! Gives an open object to a `DeserializeTagged` enum, once its tag is whole.
//!
//! Of `{"type": "text", "text": "Once`, the enum gets `text` as its variant, and the other members as the
//! variant's content. That is read as any open object is, so what must wait elsewhere waits there too.

use serde::de::{DeserializeSeed, Deserializer, EnumAccess, VariantAccess, Visitor};

use super::open::{Inside, Open};
use super::too_early;
use crate::serde::{Depth, DeserializeError as Error};
use crate::value::Value;

/// The key of a tag that has been read.
pub(super) struct TakenTag<'a> {
    key: &'static str,
    /// A variant that holds just another tagged enum has both tags in one object.
    outer: Option<&'a Self>,
}

impl TakenTag<'_> {
    pub(super) fn covers(&self, key: &str) -> bool {
        self.key == key || self.outer.is_some_and(|outer| outer.covers(key))
    }
}

pub(super) struct OpenTagged<'a, 'de> {
    object: Open<'a, 'de>,
    tag: TakenTag<'a>,
    name: &'de Value,
    /// That of the name.
    depth: Depth,
}

impl<'a, 'de> OpenTagged<'a, 'de> {
    pub(super) fn of(object: Open<'a, 'de>, key: &'static str) -> Result<Self, Error> {
        let Value::Object(members) = object.value else { return Err(too_early()) };
        let Inside { depth, in_hand } = object.inside()?;
        let is_whole = members.place_of(key) != object.place_in_hand(in_hand);
        let is_taken = object.taken_tag.is_some_and(|outer| outer.covers(key));
        let name = members.get(key).filter(|_| is_whole && !is_taken).ok_or_else(too_early)?;
        Ok(Self { object, tag: TakenTag { key, outer: object.taken_tag }, name, depth })
    }

    fn content(&self) -> Open<'_, 'de> {
        Open { taken_tag: Some(&self.tag), ..self.object }
    }
}

impl<'de> EnumAccess<'de> for OpenTagged<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<D: DeserializeSeed<'de>>(self, seed: D) -> Result<(D::Value, Self), Error> {
        let variant = self.object.attempt.read_finished(seed, self.name, self.depth);
        Ok((variant.map_err(|error| error.in_member(self.tag.key))?, self))
    }
}

impl<'de> VariantAccess<'de> for OpenTagged<'_, 'de> {
    type Error = Error;

    /// As in serde's derive, it takes any members.
    fn unit_variant(self) -> Result<(), Error> {
        Ok(())
    }

    fn newtype_variant_seed<D: DeserializeSeed<'de>>(self, seed: D) -> Result<D::Value, Error> {
        seed.deserialize(self.content())
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.content().deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.content().deserialize_struct("", fields, visitor)
    }
}

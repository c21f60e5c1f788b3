//! Hands out the members of an open object, also as an enum's variant.

use core::cell::Cell;
use core::iter::Enumerate;
use core::marker::PhantomData;

use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, VariantAccess, Visitor,
};

use super::open::{InHand, Inside, Open};
use super::tagged::TakenTag;
use super::{Attempt, Setback, too_early};
use crate::serde::key::Key;
use crate::serde::{Depth, DeserializeError as Error};
use crate::value::{Object, Value, object};

/// What the type has asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Asked {
    /// A struct, or an enum.
    Fields,
    /// A map, or a struct with a `flatten` field.
    Map,
}

pub(super) struct OpenMembers<'a, 'de> {
    rest: Enumerate<object::Iter<'de>>,
    /// The member whose key has been handed out, and its value not yet.
    current: Option<Member<'de>>,
    place_in_hand: Option<usize>,
    in_hand: InHand,
    asked: Asked,
    taken_tag: Option<&'a TakenTag<'a>>,
    depth: Depth,
    attempt: &'a Attempt<'de>,
}

#[derive(Clone, Copy)]
struct Member<'de> {
    key: &'de str,
    value: &'de Value,
    is_finished: bool,
}

impl<'a, 'de> OpenMembers<'a, 'de> {
    pub(super) fn of(
        object: &'de Object,
        open: Open<'a, 'de>,
        asked: Asked,
    ) -> Result<Self, Error> {
        let (Inside { depth, in_hand }, Open { attempt, taken_tag, .. }) = (open.inside()?, open);
        let (rest, place_in_hand) = (object.iter().enumerate(), open.place_in_hand(in_hand));
        Ok(Self { rest, current: None, place_in_hand, in_hand, asked, taken_tag, depth, attempt })
    }

    fn next_member(&mut self) -> Option<Member<'de>> {
        self.rest.find_map(|(place, (key, value))| {
            let is_finished = Some(place) != self.place_in_hand;
            let is_tag = self.taken_tag.is_some_and(|tag| tag.covers(key));
            let is_shown = !is_tag && (is_finished || self.in_hand == InHand::Shown);
            is_shown.then_some(Member { key, value, is_finished })
        })
    }

    /// Notes that the type has refused a member's key or value, and gives the error its place.
    fn refused(&self, member: Member<'de>, error: Error) -> Error {
        match self.attempt.setback.get() {
            None | Some(Setback::TooEarly) if !member.is_finished => {
                self.attempt.setback.set(Some(Setback::MemberTooEarly(self.depth)));
            }
            _ => self.attempt.note(Setback::Misfit),
        }
        error.in_member(member.key)
    }
}

impl<'de> MapAccess<'de> for OpenMembers<'_, 'de> {
    type Error = Error;

    fn next_key_seed<D: DeserializeSeed<'de>>(
        &mut self,
        seed: D,
    ) -> Result<Option<D::Value>, Error> {
        self.current = self.next_member();
        match self.current {
            Some(member) => seed
                .deserialize(Key(member.key))
                .map(Some)
                .map_err(|error| self.refused(member, error)),
            None if self.asked == Asked::Map && names_fields(seed) => Err(too_early()),
            None => Ok(None),
        }
    }

    fn next_value_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<D::Value, Error> {
        let none = || Error::custom("a value was asked for where there is none");
        let member = self.current.take().ok_or_else(none)?;
        let value = match member.is_finished {
            true => self.attempt.read_finished(seed, member.value, self.depth),
            false => self.attempt.read_open(seed, member.value, self.depth),
        };
        value.map_err(|error| self.refused(member, error))
    }
}

/// Whether a key's seed is that of a struct's fields, which ask for an identifier. If such a type
/// has asked for a map, it has a `flatten` field, and will decide on that by all of its members.
fn names_fields<'de>(seed: impl DeserializeSeed<'de>) -> bool {
    let wants_identifier = Cell::new(false);
    let _ = seed.deserialize(KeyProbe(&wants_identifier));
    wants_identifier.get()
}

/// Has no key to give, but notes whether an identifier is asked for.
struct KeyProbe<'a>(&'a Cell<bool>);

impl<'de> Deserializer<'de> for KeyProbe<'_> {
    type Error = Error;

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum ignored_any
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        Err(too_early())
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        self.0.set(true);
        Err(too_early())
    }
}

impl<'de> EnumAccess<'de> for OpenMembers<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<D: DeserializeSeed<'de>>(mut self, seed: D) -> Result<(D::Value, Self), Error> {
        Ok((self.next_key_seed(seed)?.ok_or_else(too_early)?, self))
    }
}

impl<'de> VariantAccess<'de> for OpenMembers<'_, 'de> {
    type Error = Error;

    fn unit_variant(mut self) -> Result<(), Error> {
        self.next_value_seed(PhantomData)
    }

    fn newtype_variant_seed<D: DeserializeSeed<'de>>(mut self, seed: D) -> Result<D::Value, Error> {
        self.next_value_seed(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.struct_variant(&[], visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        mut self,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.next_value_seed(Content(visitor))
    }
}

/// The fields of a variant, by name or in order.
struct Content<V>(V);

impl<'de, V: Visitor<'de>> DeserializeSeed<'de> for Content<V> {
    type Value = V::Value;

    fn deserialize<D: Deserializer<'de>>(self, content: D) -> Result<V::Value, D::Error> {
        content.deserialize_struct("", &[], self.0)
    }
}

//! An unfinished value as a `Deserializer`. It answers only what more input cannot take back.

use alloc::borrow::Cow;
use core::any::TypeId;

use serde::de::{Deserializer, Error as _, Visitor};

use super::elements::OpenElements;
use super::members::{Asked, OpenMembers};
use super::tagged::{OpenTagged, TakenTag};
use super::{Attempt, Setback, too_early};
use crate::serde::serde_json::RAW_VALUE_TOKEN;
use crate::serde::tag_first::requested_tag;
use crate::serde::{Depth, DeserializeError as Error};
use crate::value::Value;

#[derive(Clone, Copy)]
pub(super) struct Open<'a, 'de> {
    pub(super) value: &'de Value,
    pub(super) depth: Depth,
    pub(super) attempt: &'a Attempt<'de>,
    /// In the variant of a tagged enum, the object is read without its tag.
    pub(super) taken_tag: Option<&'a TakenTag<'a>>,
}

pub(super) struct Inside {
    pub(super) depth: Depth,
    pub(super) in_hand: InHand,
}

/// A container's unfinished child.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum InHand {
    Nothing,
    Shown,
    LeftOut,
}

type Name = &'static str;
type Names = &'static [Name];

impl<'de> Open<'_, 'de> {
    /// The depth of its children, and what becomes of the one in hand.
    pub(super) fn inside(self) -> Result<Inside, Error> {
        let depth = self.depth.inside().map_err(Error::custom)?;
        let in_hand = match depth.count() {
            count if count >= self.attempt.partial.open_count => InHand::Nothing,
            count if count >= self.attempt.shown_count => InHand::LeftOut,
            _ => InHand::Shown,
        };
        Ok(Inside { depth, in_hand })
    }

    /// Where an object's unfinished member is. A repeated key has its first place.
    pub(super) fn place_in_hand(self, in_hand: InHand) -> Option<usize> {
        let place = || self.attempt.partial.assembler.place_in_hand(self.depth.count());
        (in_hand != InHand::Nothing).then(place)
    }

    /// Notes any failure as a setback, before the type can swallow it.
    fn noting<T>(self, read: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        read().inspect_err(|_| self.attempt.note(Setback::TooEarly))
    }

    fn wait<T>(self) -> Result<T, Error> {
        self.noting(|| Err(too_early()))
    }

    fn members<V: Visitor<'de>>(self, asked: Asked, visitor: V) -> Result<V::Value, Error> {
        let Value::Object(object) = self.value else { return self.wait() };
        self.noting(|| visitor.visit_map(OpenMembers::of(object, self, asked)?))
    }
}

impl<'de> Deserializer<'de> for Open<'_, 'de> {
    type Error = Error;

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char bytes byte_buf identifier
    }

    /// A type that takes any value may decide what it is by all of it.
    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        self.wait()
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let Value::String(text) = self.value else { return self.wait() };
        self.noting(|| visitor.visit_borrowed_str(text))
    }

    /// A `Cow` that borrows asks just as a date does, which must wait. So the two are told apart by what
    /// their visitors make.
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let makes_cow = typeid::of::<V::Value>() == TypeId::of::<Cow<'static, str>>();
        if makes_cow { self.deserialize_string(visitor) } else { self.wait() }
    }

    /// A variant such as `Done(())` is written as just its tag.
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match (self.value, self.taken_tag) {
            (Value::Object(object), Some(tag)) if object.keys().all(|key| tag.covers(key)) => {
                self.noting(|| visitor.visit_unit())
            }
            _ => self.wait(),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: Name,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.noting(|| visitor.visit_some(self))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: Name,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if name == RAW_VALUE_TOKEN {
            return self.wait();
        }
        self.noting(|| match requested_tag(name) {
            Some(key) => visitor.visit_enum(OpenTagged::of(self, key)?),
            None => visitor.visit_newtype_struct(self),
        })
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let Value::Array(array) = self.value else { return self.wait() };
        self.noting(|| {
            let mut elements = OpenElements::of(array, self)?;
            visitor.visit_seq(&mut elements).and_then(|read| elements.end().map(|()| read))
        })
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: Name,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.members(Asked::Map, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: Name,
        _: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if self.value.is_array() {
            self.deserialize_seq(visitor)
        } else {
            self.members(Asked::Fields, visitor)
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: Name,
        _: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let Value::Object(object) = self.value else { return self.wait() };
        self.noting(|| visitor.visit_enum(OpenMembers::of(object, self, Asked::Fields)?))
    }
}

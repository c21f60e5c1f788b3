//! An unfinished value as a `Deserializer`. It answers only what more input cannot take back.

use serde::de::{Deserializer, Error as _, Visitor};

use super::elements::OpenElements;
use super::members::{Asked, OpenMembers};
use super::{Attempt, Setback, too_early};
use crate::serde::serde_json::RAW_VALUE_TOKEN;
use crate::serde::{Depth, DeserializeError as Error};
use crate::value::Value;

#[derive(Clone, Copy)]
pub(super) struct Open<'a, 'de> {
    pub(super) value: &'de Value,
    pub(super) depth: Depth,
    pub(super) attempt: &'a Attempt<'de>,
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
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str bytes byte_buf unit
        unit_struct identifier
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
        self.noting(|| visitor.visit_newtype_struct(self))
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

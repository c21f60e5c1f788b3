//! Reads a kept value as a type. It answers as the buffer of serde's own derive does.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::marker::PhantomData;

use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, Unexpected, Visitor};

use super::Kept;
use crate::de::{Name, Names};
use crate::tagged::one_member::{EXPECTED, OneMember};

pub(in crate::tagged) struct Replay<'de, E> {
    value: Kept<'de>,
    /// As the format has it, so that a type is read alike before the tag and after it.
    is_human_readable: bool,
    error: PhantomData<E>,
}

impl<'de> Kept<'de> {
    pub(in crate::tagged) fn replay<E>(self, is_human_readable: bool) -> Replay<'de, E> {
        Replay { value: self, is_human_readable, error: PhantomData }
    }

    #[cold]
    #[inline(never)]
    pub(in crate::tagged) fn give_to<S: DeserializeSeed<'de>, E: de::Error>(
        self,
        seed: S,
        is_human_readable: bool,
    ) -> Result<S::Value, E> {
        seed.deserialize(self.replay(is_human_readable))
    }
}

impl<'de, E: de::Error> IntoDeserializer<'de, E> for Replay<'de, E> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de, E: de::Error> Deserializer<'de> for Replay<'de, E> {
    type Error = E;

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf seq tuple
        tuple_struct map struct identifier
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        let replay = |value: Kept<'de>| value.replay(self.is_human_readable);
        match self.value {
            Kept::Unit => visitor.visit_unit(),
            Kept::Bool(value) => visitor.visit_bool(value),
            Kept::Unsigned(value) => visitor.visit_u64(value),
            Kept::Signed(value) => visitor.visit_i64(value),
            Kept::WideUnsigned(value) => visitor.visit_u128(*value),
            Kept::WideSigned(value) => visitor.visit_i128(*value),
            Kept::Single(value) => visitor.visit_f32(value),
            Kept::Double(value) => visitor.visit_f64(value),
            Kept::Char(value) => visitor.visit_char(value),
            Kept::String(Cow::Borrowed(text)) => visitor.visit_borrowed_str(text),
            Kept::String(Cow::Owned(text)) => visitor.visit_string(text),
            Kept::Bytes(Cow::Borrowed(bytes)) => visitor.visit_borrowed_bytes(bytes),
            Kept::Bytes(Cow::Owned(bytes)) => visitor.visit_byte_buf(bytes),
            Kept::None => visitor.visit_none(),
            Kept::Some(value) => visitor.visit_some(replay(*value)),
            Kept::Newtype(value) => visitor.visit_newtype_struct(replay(*value)),
            Kept::Seq(elements) => {
                SeqDeserializer::new(elements.into_iter().map(replay)).deserialize_any(visitor)
            }
            Kept::Map(members) => {
                members_of(members, self.is_human_readable).deserialize_any(visitor)
            }
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        match self.value {
            Kept::Unit | Kept::None | Kept::Some(_) => self.deserialize_any(visitor),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        match &self.value {
            Kept::Map(members) if members.is_empty() => visitor.visit_unit(),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: Name, visitor: V) -> Result<V::Value, E> {
        match &self.value {
            Kept::Seq(elements) if elements.is_empty() => visitor.visit_unit(),
            _ => self.deserialize_unit(visitor),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: Name,
        visitor: V,
    ) -> Result<V::Value, E> {
        match self.value {
            Kept::Newtype(_) => self.deserialize_any(visitor),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: Name,
        _: Names,
        visitor: V,
    ) -> Result<V::Value, E> {
        match self.value {
            Kept::String(name) => visitor.visit_enum(name.into_deserializer()),
            Kept::Map(members) if members.len() == 1 => {
                visitor.visit_enum(OneMember(members_of(members, self.is_human_readable)))
            }
            Kept::Map(_) => Err(E::invalid_value(Unexpected::Map, &EXPECTED)),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        visitor.visit_unit()
    }

    fn is_human_readable(&self) -> bool {
        self.is_human_readable
    }
}

fn members_of<'de, E: de::Error>(
    members: Vec<(Kept<'de>, Kept<'de>)>,
    is_human_readable: bool,
) -> MapDeserializer<'de, impl Iterator<Item = (Replay<'de, E>, Replay<'de, E>)>, E> {
    let replay = move |value: Kept<'de>| value.replay(is_human_readable);
    MapDeserializer::new(members.into_iter().map(move |(key, value)| (replay(key), replay(value))))
}

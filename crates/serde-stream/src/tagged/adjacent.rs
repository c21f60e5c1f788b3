//! Reads an enum with `tag` and `content`.
//!
//! Its twin has the same attributes. serde's code for those streams if the tag comes first, so all that
//! is left to do is to ask for that order.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{Twin, ask_for_tag_first};
use crate::de::{Name, Names};

/// Reads the twin of an adjacently tagged enum.
#[inline]
pub fn adjacently_tagged<'de, T: Twin + Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    T::deserialize(Reordering { deserializer, twin: PhantomData::<T> })
}

/// The twin asks this for a struct, and for nothing else.
struct Reordering<T, D> {
    deserializer: D,
    twin: PhantomData<T>,
}

impl<'de, T: Twin, D: Deserializer<'de>> Deserializer<'de> for Reordering<T, D> {
    type Error = D::Error;

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.deserializer.deserialize_any(visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: Name,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        ask_for_tag_first::<T, _, _>(self.deserializer, Request { name, fields, visitor })
    }
}

/// The twin's request, in case it has to be passed on.
struct Request<V> {
    name: Name,
    fields: Names,
    visitor: V,
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Request<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.visitor.expecting(f)
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, members: A) -> Result<V::Value, A::Error> {
        self.visitor.visit_map(members)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, elements: A) -> Result<V::Value, A::Error> {
        self.visitor.visit_seq(elements)
    }

    #[inline]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, value: D) -> Result<V::Value, D::Error> {
        value.deserialize_struct(self.name, self.fields, self.visitor)
    }
}

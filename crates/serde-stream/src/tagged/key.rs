//! Tells the tag's key from the others, which go on to whoever has asked for one.

use core::fmt;
use core::marker::PhantomData;

use jsonrill_pull::__private::Lent;
use serde::de::value::{
    BorrowedBytesDeserializer, MapAccessDeserializer, SeqAccessDeserializer, StrDeserializer,
};
use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, IntoDeserializer, MapAccess, SeqAccess,
    Visitor,
};

use super::Twin;
use super::kept::Kept;
use crate::de::{Name, Names, visit_text};

pub(super) enum Sorted<K> {
    Tag,
    Other(K),
}

/// Gives a key to `seed`, unless it is that of `T`'s tag.
pub(super) struct UnlessTag<T, S> {
    seed: S,
    is_human_readable: bool,
    twin: PhantomData<T>,
}

impl<'de, T: Twin, S: DeserializeSeed<'de>> UnlessTag<T, S> {
    #[inline(always)]
    pub(super) fn new(seed: S, is_human_readable: bool) -> Self {
        Self { seed, is_human_readable, twin: PhantomData }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn text<E: de::Error>(self, key: Lent<'de, '_>) -> Result<Sorted<S::Value>, E> {
        if key.as_str() == T::TAG {
            return Ok(Sorted::Tag);
        }
        self.seed.deserialize(Text { key, error: PhantomData }).map(Sorted::Other)
    }

    /// Other formats than JSON have keys of any kind.
    #[cold]
    fn other<D: Deserializer<'de>>(self, key: D) -> Result<Sorted<S::Value>, D::Error> {
        match Kept::deserialize(key)? {
            Kept::Bytes(key) if *key == *T::TAG.as_bytes() => Ok(Sorted::Tag),
            key => key.give_to(self.seed, self.is_human_readable).map(Sorted::Other),
        }
    }
}

impl<'de, T: Twin, S: DeserializeSeed<'de>> DeserializeSeed<'de> for UnlessTag<T, S> {
    type Value = Sorted<S::Value>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<Self::Value, D::Error> {
        key.deserialize_any(self)
    }
}

macro_rules! visit_other {
    ($($method:ident($type:ty)),*) => {$(
        fn $method<E: de::Error>(self, key: $type) -> Result<Self::Value, E> {
            self.other(key.into_deserializer())
        }
    )*};
}

impl<'de, T: Twin, S: DeserializeSeed<'de>> Visitor<'de> for UnlessTag<T, S> {
    type Value = Sorted<S::Value>;

    visit_other!(
        visit_bool(bool),
        visit_char(char),
        visit_bytes(&[u8]),
        visit_f32(f32),
        visit_f64(f64)
    );
    visit_other!(visit_i64(i64), visit_u64(u64), visit_i128(i128), visit_u128(u128));

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit_str<E: de::Error>(self, key: &str) -> Result<Self::Value, E> {
        self.text(Lent::Transient(key))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit_borrowed_str<E: de::Error>(self, key: &'de str) -> Result<Self::Value, E> {
        self.text(Lent::Input(key))
    }

    fn visit_borrowed_bytes<E: de::Error>(self, key: &'de [u8]) -> Result<Self::Value, E> {
        self.other(BorrowedBytesDeserializer::new(key))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Self::Value, E> {
        self.other(().into_deserializer())
    }

    fn visit_none<E: de::Error>(self) -> Result<Self::Value, E> {
        self.visit_unit()
    }

    fn visit_some<D: Deserializer<'de>>(self, key: D) -> Result<Self::Value, D::Error> {
        self.other(key)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, key: D) -> Result<Self::Value, D::Error> {
        self.other(key)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, key: A) -> Result<Self::Value, A::Error> {
        self.other(SeqAccessDeserializer::new(key))
    }

    fn visit_map<A: MapAccess<'de>>(self, key: A) -> Result<Self::Value, A::Error> {
        self.other(MapAccessDeserializer::new(key))
    }
}

/// A key that is a string. serde's own deserializer for one cannot give it to a `struct Id(String)`.
struct Text<'de, 's, E> {
    key: Lent<'de, 's>,
    error: PhantomData<E>,
}

impl<'de, E: de::Error> Deserializer<'de> for Text<'de, '_, E> {
    type Error = E;

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        visit_text(self.key, visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: Name,
        visitor: V,
    ) -> Result<V::Value, E> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: Name,
        _: Names,
        visitor: V,
    ) -> Result<V::Value, E> {
        visitor.visit_enum(StrDeserializer::new(self.key.as_str()))
    }
}

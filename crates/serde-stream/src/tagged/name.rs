//! Reads the tag's value as a string, where the twin asks for an identifier.
//!
//! To some formats those differ. RON writes `(type: "Image")`, and an identifier there has no quotes.

use serde::de::{DeserializeSeed, Deserializer, Visitor};

/// Wraps the twin's seed, and then the deserializer that the seed is given.
pub(super) struct VariantName<T>(pub(super) T);

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for VariantName<S> {
    type Value = S::Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<S::Value, D::Error> {
        self.0.deserialize(VariantName(value))
    }
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for VariantName<D> {
    type Error = D::Error;

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_str(visitor)
    }
}

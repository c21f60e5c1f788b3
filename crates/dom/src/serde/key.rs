//! A key as a `Deserializer`. It may spell a number, a boolean or a unit variant.
//!
//! The rules are those of `jsonrill-serde-stream`; a test across the two holds them together.

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{Deserializer, Error as _, IntoDeserializer, Unexpected, Visitor};

use super::DeserializeError as Error;
use super::deserializer::visit_number;
use crate::value::Number;

pub(super) struct Key<'de>(pub(super) &'de str);

impl<'de> IntoDeserializer<'de, Error> for Key<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Key<'de> {
    /// The number that it spells in digits, so neither `NaN` nor an infinity.
    fn number(&self) -> Option<jsonrill_pull::Number<'de>> {
        let has_digits = self.0.ends_with(|last: char| last.is_ascii_digit());
        jsonrill_pull::Number::from_bytes(self.0.as_bytes()).ok().filter(|_| has_digits)
    }
}

macro_rules! as_any_number {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            match self.number() {
                Some(token) => visit_number(&Number::from_token(token), visitor),
                None => Err(Error::invalid_type(Unexpected::Str(self.0), &visitor)),
            }
        }
    )*};
}

/// The types that are converted straight from the text, if it `$fits`.
macro_rules! as_own_type {
    ($($method:ident => $visit:ident if $fits:expr;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            match self.number().filter($fits) {
                Some(token) => visitor.$visit(token.parse().map_err(Error::custom)?),
                None => self.deserialize_f64(visitor),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for Key<'de> {
    type Error = Error;

    serde::forward_to_deserialize_any! {
        char str string unit unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }
    as_any_number! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_f64
    }
    as_own_type! {
        deserialize_f32 => visit_f32 if |_| true;
        deserialize_i128 => visit_i128 if |token| token.is_integer();
        deserialize_u128 => visit_u128 if |token| token.is_integer();
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_borrowed_bytes(self.0.as_bytes())
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_borrowed_str(self.0)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0.parse() {
            Ok(value) => visitor.visit_bool(value),
            Err(_) => Err(Error::invalid_type(Unexpected::Str(self.0), &visitor)),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_enum(BorrowedStrDeserializer::new(self.0))
    }
}

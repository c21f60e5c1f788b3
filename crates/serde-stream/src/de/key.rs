//! Deserializes a key, which may spell a number, a boolean or a unit variant.

use jsonrill_lexer::__private::Numeric;
use jsonrill_pull::__private::Lent;
use jsonrill_pull::Number;
use serde::de::value::{BorrowedStrDeserializer, StrDeserializer};
use serde::de::{self, Error as _, Unexpected, Visitor};

use super::next_value::forward;
use super::number::{Target, visit_number, visit_numeric};
use super::{Name, Names, visit_bytes, visit_text};
use crate::error::{Error, Result};

pub(super) struct Key<'de, 's>(pub(super) Lent<'de, 's>);

impl<'de> Key<'de, '_> {
    fn number<V: Visitor<'de>>(self, target: Target, visitor: V) -> Result<V::Value> {
        let text = self.0.as_str();
        match Number::from_bytes(text.as_bytes()) {
            Ok(number) if text.ends_with(|last: char| last.is_ascii_digit()) => {
                visit_number(number, target, visitor)
            }
            _ => Err(Error::invalid_type(Unexpected::Str(text), &visitor)),
        }
    }
}

impl<'de> de::Deserializer<'de> for Key<'de, '_> {
    type Error = Error;

    serde::forward_to_deserialize_any! {
        char str string unit unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }
    forward! {
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 => deserialize_f64
    }
    forward!(deserialize_f32 => Target::F32, deserialize_i128 => Target::I128);
    forward!(deserialize_u128 => Target::U128);
    forward!(deserialize_byte_buf => deserialize_bytes);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visit_text(self.0, visitor)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = self.0.as_str();
        match text.parse() {
            Ok(value) => visitor.visit_bool(value),
            Err(_) => Err(Error::invalid_type(Unexpected::Str(text), &visitor)),
        }
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = self.0.as_str();
        // `parse` alone would also take a plus sign and leading zeros.
        match text.parse() {
            Ok(id) if !text.starts_with(['+', '0']) => {
                visit_numeric(Numeric::Unsigned(id), visitor)
            }
            _ => self.number(Target::Any, visitor),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visit_bytes(self.0, visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: Name, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: Name, _: Names, visitor: V) -> Result<V::Value> {
        match self.0 {
            Lent::Input(text) => visitor.visit_enum(BorrowedStrDeserializer::new(text)),
            Lent::Transient(text) => visitor.visit_enum(StrDeserializer::new(text)),
        }
    }
}

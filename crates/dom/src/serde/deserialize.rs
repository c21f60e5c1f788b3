//! `Value` as a `Deserialize`.
//!
//! With `arbitrary_precision`, serde_json and jsonrill hand over a number as a map from a token to
//! its text. The token is borrowed and the text is not, which tells that map from a user's object
//! with the same key: there both are borrowed from the input, or neither is.

use alloc::borrow::Cow;
use alloc::string::String;
use core::fmt;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::Depth;
use super::serde_json::NUMBER_TOKEN;
use crate::value::{Array, Number, Object, Value};

/// Fails past 256 levels of nesting.
impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut is_owned_text = false;
        AnyValue { depth: Depth::default(), is_owned_text: &mut is_owned_text }
            .deserialize(deserializer)
    }
}

struct AnyValue<'a> {
    depth: Depth,
    /// Set if the value is a string that was not borrowed.
    is_owned_text: &'a mut bool,
}

impl<'de> DeserializeSeed<'de> for AnyValue<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! visit_scalars {
    ($($method:ident($type:ty))*) => {$(
        fn $method<E: Error>(self, value: $type) -> Result<Value, E> {
            Ok(value.into())
        }
    )*};
}

impl<'de> Visitor<'de> for AnyValue<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any JSON value")
    }

    visit_scalars! {
        visit_bool(bool) visit_i64(i64) visit_u64(u64) visit_i128(i128) visit_u128(u128)
        visit_f32(f32) visit_f64(f64) visit_borrowed_str(&'de str)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Value, E> {
        self.visit_string(text.into())
    }

    fn visit_string<E: Error>(self, text: String) -> Result<Value, E> {
        *self.is_owned_text = true;
        Ok(text.into())
    }

    fn visit_unit<E: Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E: Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        self.deserialize(deserializer)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(
        self,
        deserializer: D,
    ) -> Result<Value, D::Error> {
        self.deserialize(deserializer)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<Value, A::Error> {
        let depth = self.depth.inside().map_err(A::Error::custom)?;
        let mut array = Array::new();
        while let Some(element) =
            elements.next_element_seed(AnyValue { depth, is_owned_text: &mut false })?
        {
            array.push(element);
        }
        Ok(Value::Array(array))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Value, A::Error> {
        let inside = self.depth.inside();
        let mut object = Object::new();
        let mut number = None;
        while let Some(key) = members.next_key_seed(AnyKey)? {
            let is_token = matches!(key, Cow::Borrowed(NUMBER_TOKEN)) && object.is_empty();
            let depth = match inside {
                // A number takes no level of its own.
                Err(_) if is_token && self.depth != Depth::PAST_MAX => Depth::PAST_MAX,
                inside => inside.map_err(A::Error::custom)?,
            };
            let mut is_owned_text = false;
            let value =
                members.next_value_seed(AnyValue { depth, is_owned_text: &mut is_owned_text })?;
            number = value.as_str().filter(|_| is_token && is_owned_text).and_then(exact_number);
            object.insert(key, value);
        }
        match number {
            Some(number) => Ok(Value::Number(number)),
            None => inside.map(|_| Value::Object(object)).map_err(A::Error::custom),
        }
    }
}

fn exact_number(text: &str) -> Option<Number> {
    jsonrill_pull::Number::from_bytes(text.as_bytes()).ok().map(Number::exact)
}

/// A key, which stays borrowed if it comes so.
struct AnyKey;

impl<'de> DeserializeSeed<'de> for AnyKey {
    type Value = Cow<'de, str>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_string(self)
    }
}

impl<'de> Visitor<'de> for AnyKey {
    type Value = Cow<'de, str>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_borrowed_str<E: Error>(self, key: &'de str) -> Result<Self::Value, E> {
        Ok(Cow::Borrowed(key))
    }

    fn visit_str<E: Error>(self, key: &str) -> Result<Self::Value, E> {
        Ok(Cow::Owned(key.into()))
    }

    fn visit_bytes<E: Error>(self, key: &[u8]) -> Result<Self::Value, E> {
        String::deserialize(serde::de::value::BytesDeserializer::new(key)).map(Cow::Owned)
    }
}

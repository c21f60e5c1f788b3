//! `&Value` as a `Deserializer`.

use serde::de::value::{
    BorrowedStrDeserializer, MapAccessDeserializer, MapDeserializer, SeqDeserializer,
};
use serde::de::{Deserializer, Error as _, IntoDeserializer, Visitor};

use super::key::Key;
use super::{Depth, DeserializeError as Error, OUT_OF_RANGE};
use crate::value::{Number, Object, Repr, Value};

#[derive(Clone, Copy)]
struct Nested<'de> {
    value: &'de Value,
    depth: Depth,
}

pub(super) fn visit_number<'de, V: Visitor<'de>>(
    number: &Number,
    visitor: V,
) -> Result<V::Value, Error> {
    match number.0 {
        Repr::Unsigned(value) => visitor.visit_u64(value),
        Repr::Negative(value) => visitor.visit_i64(value),
        _ => visitor.visit_f64(number.as_f64().ok_or_else(|| Error::custom(OUT_OF_RANGE))?),
    }
}

/// As [`visit_number`], for a visitor that takes 128 bits.
pub(super) fn visit_wide<'de, V: Visitor<'de>>(
    number: &Number,
    visitor: V,
) -> Result<V::Value, Error> {
    match (number.as_i128(), number.as_u128()) {
        (Some(value), _) => visitor.visit_i128(value),
        (_, Some(value)) => visitor.visit_u128(value),
        _ => visit_number(number, visitor),
    }
}

impl<'de> Nested<'de> {
    fn members(
        self,
        object: &'de Object,
    ) -> Result<MapDeserializer<'de, impl Iterator<Item = (Key<'de>, Self)>, Error>, Error> {
        let depth = self.depth.inside().map_err(Error::custom)?;
        Ok(MapDeserializer::new(
            object.iter().map(move |(key, value)| (Key(key), Self { value, depth })),
        ))
    }
}

impl<'de> IntoDeserializer<'de, Error> for Nested<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Nested<'de> {
    type Error = Error;

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        seq tuple tuple_struct map struct identifier
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.value {
            Value::Null => visitor.visit_unit(),
            Value::Bool(value) => visitor.visit_bool(*value),
            Value::Number(number) => visit_number(number, visitor),
            Value::String(text) => visitor.visit_borrowed_str(text),
            Value::Array(array) => {
                let depth = self.depth.inside().map_err(Error::custom)?;
                SeqDeserializer::new(array.iter().map(|value| Self { value, depth }))
                    .deserialize_any(visitor)
            }
            Value::Object(object) => self.members(object)?.deserialize_any(visitor),
        }
    }

    fn deserialize_i128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.value {
            Value::Number(number) => visit_wide(number, visitor),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_u128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_i128(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.value.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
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
        match self.value {
            Value::String(variant) => visitor.visit_enum(BorrowedStrDeserializer::new(variant)),
            Value::Object(object) if object.len() == 1 => {
                visitor.visit_enum(MapAccessDeserializer::new(self.members(object)?))
            }
            other => Err(Error::custom(format_args!(
                "invalid type: {}, expected a variant's name or an object with one member",
                other.kind()
            ))),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }
}

macro_rules! from_the_root {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, Error> {
            Nested { value: self, depth: Depth::default() }.$method($($argument,)* visitor)
        }
    )*};
}

/// Reads a value as a type. Fails past 256 levels of nesting.
///
/// ```
/// use jsonrill_dom::{Builder, Options};
/// use serde::Deserialize;
///
/// #[derive(Deserialize)]
/// struct Reply<'a> {
///     title: Option<&'a str>,
///     body: Option<&'a str>,
/// }
///
/// let mut builder = Builder::new(Options::new());
/// builder.feed(br#"{"title": "Hel"#)?;
/// let reply = Reply::deserialize(builder.partial().unwrap())?;
/// assert_eq!((reply.title, reply.body), (Some("Hel"), None));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
impl<'de> Deserializer<'de> for &'de Value {
    type Error = Error;

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        seq tuple tuple_struct map struct identifier
    }

    from_the_root! {
        deserialize_any() deserialize_i128() deserialize_u128() deserialize_option()
        deserialize_ignored_any() deserialize_newtype_struct(name: &'static str)
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }
}

impl<'de> IntoDeserializer<'de, Error> for &'de Value {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

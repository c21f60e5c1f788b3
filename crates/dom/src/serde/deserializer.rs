//! `&Value` and `ValueRef` as `Deserializer`s.

use alloc::borrow::Cow;

use serde::de::value::{BorrowedStrDeserializer, MapAccessDeserializer};
use serde::de::{Deserializer, Error as _, IntoDeserializer, Visitor};

use super::children::{Elements, Members};
use super::serde_json::{NUMBER_TOKEN, RAW_VALUE_TOKEN, visit_raw, visit_tagged};
use super::tag_first::{requested_tag, visit_tag_first};
use super::{Depth, DeserializeError as Error, OUT_OF_RANGE};
use crate::document::ValueRef;
use crate::tree::{Shape, Tree};
use crate::value::{Number, Repr, Value};

#[derive(Clone, Copy)]
pub(super) struct Nested<T> {
    pub(super) value: T,
    pub(super) depth: Depth,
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
fn visit_wide<'de, V: Visitor<'de>>(number: &Number, visitor: V) -> Result<V::Value, Error> {
    match (number.as_i128(), number.as_u128()) {
        (Some(value), _) => visitor.visit_i128(value),
        (_, Some(value)) => visitor.visit_u128(value),
        _ => visit_number(number, visitor),
    }
}

impl<'de, T: Tree<'de>> Nested<T> {
    /// For a visitor that has asked for a type, and so never gets a number as text.
    fn visit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.value.shape() {
            Shape::Null => visitor.visit_unit(),
            Shape::Bool(value) => visitor.visit_bool(value),
            Shape::Number(number) => visit_number(&number, visitor),
            Shape::String(text) => visitor.visit_borrowed_str(text),
            Shape::Array(elements) => {
                let mut elements = Elements::<T>::of(elements, self.depth)?;
                visitor.visit_seq(&mut elements).and_then(|read| elements.end().map(|()| read))
            }
            Shape::Object(members) => {
                let mut members = Members::of(members, self.depth)?;
                visitor.visit_map(&mut members).and_then(|read| members.end().map(|()| read))
            }
        }
    }

    fn number(self) -> Option<Cow<'de, Number>> {
        if let Shape::Number(number) = self.value.shape() { Some(number) } else { None }
    }
}

/// Implements the methods that ask for a type and need nothing special, by `$nested.visit`.
macro_rules! typed_methods {
    ($this:ident => $nested:expr) => {
        typed_methods! { $this => $nested;
            deserialize_bool() deserialize_f64() deserialize_char()
            deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
            deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64()
            deserialize_str() deserialize_string() deserialize_bytes() deserialize_byte_buf()
            deserialize_unit() deserialize_seq() deserialize_map() deserialize_identifier()
            deserialize_unit_struct(&'static str) deserialize_tuple(usize)
            deserialize_tuple_struct(&'static str, usize)
            deserialize_struct(&'static str, &'static [&'static str])
        }
    };
    ($this:ident => $nested:expr; $($method:ident($($unused:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>($this, $(_: $unused,)* visitor: V) -> Result<V::Value, Error> {
            $nested.visit(visitor)
        }
    )*};
}

impl<'de, T: Tree<'de>> Deserializer<'de> for Nested<T> {
    type Error = Error;

    typed_methods!(self => self);

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.number().as_deref() {
            Some(Number(Repr::Exact(text))) => visit_tagged(NUMBER_TOKEN, (**text).into(), visitor),
            _ => self.visit(visitor),
        }
    }

    /// serde's own visitor would narrow a number that is too large to an infinity.
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.number().and_then(|number| number.as_f64()) {
            Some(wide) if wide.is_finite() && (wide as f32).is_infinite() => {
                Err(Error::custom(OUT_OF_RANGE))
            }
            _ => self.visit(visitor),
        }
    }

    fn deserialize_i128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.number() {
            Some(number) => visit_wide(&number, visitor),
            None => self.visit(visitor),
        }
    }

    fn deserialize_u128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_i128(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if let Shape::Null = self.value.shape() {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match (name, requested_tag(name)) {
            (RAW_VALUE_TOKEN, _) => visit_raw(self.value, visitor),
            (_, Some(key)) => visit_tag_first(self, key, visitor),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.value.shape() {
            Shape::String(variant) => visitor.visit_enum(BorrowedStrDeserializer::new(variant)),
            Shape::Object(members) if members.len() == 1 => {
                visitor.visit_enum(MapAccessDeserializer::new(Members::of(members, self.depth)?))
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

macro_rules! root_deserializer {
    ($($(#[$doc:meta])* $type:ty;)*) => {$(
        $(#[$doc])*
        impl<'de> Deserializer<'de> for $type {
            type Error = Error;

            typed_methods!(self => Nested { value: self, depth: Depth::default() });

            from_the_root! {
                deserialize_any() deserialize_i128() deserialize_u128() deserialize_option()
                deserialize_f32() deserialize_ignored_any()
                deserialize_newtype_struct(name: &'static str)
                deserialize_enum(name: &'static str, variants: &'static [&'static str])
            }
        }

        impl<'de> IntoDeserializer<'de, Error> for $type {
            type Deserializer = Self;

            fn into_deserializer(self) -> Self {
                self
            }
        }
    )*};
}

root_deserializer! {
    /// Reads a value as a type. Fails past 256 levels of nesting.
    ///
    /// ```
    /// use serde::Deserialize;
    ///
    /// let value = jsonrill_dom::from_str(r#"["Ada", 1815]"#)?;
    /// assert_eq!(<(&str, u16)>::deserialize(&value)?, ("Ada", 1815));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// For a value that is still growing, use [`Builder::partial_as`](crate::Builder::partial_as).
    &'de Value;

    /// Reads a value as a type, which may borrow any string. Fails past 256 levels of nesting.
    ///
    /// ```
    /// use serde::Deserialize;
    ///
    /// let document = jsonrill_dom::Document::from_slice(br#"["caf\u00e9", 2]"#)?;
    /// assert_eq!(<(&str, u8)>::deserialize(document.root())?, ("café", 2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ValueRef<'de>;
}

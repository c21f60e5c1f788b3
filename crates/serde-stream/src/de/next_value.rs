//! Deserializes one value.

use jsonrill_lexer::__private::{Numeric, numeric};
use jsonrill_pull::__private::{Cursor, Miss};
use jsonrill_pull::{Container, Event, Kind, Source};
use serde::de::{self, DeserializeSeed, Error as _, Expected, Unexpected, Visitor};

use super::access::{Contents, Fields, Variant, close};
use super::fragments::visit_fragments;
use super::key::Key;
use super::number::{Target, unfit, visit_number, visit_numeric};
use super::serde_json::{RAW_VALUE_TOKEN, Tagged, check_strict, visit_exact};
use super::{Name, Names, visit_bytes, visit_text};
use crate::error::{Error, Result};
use crate::{raw, streamed};

/// The value that comes next at a cursor.
pub(crate) struct NextValue<'c, 'de, S>(pub(crate) &'c mut Cursor<'de, S>);

#[cold]
#[inline(never)]
fn refuse(miss: Miss<'_>, expected: &dyn Expected) -> Error {
    let found = match miss {
        Miss::Failed(error) => return error.into(),
        Miss::Found(Event::String(text)) => {
            return Error::invalid_type(Unexpected::Str(&text.unescape()), expected);
        }
        Miss::Found(Event::StartArray) => Unexpected::Seq,
        Miss::Found(Event::StartObject) => Unexpected::Map,
        Miss::Found(Event::Number(number)) => match numeric(number) {
            Ok(Numeric::Unsigned(value)) => Unexpected::Unsigned(value),
            Ok(Numeric::Negative(value)) => Unexpected::Signed(value),
            Ok(Numeric::Float(value)) => Unexpected::Float(value),
            Err(_) => Unexpected::Other("number"),
        },
        Miss::Found(Event::Bool(value)) => Unexpected::Bool(value),
        Miss::Found(_) => Unexpected::Unit,
    };
    Error::invalid_type(found, expected)
}

#[cold]
#[inline(never)]
fn refuse_numeric(miss: Miss<'_>, expected: &dyn Expected) -> Error {
    match miss {
        Miss::Found(Event::Number(number)) => unfit(number, jsonrill_pull::NumberError::OutOfRange),
        miss => refuse(miss, expected),
    }
}

/// Takes a step of the cursor, and returns a [placed](NextValue::placed) error if that misses.
macro_rules! step {
    ($value:ident.$step:ident($($argument:expr)?) or $refuse:ident($visitor:ident)) => {
        match $value.0.$step($($argument)?) {
            Ok(taken) => taken,
            Err(miss) => {
                let refusal = $refuse(miss, &$visitor);
                return Err($value.place(refusal));
            }
        }
    };
}

impl<'de, S: Source<'de>> NextValue<'_, 'de, S> {
    /// Ties an error to this value before a type around it can catch it. With `"port": "x"`, a
    /// wrapper that logs the error and takes a default then sees `/port`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn placed<T>(self, result: Result<T>) -> Result<T> {
        match result {
            Ok(value) => Ok(value),
            Err(error) => Err(self.place(error)),
        }
    }

    /// Takes the error by value. A reference into the result would keep that out of registers.
    #[cold]
    #[inline(never)]
    fn place(self, mut error: Error) -> Error {
        self.0.locate(&mut error.0);
        error
    }

    /// Has `seed` take the value. It may also fail once it has read, as with `try_from`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn give_to<D: DeserializeSeed<'de>>(self, seed: D) -> Result<D::Value> {
        let result = seed.deserialize(NextValue(self.0));
        self.placed(result)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn integer<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let result = visit_numeric(step!(self.integer() or refuse_numeric(visitor)), visitor);
        self.placed(result)
    }

    #[inline]
    fn number<V: Visitor<'de>>(self, target: Target, visitor: V) -> Result<V::Value> {
        let result = visit_number(step!(self.number() or refuse(visitor)), target, visitor);
        self.placed(result)
    }

    /// The elements of a struct that is written as an array. Derived code for this rare form would
    /// otherwise be inlined beside the usual one.
    #[cold]
    #[inline(never)]
    fn fields<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let depth = self.0.depth();
        let result = visitor.visit_seq(Fields(Contents::new(self.0)));
        close(self.0, depth, Container::Array, result)
    }

    #[inline]
    fn members<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let depth = self.0.depth();
        let result = visitor.visit_map(Contents::new(self.0));
        close(self.0, depth, Container::Object, result)
    }

    /// Hands over the value's exact text, under the token of the type that asks for it.
    fn raw<V: Visitor<'de>>(self, token: Name, visitor: V) -> Result<V::Value> {
        let is_strict = self.0.settings().is_strict();
        let text = self.0.raw()?;
        if token == RAW_VALUE_TOKEN && !is_strict {
            check_strict(text.as_str())?;
        }
        visitor.visit_map(Tagged::new(token, text))
    }
}

/// Methods that differ only in name, in a number's target, or in arguments that JSON has no use for.
macro_rules! forward {
    ($($method:ident => Target::$target:ident),*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.number(Target::$target, visitor)
        }
    )*};
    ($($method:ident $(($($unused:ty),*))?)* => $target:ident) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method<V: Visitor<'de>>(self, $($(_: $unused,)*)? visitor: V) -> Result<V::Value> {
            self.$target(visitor)
        }
    )*};
}
pub(super) use forward;

impl<'de, S: Source<'de>> de::Deserializer<'de> for NextValue<'_, 'de, S> {
    type Error = Error;

    forward! {
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 => integer
    }
    forward!(deserialize_char deserialize_string deserialize_identifier => deserialize_str);
    forward!(deserialize_f32 => Target::F32, deserialize_i128 => Target::I128);
    forward!(deserialize_u128 => Target::U128);
    forward!(deserialize_byte_buf => deserialize_bytes);
    forward!(deserialize_unit_struct(Name) => deserialize_unit);
    forward!(deserialize_tuple(usize) deserialize_tuple_struct(Name, usize) => deserialize_seq);

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.0.kind()? {
            Kind::Null => self.deserialize_unit(visitor),
            Kind::Bool => self.deserialize_bool(visitor),
            Kind::Number if self.0.settings().arbitrary_precision => {
                let result = match self.0.integer_if_there() {
                    Some(integer) => visit_numeric(integer, visitor),
                    None => visit_exact(step!(self.number() or refuse(visitor)), visitor),
                };
                self.placed(result)
            }
            Kind::Number => self.deserialize_f64(visitor),
            Kind::String => self.deserialize_str(visitor),
            Kind::Array => self.deserialize_seq(visitor),
            Kind::Object => self.deserialize_map(visitor),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let value = step!(self.bool() or refuse(visitor));
        self.placed(visitor.visit_bool(value))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let result = visit_numeric(step!(self.float() or refuse_numeric(visitor)), visitor);
        self.placed(result)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let result = visit_text(step!(self.string() or refuse(visitor)), visitor);
        self.placed(result)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.0.kind()? == Kind::Array {
            return self.deserialize_seq(visitor);
        }
        let result = visit_bytes(step!(self.string() or refuse(visitor)), visitor);
        self.placed(result)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let is_null = self.0.null_if_there()?;
        let result =
            if is_null { visitor.visit_none() } else { visitor.visit_some(NextValue(self.0)) };
        self.placed(result)
    }

    #[inline]
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        step!(self.null() or refuse(visitor));
        self.placed(visitor.visit_unit())
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: Name,
        visitor: V,
    ) -> Result<V::Value> {
        let value = NextValue(&mut *self.0);
        let result = match name {
            raw::NAME | RAW_VALUE_TOKEN => value.raw(name, visitor),
            streamed::NAME if value.0.kind()? == Kind::String => visit_fragments(value.0, visitor),
            streamed::NAME => value.deserialize_str(visitor),
            _ => visitor.visit_newtype_struct(value),
        };
        self.placed(result)
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        step!(self.enter(Container::Array) or refuse(visitor));
        let depth = self.0.depth();
        let result = visitor.visit_seq(Contents::new(self.0));
        close(self.0, depth, Container::Array, result)
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        step!(self.enter(Container::Object) or refuse(visitor));
        self.members(visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: Name,
        _: Names,
        visitor: V,
    ) -> Result<V::Value> {
        match step!(self.enter_either() or refuse(visitor)) {
            Container::Object => self.members(visitor),
            Container::Array => self.fields(visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: Name,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value> {
        if self.0.kind()? == Kind::String {
            let variant = step!(self.string() or refuse(visitor));
            let result = Key(variant).deserialize_enum(name, variants, visitor);
            return self.placed(result);
        }
        step!(self.enter(Container::Object) or refuse(visitor));
        let depth = self.0.depth();
        let result = visitor.visit_enum(Variant(self.0));
        close(self.0, depth, Container::Object, result)
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.0.ignore()?;
        self.placed(visitor.visit_unit())
    }
}

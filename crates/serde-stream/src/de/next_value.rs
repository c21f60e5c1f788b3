//! Deserializes one value.

use jsonrill_lexer::__private::{Numeric, numeric};
use jsonrill_pull::__private::{NextElement, Typed};
use jsonrill_pull::{Container, Event, Kind, NumberError};
use serde::de::{self, DeserializeSeed, Error as _, Expected, Unexpected, Visitor};

use super::access::{Elements, Fields, Members, Open};
#[cfg(not(target_os = "none"))]
use super::fragments::visit_fragments;
use super::key::Key;
use super::number::{Target, unfit, visit_number, visit_numeric};
use super::serde_json::{RAW_VALUE_TOKEN, TokenMap, check_strict, visit_exact};
#[cfg(feature = "derive")]
use super::tag_first::visit_tag_first;
use super::{Name, Names, visit_bytes, visit_text};
use crate::error::{Error, Result};
use crate::raw;
#[cfg(not(target_os = "none"))]
use crate::streamed;

/// The value that comes next. It is the one deserializer that a user's types are compiled for.
pub(crate) struct NextValue<'t, 'c, 'a, 'de>(pub(crate) &'t mut Typed<'c, 'a, 'de>);

/// Takes a typed step, and returns a [placed](NextValue::placed) error if the value is not for it.
macro_rules! step {
    ($value:ident.$step:ident($($argument:expr)?) or $refuse:ident($visitor:ident)) => {
        match $value.0.$step($($argument)?) {
            Some(taken) => taken,
            None => return Err($value.$refuse(&$visitor)),
        }
    };
}

impl<'de> NextValue<'_, '_, '_, 'de> {
    #[cold]
    fn refuse(self, expected: &dyn Expected) -> Error {
        let refusal = self.0.instead().map_or_else(Error, |found| invalid_type(found, expected));
        self.place(refusal)
    }

    /// As [`Self::refuse`], after a step that takes any number which it can convert.
    #[cold]
    fn refuse_numeric(self, expected: &dyn Expected) -> Error {
        let Ok(Event::Number(number)) = self.0.instead() else { return self.refuse(expected) };
        let refusal = unfit(number, NumberError::OutOfRange);
        self.place(refusal)
    }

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

    #[inline(never)]
    fn integer<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Some(integer) = self.0.short_integer() else { return self.other_integer(visitor) };
        self.placed(visit_numeric(integer, visitor))
    }

    #[cold]
    #[inline(never)]
    fn other_integer<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let result = visit_numeric(step!(self.integer() or refuse_numeric(visitor)), visitor);
        self.placed(result)
    }

    #[inline]
    fn number<V: Visitor<'de>>(self, target: Target, visitor: V) -> Result<V::Value> {
        let result = visit_number(step!(self.number() or refuse(visitor)), target, visitor);
        self.placed(result)
    }

    /// Hands over the value's exact text, under the token of the type that asks for it.
    fn raw<V: Visitor<'de>>(self, token: Name, visitor: V) -> Result<V::Value> {
        let is_strict = self.0.settings().is_strict();
        let text = self.0.raw()?;
        if token == RAW_VALUE_TOKEN && !is_strict {
            check_strict(text.as_str())?;
        }
        visitor.visit_map(TokenMap::new(token, text))
    }
}

fn invalid_type(found: Event<'_>, expected: &dyn Expected) -> Error {
    let found = match found {
        Event::String(text) => {
            return Error::invalid_type(Unexpected::Str(&text.unescape()), expected);
        }
        Event::StartArray => Unexpected::Seq,
        Event::StartObject => Unexpected::Map,
        Event::Number(number) => match numeric(number) {
            Ok(Numeric::Unsigned(value)) => Unexpected::Unsigned(value),
            Ok(Numeric::Negative(value)) => Unexpected::Signed(value),
            Ok(Numeric::Float(value)) => Unexpected::Float(value),
            Err(_) => Unexpected::Other("number"),
        },
        Event::Bool(value) => Unexpected::Bool(value),
        _ => Unexpected::Unit,
    };
    Error::invalid_type(found, expected)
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

impl<'de> de::Deserializer<'de> for NextValue<'_, '_, '_, 'de> {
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
                let result = match self.0.plain_integer() {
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

    #[inline(never)]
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
        #[cfg(feature = "derive")]
        if let Some(tag) = name.strip_prefix(jsonrill_pull::__private::TAG_FIRST_REQUEST) {
            return visit_tag_first(self.0, tag, visitor);
        }
        let value = NextValue(&mut *self.0);
        let result = match name {
            raw::NAME | RAW_VALUE_TOKEN => value.raw(name, visitor),
            #[cfg(not(target_os = "none"))]
            streamed::NAME if value.0.kind()? == Kind::String => visit_fragments(value.0, visitor),
            #[cfg(not(target_os = "none"))]
            streamed::NAME => value.deserialize_str(visitor),
            _ => visitor.visit_newtype_struct(value),
        };
        self.placed(result)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        step!(self.enter(Container::Array) or refuse(visitor));
        let array = Open::new(self.0);
        let result = visitor.visit_seq(Elements { typed: array.typed, next: NextElement::FIRST });
        array.close(Container::Array, result)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        step!(self.enter(Container::Object) or refuse(visitor));
        let (next, object) = (&mut self.0.first_member(&[]), Open::new(self.0));
        let result = visitor.visit_map(Members::<false> { typed: object.typed, next });
        object.close(Container::Object, result)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: Name,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value> {
        let container = step!(self.enter_either() or refuse(visitor));
        let open = Open::new(self.0);
        let result = if container == Container::Object {
            let next = &mut open.typed.first_member(fields);
            visitor.visit_map(Members::<true> { typed: open.typed, next })
        } else {
            visitor.visit_seq(Fields(Elements { typed: open.typed, next: NextElement::FIRST }))
        };
        open.close(container, result)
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
        let (next, object) = (&mut self.0.first_member(&[]), Open::new(self.0));
        let result = visitor.visit_enum(Members { typed: object.typed, next });
        object.close(Container::Object, result)
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.0.ignore()?;
        self.placed(visitor.visit_unit())
    }
}

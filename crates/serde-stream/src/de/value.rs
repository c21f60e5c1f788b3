//! Deserializes one value.

use jsonrill_lexer::__private::{Numeric, numeric};
use jsonrill_pull::__private::{Cursor, Lent, Need, Next, Supply, Token, TokenKind};
use jsonrill_pull::{Container, Kind};
use serde::de::{self, Error as _, Expected, Unexpected, Visitor};

use super::access::{Elements, Fields, Members, Variant, close};
use super::key::Key;
use super::number::{Wanted, unfit, visit_number, visit_numeric};
use super::serde_json::{RAW_VALUE_TOKEN, Tagged, check_strict, visit_exact};
use super::{halted, visit_bytes, visit_text};
use crate::error::Error;
use crate::raw;

/// The value that comes next at a cursor.
pub(crate) struct Value<'c, 'de, S>(pub(crate) &'c mut Cursor<'de, S>);

impl<'de, S: Supply<'de>> Value<'_, 'de, S> {
    /// The kind of value. Takes nothing.
    #[inline(never)]
    fn kind(&mut self) -> Result<Kind, Error> {
        if self.0.await_rest(Need::FirstByte)
            && let Some(kind) = self.0.quick_kind()
        {
            return Ok(kind);
        }
        match self.0.peek().map_err(|halt| halted(self.0, halt))? {
            Next::Value(kind) => Ok(kind),
            _ => Err(no_value()),
        }
    }

    /// Takes the value's first token.
    #[inline(never)]
    fn token(&mut self) -> Result<Token, Error> {
        let mut may_retry = true;
        loop {
            match self.0.quick_value() {
                Some(token) => return Ok(token),
                None if std::mem::take(&mut may_retry) && self.0.await_rest(Need::Token) => {}
                None => break,
            }
        }
        self.0.take_value().map_err(|halt| halted(self.0, halt))?.ok_or_else(no_value)
    }

    /// Takes the value's first token, which must be of one of these kinds.
    #[inline(never)]
    fn token_of(&mut self, kinds: &[TokenKind], expected: &dyn Expected) -> Result<Token, Error> {
        let token = self.token()?;
        if kinds.contains(&token.kind) {
            Ok(token)
        } else {
            Err(self.invalid_type(token, expected))
        }
    }

    #[cold]
    #[inline(never)]
    fn invalid_type(&mut self, token: Token, expected: &dyn Expected) -> Error {
        let found = match token.kind {
            TokenKind::StartArray | TokenKind::StartObject => {
                self.0.abandon(self.0.depth() - 1);
                if token.kind == TokenKind::StartArray { Unexpected::Seq } else { Unexpected::Map }
            }
            TokenKind::String => Unexpected::Str(self.0.string(token).as_str()),
            TokenKind::Integer | TokenKind::Float => match numeric(self.0.number(token)) {
                Ok(Numeric::Unsigned(value)) => Unexpected::Unsigned(value),
                Ok(Numeric::Negative(value)) => Unexpected::Signed(value),
                Ok(Numeric::Float(value)) => Unexpected::Float(value),
                Err(_) => Unexpected::Other("number"),
            },
            TokenKind::True | TokenKind::False => Unexpected::Bool(token.kind == TokenKind::True),
            _ => Unexpected::Unit,
        };
        Error::invalid_type(found, expected)
    }

    #[cold]
    #[inline(never)]
    fn unusual_string(&mut self, expected: &dyn Expected) -> Result<Lent<'de, '_>, Error> {
        let token = self.token_of(&[TokenKind::String], expected)?;
        Ok(self.0.string(token))
    }

    #[inline]
    fn integer<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let number = match quick_integer(self.0) {
            Some(number) => number,
            None => Value(self.0).unusual_numeric(&visitor)?,
        };
        visit_numeric(number, visitor)
    }

    #[cold]
    #[inline(never)]
    fn unusual_numeric(mut self, expected: &dyn Expected) -> Result<Numeric, Error> {
        if self.0.await_rest(Need::Token)
            && let Some(number) = self.0.quick_numeric()
        {
            return Ok(number);
        }
        let token = self.token_of(&[TokenKind::Integer, TokenKind::Float], expected)?;
        let number = self.0.number(token);
        numeric(number).map_err(|cause| unfit(number, cause))
    }

    #[inline]
    fn number<V: Visitor<'de>>(mut self, wanted: Wanted, visitor: V) -> Result<V::Value, Error> {
        let token = self.token_of(&[TokenKind::Integer, TokenKind::Float], &visitor)?;
        visit_number(self.0.number(token), wanted, visitor)
    }

    #[inline]
    fn elements<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let depth = self.0.depth();
        let result = visitor.visit_seq(Elements::new(self.0));
        close(self.0, depth, Container::Array, result)
    }

    #[inline]
    fn members<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let depth = self.0.depth();
        let result = visitor.visit_map(Members::new(self.0));
        close(self.0, depth, Container::Object, result)
    }

    /// Hands over the value's exact text, under the token of the type that asks for it.
    fn raw<V: Visitor<'de>>(mut self, token: &'static str, visitor: V) -> Result<V::Value, Error> {
        self.kind()?;
        self.0.capture().map_err(|halt| halted(self.0, halt))?;
        let settings = *self.0.settings();
        let text = self.0.take_captured();
        if token == RAW_VALUE_TOKEN {
            check_strict(text.as_str(), &settings)?;
        }
        visitor.visit_map(Tagged::new(token, text))
    }
}

#[cold]
pub(super) fn no_value() -> Error {
    Error::custom("a value was asked for where there is none")
}

// These two are long, so the compiler decides where a copy pays.

#[inline]
fn quick_integer<'de, S: Supply<'de>>(cursor: &mut Cursor<'de, S>) -> Option<Numeric> {
    cursor.quick_integer()
}

#[inline]
fn quick_numeric<'de, S: Supply<'de>>(cursor: &mut Cursor<'de, S>) -> Option<Numeric> {
    cursor.quick_numeric()
}

/// Methods that differ only in name.
macro_rules! forward {
    ($($method:ident)* => $target:ident) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            self.$target(visitor)
        }
    )*};
}
pub(super) use forward;

impl<'de, S: Supply<'de>> de::Deserializer<'de> for Value<'_, 'de, S> {
    type Error = Error;

    forward! {
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 => integer
    }
    forward!(deserialize_char deserialize_string deserialize_identifier => deserialize_str);
    forward!(deserialize_byte_buf => deserialize_bytes);

    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Error> {
        let is_exact = self.0.settings().arbitrary_precision;
        match self.0.quick_byte() {
            Some(b'-' | b'0'..=b'9') if !is_exact => return self.deserialize_f64(visitor),
            Some(b'"') => return self.deserialize_str(visitor),
            _ => {}
        }
        let token = self.token()?;
        match token.kind {
            TokenKind::StartArray => self.elements(visitor),
            TokenKind::StartObject => self.members(visitor),
            TokenKind::String => visit_text(self.0.string(token), visitor),
            TokenKind::Integer | TokenKind::Float if is_exact => {
                visit_exact(self.0.number(token), visitor)
            }
            TokenKind::Integer | TokenKind::Float => {
                visit_number(self.0.number(token), Wanted::Any, visitor)
            }
            TokenKind::True | TokenKind::False => visitor.visit_bool(token.kind == TokenKind::True),
            _ => visitor.visit_unit(),
        }
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Error> {
        let value = !self.0.quick_word(b"false")
            && (self.0.quick_word(b"true")
                || self.token_of(&[TokenKind::True, TokenKind::False], &visitor)?.kind
                    == TokenKind::True);
        visitor.visit_bool(value)
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let number = match quick_numeric(self.0) {
            Some(number) => number,
            None => Value(self.0).unusual_numeric(&visitor)?,
        };
        visit_numeric(number, visitor)
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.number(Wanted::F32, visitor)
    }

    fn deserialize_i128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.number(Wanted::I128, visitor)
    }

    fn deserialize_u128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.number(Wanted::U128, visitor)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Error> {
        let text = match self.0.quick_string() {
            Some(text) => text,
            None => self.unusual_string(&visitor)?,
        };
        visit_text(text, visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Error> {
        let token = self.token_of(&[TokenKind::String, TokenKind::StartArray], &visitor)?;
        match token.kind {
            TokenKind::String => visit_bytes(self.0.string(token), visitor),
            _ => self.elements(visitor),
        }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Error> {
        let is_null = self.0.quick_word(b"null")
            || !matches!(
                self.0.quick_byte(),
                Some(b'"' | b'-' | b'0'..=b'9' | b'[' | b'{' | b't' | b'f')
            ) && self.kind()? == Kind::Null
                && self.token()?.kind == TokenKind::Null;
        if is_null { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    #[inline]
    fn deserialize_unit<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Error> {
        if !self.0.quick_word(b"null") {
            self.token_of(&[TokenKind::Null], &visitor)?;
        }
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_unit(visitor)
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match name {
            raw::NAME | RAW_VALUE_TOKEN => self.raw(name, visitor),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Error> {
        if !self.0.quick_open(Container::Array) {
            self.token_of(&[TokenKind::StartArray], &visitor)?;
        }
        self.elements(visitor)
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_seq(visitor)
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_seq(visitor)
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Error> {
        if !self.0.quick_open(Container::Object) {
            self.token_of(&[TokenKind::StartObject], &visitor)?;
        }
        self.members(visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        mut self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        /// Derived code for this rare form would otherwise be inlined beside the usual one.
        #[cold]
        #[inline(never)]
        fn from_array<'de, S: Supply<'de>, V: Visitor<'de>>(
            value: Value<'_, 'de, S>,
            visitor: V,
        ) -> Result<V::Value, Error> {
            let depth = value.0.depth();
            let result = visitor.visit_seq(Fields(Elements::new(value.0)));
            close(value.0, depth, Container::Array, result)
        }

        let either = [TokenKind::StartObject, TokenKind::StartArray];
        if !self.0.quick_open(Container::Object)
            && self.token_of(&either, &visitor)?.kind == TokenKind::StartArray
        {
            return from_array(self, visitor);
        }
        self.members(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let token = self.token_of(&[TokenKind::String, TokenKind::StartObject], &visitor)?;
        if token.kind == TokenKind::String {
            return Key(self.0.string(token)).deserialize_enum(name, variants, visitor);
        }
        let depth = self.0.depth();
        let result = visitor.visit_enum(Variant(self.0));
        close(self.0, depth, Container::Object, result)
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Error> {
        if self.0.quick_byte().is_none() {
            self.kind()?;
        }
        self.0.skip().map_err(|halt| halted(self.0, halt))?;
        visitor.visit_unit()
    }
}

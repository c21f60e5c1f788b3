//! Hands out the contents of arrays, objects and enums.

use jsonrill_pull::__private::{Cursor, Keep, Lent, Need, Next, Supply, TokenKind};
use jsonrill_pull::Container;
use serde::de::{self, DeserializeSeed, Deserializer as _, Error as _, Visitor};

use super::key::Key;
use super::value::no_value;
use super::{Value, halted, pass_unread};
use crate::error::Error;

/// Whether the array has another element. If not, it has been closed.
#[cfg_attr(not(debug_assertions), inline(always))]
fn has_element<'de, S: Supply<'de>>(cursor: &mut Cursor<'de, S>) -> Result<bool, Error> {
    match cursor.quick_element() {
        Some(has_element) => Ok(has_element),
        None => has_element_slowly(cursor),
    }
}

#[cold]
#[inline(never)]
fn has_element_slowly<'de, S: Supply<'de>>(cursor: &mut Cursor<'de, S>) -> Result<bool, Error> {
    if cursor.await_rest(Need::FirstByte)
        && let Some(has_element) = cursor.quick_element()
    {
        return Ok(has_element);
    }
    if cursor.has_failed() {
        return Ok(false);
    }
    if cursor.is_value_due() {
        pass_unread(cursor)?;
    }
    if let Next::Value(_) = cursor.peek().map_err(|halt| halted(cursor, halt))? {
        return Ok(true);
    }
    cursor.take(Keep::Nothing).map(|_| false).map_err(|halt| halted(cursor, halt))
}

/// The object's next key. If there is none, it has been closed.
#[cfg_attr(not(debug_assertions), inline(always))]
fn next_key<'c, 'de, S: Supply<'de>>(
    cursor: &'c mut Cursor<'de, S>,
) -> Result<Option<Lent<'de, 'c>>, Error> {
    match cursor.quick_key() {
        Some(token) if token.kind == TokenKind::Key => Ok(Some(cursor.string(token))),
        Some(_) => Ok(None),
        None => next_key_slowly(cursor),
    }
}

#[cold]
#[inline(never)]
fn next_key_slowly<'c, 'de, S: Supply<'de>>(
    cursor: &'c mut Cursor<'de, S>,
) -> Result<Option<Lent<'de, 'c>>, Error> {
    if cursor.await_rest(Need::Token)
        && let Some(token) = cursor.quick_key()
    {
        return Ok((token.kind == TokenKind::Key).then(|| cursor.string(token)));
    }
    if cursor.has_failed() {
        return Ok(None);
    }
    loop {
        match cursor.take_unless_value().map_err(|halt| halted(cursor, halt))? {
            Some(token) => return Ok((token.kind == TokenKind::Key).then(|| cursor.string(token))),
            None => pass_unread(cursor)?,
        }
    }
}

/// Finishes a container whose contents lie at `depth`, once its visitor has returned.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn close<'de, S: Supply<'de>, T>(
    cursor: &mut Cursor<'de, S>,
    depth: usize,
    container: Container,
    mut result: Result<T, Error>,
) -> Result<T, Error> {
    match &mut result {
        Ok(_) if cursor.depth() < depth => {}
        Ok(_) => {
            if let Err(error) = expect_end(cursor, depth, container) {
                result = Err(error);
            }
        }
        Err(error) => give_up(cursor, depth, error),
    }
    result
}

/// Closes a container whose visitor wants no more of it, as that of a tuple does.
#[cfg_attr(not(debug_assertions), inline(always))]
fn expect_end<'de, S: Supply<'de>>(
    cursor: &mut Cursor<'de, S>,
    depth: usize,
    container: Container,
) -> Result<(), Error> {
    let surplus = match container {
        Container::Array if has_element(cursor)? => "the array has more elements than expected",
        Container::Object if next_key(cursor)?.is_some() => {
            "the object has more members than expected"
        }
        _ => return Ok(()),
    };
    Err(refuse_surplus(cursor, depth, surplus))
}

#[cold]
#[inline(never)]
fn refuse_surplus<S>(cursor: &mut Cursor<'_, S>, depth: usize, message: &str) -> Error {
    let mut error = Error::custom(message);
    give_up(cursor, depth, &mut error);
    error
}

#[cold]
#[inline(never)]
fn give_up<S>(cursor: &mut Cursor<'_, S>, depth: usize, error: &mut Error) {
    cursor.locate_in_place(&mut error.0);
    cursor.abandon(depth - 1);
}

pub(super) struct Elements<'c, 'de, S> {
    cursor: &'c mut Cursor<'de, S>,
    is_open: bool,
}

impl<'c, 'de, S> Elements<'c, 'de, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(cursor: &'c mut Cursor<'de, S>) -> Self {
        Self { cursor, is_open: true }
    }
}

impl<'de, S: Supply<'de>> de::SeqAccess<'de> for Elements<'_, 'de, S> {
    type Error = Error;

    /// Inlined, so that an element is not moved again just after it was written.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: de::Deserialize<'de>>(&mut self) -> Result<Option<T>, Error> {
        self.next_element_seed(std::marker::PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<D: DeserializeSeed<'de>>(
        &mut self,
        seed: D,
    ) -> Result<Option<D::Value>, Error> {
        self.is_open = self.is_open && has_element(self.cursor)?;
        if self.is_open { seed.deserialize(Value(self.cursor)).map(Some) } else { Ok(None) }
    }
}

/// The elements of a struct that is written as an array. That is rare, so this one keeps its steps
/// out of line, where [`Elements`] would have a copy for each field.
pub(super) struct Fields<'c, 'de, S>(pub(super) Elements<'c, 'de, S>);

impl<'de, S: Supply<'de>> de::SeqAccess<'de> for Fields<'_, 'de, S> {
    type Error = Error;

    #[inline(never)]
    fn next_element_seed<D: DeserializeSeed<'de>>(
        &mut self,
        seed: D,
    ) -> Result<Option<D::Value>, Error> {
        self.0.next_element_seed(seed)
    }
}

pub(super) struct Members<'c, 'de, S> {
    cursor: &'c mut Cursor<'de, S>,
    is_open: bool,
}

impl<'c, 'de, S> Members<'c, 'de, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(cursor: &'c mut Cursor<'de, S>) -> Self {
        Self { cursor, is_open: true }
    }
}

impl<'de, S: Supply<'de>> de::MapAccess<'de> for Members<'_, 'de, S> {
    type Error = Error;

    #[inline]
    fn next_key_seed<D: DeserializeSeed<'de>>(
        &mut self,
        seed: D,
    ) -> Result<Option<D::Value>, Error> {
        let key = if self.is_open { next_key(self.cursor)? } else { None };
        match key {
            Some(key) => seed.deserialize(Key(key)).map(Some),
            None => {
                self.is_open = false;
                Ok(None)
            }
        }
    }

    #[inline]
    fn next_value_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<D::Value, Error> {
        if self.is_open { seed.deserialize(Value(self.cursor)) } else { Err(no_value()) }
    }
}

/// An enum written as an object with one member.
pub(super) struct Variant<'c, 'de, S>(pub(super) &'c mut Cursor<'de, S>);

impl<'de, S: Supply<'de>> de::EnumAccess<'de> for Variant<'_, 'de, S> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<D: DeserializeSeed<'de>>(self, seed: D) -> Result<(D::Value, Self), Error> {
        let no_variant =
            || Error::custom("invalid value: empty object, expected an enum's variant");
        let key = next_key(self.0)?.ok_or_else(no_variant)?;
        Ok((seed.deserialize(Key(key))?, self))
    }
}

impl<'de, S: Supply<'de>> de::VariantAccess<'de> for Variant<'_, 'de, S> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        de::Deserialize::deserialize(Value(self.0))
    }

    fn newtype_variant_seed<D: DeserializeSeed<'de>>(self, seed: D) -> Result<D::Value, Error> {
        seed.deserialize(Value(self.0))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        Value(self.0).deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        Value(self.0).deserialize_struct("", fields, visitor)
    }
}

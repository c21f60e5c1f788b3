//! A value of any format, kept until the tag has said what it is. serde's own such type is private.

mod replay;

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

pub(super) use replay::Replay;
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

#[derive(Clone)]
pub(super) enum Kept<'de> {
    Unit,
    Bool(bool),
    Unsigned(u64),
    Signed(i64),
    /// Boxed, so that they do not make every value larger.
    WideUnsigned(Box<u128>),
    WideSigned(Box<i128>),
    Single(f32),
    Double(f64),
    Char(char),
    String(Cow<'de, str>),
    Bytes(Cow<'de, [u8]>),
    None,
    Some(Box<Self>),
    Newtype(Box<Self>),
    Seq(Vec<Self>),
    Map(Vec<(Self, Self)>),
}

impl<'de> Deserialize<'de> for Kept<'de> {
    fn deserialize<D: Deserializer<'de>>(value: D) -> Result<Self, D::Error> {
        value.deserialize_any(Keeper)
    }
}

struct Keeper;

macro_rules! keep {
    ($($method:ident($type:ty) => $variant:ident,)*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<Kept<'de>, E> {
            Ok(Kept::$variant(value.into()))
        }
    )*};
}

impl<'de> Visitor<'de> for Keeper {
    type Value = Kept<'de>;

    keep! {
        visit_bool(bool) => Bool,
        visit_u64(u64) => Unsigned,
        visit_i64(i64) => Signed,
        visit_u128(u128) => WideUnsigned,
        visit_i128(i128) => WideSigned,
        visit_f32(f32) => Single,
        visit_f64(f64) => Double,
        visit_char(char) => Char,
        visit_borrowed_str(&'de str) => String,
        visit_string(String) => String,
        visit_borrowed_bytes(&'de [u8]) => Bytes,
        visit_byte_buf(Vec<u8>) => Bytes,
    }

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Kept<'de>, E> {
        self.visit_string(text.into())
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Kept<'de>, E> {
        self.visit_byte_buf(bytes.into())
    }

    fn visit_unit<E: de::Error>(self) -> Result<Kept<'de>, E> {
        Ok(Kept::Unit)
    }

    fn visit_none<E: de::Error>(self) -> Result<Kept<'de>, E> {
        Ok(Kept::None)
    }

    fn visit_some<D: Deserializer<'de>>(self, value: D) -> Result<Kept<'de>, D::Error> {
        Box::deserialize(value).map(Kept::Some)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, value: D) -> Result<Kept<'de>, D::Error> {
        Box::deserialize(value).map(Kept::Newtype)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<Kept<'de>, A::Error> {
        core::iter::from_fn(|| elements.next_element().transpose())
            .collect::<Result<_, _>>()
            .map(Kept::Seq)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Kept<'de>, A::Error> {
        core::iter::from_fn(|| members.next_entry().transpose())
            .collect::<Result<_, _>>()
            .map(Kept::Map)
    }
}

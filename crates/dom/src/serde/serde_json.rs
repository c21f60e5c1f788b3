//! The private forms in which serde_json hands over exact text, and which other crates rely on.
//!
//! Each is a map with one member, whose key is a token.

use alloc::string::String;
use core::iter::once;

use jsonrill_pull::{Encoding, Options, Reader};
use jsonrill_sax::Writer;
use serde::de::value::MapDeserializer;
use serde::de::{Error as _, Visitor};

use super::DeserializeError as Error;
use super::key::Key;
use crate::tree::{Tree, replay};

/// Also the name of the newtype struct that a `serde_json::value::RawValue` asks for.
pub(super) const RAW_VALUE_TOKEN: &str = "$serde_json::private::RawValue";
pub(super) const NUMBER_TOKEN: &str = "$serde_json::private::Number";

pub(super) fn visit_tagged<'de, V: Visitor<'de>>(
    token: &'static str,
    text: String,
    visitor: V,
) -> Result<V::Value, Error> {
    visitor.visit_map(MapDeserializer::new(once((Key(token), text))))
}

/// serde_json writes its `RawValue` out unchecked, so `NaN` and the like may not get into one.
pub(super) fn visit_raw<'de, V: Visitor<'de>>(
    value: impl Tree<'de>,
    visitor: V,
) -> Result<V::Value, Error> {
    let mut text = String::new();
    replay(value.shape(), &mut Writer::to_fmt(&mut text)).map_err(Error::custom)?;
    let strict = Options::new().encoding(Encoding::Utf8).max_depth(usize::MAX);
    if Reader::from_slice(text.as_bytes(), strict).skip().is_err() {
        return Err(Error::custom(
            "serde_json's RawValue may hold only strict JSON, and this value has a non-finite number",
        ));
    }
    visit_tagged(RAW_VALUE_TOKEN, text, visitor)
}

//! A value kept as its exact text.

use alloc::string::String;
use core::fmt;

use serde::de::{self, Deserialize, MapAccess, Visitor};

/// Tells our deserializer that the text is wanted. It answers with a map under this one key, which
/// no other deserializer would make up.
pub(crate) const NAME: &str = "$jsonrill::RawValue";

/// The exact text of one value, to pass on or to decode later. `max_item_len` bounds it.
///
/// ```
/// use jsonrill_serde_stream::{RawValue, from_str};
///
/// let parts: Vec<RawValue> = from_str(r#"[1.50, {"a" : "\u00e9"}]"#)?;
/// assert_eq!(parts[0].as_str(), "1.50");
/// assert_eq!(parts[1].as_str(), r#"{"a" : "\u00e9"}"#);
/// # Ok::<(), jsonrill_serde_stream::Error>(())
/// ```
///
/// It holds whatever extensions the options allow. `serde_json::value::RawValue` works too, boxed or
/// borrowed from a slice, but refuses them.
///
/// Neither can stand [where serde buffers](crate#where-serde-buffers): it has thrown the text away by
/// then. In a tagged enum, derive `DeserializeTagged`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RawValue(String);

impl RawValue {
    /// The text, from the value's first character to its last.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<RawValue> for String {
    fn from(raw: RawValue) -> Self {
        raw.0
    }
}

impl fmt::Display for RawValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl<'de> Deserialize<'de> for RawValue {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(NAME, RawVisitor)
    }
}

struct RawVisitor;

impl<'de> Visitor<'de> for RawVisitor {
    type Value = RawValue;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value's exact text, straight from jsonrill and not through `flatten` or a buffering enum")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<RawValue, A::Error> {
        match map.next_key::<String>()? {
            Some(key) if key == NAME => map.next_value().map(RawValue),
            _ => Err(de::Error::invalid_type(de::Unexpected::Map, &self)),
        }
    }
}

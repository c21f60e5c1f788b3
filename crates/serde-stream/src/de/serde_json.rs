//! The private forms in which serde_json hands over exact text, and which other crates rely on.
//!
//! Each is a map with one member, whose key is a token.

use jsonrill_lexer::__private::{Numeric, numeric};
use jsonrill_pull::__private::Lent;
use jsonrill_pull::{Encoding, Number, Options, Reader};
use serde::de::value::BorrowedStrDeserializer;
use serde::de::{DeserializeSeed, Error as _, MapAccess, Visitor};

use super::key::Key;
use super::number::visit_numeric;
use crate::error::{Error, Result};

/// Also the name of the newtype struct that a `serde_json::value::RawValue` asks for.
pub(super) const RAW_VALUE_TOKEN: &str = "$serde_json::private::RawValue";
const NUMBER_TOKEN: &str = "$serde_json::private::Number";

/// Some text under a token.
pub(super) struct TokenMap<'de, 's> {
    token: Option<&'static str>,
    text: Lent<'de, 's>,
}

impl<'de, 's> TokenMap<'de, 's> {
    pub(super) fn new(token: &'static str, text: Lent<'de, 's>) -> Self {
        Self { token: Some(token), text }
    }
}

impl<'de> MapAccess<'de> for TokenMap<'de, '_> {
    type Error = Error;

    fn next_key_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<Option<D::Value>> {
        let token = self.token.take().map(BorrowedStrDeserializer::new);
        token.map(|token| seed.deserialize(token)).transpose()
    }

    fn next_value_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<D::Value> {
        seed.deserialize(Key(self.text))
    }
}

/// Hands over a number as serde_json does with its feature `arbitrary_precision`.
#[inline(never)]
pub(super) fn visit_exact<'de, V: Visitor<'de>>(
    number: Number<'_>,
    visitor: V,
) -> Result<V::Value> {
    // A float goes as text, so converting it would be in vain. `NaN` and the infinities do not.
    let is_word = || !number.as_str().ends_with(|last: char| last.is_ascii_digit());
    match (number.is_integer() || is_word()).then(|| numeric(number)) {
        Some(Ok(Numeric::Float(value))) if !value.is_finite() => visitor.visit_f64(value),
        Some(Ok(integer @ (Numeric::Unsigned(_) | Numeric::Negative(_)))) => {
            visit_numeric(integer, visitor)
        }
        _ => visitor.visit_map(TokenMap::new(NUMBER_TOKEN, Lent::Transient(number.as_str()))),
    }
}

/// serde_json writes its `RawValue` out unchecked, so no extension may get into one.
pub(super) fn check_strict(text: &str) -> Result<()> {
    let strict = Options::new().encoding(Encoding::Utf8).max_depth(usize::MAX);
    if Reader::from_slice(text.as_bytes(), strict).skip().is_ok() {
        return Ok(());
    }
    Err(Error::custom(
        "serde_json's RawValue may hold only strict JSON, unlike jsonrill's, and this value has a \
         comment, a trailing comma, a non-finite number, a lone surrogate or a raw control character",
    ))
}

//! Numbers as exactly as they were written.
//!
//! Under `arbitrary_precision` a visitor gets an integer of 64 bits as that, `NaN` and the
//! infinities as floats, and any other number as a map with its text under one private key.

use std::fmt;

use jsonrill_serde_stream::Options;
use jsonrill_serde_stream::pull::Number;
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Visitor};

/// The options under which numbers come in that way.
pub(crate) fn exact(options: Options) -> Options {
    options.arbitrary_precision(true)
}

/// Options that read again whatever text some other options have accepted.
pub fn any_text() -> Options {
    let lenient = Options::new().comments(true).trailing_commas(true).non_finite(true);
    let unlimited = lenient.max_depth(512).max_token_len(usize::MAX).max_item_len(usize::MAX);
    exact(unlimited.control_characters(true).lossy(true))
}

/// The first key of what a visitor gets as a map.
pub(crate) enum FirstKey {
    /// The map stands for a number, whose text is the next value.
    OfNumber,
    OfObject(String),
}

/// The input may spell the private key too, so the text does not tell the two apart. But asked for
/// an option, only a key from the input answers with `Some`.
impl<'de> Deserialize<'de> for FirstKey {
    #[inline(always)]
    fn deserialize<D: Deserializer<'de>>(key: D) -> Result<Self, D::Error> {
        key.deserialize_option(AnyFirstKey)
    }
}

struct AnyFirstKey;

impl<'de> Visitor<'de> for AnyFirstKey {
    type Value = FirstKey;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    #[inline(always)]
    fn visit_str<E: de::Error>(self, _: &str) -> Result<FirstKey, E> {
        Ok(FirstKey::OfNumber)
    }

    fn visit_some<D: Deserializer<'de>>(self, key: D) -> Result<FirstKey, D::Error> {
        String::deserialize(key).map(FirstKey::OfObject)
    }
}

/// The float that a number goes to, unless that rounds an integer or overflows.
pub(crate) fn checked_float(number: &str, value: f64, exact_limit: u64) -> Option<f64> {
    let is_rounded_integer = value.abs() >= exact_limit as f64
        && is_written_as_integer(number)
        && format!("{value:.0}") != number;
    (value.is_finite() && !is_rounded_integer).then_some(value)
}

pub(crate) fn is_number(text: &str) -> bool {
    Number::from_bytes(text.as_bytes()).is_ok()
}

/// Lends a key or a string to a function.
pub(crate) struct WithText<F>(pub(crate) F);

impl<'de, T, F: FnOnce(&str) -> T> DeserializeSeed<'de> for WithText<F> {
    type Value = T;

    #[inline(always)]
    fn deserialize<D: Deserializer<'de>>(self, text: D) -> Result<T, D::Error> {
        text.deserialize_str(self)
    }
}

impl<T, F: FnOnce(&str) -> T> Visitor<'_> for WithText<F> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    #[inline(always)]
    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        Ok(self.0(text))
    }
}

/// Whether a number has neither a fraction nor an exponent.
pub(crate) fn is_written_as_integer(number: &str) -> bool {
    !number.contains(['.', 'e', 'E'])
}

/// Spells a JSON number times ten to the power of `scale` as a plain integer. `None` if that has a
/// fraction, or more digits than any column can hold.
pub(crate) fn scaled_integer(number: &str, scale: i8) -> Option<String> {
    const MAX_DIGITS: usize = arrow_schema::DECIMAL256_MAX_PRECISION as usize;
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let (sign, mantissa) = mantissa.split_at(mantissa.starts_with('-').into());
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let all = [whole, fraction].concat();
    let without_zeros = all.trim_end_matches('0');
    let digits = without_zeros.trim_start_matches('0');
    if digits.is_empty() {
        return Some("0".into());
    }
    let shift = whole.len() as i64 - without_zeros.len() as i64 + i64::from(scale);
    let zero_count = usize::try_from(exponent.parse::<i64>().ok()?.checked_add(shift)?).ok()?;
    (zero_count <= MAX_DIGITS.checked_sub(digits.len())?)
        .then(|| [sign, digits, &"0".repeat(zero_count)].concat())
}

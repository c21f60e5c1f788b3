//! Hands one boolean, number or string to a column, and words its refusal.

use std::fmt;

use arrow_array::{Array, ArrayRef};
use arrow_cast::{CastOptions, cast_with_options};
use arrow_schema::{ArrowError, DataType};
use serde::de::{self, Deserializer, MapAccess, Unexpected, Visitor};

use super::Taken;
use crate::number::{WithText, is_number_key};

/// Each method answers `None` for a value that the column cannot hold unchanged.
pub(super) trait Scalars {
    fn push_bool(&mut self, _: bool) -> Option<()> {
        None
    }

    /// An integer that fits an `i64` or a `u64`.
    fn push_integer(&mut self, _: i128) -> Option<()> {
        None
    }

    /// The text of any other finite number.
    fn push_number(&mut self, _: &str) -> Option<()> {
        None
    }

    fn push_non_finite(&mut self, _: f64) -> Option<()> {
        None
    }

    fn push_string(&mut self, _: &str) -> Option<()> {
        None
    }
}

#[inline]
pub(super) fn push_scalar<'de, D: Deserializer<'de>>(
    column: &mut impl Scalars,
    data_type: &DataType,
    value: D,
) -> Result<Taken, D::Error> {
    value.deserialize_any(Pusher { column, data_type })
}

/// Columns keep their widest type, and have checked that each value fits their own.
pub(super) fn narrow(wide: &dyn Array, data_type: &DataType) -> Result<ArrayRef, ArrowError> {
    cast_with_options(wide, data_type, &CastOptions { safe: false, ..CastOptions::default() })
}

struct Pusher<'c, S> {
    column: &'c mut S,
    data_type: &'c DataType,
}

impl<S: Scalars> Pusher<'_, S> {
    #[inline(always)]
    fn conclude<E: de::Error>(&self, pushed: Option<()>, value: Unexpected) -> Result<Taken, E> {
        pushed.map(|()| Taken::Value).ok_or_else(|| E::invalid_value(value, self))
    }
}

impl<'de, S: Scalars> Visitor<'de> for Pusher<'_, S> {
    type Value = Taken;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a value that {} holds exactly", self.data_type)
    }

    #[inline]
    fn visit_unit<E: de::Error>(self) -> Result<Taken, E> {
        Ok(Taken::Null)
    }

    #[inline]
    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Taken, E> {
        let pushed = self.column.push_bool(value);
        self.conclude(pushed, Unexpected::Bool(value))
    }

    #[inline]
    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Taken, E> {
        let pushed = self.column.push_integer(value.into());
        self.conclude(pushed, Unexpected::Unsigned(value))
    }

    #[inline]
    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Taken, E> {
        let pushed = self.column.push_integer(value.into());
        self.conclude(pushed, Unexpected::Signed(value))
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Taken, E> {
        let pushed = self.column.push_non_finite(value);
        self.conclude(pushed, Unexpected::Float(value))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Taken, E> {
        let pushed = self.column.push_string(text);
        self.conclude(pushed, Unexpected::Str(text))
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Taken, A::Error> {
        if map.next_key_seed(WithText(is_number_key))? != Some(true) {
            return Err(de::Error::invalid_type(Unexpected::Other("object"), &self));
        }
        map.next_value_seed(WithText(|number: &str| {
            let pushed = self.column.push_number(number);
            self.conclude(pushed, Unexpected::Other(number))
        }))?
    }
}

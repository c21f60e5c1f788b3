//! Hands one boolean, number or string to a column, and words its refusal.

use std::fmt;

use arrow_array::{Array, ArrayRef};
use arrow_cast::{CastOptions, cast_with_options};
use arrow_schema::{ArrowError, DataType};
use serde::de::{self, MapAccess, Unexpected, Visitor};

use crate::number::{FirstKey, WithText};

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

    /// A number that is not such an integer, without its text. After a `None` the column asks for
    /// the text of all its numbers, so that not every row is read twice.
    fn push_converted(&mut self, _: f64) -> Option<()> {
        None
    }

    fn push_non_finite(&mut self, _: f64) -> Option<()> {
        None
    }

    fn push_string(&mut self, _: &str) -> Option<()> {
        None
    }

    /// What it takes, where its type's name does not say enough.
    fn limits(&self) -> &'static str {
        ""
    }
}

/// Columns keep their widest type, and have checked that each value fits their own.
pub(super) fn narrow(wide: &dyn Array, data_type: &DataType) -> Result<ArrayRef, ArrowError> {
    cast_with_options(wide, data_type, &CastOptions { safe: false, ..CastOptions::default() })
}

pub(super) struct Pusher<'c, S>(pub(super) &'c mut S, pub(super) &'c DataType);

impl<S: Scalars> Pusher<'_, S> {
    #[inline(always)]
    fn conclude<E: de::Error>(&self, pushed: Option<()>, value: Unexpected) -> Result<(), E> {
        pushed.ok_or_else(|| E::invalid_value(value, self))
    }
}

impl<'de, S: Scalars> Visitor<'de> for Pusher<'_, S> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a value that {} holds exactly{}", self.1, self.0.limits())
    }

    #[inline(always)]
    fn visit_bool<E: de::Error>(self, value: bool) -> Result<(), E> {
        let pushed = self.0.push_bool(value);
        self.conclude(pushed, Unexpected::Bool(value))
    }

    #[inline(always)]
    fn visit_u64<E: de::Error>(self, value: u64) -> Result<(), E> {
        let pushed = self.0.push_integer(value.into());
        self.conclude(pushed, Unexpected::Unsigned(value))
    }

    #[inline(always)]
    fn visit_i64<E: de::Error>(self, value: i64) -> Result<(), E> {
        let pushed = self.0.push_integer(value.into());
        self.conclude(pushed, Unexpected::Signed(value))
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        let pushed = self.0.push_non_finite(value);
        self.conclude(pushed, Unexpected::Float(value))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        let pushed = self.0.push_string(text);
        self.conclude(pushed, Unexpected::Str(text))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        if !matches!(map.next_key()?, Some(FirstKey::OfNumber)) {
            return Err(de::Error::invalid_type(Unexpected::Other("object"), &self));
        }
        map.next_value_seed(WithText(|number: &str| {
            let pushed = self.0.push_number(number);
            self.conclude(pushed, Unexpected::Other(number))
        }))?
    }
}

/// Takes a number that has been converted already.
pub(super) struct Quick<'c, S>(pub(super) Pusher<'c, S>);

impl<S: Scalars> Visitor<'_> for Quick<'_, S> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.expecting(f)
    }

    #[inline(always)]
    fn visit_u64<E: de::Error>(self, value: u64) -> Result<(), E> {
        self.0.visit_u64(value)
    }

    #[inline(always)]
    fn visit_i64<E: de::Error>(self, value: i64) -> Result<(), E> {
        self.0.visit_i64(value)
    }

    #[inline(always)]
    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        let pushed = self.0.0.push_converted(value);
        self.0.conclude(pushed, Unexpected::Float(value))
    }
}

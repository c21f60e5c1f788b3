//! A column's values, by their kind.

use std::sync::Arc;

use arrow_array::{ArrayRef, BooleanArray, NullArray};
use arrow_buffer::NullBuffer;
use arrow_schema::{ArrowError, DataType, Field};
use serde::Deserializer;

use super::Taken;
use super::decimal::Decimals;
use super::float::Floats;
use super::integer::Integers;
use super::list::{Lists, Maps};
use super::record::Records;
use super::scalar::{Scalars, push_scalar};
use super::text::{JsonTexts, Texts};
use crate::error::Error;

pub(super) enum Values {
    /// Only their number.
    Null(Nulls),
    Boolean(Vec<bool>),
    /// Dates and timestamps too.
    Integer(Integers),
    Float(Floats),
    Decimal(Decimals),
    Text(Texts),
    Json(JsonTexts),
    List(Lists),
    Map(Maps),
    Struct(Records),
}

pub(super) struct Nulls(usize);

impl Scalars for Nulls {}

impl Scalars for Vec<bool> {
    #[inline]
    fn push_bool(&mut self, value: bool) -> Option<()> {
        self.push(value);
        Some(())
    }
}

impl Values {
    pub(super) fn new(field: &Field, name: &str) -> Result<Self, Error> {
        let data_type = field.data_type();
        let values = match data_type {
            DataType::Null => Some(Self::Null(Nulls(0))),
            DataType::Boolean => Some(Self::Boolean(Vec::new())),
            DataType::List(element) | DataType::LargeList(element) => {
                Some(Self::List(Lists::new(data_type, element, name)?))
            }
            DataType::Map(entries, false) => Maps::new(entries, name)?.map(Self::Map),
            DataType::Struct(fields) => Some(Self::Struct(Records::new(fields, name)?)),
            _ if data_type.is_floating() => Floats::new(data_type).map(Self::Float),
            _ if data_type.is_decimal() => Decimals::new(data_type).map(Self::Decimal),
            _ if data_type.is_string() => JsonTexts::new(field)
                .map(Self::Json)
                .or_else(|| Texts::new(data_type).map(Self::Text)),
            _ => Integers::new(data_type).map(Self::Integer),
        };
        values
            .ok_or_else(|| Error::Unsupported { column: name.into(), data_type: data_type.clone() })
    }

    #[inline(always)]
    pub(super) fn push<'de, D: Deserializer<'de>>(
        &mut self,
        value: D,
        data_type: &DataType,
    ) -> Result<Taken, D::Error> {
        match self {
            Self::Null(nulls) => push_scalar(nulls, data_type, value),
            Self::Boolean(booleans) => push_scalar(booleans, data_type, value),
            Self::Integer(integers) => push_scalar(integers, data_type, value),
            Self::Float(floats) => push_scalar(floats, data_type, value),
            Self::Decimal(decimals) => push_scalar(decimals, data_type, value),
            Self::Text(texts) => value.deserialize_option(texts),
            Self::Json(texts) => texts.push(value),
            Self::List(lists) => value.deserialize_option(lists),
            Self::Map(maps) => value.deserialize_option(maps),
            Self::Struct(records) => value.deserialize_option(records),
        }
    }

    pub(super) fn refusal_of_null(&self) -> &'static str {
        match self {
            Self::Struct(_) => "invalid type: null, expected an object",
            _ => "invalid type: null, in a column that is not nullable",
        }
    }

    /// Adds what stands in the place of a null.
    pub(super) fn push_filler(&mut self) {
        match self {
            Self::Null(nulls) => nulls.0 += 1,
            Self::Boolean(booleans) => booleans.push(false),
            Self::Integer(integers) => integers.values.push(0),
            Self::Float(floats) => floats.values.push(0.0),
            Self::Decimal(decimals) => decimals.values.push(Default::default()),
            Self::Text(texts) | Self::Json(JsonTexts(texts)) => texts.ends.push_empty(),
            Self::List(Lists { ends, .. }) | Self::Map(Maps { ends, .. }) => ends.push_empty(),
            Self::Struct(records) => records.push_filler(),
        }
    }

    pub(super) fn truncate(&mut self, len: usize) {
        match self {
            Self::Null(nulls) => nulls.0 = len,
            Self::Boolean(booleans) => booleans.truncate(len),
            Self::Integer(integers) => integers.values.truncate(len),
            Self::Float(floats) => floats.values.truncate(len),
            Self::Decimal(decimals) => decimals.values.truncate(len),
            Self::Text(texts) | Self::Json(JsonTexts(texts)) => texts.truncate(len),
            Self::List(lists) => lists.truncate(len),
            Self::Map(maps) => maps.truncate(len),
            Self::Struct(records) => records.truncate(len),
        }
    }

    #[inline]
    pub(super) fn byte_len(&self) -> usize {
        match self {
            Self::Null(nulls) => nulls.0,
            Self::Boolean(booleans) => booleans.len(),
            Self::Integer(integers) => size_of_val(&integers.values[..]),
            Self::Float(floats) => size_of_val(&floats.values[..]),
            Self::Decimal(decimals) => size_of_val(&decimals.values[..]),
            Self::Text(texts) | Self::Json(JsonTexts(texts)) => texts.byte_len(),
            Self::List(lists) => lists.byte_len(),
            Self::Map(maps) => maps.byte_len(),
            Self::Struct(records) => records.byte_len(),
        }
    }

    pub(super) fn take_array(
        &mut self,
        data_type: &DataType,
        nulls: Option<NullBuffer>,
    ) -> Result<ArrayRef, ArrowError> {
        match self {
            Self::Null(nulls) => Ok(Arc::new(NullArray::new(std::mem::take(&mut nulls.0)))),
            Self::Boolean(booleans) => {
                Ok(Arc::new(BooleanArray::new(booleans.drain(..).collect(), nulls)))
            }
            Self::Integer(integers) => integers.take_array(data_type, nulls),
            Self::Float(floats) => floats.take_array(data_type, nulls),
            Self::Decimal(decimals) => decimals.take_array(data_type, nulls),
            Self::Text(texts) | Self::Json(JsonTexts(texts)) => texts.take_array(data_type, nulls),
            Self::List(lists) => lists.take_array(data_type, nulls),
            Self::Map(maps) => maps.take_array(nulls),
            Self::Struct(records) => records.take_array(nulls),
        }
    }
}

//! A column's values, by their kind.

use std::sync::Arc;

use arrow_array::{ArrayRef, BooleanArray, new_null_array};
use arrow_buffer::{BooleanBuffer, NullBuffer};
use arrow_schema::{ArrowError, DataType, Field};
use serde::Deserializer;
use serde::de::IgnoredAny;

use super::decimal::Decimals;
use super::float::Floats;
use super::integer::Integers;
use super::list::{Lists, Maps};
use super::optional::Optional;
use super::record::Records;
use super::scalar::{Pusher, Quick, Scalars};
use super::text::{JsonTexts, Texts};
use super::{Column, Manner, Taking};
use crate::error::Error;

pub(super) enum Values {
    /// Only their number.
    Null(Nulls),
    /// Any values, which are skipped and come out as nulls.
    Unwanted(Nulls),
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
    Optional(Optional),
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

    pub(super) fn unwanted() -> Self {
        Self::Unwanted(Nulls(0))
    }

    /// Takes a value that is not null.
    ///
    /// The kinds are told three at a time, the commonest first. More would be compiled to a table of
    /// jumps, which a CPU predicts far worse.
    #[inline(always)]
    pub(super) fn push<'de, D: Deserializer<'de>>(
        &mut self,
        value: D,
        data_type: &DataType,
        manner: Manner,
    ) -> Result<(), D::Error> {
        match self {
            Self::Text(texts) => value.deserialize_str(texts),
            Self::Integer(integers) if manner == Manner::Quick && integers.is_plain => {
                value.deserialize_i64(Quick(Pusher(integers, data_type)))
            }
            Self::Float(floats) if manner == Manner::Quick && floats.is_plain => {
                value.deserialize_f64(Quick(Pusher(floats, data_type)))
            }
            _ => self.push_less_common(value, data_type, manner),
        }
    }

    #[inline(never)]
    fn push_less_common<'de, D: Deserializer<'de>>(
        &mut self,
        value: D,
        data_type: &DataType,
        manner: Manner,
    ) -> Result<(), D::Error> {
        match self {
            Self::Boolean(booleans) => value.deserialize_bool(Pusher(booleans, data_type)),
            Self::List(lists) => value.deserialize_seq(Taking(lists, manner)),
            Self::Struct(records) => value.deserialize_map(Taking(records, manner)),
            _ => self.push_rare(value, data_type, manner),
        }
    }

    #[inline(never)]
    fn push_rare<'de, D: Deserializer<'de>>(
        &mut self,
        value: D,
        data_type: &DataType,
        manner: Manner,
    ) -> Result<(), D::Error> {
        match self {
            Self::Null(nulls) => value.deserialize_any(Pusher(nulls, data_type)),
            Self::Unwanted(nulls) => {
                nulls.0 += 1;
                value.deserialize_ignored_any(IgnoredAny).map(drop)
            }
            Self::Integer(integers) => value.deserialize_any(Pusher(integers, data_type)),
            Self::Float(floats) => value.deserialize_any(Pusher(floats, data_type)),
            Self::Decimal(decimals) => value.deserialize_any(Pusher(decimals, data_type)),
            Self::Json(texts) => texts.push(value),
            Self::Optional(optional) => optional.push(value),
            Self::Map(maps) => value.deserialize_map(Taking(maps, manner)),
            Self::Text(_) | Self::Boolean(_) | Self::List(_) | Self::Struct(_) => {
                self.push(value, data_type, manner)
            }
        }
    }

    pub(super) fn children_max_growth(&self) -> usize {
        match self {
            Self::List(lists) => lists.elements.max_growth(),
            Self::Map(maps) => maps.values.max_growth(),
            Self::Optional(optional) => optional.column.max_growth(),
            Self::Struct(records) => records.columns.iter().map(Column::max_growth).sum(),
            _ => 0,
        }
    }

    /// Adds what stands in the place of a null.
    pub(super) fn push_filler(&mut self) {
        match self {
            Self::Null(nulls) | Self::Unwanted(nulls) => nulls.0 += 1,
            Self::Boolean(booleans) => booleans.push(false),
            Self::Integer(integers) => integers.values.push(0),
            Self::Float(floats) => floats.values.push(0.0),
            Self::Decimal(decimals) => decimals.values.push(Default::default()),
            Self::Text(texts) | Self::Json(JsonTexts(texts)) => texts.ends.push_empty(),
            Self::List(Lists { ends, .. }) | Self::Map(Maps { ends, .. }) => ends.push_empty(),
            Self::Struct(records) => records.push_filler(),
            Self::Optional(optional) => optional.column.push_null(),
        }
    }

    pub(super) fn truncate(&mut self, len: usize) {
        match self {
            Self::Null(nulls) | Self::Unwanted(nulls) => nulls.0 = len,
            Self::Boolean(booleans) => booleans.truncate(len),
            Self::Integer(integers) => integers.values.truncate(len),
            Self::Float(floats) => floats.values.truncate(len),
            Self::Decimal(decimals) => decimals.values.truncate(len),
            Self::Text(texts) | Self::Json(JsonTexts(texts)) => texts.truncate(len),
            Self::List(lists) => lists.truncate(len),
            Self::Map(maps) => maps.truncate(len),
            Self::Struct(records) => records.truncate(len),
            Self::Optional(optional) => optional.column.truncate(len),
        }
    }

    pub(super) fn byte_len(&self) -> usize {
        match self {
            Self::Null(nulls) | Self::Unwanted(nulls) => nulls.0,
            Self::Boolean(booleans) => booleans.len(),
            Self::Integer(integers) => size_of_val(&integers.values[..]),
            Self::Float(floats) => size_of_val(&floats.values[..]),
            Self::Decimal(decimals) => size_of_val(&decimals.values[..]),
            Self::Text(texts) | Self::Json(JsonTexts(texts)) => texts.byte_len(),
            Self::List(lists) => lists.byte_len(),
            Self::Map(maps) => maps.byte_len(),
            Self::Struct(records) => records.byte_len(),
            Self::Optional(optional) => optional.column.byte_len(),
        }
    }

    pub(super) fn take_array(
        &mut self,
        data_type: &DataType,
        nulls: Option<NullBuffer>,
    ) -> Result<ArrayRef, ArrowError> {
        match self {
            Self::Null(nulls) | Self::Unwanted(nulls) => {
                Ok(new_null_array(data_type, std::mem::take(&mut nulls.0)))
            }
            Self::Boolean(booleans) => {
                let bits = BooleanBuffer::collect_bool(booleans.len(), |index| booleans[index]);
                booleans.clear();
                Ok(Arc::new(BooleanArray::new(bits, nulls)))
            }
            Self::Integer(integers) => integers.take_array(data_type, nulls),
            Self::Float(floats) => floats.take_array(data_type, nulls),
            Self::Decimal(decimals) => decimals.take_array(data_type, nulls),
            Self::Text(texts) | Self::Json(JsonTexts(texts)) => texts.take_array(data_type, nulls),
            Self::List(lists) => lists.take_array(data_type, nulls),
            Self::Map(maps) => maps.take_array(nulls),
            Self::Struct(records) => records.take_array(nulls),
            Self::Optional(optional) => optional.column.take_array(),
        }
    }
}

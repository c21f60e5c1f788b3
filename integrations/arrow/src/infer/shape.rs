//! What some values have in common, and the field that holds them all.

use std::fmt;

use arrow_schema::extension::Json;
use arrow_schema::{DataType, Field, Fields};
use indexmap::IndexMap;
use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::numbers::Numbers;
use crate::number::{FirstKey, WithText};

/// An object with more keys is taken for a map of data, whose next keys would not be read.
pub(super) const MAX_KEY_COUNT: usize = 1000;

/// Rows with more keys are no table. Each column would take room in every row.
pub(super) const MAX_COLUMN_COUNT: usize = 10_000;

/// A plan with much deeper types cannot be sent to a cluster: prost reads 100 levels of messages.
const MAX_DEPTH: usize = 16;

#[derive(Debug, Default)]
pub(super) enum Shape {
    #[default]
    Null,
    Boolean,
    Number(Numbers),
    String,
    Array(Box<Shape>),
    Object(Members),
    Mixed,
}

pub(super) type Members = IndexMap<String, Shape>;

impl Shape {
    pub(super) fn merge(&mut self, other: Self) {
        use Shape::{Array, Boolean, Mixed, Null, Number, Object, String};
        match (&mut *self, other) {
            (_, Null) | (Boolean, Boolean) | (String, String) => {}
            (Null, other) => *self = other,
            (Number(numbers), Number(others)) => *numbers = numbers.merged(others),
            (Array(element), Array(other)) => element.merge(*other),
            (Object(members), Object(others)) => {
                others.into_iter().for_each(|(key, value)| add_member(members, key, value));
            }
            _ => *self = Mixed,
        }
    }

    /// As [`Self::merge`], for the values of a column.
    pub(super) fn merge_as_column(&mut self, other: Self) {
        self.merge(other);
        let mut innermost = self;
        while let Self::Array(element) = innermost {
            innermost = element;
        }
        if innermost.key_count() > MAX_KEY_COUNT {
            *innermost = Self::Mixed;
        }
    }

    /// Gives up `Float64` wherever it would refuse a number, as in `[0.5, 9007199254740993]`.
    pub(super) fn make_all_numbers_fit(&mut self) {
        match self {
            Self::Number(numbers) if numbers.has_misfit() => *self = Self::Mixed,
            Self::Array(element) => element.make_all_numbers_fit(),
            Self::Object(members) => members.values_mut().for_each(Self::make_all_numbers_fit),
            _ => {}
        }
    }

    pub(super) fn key_count(&self) -> usize {
        if let Self::Object(members) = self { members.len() } else { 0 }
    }

    /// `depth` containers lie between it and its row.
    pub(super) fn into_field(self, name: impl Into<String>, depth: usize) -> Field {
        let data_type = match self {
            Self::Boolean => Some(DataType::Boolean),
            Self::Number(numbers) => numbers.data_type(),
            Self::String => Some(DataType::Utf8),
            Self::Array(element) if depth < MAX_DEPTH => Some(DataType::List(
                element.into_field(Field::LIST_FIELD_DEFAULT_NAME, depth + 1).into(),
            )),
            Self::Object(members) if depth < MAX_DEPTH && !members.is_empty() => {
                Some(DataType::Struct(fields(members, depth + 1)))
            }
            _ => None,
        };
        match data_type {
            Some(data_type) => Field::new(name, data_type, true),
            None => Field::new(name, DataType::Utf8, true).with_extension_type(Json::default()),
        }
    }
}

fn add_member(members: &mut Members, key: String, value: Shape) {
    members.entry(key).or_default().merge_as_column(value);
}

pub(super) fn fields(members: Members, depth: usize) -> Fields {
    members.into_iter().map(|(key, shape)| shape.into_field(key, depth)).collect()
}

impl<'de> Deserialize<'de> for Shape {
    fn deserialize<D: Deserializer<'de>>(value: D) -> Result<Self, D::Error> {
        value.deserialize_any(AnyValue)
    }
}

struct AnyValue;

impl<'de> Visitor<'de> for AnyValue {
    type Value = Shape;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Shape, E> {
        Ok(Shape::Null)
    }

    fn visit_bool<E: de::Error>(self, _: bool) -> Result<Shape, E> {
        Ok(Shape::Boolean)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Shape, E> {
        Ok(Shape::Number(Numbers::of_integer(value.into())))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Shape, E> {
        Ok(Shape::Number(Numbers::of_integer(value.into())))
    }

    fn visit_f64<E: de::Error>(self, _: f64) -> Result<Shape, E> {
        Ok(Shape::Number(Numbers::FLOAT))
    }

    fn visit_str<E: de::Error>(self, _: &str) -> Result<Shape, E> {
        Ok(Shape::String)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<Shape, A::Error> {
        let mut elements = Shape::Null;
        while let Some(element) = array.next_element()? {
            elements.merge(element);
        }
        Ok(Shape::Array(Box::new(elements)))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Shape, A::Error> {
        let mut members = Members::new();
        match object.next_key()? {
            Some(FirstKey::OfNumber) => {
                return object.next_value_seed(WithText(Numbers::of_text)).map(Shape::Number);
            }
            Some(FirstKey::OfObject(key)) => add_member(&mut members, key, object.next_value()?),
            None => return Ok(Shape::Object(members)),
        }
        while let Some(key) = object.next_key()? {
            if members.len() > MAX_COLUMN_COUNT {
                object.next_value::<IgnoredAny>()?;
            } else {
                add_member(&mut members, key, object.next_value()?);
            }
        }
        Ok(Shape::Object(members))
    }
}

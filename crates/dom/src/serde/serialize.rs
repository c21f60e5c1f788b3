//! `Value` as a `Serialize`.

use serde::ser::{Error, Serialize, Serializer};

use super::{Depth, OUT_OF_RANGE};
use crate::value::{Array, Number, Object, Repr, Value};

struct AtDepth<'a, T>(&'a T, Depth);

/// Fails past 256 levels of nesting, and for a number that is too large for an `f64`.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        AtDepth(self, Depth::default()).serialize(serializer)
    }
}

impl Serialize for Array {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        AtDepth(self, Depth::default()).serialize(serializer)
    }
}

impl Serialize for Object {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        AtDepth(self, Depth::default()).serialize(serializer)
    }
}

/// An integer beyond 128 bits, or a float that has kept its text, goes as the nearest `f64`.
impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (&self.0, self.as_u128(), self.as_i128()) {
            (Repr::Unsigned(value), ..) => serializer.serialize_u64(*value),
            (Repr::Negative(value), ..) => serializer.serialize_i64(*value),
            (_, Some(value), _) => serializer.serialize_u128(value),
            (_, _, Some(value)) => serializer.serialize_i128(value),
            _ => serializer
                .serialize_f64(self.as_f64().ok_or_else(|| S::Error::custom(OUT_OF_RANGE))?),
        }
    }
}

impl Serialize for AtDepth<'_, Value> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Null => serializer.serialize_unit(),
            Value::Bool(value) => serializer.serialize_bool(*value),
            Value::Number(number) => number.serialize(serializer),
            Value::String(text) => serializer.serialize_str(text),
            Value::Array(array) => AtDepth(array, self.1).serialize(serializer),
            Value::Object(object) => AtDepth(object, self.1).serialize(serializer),
        }
    }
}

impl Serialize for AtDepth<'_, Array> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let depth = self.1.inside().map_err(S::Error::custom)?;
        serializer.collect_seq(self.0.iter().map(|element| AtDepth(element, depth)))
    }
}

impl Serialize for AtDepth<'_, Object> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let depth = self.1.inside().map_err(S::Error::custom)?;
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, AtDepth(value, depth))))
    }
}

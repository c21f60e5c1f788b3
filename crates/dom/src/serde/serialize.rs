//! Values and documents as `Serialize`.

use serde::ser::{Error, Serialize, Serializer};

use super::{Depth, OUT_OF_RANGE};
use crate::document::{ArrayRef, Document, ObjectRef, ValueRef};
use crate::tree::{Shape, Tree};
use crate::value::{Array, Number, Object, Repr, Value};

struct AtDepth<T>(T, Depth);

macro_rules! serialize_trees {
    ($($type:ty => |$this:ident| $shape:expr;)*) => {$(
        /// Fails past 256 levels of nesting, and for a number that is too large for an `f64`.
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $this = self;
                serialize($shape, Depth::default(), serializer)
            }
        }
    )*};
}

serialize_trees! {
    Value => |value| value.shape();
    Array => |array| Shape::<&Value>::Array(array.iter());
    Object => |object| Shape::<&Value>::Object(object.iter());
    Document => |document| document.root().shape();
    ValueRef<'_> => |value| value.shape();
    ArrayRef<'_> => |array| Shape::<ValueRef>::Array(array.iter());
    ObjectRef<'_> => |object| Shape::<ValueRef>::Object(object.iter());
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

impl<'a, T: Tree<'a>> Serialize for AtDepth<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize(self.0.shape(), self.1, serializer)
    }
}

fn serialize<'a, T: Tree<'a>, S: Serializer>(
    shape: Shape<'a, T>,
    depth: Depth,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let inside = || depth.inside().map_err(S::Error::custom);
    match shape {
        Shape::Null => serializer.serialize_unit(),
        Shape::Bool(value) => serializer.serialize_bool(value),
        Shape::Number(number) => number.serialize(serializer),
        Shape::String(text) => serializer.serialize_str(text),
        Shape::Array(elements) => {
            let depth = inside()?;
            serializer.collect_seq(elements.map(|element| AtDepth(element, depth)))
        }
        Shape::Object(members) => {
            let depth = inside()?;
            serializer.collect_map(members.map(|(key, value)| (key, AtDepth(value, depth))))
        }
    }
}

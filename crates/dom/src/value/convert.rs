//! Values from, and compared with, Rust's own types.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::str::FromStr;

use super::{Array, Number, Object, Value};

macro_rules! from_types {
    ($($variant:ident: $($type:ty),*;)*) => {$($(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*)*};
}

from_types! {
    Bool: bool;
    Number: Number, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64;
    String: String, &str, Cow<'_, str>;
    Array: Array;
    Object: Object;
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(elements: Vec<T>) -> Self {
        elements.into_iter().collect()
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(elements: [T; N]) -> Self {
        elements.into_iter().collect()
    }
}

/// Collects an array.
impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        Self::Array(elements.into_iter().collect())
    }
}

/// Parses one document of strict JSON.
impl FromStr for Value {
    type Err = crate::Error;

    /// # Errors
    ///
    /// As [`from_str`](crate::from_str).
    fn from_str(text: &str) -> Result<Self, crate::Error> {
        crate::from_str(text)
    }
}

macro_rules! equal_to_types {
    ($($getter:ident: $($type:ty => $convert:expr),*;)*) => {$($(
        impl PartialEq<$type> for Value {
            fn eq(&self, other: &$type) -> bool {
                self.$getter() == Some($convert(other))
            }
        }
    )*)*};
}

equal_to_types! {
    as_bool: bool => bool::clone;
    as_i64: i64 => i64::clone, i32 => |value: &i32| i64::from(*value);
    as_u64: u64 => u64::clone;
    as_f64: f64 => f64::clone;
    as_str: str => core::convert::identity, &str => Clone::clone, String => String::as_str;
}

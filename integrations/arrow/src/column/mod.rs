//! One column of the batch in hand. It appends a value straight from the parser, and can take any
//! number of values back, which arrow's own builders cannot.

mod decimal;
mod ends;
mod float;
mod integer;
mod keys;
mod list;
mod record;
mod scalar;
mod text;
mod time;
mod values;

use arrow_array::ArrayRef;
use arrow_buffer::{BooleanBufferBuilder, NullBuffer};
use arrow_schema::{ArrowError, DataType, Field};
use serde::de::{DeserializeSeed, Deserializer, Error as _};

use self::values::Values;
use crate::error::Error;

pub(crate) struct Column {
    values: Values,
    len: usize,
    /// The indexes of the nulls, in rising order. So a value that is there costs nothing here.
    nulls: Vec<usize>,
    is_nullable: bool,
    data_type: DataType,
}

/// What a column has made of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Taken {
    Value,
    /// It has added nothing.
    Null,
}

impl Column {
    /// `parent` names the column around it, for an error.
    pub(crate) fn new(field: &Field, parent: &str) -> Result<Self, Error> {
        let dot = if parent.is_empty() { "" } else { "." };
        Ok(Self {
            values: Values::new(field, &format!("{parent}{dot}{}", field.name()))?,
            len: 0,
            nulls: Vec::new(),
            is_nullable: field.is_nullable(),
            data_type: field.data_type().clone(),
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The memory in use. It is at least the length, so that it bounds a list's offsets too.
    #[inline]
    pub(crate) fn byte_len(&self) -> usize {
        self.values.byte_len() + size_of_val(&self.nulls[..])
    }

    /// Keeps so many values, and drops any part of one that has not been finished.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = len;
        self.nulls.truncate(self.nulls.partition_point(|&index| index < len));
        self.values.truncate(len);
    }

    /// Adds a null, also where the type has none: the struct around it is then null itself.
    fn push_null(&mut self) {
        self.nulls.push(self.len);
        self.values.push_filler();
        self.len += 1;
    }

    /// Leaves the column empty.
    pub(crate) fn take_array(&mut self) -> Result<ArrayRef, ArrowError> {
        let len = std::mem::take(&mut self.len);
        let nulls = (!self.nulls.is_empty()).then(|| {
            let mut validity = BooleanBufferBuilder::new(len);
            validity.append_n(len, true);
            self.nulls.drain(..).for_each(|index| validity.set_bit(index, false));
            NullBuffer::new(validity.finish())
        });
        self.values.take_array(&self.data_type, nulls)
    }
}

/// After an error, the column must be truncated.
impl<'de> DeserializeSeed<'de> for &mut Column {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<(), D::Error> {
        match self.values.push(value, &self.data_type)? {
            Taken::Value => self.len += 1,
            Taken::Null if self.is_nullable => self.push_null(),
            Taken::Null => return Err(D::Error::custom(self.values.refusal_of_null())),
        }
        Ok(())
    }
}

/// Takes the values, and leaves room for as many.
fn take_with_room<T>(values: &mut Vec<T>) -> Vec<T> {
    std::mem::replace(values, Vec::with_capacity(values.len()))
}

/// The methods of a visitor for `deserialize_option` that takes either null or what `$method` asks.
macro_rules! nullable {
    ($expected:literal, $method:ident) => {
        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str($expected)
        }

        #[inline(always)]
        fn visit_none<E: serde::de::Error>(self) -> Result<Taken, E> {
            Ok(Taken::Null)
        }

        #[inline(always)]
        fn visit_some<D: serde::Deserializer<'de>>(self, value: D) -> Result<Taken, D::Error> {
            value.$method(self)
        }
    };
}
use nullable;

//! One column of the batch in hand. It appends a value straight from the parser, and can take any
//! number of values back, which arrow's own builders cannot.

mod decimal;
mod ends;
mod float;
mod integer;
mod keys;
mod list;
mod optional;
mod record;
mod scalar;
mod text;
mod time;
mod values;

use std::fmt;

use arrow_array::ArrayRef;
use arrow_buffer::{BooleanBufferBuilder, NullBuffer};
use arrow_schema::{ArrowError, DataType, Field};
use serde::de::{self, DeserializeSeed, Deserializer, Unexpected, Visitor};

use self::optional::Optional;
use self::values::Values;
use crate::error::Error;
use crate::watch::{Finding, Watch};

pub(crate) struct Column {
    values: Values,
    len: usize,
    /// The indexes of the nulls, in rising order. So a value that is there costs nothing here.
    nulls: Vec<usize>,
    is_nullable: bool,
    data_type: DataType,
}

/// How a row is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Manner {
    /// Numbers are converted as they are scanned. Where only the text could tell whether one fits,
    /// the row is refused, and then read in the other manner.
    Quick,
    Exact,
}

/// A column or its values, about to take one more.
pub(crate) struct Taking<'c, C>(pub(crate) &'c mut C, pub(crate) Manner);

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

    /// `path` leads to this column, which must still be empty.
    pub(crate) fn watch(&mut self, watch: &Watch, path: &[String]) {
        if watch.unwanted.iter().any(|unwanted| unwanted == path) {
            self.values = Values::unwanted();
        }
        match &mut self.values {
            Values::List(lists) => lists.elements.watch(watch, path),
            Values::Map(maps) => {
                maps.drops_replaced_entries = watch.is_declared;
                maps.values.watch(watch, path);
            }
            Values::Struct(records) => records.watch(watch, path),
            _ => {}
        }
    }

    /// For a field, and not for its elements, which have the same path.
    fn make_optional(&mut self) {
        let values = std::mem::replace(&mut self.values, Values::unwanted());
        let column = Self {
            values,
            len: 0,
            nulls: Vec::new(),
            is_nullable: true,
            data_type: self.data_type.clone(),
        };
        self.values = Values::Optional(Optional { column: column.into(), has_misfit: false });
    }

    pub(crate) fn add_findings(&self, watch: &Watch, path: &[String], found: &mut Vec<Finding>) {
        match &self.values {
            Values::List(lists) => lists.elements.add_findings(watch, path, found),
            Values::Map(maps) => maps.values.add_findings(watch, path, found),
            Values::Struct(records) => records.add_findings(watch, path, found),
            Values::Optional(Optional { column, has_misfit }) => {
                found.extend(has_misfit.then(|| Finding::Misfit(path.into())));
                column.add_findings(watch, path, found);
            }
            Values::Integer(integers) => {
                let finding = |count| Finding::DoubtfulTime { path: path.into(), count };
                found.extend(integers.doubtful_count.map(finding));
            }
            _ => {}
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The memory in use. It is at least the length, so that it bounds a list's offsets too.
    pub(crate) fn byte_len(&self) -> usize {
        self.values.byte_len() + size_of_val(&self.nulls[..])
    }

    /// The most that one byte of input can add to [`Self::byte_len`].
    pub(crate) fn max_growth(&self) -> usize {
        // A decimal is the largest value, and a null also has its index.
        self.values.children_max_growth() + size_of::<arrow_buffer::i256>() + size_of::<usize>()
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
impl<'de> DeserializeSeed<'de> for Taking<'_, Column> {
    type Value = ();

    #[inline(always)]
    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<(), D::Error> {
        value.deserialize_option(self)
    }
}

impl<'de> Visitor<'de> for Taking<'_, Column> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.data_type {
            DataType::Struct(_) => f.write_str("an object"),
            _ => f.write_str("a value, since the column is not nullable"),
        }
    }

    fn visit_none<E: de::Error>(self) -> Result<(), E> {
        if !self.0.is_nullable {
            return Err(E::invalid_type(Unexpected::Unit, &self));
        }
        self.0.push_null();
        Ok(())
    }

    #[inline(always)]
    fn visit_some<D: Deserializer<'de>>(self, value: D) -> Result<(), D::Error> {
        let Self(column, manner) = self;
        column.len += 1;
        column.values.push(value, &column.data_type, manner)
    }
}

/// Room for as many as the last batch had and a few more, so that the next is not moved.
fn room_after(len: usize) -> usize {
    len + len / 8
}

fn take_with_room<T>(values: &mut Vec<T>) -> Vec<T> {
    std::mem::replace(values, Vec::with_capacity(room_after(values.len())))
}

//! Columns of structs. The rows of a batch are one too.

use std::fmt;
use std::sync::Arc;

use arrow_array::{ArrayRef, StructArray};
use arrow_buffer::NullBuffer;
use arrow_schema::{ArrowError, Fields};
use serde::de::{self, IgnoredAny, MapAccess, Visitor};

use super::keys::Keys;
use super::{Column, Taking};
use crate::error::Error;
use crate::number::WithText;

pub(super) struct Records {
    fields: Fields,
    keys: Keys,
    pub(super) columns: Vec<Column>,
    len: usize,
}

impl Records {
    pub(super) fn new(fields: &Fields, name: &str) -> Result<Self, Error> {
        let repeated = |name| ArrowError::SchemaError(format!("two fields are named {name:?}"));
        Ok(Self {
            fields: fields.clone(),
            keys: Keys::of(fields).map_err(repeated)?,
            columns: fields.iter().map(|it| Column::new(it, name)).collect::<Result<_, _>>()?,
            len: 0,
        })
    }

    pub(super) fn push_filler(&mut self) {
        self.columns.iter_mut().for_each(Column::push_null);
        self.len += 1;
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.columns.iter_mut().for_each(|column| column.truncate(len));
        self.len = len;
    }

    pub(super) fn byte_len(&self) -> usize {
        self.len + self.columns.iter().map(Column::byte_len).sum::<usize>()
    }

    pub(super) fn take_array(&mut self, nulls: Option<NullBuffer>) -> Result<ArrayRef, ArrowError> {
        let columns = self.columns.iter_mut().map(Column::take_array).collect::<Result<_, _>>()?;
        let len = std::mem::take(&mut self.len);
        Ok(Arc::new(StructArray::try_new_with_length(self.fields.clone(), columns, nulls, len)?))
    }

    /// Gives a null to each column that the object in hand has had no member for.
    fn fill_gaps<E: de::Error>(&mut self) -> Result<(), E> {
        for (column, field) in self.columns.iter_mut().zip(&self.fields) {
            match column.len() == self.len {
                true if column.is_nullable => column.push_null(),
                true => return Err(E::custom(format_args!("missing field `{}`", field.name()))),
                false => {}
            }
        }
        Ok(())
    }
}

impl<'de> Visitor<'de> for Taking<'_, Records> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    #[inline(never)]
    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        let Self(records, manner) = self;
        let (mut likely, mut gap_count) = (0, records.columns.len());
        while let Some(place) =
            object.next_key_seed(WithText(|key: &str| records.keys.place_of(key, likely)))?
        {
            let Some(place) = place else {
                object.next_value::<IgnoredAny>()?;
                continue;
            };
            let column = &mut records.columns[place];
            let is_repeat = column.len() > records.len;
            if is_repeat {
                column.truncate(records.len);
            } else {
                gap_count -= 1;
            }
            object.next_value_seed(Taking(column, manner))?;
            likely = place + 1;
        }
        if gap_count > 0 {
            records.fill_gaps()?;
        }
        records.len += 1;
        Ok(())
    }
}

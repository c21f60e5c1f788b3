//! Columns of lists, and of maps, which are lists of entries.

use std::fmt;
use std::sync::Arc;

use arrow_array::{ArrayRef, LargeListArray, ListArray, MapArray, StructArray};
use arrow_buffer::NullBuffer;
use arrow_schema::{ArrowError, DataType, FieldRef, Fields};
use serde::de::{MapAccess, SeqAccess, Visitor};

use super::ends::Ends;
use super::text::Texts;
use super::{Column, Taking};
use crate::error::Error;
use crate::number::WithText;

pub(super) struct Lists {
    field: FieldRef,
    pub(super) elements: Box<Column>,
    pub(super) ends: Ends,
}

impl Lists {
    pub(super) fn new(data_type: &DataType, element: &FieldRef, name: &str) -> Result<Self, Error> {
        let is_large = matches!(data_type, DataType::LargeList(_));
        let ends = if is_large { Ends::new::<i64>() } else { Ends::new::<i32>() };
        Ok(Self { field: element.clone(), elements: Box::new(Column::new(element, name)?), ends })
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.elements.truncate(self.ends.truncate(len));
    }

    pub(super) fn byte_len(&self) -> usize {
        self.elements.byte_len() + self.ends.byte_len()
    }

    pub(super) fn take_array(
        &mut self,
        data_type: &DataType,
        nulls: Option<NullBuffer>,
    ) -> Result<ArrayRef, ArrowError> {
        let (field, elements) = (self.field.clone(), self.elements.take_array()?);
        Ok(match data_type {
            DataType::LargeList(_) => {
                Arc::new(LargeListArray::try_new(field, self.ends.take_offsets(), elements, nulls)?)
            }
            _ => Arc::new(ListArray::try_new(field, self.ends.take_offsets(), elements, nulls)?),
        })
    }
}

impl<'de> Visitor<'de> for Taking<'_, Lists> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    #[inline(never)]
    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<(), A::Error> {
        let Self(lists, manner) = self;
        while array.next_element_seed(Taking(&mut *lists.elements, manner))?.is_some() {}
        lists.ends.push(lists.elements.len())
    }
}

/// Each member of an object is an entry, also one that repeats a key.
pub(super) struct Maps {
    entries: FieldRef,
    key_and_value: Fields,
    keys: Texts,
    pub(super) values: Box<Column>,
    pub(super) ends: Ends,
}

impl Maps {
    /// `None` unless its keys are strings.
    pub(super) fn new(entries: &FieldRef, name: &str) -> Result<Option<Self>, Error> {
        let DataType::Struct(key_and_value) = entries.data_type() else { return Ok(None) };
        let [key, value] = &key_and_value[..] else { return Ok(None) };
        let Some(keys) = Texts::new(key.data_type()) else { return Ok(None) };
        Ok(Some(Self {
            entries: entries.clone(),
            key_and_value: key_and_value.clone(),
            keys,
            values: Box::new(Column::new(value, name)?),
            ends: Ends::new::<i32>(),
        }))
    }

    pub(super) fn truncate(&mut self, len: usize) {
        let entry_count = self.ends.truncate(len);
        self.keys.truncate(entry_count);
        self.values.truncate(entry_count);
    }

    pub(super) fn byte_len(&self) -> usize {
        self.keys.byte_len() + self.values.byte_len() + self.ends.byte_len()
    }

    pub(super) fn take_array(&mut self, nulls: Option<NullBuffer>) -> Result<ArrayRef, ArrowError> {
        let keys = self.keys.take_array(self.key_and_value[0].data_type(), None)?;
        let columns = vec![keys, self.values.take_array()?];
        let entries = StructArray::try_new(self.key_and_value.clone(), columns, None)?;
        let offsets = self.ends.take_offsets();
        Ok(Arc::new(MapArray::try_new(self.entries.clone(), offsets, entries, nulls, false)?))
    }
}

impl<'de> Visitor<'de> for Taking<'_, Maps> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    #[inline(never)]
    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        let Self(maps, manner) = self;
        while let Some(key) = object.next_key_seed(WithText(|key: &str| maps.keys.push(key)))? {
            key?;
            object.next_value_seed(Taking(&mut *maps.values, manner))?;
        }
        maps.ends.push(maps.values.len())
    }
}

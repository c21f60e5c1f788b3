//! Columns of lists, and of maps, which are lists of entries.

use std::fmt;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{ArrayRef, LargeListArray, ListArray, MapArray, StructArray};
use arrow_buffer::{NullBuffer, OffsetBuffer};
use arrow_schema::{ArrowError, DataType, FieldRef, Fields};
use arrow_select::filter::filter;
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
    /// SQL would find the first value of a repeated key, where a struct has the last.
    pub(super) drops_replaced_entries: bool,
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
            drops_replaced_entries: false,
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
        let is_kept =
            if self.drops_replaced_entries { self.last_of_each_key() } else { Vec::new() };
        let keys = self.keys.take_array(self.key_and_value[0].data_type(), None)?;
        let columns = vec![keys, self.values.take_array()?];
        let mut entries = StructArray::try_new(self.key_and_value.clone(), columns, None)?;
        let mut offsets = self.ends.take_offsets::<i32>();
        if is_kept.contains(&false) {
            let kept_count = |ends: &[i32]| {
                is_kept[ends[0] as usize..ends[1] as usize].iter().filter(|it| **it).count()
            };
            offsets = OffsetBuffer::from_lengths(offsets.windows(2).map(kept_count));
            entries = filter(&entries, &is_kept.into())?.as_struct().clone();
        }
        Ok(Arc::new(MapArray::try_new(self.entries.clone(), offsets, entries, nulls, false)?))
    }

    /// For each entry, whether no later one of its map has its key.
    fn last_of_each_key(&self) -> Vec<bool> {
        let keys: Vec<&str> = self.keys.iter().collect();
        let (mut is_last, mut sorted) = (vec![true; keys.len()], Vec::new());
        for entries in self.ends.spans() {
            sorted.clear();
            sorted.extend(entries);
            // The sort is stable, so of two equal keys the earlier comes first.
            sorted.sort_by_key(|&entry| keys[entry]);
            for pair in sorted.windows(2) {
                is_last[pair[0]] = keys[pair[0]] != keys[pair[1]];
            }
        }
        is_last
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

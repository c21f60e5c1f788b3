//! Columns of structs. The rows of a batch are one too.

use std::fmt;
use std::sync::Arc;

use arrow_array::{ArrayRef, StructArray};
use arrow_buffer::NullBuffer;
use arrow_schema::{ArrowError, Fields};
use serde::de::{self, IgnoredAny, MapAccess, Visitor};

use super::keys::{Keys, Noted};
use super::{Column, Taking};
use crate::error::Error;
use crate::number::WithText;
use crate::watch::{Finding, Watch, joined};

pub(super) struct Records {
    fields: Fields,
    keys: Keys,
    pub(super) columns: Vec<Column>,
    len: usize,
    /// For each column, whether an object with gaps has had its key.
    has_met_key: Vec<bool>,
    has_met_all_keys: bool,
}

impl Records {
    pub(super) fn new(fields: &Fields, name: &str) -> Result<Self, Error> {
        let repeated = |name| ArrowError::SchemaError(format!("two fields are named {name:?}"));
        Ok(Self {
            fields: fields.clone(),
            keys: Keys::of(fields).map_err(repeated)?,
            columns: fields.iter().map(|it| Column::new(it, name)).collect::<Result<_, _>>()?,
            len: 0,
            has_met_key: vec![false; fields.len()],
            has_met_all_keys: false,
        })
    }

    /// `path` leads to these objects.
    pub(super) fn watch(&mut self, watch: &Watch, path: &[String]) {
        let is_whole = watch.whole.iter().any(|whole| path.starts_with(whole));
        self.keys.note(match (watch.is_declared, is_whole) {
            (true, _) => Noted::OtherSpellings,
            (false, true) => Noted::All,
            (false, false) => Noted::None,
        });
        for (column, field) in self.columns.iter_mut().zip(&self.fields) {
            let path = joined(path, field.name());
            column.watch(watch, &path);
            if watch.optional.contains(&path) {
                column.make_optional();
            }
        }
    }

    pub(super) fn add_findings(&self, watch: &Watch, path: &[String], found: &mut Vec<Finding>) {
        let stranger = if watch.is_declared { Finding::OtherSpelling } else { Finding::UnreadKey };
        found.extend(self.keys.strangers.iter().map(|key| stranger(joined(path, key))));
        for (place, (column, field)) in self.columns.iter().zip(&self.fields).enumerate() {
            let path = joined(path, field.name());
            if watch.is_declared && !self.has_met_all_keys && !self.has_met_key[place] {
                found.push(Finding::AbsentKey(path.clone()));
            }
            column.add_findings(watch, &path, found);
        }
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
        let columns = self.columns.iter_mut().zip(&mut self.has_met_key);
        for ((column, has_met_key), field) in columns.zip(&self.fields) {
            match column.len() == self.len {
                true if column.is_nullable => column.push_null(),
                true => return Err(E::custom(format_args!("missing field `{}`", field.name()))),
                false => *has_met_key = true,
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
        } else {
            records.has_met_all_keys = true;
        }
        records.len += 1;
        Ok(())
    }
}

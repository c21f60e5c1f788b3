//! The rows of the batch in hand.

use arrow_array::cast::AsArray;
use arrow_array::{RecordBatch, RecordBatchOptions};
use arrow_schema::{DataType, Field, SchemaRef};
use jsonrill_serde_stream::{ItemSeed, RawValue};
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer};

use crate::column::{Column, Manner, Taking};
use crate::error::Error;
use crate::number::any_text;
use crate::watch::{Finding, Watch};

/// A key of a field's metadata, with any value. If a schema's only field has it, that column takes
/// each row whole. So rows can be numbers, strings or arrays.
pub const WHOLE_ROW: &str = "jsonrill.whole_row";

pub(crate) struct Rows {
    schema: SchemaRef,
    /// A struct of all the columns, unless there is one for whole rows.
    root: Column,
    is_whole_row: bool,
    len_before_row: usize,
    max_growth: usize,
    /// Less input than this cannot fill the batch.
    safe_input_len: u64,
    watch: Watch,
    /// The name of the column for rows that are no objects. Without one, they are bad.
    pub(crate) other_rows: Option<String>,
}

impl Rows {
    pub(crate) fn new(schema: SchemaRef) -> Result<Self, Error> {
        let fields = schema.fields();
        let is_whole_row = matches!(&fields[..], [only] if only.metadata().contains_key(WHOLE_ROW));
        let root = match is_whole_row {
            true => Column::new(&fields[0], "")?,
            false => Column::new(&Field::new("", DataType::Struct(fields.clone()), false), "")?,
        };
        let max_growth = root.max_growth();
        Ok(Self {
            schema,
            root,
            is_whole_row,
            len_before_row: 0,
            max_growth,
            safe_input_len: 0,
            watch: Watch::default(),
            other_rows: None,
        })
    }

    /// The keys that lead to the root: none, unless it is a column itself.
    fn root_path(&self) -> Vec<String> {
        self.schema
            .fields()
            .iter()
            .filter(|_| self.is_whole_row)
            .map(|it| it.name().clone())
            .collect()
    }

    pub(crate) fn watch(&mut self, watch: Watch) {
        self.root.watch(&watch, &self.root_path());
        self.watch = watch;
    }

    pub(crate) fn findings(&self) -> Vec<Finding> {
        let mut found = Vec::new();
        self.root.add_findings(&self.watch, &self.root_path(), &mut found);
        found
    }

    /// Reads a row such as `7` as if it were `{"value": 7}`. Only its text tells its kind in time.
    #[inline(never)]
    fn push_any_row<'de, D: Deserializer<'de>>(&mut self, row: D) -> Result<(), D::Error> {
        let row = RawValue::deserialize(row)?;
        let object = match &self.other_rows {
            Some(name) if !row.as_str().starts_with('{') => {
                &format!("{{\"{name}\":{}}}", row.as_str())
            }
            _ => row.as_str(),
        };
        let mut members = jsonrill_serde_stream::Deserializer::from_str_with(object, any_text());
        Taking(&mut self.root, Manner::Exact).deserialize(&mut members).map_err(|cause| {
            de::Error::custom(format_args!("in this row, at {}: {}", cause.path(), cause.message()))
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.root.len()
    }

    /// Whether the columns have `max_len` bytes, now that a row of `row_len` has been added.
    ///
    /// Measuring visits every column, so it waits until enough input has come to fill the rest.
    #[inline]
    pub(crate) fn has_reached(&mut self, max_len: usize, row_len: u64) -> bool {
        self.safe_input_len = self.safe_input_len.saturating_sub(row_len);
        if self.safe_input_len > 0 {
            return false;
        }
        let room = max_len.saturating_sub(self.root.byte_len());
        self.safe_input_len = (room / self.max_growth) as u64;
        room == 0
    }

    pub(crate) fn take_batch(&mut self) -> Result<RecordBatch, Error> {
        // A batch without columns still has rows.
        let options = RecordBatchOptions::new().with_row_count(Some(self.len()));
        let root = self.root.take_array()?;
        let columns =
            if self.is_whole_row { vec![root] } else { root.as_struct().columns().to_vec() };
        Ok(RecordBatch::try_new_with_options(self.schema.clone(), columns, &options)?)
    }
}

impl ItemSeed for Rows {
    type Value = ();

    #[inline(never)]
    fn deserialize<'de, D: Deserializer<'de>>(&mut self, row: D) -> Result<(), D::Error> {
        self.len_before_row = self.len();
        if self.other_rows.is_some() {
            return self.push_any_row(row);
        }
        Taking(&mut self.root, Manner::Exact).deserialize(row)
    }

    #[inline(always)]
    fn attempt<'de, D: Deserializer<'de>>(&mut self, row: D) -> Result<(), D::Error> {
        self.len_before_row = self.len();
        if self.other_rows.is_some() {
            return self.push_any_row(row);
        }
        Taking(&mut self.root, Manner::Quick).deserialize(row)
    }

    fn roll_back(&mut self) {
        self.root.truncate(self.len_before_row);
    }
}

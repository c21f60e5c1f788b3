//! The rows of the batch in hand.

use arrow_array::cast::AsArray;
use arrow_array::{RecordBatch, RecordBatchOptions};
use arrow_schema::{DataType, Field, SchemaRef};
use jsonrill_serde_stream::ItemSeed;
use serde::de::{DeserializeSeed, Deserializer};

use crate::column::{Column, Manner, Taking};
use crate::error::Error;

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
        Ok(Self { schema, root, is_whole_row, len_before_row: 0, max_growth, safe_input_len: 0 })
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
        Taking(&mut self.root, Manner::Exact).deserialize(row)
    }

    #[inline(always)]
    fn attempt<'de, D: Deserializer<'de>>(&mut self, row: D) -> Result<(), D::Error> {
        self.len_before_row = self.len();
        Taking(&mut self.root, Manner::Quick).deserialize(row)
    }

    fn roll_back(&mut self) {
        self.root.truncate(self.len_before_row);
    }
}

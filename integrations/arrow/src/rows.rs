//! The rows of the batch in hand.

use arrow_array::cast::AsArray;
use arrow_array::{RecordBatch, RecordBatchOptions};
use arrow_schema::{DataType, Field, SchemaRef};
use jsonrill_serde_stream::ItemSeed;
use serde::de::{DeserializeSeed, Deserializer};

use crate::column::Column;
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
}

impl Rows {
    pub(crate) fn new(schema: SchemaRef) -> Result<Self, Error> {
        let fields = schema.fields();
        let is_whole_row = matches!(&fields[..], [only] if only.metadata().contains_key(WHOLE_ROW));
        let root = match is_whole_row {
            true => Column::new(&fields[0], "")?,
            false => Column::new(&Field::new("", DataType::Struct(fields.clone()), false), "")?,
        };
        Ok(Self { schema, root, is_whole_row, len_before_row: 0 })
    }

    pub(crate) fn len(&self) -> usize {
        self.root.len()
    }

    pub(crate) fn byte_len(&self) -> usize {
        self.root.byte_len()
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

    #[inline]
    fn deserialize<'de, D: Deserializer<'de>>(&mut self, row: D) -> Result<(), D::Error> {
        self.len_before_row = self.len();
        self.root.deserialize(row)
    }

    fn roll_back(&mut self) {
        self.root.truncate(self.len_before_row);
    }
}

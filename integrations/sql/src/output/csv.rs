//! Rows as CSV.

use std::sync::Arc;

use datafusion::arrow::array::{ArrayRef, AsArray, LargeStringArray, RecordBatch};
use datafusion::arrow::compute::cast;
use datafusion::arrow::csv::WriterBuilder;
use datafusion::arrow::datatypes::{DataType, Field, FieldRef, Schema, SchemaRef};

use super::{is_shown_as_json, json_texts};

/// What becomes of text that a spreadsheet would run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Formulas {
    Unchanged,
    Escaped,
}

impl Formulas {
    fn apply(self, text: &str) -> String {
        let is_formula = text.starts_with(['=', '+', '-', '@', '\t', '\r']);
        if self == Self::Escaped && is_formula { format!("'{text}") } else { text.into() }
    }
}

pub struct Csv {
    schema: SchemaRef,
    formulas: Formulas,
    has_header: bool,
}

impl Csv {
    pub fn new(schema: SchemaRef, formulas: Formulas) -> Self {
        Self { schema, formulas, has_header: false }
    }

    pub fn lines(&mut self, batch: &RecordBatch) -> anyhow::Result<Vec<u8>> {
        let (mut fields, mut columns) = (Vec::new(), Vec::new());
        for (field, column) in batch.schema_ref().fields().iter().zip(batch.columns()) {
            let column = self.flat(field, column)?;
            fields.push(Field::new(
                self.formulas.apply(field.name()),
                column.data_type().clone(),
                true,
            ));
            columns.push(column);
        }
        let batch = RecordBatch::try_new(Schema::new(fields).into(), columns)?;
        let needs_header = !std::mem::replace(&mut self.has_header, true);
        let mut writer = WriterBuilder::new().with_header(needs_header).build(Vec::new());
        writer.write(&batch)?;
        Ok(writer.into_inner())
    }

    pub fn header_if_empty(&mut self) -> anyhow::Result<Vec<u8>> {
        self.lines(&RecordBatch::new_empty(self.schema.clone()))
    }

    fn flat(&self, field: &FieldRef, column: &ArrayRef) -> anyhow::Result<ArrayRef> {
        let data_type = column.data_type();
        let is_text = data_type.is_string() || matches!(data_type, DataType::Dictionary(..));
        if is_shown_as_json(field) {
            Ok(Arc::new(json_texts(field, column)?))
        } else if is_text && self.formulas == Formulas::Escaped {
            let texts = cast(column, &DataType::LargeUtf8)?;
            let escape = |text: Option<&str>| text.map(|text| self.formulas.apply(text));
            Ok(Arc::new(texts.as_string::<i64>().iter().map(escape).collect::<LargeStringArray>()))
        } else {
            Ok(column.clone())
        }
    }
}

//! Rows as CSV.

use std::sync::Arc;

use datafusion::arrow::array::{ArrayRef, AsArray, LargeStringArray, RecordBatch};
use datafusion::arrow::compute::cast;
use datafusion::arrow::csv::WriterBuilder;
use datafusion::arrow::datatypes::{DataType, FieldRef, SchemaRef};

use super::{converted, json};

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
        let name = |name: &str| self.formulas.apply(name);
        let batch = converted(batch, name, |field, column| self.flat(field, column))?;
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
        if data_type.is_nested() {
            Ok(Arc::new(json::texts(field, column)?))
        } else if is_text && self.formulas == Formulas::Escaped {
            let texts = cast(column, &DataType::LargeUtf8)?;
            let escape = |text: Option<&str>| text.map(|text| self.formulas.apply(text));
            Ok(Arc::new(texts.as_string::<i64>().iter().map(escape).collect::<LargeStringArray>()))
        } else {
            Ok(column.clone())
        }
    }
}

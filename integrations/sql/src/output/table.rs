//! Rows as tables for people.

use std::sync::Arc;

use datafusion::arrow::array::{ArrayRef, LargeStringArray, RecordBatch};
use datafusion::arrow::datatypes::{FieldRef, SchemaRef};
use datafusion::arrow::util::display::{ArrayFormatter, FormatOptions};
use datafusion::arrow::util::pretty::pretty_format_batches;

use super::{converted, json};

/// A column's width depends on all its rows, so a long result is printed as several tables.
const PAGE_LEN: usize = 1000;

pub struct Table {
    schema: SchemaRef,
    page: Vec<RecordBatch>,
    has_rows: bool,
}

impl Table {
    pub fn new(schema: SchemaRef) -> Self {
        Self { schema, page: Vec::new(), has_rows: false }
    }

    /// Gives a table once there are enough rows for one.
    pub fn add(&mut self, batch: &RecordBatch) -> anyhow::Result<Vec<u8>> {
        if batch.num_rows() > 0 {
            self.has_rows = true;
            self.page.push(self.cells(batch)?);
        }
        let is_full = self.page.iter().map(RecordBatch::num_rows).sum::<usize>() >= PAGE_LEN;
        if is_full { self.take_page() } else { Ok(Vec::new()) }
    }

    pub fn take_page(&mut self) -> anyhow::Result<Vec<u8>> {
        if self.page.is_empty() {
            return Ok(Vec::new());
        }
        Ok(format!("{}\n", pretty_format_batches(&std::mem::take(&mut self.page))?).into())
    }

    pub fn header_if_empty(&mut self) -> anyhow::Result<Vec<u8>> {
        if !self.has_rows {
            self.page.push(self.cells(&RecordBatch::new_empty(self.schema.clone()))?);
        }
        self.take_page()
    }

    fn cells(&self, batch: &RecordBatch) -> anyhow::Result<RecordBatch> {
        // The plans of EXPLAIN are laid out in lines. In data, a line break would pass for a new row.
        let is_plan =
            self.schema.fields().iter().map(|field| field.name()).eq(["plan_type", "plan"]);
        let escape = if is_plan { printable_lines } else { printable };
        converted(batch, printable, |field, column| column_cells(field, column, escape))
    }
}

fn column_cells(
    field: &FieldRef,
    column: &ArrayRef,
    escape: fn(&str) -> String,
) -> anyhow::Result<ArrayRef> {
    let flat: ArrayRef = match column.data_type().is_nested() {
        true => Arc::new(json::texts(field, column)?),
        false => column.clone(),
    };
    let options = FormatOptions::new().with_null("NULL");
    let formatter = ArrayFormatter::try_new(&flat, &options)?;
    let cell = |row| formatter.value(row).try_to_string().map(|text| Some(escape(&text)));
    Ok(Arc::new((0..flat.len()).map(cell).collect::<Result<LargeStringArray, _>>()?))
}

/// Escapes what a terminal would act on.
fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            // Line separators, and marks that turn the direction of the text after them.
            '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                shown.extend(character.escape_unicode());
            }
            _ if character.is_control() => shown.extend(character.escape_debug()),
            _ => shown.push(character),
        }
    }
    shown
}

/// As [`printable`], but for line breaks.
pub fn printable_lines(text: &str) -> String {
    text.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

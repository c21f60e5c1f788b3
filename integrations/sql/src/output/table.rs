//! Rows as tables for people.

use std::sync::Arc;

use datafusion::arrow::array::{ArrayRef, RecordBatch};
use datafusion::arrow::datatypes::{FieldRef, SchemaRef};
use datafusion::arrow::util::display::{ArrayFormatter, FormatOptions};
use unicode_width::UnicodeWidthStr;

use super::{is_shown_as_json, json_texts};

/// A column's width depends on all its rows, so a long result is printed as several tables.
const PAGE_LEN: usize = 1000;

/// A wider cell sticks out of its column. All the others would be padded to its width.
const MAX_WIDTH: usize = 200;

type Row = Vec<String>;

pub struct Table {
    header: Row,
    /// The plans of EXPLAIN are laid out in lines. In data, a line break would pass for a new row.
    is_plan: bool,
    page: Vec<Row>,
    has_rows: bool,
}

impl Table {
    pub fn new(schema: &SchemaRef) -> Self {
        let header: Row = schema.fields().iter().map(|field| printable(field.name())).collect();
        Self { is_plan: header == ["plan_type", "plan"], header, page: Vec::new(), has_rows: false }
    }

    /// Gives a table once there are enough rows for one.
    pub fn add(&mut self, batch: &RecordBatch) -> anyhow::Result<Vec<u8>> {
        let escape = if self.is_plan { printable_lines } else { printable };
        let mut rows = vec![Row::new(); batch.num_rows()];
        for (field, column) in batch.schema_ref().fields().iter().zip(batch.columns()) {
            let flat = flattened(field, column)?;
            let formatter =
                ArrayFormatter::try_new(&flat, &FormatOptions::new().with_null("NULL"))?;
            for (index, row) in rows.iter_mut().enumerate() {
                row.push(escape(&formatter.value(index).try_to_string()?));
            }
        }
        self.has_rows |= !rows.is_empty();
        self.page.append(&mut rows);
        Ok(if self.page.len() >= PAGE_LEN { self.take_page() } else { Vec::new() })
    }

    pub fn take_page(&mut self) -> Vec<u8> {
        let page = std::mem::take(&mut self.page);
        if page.is_empty() { Vec::new() } else { drawn(&self.header, &page) }
    }

    pub fn header_if_empty(&self) -> Vec<u8> {
        if self.has_rows { Vec::new() } else { drawn(&self.header, &[]) }
    }
}

fn flattened(field: &FieldRef, column: &ArrayRef) -> anyhow::Result<ArrayRef> {
    Ok(if is_shown_as_json(field) { Arc::new(json_texts(field, column)?) } else { column.clone() })
}

fn drawn(header: &Row, rows: &[Row]) -> Vec<u8> {
    let width_of = |column: usize| {
        let lines = rows.iter().chain([header]).flat_map(|row| row[column].lines());
        lines.map(str::width).filter(|&width| width <= MAX_WIDTH).max().unwrap_or(0)
    };
    let widths: Vec<_> = (0..header.len()).map(width_of).collect();
    let rule =
        widths.iter().fold(String::from("+"), |rule, width| rule + &"-".repeat(width + 2) + "+")
            + "\n";
    let mut text = rule.clone();
    draw_row(header, &widths, &mut text);
    text += &rule;
    rows.iter().for_each(|row| draw_row(row, &widths, &mut text));
    (text + &rule).into()
}

fn draw_row(row: &Row, widths: &[usize], text: &mut String) {
    let cells: Vec<Vec<&str>> = row.iter().map(|cell| cell.split('\n').collect()).collect();
    for index in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
        for (lines, width) in cells.iter().zip(widths) {
            let line = lines.get(index).unwrap_or(&"");
            text.extend(["| ", line, &" ".repeat(width.saturating_sub(line.width()) + 1)]);
        }
        text.push_str("|\n");
    }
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

//! Prints the rows of one statement as they come.

mod csv;
mod json;
mod table;

use std::io::{self, Write};

use datafusion::arrow::array::{ArrayRef, RecordBatch, RecordBatchOptions};
use datafusion::arrow::datatypes::{Field, FieldRef, Schema, SchemaRef};
pub use table::printable_lines;

#[derive(clap::Args)]
#[group(id = "output")]
pub struct Arguments {
    /// How rows are printed
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// In CSV, put `'` before text that a spreadsheet would run as a formula
    #[arg(long)]
    escape_formulas: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// For people
    Table,
    /// One object to a line
    Json,
    /// With a header, and nested values as JSON
    Csv,
}

/// Whoever reads the output has gone, as `head` does. That is no failure.
#[derive(Debug, thiserror::Error)]
#[error("the output is closed")]
pub struct ClosedPipe;

pub enum Output {
    Table(table::Table),
    Json,
    Csv(csv::Csv),
}

impl Output {
    pub fn new(arguments: &Arguments, schema: SchemaRef) -> Self {
        match arguments.format {
            Format::Table => Self::Table(table::Table::new(schema)),
            Format::Json => Self::Json,
            Format::Csv if arguments.escape_formulas => {
                Self::Csv(csv::Csv::new(schema, csv::Formulas::Escaped))
            }
            Format::Csv => Self::Csv(csv::Csv::new(schema, csv::Formulas::Unchanged)),
        }
    }

    pub fn write(&mut self, batch: &RecordBatch) -> anyhow::Result<()> {
        print(&match self {
            Self::Table(table) => table.add(batch)?,
            Self::Json => json::lines(batch)?,
            Self::Csv(csv) => csv.lines(batch)?,
        })
    }

    /// Prints the header of a result that has had no rows.
    pub fn write_header_if_empty(&mut self) -> anyhow::Result<()> {
        print(&match self {
            Self::Table(table) => table.header_if_empty()?,
            Self::Json => Vec::new(),
            Self::Csv(csv) => csv.header_if_empty()?,
        })
    }

    /// Prints the rows that wait for more.
    pub fn flush(&mut self) -> anyhow::Result<()> {
        if let Self::Table(table) = self { print(&table.take_page()?) } else { Ok(()) }
    }
}

fn print(text: &[u8]) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text).and_then(|()| out.flush()).map_err(|cause| match cause.kind() {
        io::ErrorKind::BrokenPipe => ClosedPipe.into(),
        _ => anyhow::Error::new(cause).context("could not write the output"),
    })
}

/// The same rows, with each name and each column converted.
fn converted(
    batch: &RecordBatch,
    name: impl Fn(&str) -> String,
    column: impl Fn(&FieldRef, &ArrayRef) -> anyhow::Result<ArrayRef>,
) -> anyhow::Result<RecordBatch> {
    let (mut fields, mut columns) = (Vec::new(), Vec::new());
    for (field, values) in batch.schema_ref().fields().iter().zip(batch.columns()) {
        let values = column(field, values)?;
        fields.push(Field::new(name(field.name()), values.data_type().clone(), true));
        columns.push(values);
    }
    let options = RecordBatchOptions::new().with_row_count(Some(batch.num_rows()));
    Ok(RecordBatch::try_new_with_options(Schema::new(fields).into(), columns, &options)?)
}

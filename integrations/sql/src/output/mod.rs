//! Prints the rows of one statement as they come.

mod csv;
mod table;

use std::io::{self, Write};

use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::{Field, Schema, SchemaRef};
use datafusion::common::DFSchema;
use jsonrill_datafusion::__private::{
    distinct_names, is_json, lines as json_lines, texts as json_texts,
};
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

impl Arguments {
    /// Only JSON can show one, as `{}`.
    pub fn write_rows_without_columns(&self, count: usize) -> anyhow::Result<()> {
        match self.format {
            Format::Json => (0..count)
                .step_by(1024)
                .try_for_each(|done| print(&b"{}\n".repeat(1024.min(count - done)))),
            Format::Table | Format::Csv => Ok(()),
        }
    }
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
    /// With the keys of its objects.
    Json(Vec<String>),
    Csv(csv::Csv),
}

impl Output {
    /// Only `columns` knows which table each is from.
    pub fn new(arguments: &Arguments, schema: SchemaRef, columns: &DFSchema) -> Self {
        match arguments.format {
            Format::Table => Self::Table(table::Table::new(&schema)),
            Format::Json => Self::Json(distinct_names(columns)),
            Format::Csv if arguments.escape_formulas => {
                Self::Csv(csv::Csv::new(schema, csv::Formulas::Escaped))
            }
            Format::Csv => Self::Csv(csv::Csv::new(schema, csv::Formulas::Unchanged)),
        }
    }

    pub fn write(&mut self, batch: &RecordBatch) -> anyhow::Result<()> {
        print(&match self {
            Self::Table(table) => table.add(batch)?,
            Self::Json(keys) => json_lines(&renamed(batch, keys)?)?,
            Self::Csv(csv) => csv.lines(batch)?,
        })
    }

    /// Prints the header of a result that has had no rows.
    pub fn write_header_if_empty(&mut self) -> anyhow::Result<()> {
        print(&match self {
            Self::Table(table) => table.header_if_empty(),
            Self::Json(_) => Vec::new(),
            Self::Csv(csv) => csv.header_if_empty()?,
        })
    }

    /// Prints the rows that wait for more.
    pub fn flush(&mut self) -> anyhow::Result<()> {
        if let Self::Table(table) = self { print(&table.take_page()) } else { Ok(()) }
    }
}

fn print(text: &[u8]) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text).and_then(|()| out.flush()).map_err(|cause| match cause.kind() {
        io::ErrorKind::BrokenPipe => ClosedPipe.into(),
        _ => anyhow::Error::new(cause).context("could not write the output"),
    })
}

/// Whether a cell of a table or of CSV holds the column's value as JSON.
fn is_shown_as_json(field: &Field) -> bool {
    field.data_type().is_nested() || is_json(field)
}

fn renamed(batch: &RecordBatch, names: &[String]) -> anyhow::Result<RecordBatch> {
    let fields = batch.schema_ref().fields().iter().zip(names);
    let fields: Vec<_> =
        fields.map(|(field, name)| field.as_ref().clone().with_name(name)).collect();
    Ok(RecordBatch::try_new(Schema::new(fields).into(), batch.columns().to_vec())?)
}

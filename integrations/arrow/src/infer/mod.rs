//! Finds a schema from the first rows.

mod further;
mod numbers;
mod shape;

use std::io::Read;

use arrow_schema::{ArrowError, Schema};
use jsonrill_serde_stream::{Feed, Items, Options, Selector};

pub use self::further::{Inferred, combine};
use self::shape::{MAX_COLUMN_COUNT, Shape};
use crate::error::Error;
use crate::number::exact;
use crate::read::{BLOCK_LEN, read_block};
use crate::rows::WHOLE_ROW;

/// The name of the column for rows that are no objects.
const VALUE: &str = "value";

/// A row counts once more for each stretch of this length, so that huge rows end the sample too.
const LONG_ROW_LEN: u64 = 16 << 10;

/// Finds a schema from the first rows of one or more inputs. It keeps their shape, and no text. The
/// [crate's documentation](crate) has an example.
///
/// | The sample has | Column |
/// |---|---|
/// | booleans; strings, also those that spell a date | `Boolean`; `Utf8` |
/// | integers | `Int64`, or else the first of `UInt64` and `Decimal128(38, 0)` that holds them |
/// | floats, or floats and integers | `Float64` |
/// | arrays; objects | `List`; `Struct`, with fields in the order of their first coming |
/// | mixed kinds, longer integers, or floats beside a number that `Float64` does not take | JSON text: `Utf8` with the `arrow.json` extension |
/// | only nulls or empty objects, which tell nothing of what may come | JSON text |
/// | inside a row, objects with over 1,000 keys among them, or over 16 levels | JSON text |
///
/// Every field is nullable. If no row is an object, there is one column, `value`, for
/// [whole rows](WHOLE_ROW).
///
/// A key that first comes after the sample is not in the schema, and so is not read. A later value
/// of another kind is a bad row. To widen the sample, ask for more rows.
#[derive(Debug)]
pub struct Inference {
    rows_left: u64,
    objects: Option<Shape>,
    other_rows: Option<Shape>,
    first_error: Option<Error>,
}

impl Inference {
    /// Looks at so many rows. A bad one counts too, and a long one once more for each 16 KiB.
    pub fn new(rows: u64) -> Self {
        Self { rows_left: rows, objects: None, other_rows: None, first_error: None }
    }

    /// Begins an input, whose rows are the matches of `selector`.
    pub fn input(&mut self, selector: Selector, options: Options) -> Sample<'_> {
        Sample { inference: self, items: Items::new(selector, exact(options)) }
    }

    /// Whether the sample has all its rows.
    pub fn is_full(&self) -> bool {
        self.rows_left == 0 || self.is_too_wide()
    }

    fn is_too_wide(&self) -> bool {
        self.objects.as_ref().is_some_and(|rows| rows.key_count() > MAX_COLUMN_COUNT)
    }

    /// Whether there has been an error. Ask after each input to learn which one has the first.
    pub fn has_error(&self) -> bool {
        self.first_error.is_some()
    }

    /// The schema of the good rows. Without any rows, it has no fields.
    ///
    /// # Errors
    ///
    /// The first error, if there has been no good row. Otherwise it is left to the read to report.
    /// Rows with over 10,000 keys among them are refused too.
    pub fn finish(mut self) -> Result<Schema, Error> {
        self.make_all_numbers_fit();
        self.into_schema()
    }

    fn make_all_numbers_fit(&mut self) {
        self.objects.iter_mut().chain(&mut self.other_rows).for_each(Shape::make_all_numbers_fit);
    }

    fn into_schema(self) -> Result<Schema, Error> {
        if self.is_too_wide() {
            let advice = "if each names a record, select the records, as with `$.*`";
            let message = format!("the rows have over {MAX_COLUMN_COUNT} different keys; {advice}");
            return Err(ArrowError::SchemaError(message).into());
        }
        match (self.objects, self.other_rows) {
            (Some(Shape::Object(members)), _) => Ok(Schema::new(shape::fields(members, 0))),
            (_, Some(rows)) => {
                let mut field = rows.into_field(VALUE, 0);
                field.metadata_mut().insert(WHOLE_ROW.into(), "true".into());
                Ok(Schema::new(vec![field]))
            }
            _ => self.first_error.map_or(Ok(Schema::empty()), Err),
        }
    }

    fn take(&mut self, mut rows: Feed<'_, Shape>) {
        while !self.is_full()
            && let Some(row) = rows.next()
        {
            let span = rows.span();
            let weight = 1 + (span.end - span.start) / LONG_ROW_LEN;
            self.rows_left = self.rows_left.saturating_sub(weight);
            match row {
                Ok(row @ Shape::Object(_)) => self.objects.get_or_insert_default().merge(row),
                Ok(row) => self.other_rows.get_or_insert_default().merge_as_column(row),
                Err(error) => _ = self.first_error.get_or_insert(error.into()),
            }
        }
    }
}

/// One input of an [`Inference`].
#[derive(Debug)]
#[must_use = "a sample sees nothing until it is fed"]
pub struct Sample<'i> {
    inference: &'i mut Inference,
    items: Items<Shape>,
}

impl Sample<'_> {
    /// Takes the next chunk, which may be cut anywhere.
    pub fn feed(&mut self, chunk: &[u8]) {
        if !self.is_done() {
            self.inference.take(self.items.feed(chunk));
        }
    }

    /// Whether no more of this input is wanted.
    pub fn is_done(&self) -> bool {
        self.inference.is_full() || self.items.is_done()
    }

    /// Says that the input has ended, or that no more of it is wanted.
    pub fn finish(mut self) {
        self.inference.take(self.items.finish());
    }

    /// Feeds as much of a reader as is wanted, and finishes.
    pub fn read(mut self, mut reader: impl Read) {
        let mut block = vec![0; BLOCK_LEN];
        while !self.is_done() {
            match read_block(&mut reader, &mut block) {
                Ok([]) => break,
                Ok(chunk) => self.feed(chunk),
                Err(error) => {
                    self.inference.first_error.get_or_insert(error);
                    return;
                }
            }
        }
        self.finish();
    }
}

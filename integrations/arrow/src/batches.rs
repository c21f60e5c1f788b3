//! Cuts the rows of an input into batches.

use std::fmt;
use std::ops::Range;

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use jsonrill_serde_stream::{Checkpoint, Items, Options, Selector};

use crate::error::{Error, InputError, Lines};
use crate::number::exact;
use crate::rows::Rows;
use crate::watch::{Finding, Watch};

/// With this much before a row, and an item of the default limit, 32-bit offsets still do.
const MAX_BATCH_BYTES: usize = 1 << 30;

/// What becomes of a row that does not fit the schema, or of a bad line or record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BadRows {
    /// The rows before it come out, then its error, and then nothing.
    #[default]
    Fail,
    /// It is left out, and [counted](Batches::skipped_rows). Bad JSON still fails the read, unless
    /// the input is `Lines` or a `Sequence`: only those say where the next row starts.
    Skip,
}

/// Decodes each match of a selector as a row. The [crate's documentation](crate) has an example.
///
/// A row is an object, or any value under [`WHOLE_ROW`](crate::WHOLE_ROW). Members that the schema
/// does not name are checked and skipped, so only the columns that are read can make a row bad. A
/// missing member is null, and a repeated key keeps its last value; only a `Map` keeps them all.
///
/// No value is changed to make it fit:
///
/// | Column | Takes | Does not take |
/// |---|---|---|
/// | `Null`, `Boolean` | just those | |
/// | `Int8` to `UInt64` | whole numbers in its range, also as `3.0` or `3e2` | `1.5`, `"3"` |
/// | `Float16` to `Float64` | numbers; one with a point or an exponent goes to the nearest float, for `Float16` by way of `Float32` | an integer that it would round, a number past its range |
/// | `Decimal32` to `Decimal256` | numbers, and strings that spell one | digits past the scale, other than zeros |
/// | `Date32`, `Date64` | `"2024-03-15"`, or an integer in its unit | a time, a year past ±262,141 |
/// | `Timestamp` | RFC 3339 or a date, in the column's zone if it names none; an integer in its unit | digits past its unit, a leap second, such a year; in nanoseconds, a time outside 1677 to 2262 |
/// | `Utf8`, `LargeUtf8`, `Utf8View` | strings | numbers |
/// | those three, with the `arrow.json` extension | any value, as its exact text | |
/// | `List`, `LargeList` | arrays | |
/// | `Struct`, and an unsorted `Map` with strings as keys | objects | |
pub struct Batches {
    items: Items<()>,
    batcher: Batcher,
}

/// All but the parser, so that a feed can borrow the two apart.
struct Batcher {
    rows: Rows,
    max_rows: usize,
    max_bytes: usize,
    bad_rows: BadRows,
    lines: Lines,
    skipped_rows: u64,
    progress: Progress,
}

enum Progress {
    Reading,
    /// The rows before this error have to come out first.
    Failing(Error),
    Failed,
}

impl Batches {
    /// Reads the matches of `selector` in each document of the input.
    ///
    /// # Errors
    ///
    /// If the schema has a type that is not in the table above.
    pub fn new(
        schema: impl Into<SchemaRef>,
        selector: Selector,
        options: Options,
    ) -> Result<Self, Error> {
        Self::over(Items::new(selector, exact(options)), schema.into(), Lines::Known)
    }

    /// Reads one split of a UTF-8 JSON Lines file, by the rule of [`Items::split`]. Feed it the file
    /// from `range.start` on, until it [is done](Self::is_done). Fails as [`new`](Self::new) does.
    pub fn split(
        schema: impl Into<SchemaRef>,
        selector: Selector,
        options: Options,
        range: Range<u64>,
    ) -> Result<Self, Error> {
        let lines = if range.start == 0 { Lines::Known } else { Lines::Unknown };
        Self::over(Items::split(selector, exact(options), range), schema.into(), lines)
    }

    /// Reads one split of [`plan_splits`](crate::plan_splits). Feed it the input from the split's
    /// offset on, until it [is done](Self::is_done).
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new), and if the plan had another selector or other options.
    pub fn resume(
        schema: impl Into<SchemaRef>,
        selector: Selector,
        options: Options,
        split: &Checkpoint,
    ) -> Result<Self, Error> {
        Self::over(Items::resume(selector, exact(options), split)?, schema.into(), Lines::Known)
    }

    fn over(items: Items<()>, schema: SchemaRef, lines: Lines) -> Result<Self, Error> {
        let batcher = Batcher {
            rows: Rows::new(schema)?,
            max_rows: 1024,
            max_bytes: 16 << 20,
            bad_rows: BadRows::default(),
            lines,
            skipped_rows: 0,
            progress: Progress::Reading,
        };
        Ok(Self { items, batcher })
    }

    /// A batch is full with so many rows: at least one, and by default 1,024.
    #[must_use]
    pub fn batch_size(mut self, rows: usize) -> Self {
        self.batcher.max_rows = rows;
        self
    }

    /// A batch is also full with the row that brings its columns to so many bytes: at most 1 GiB,
    /// and by default 16 MiB. A number counts as eight bytes, and a decimal as 32.
    ///
    /// A row is never cut, and a missing member takes room too. So one row with a long list of nearly
    /// empty objects can be far larger than its text.
    #[must_use]
    pub fn batch_bytes(mut self, bytes: usize) -> Self {
        self.batcher.max_bytes = bytes.min(MAX_BATCH_BYTES);
        self
    }

    /// What becomes of a bad row. By default it fails the read.
    #[must_use]
    pub fn bad_rows(mut self, bad_rows: BadRows) -> Self {
        self.batcher.bad_rows = bad_rows;
        self
    }

    /// Lends the next chunk, which may be cut anywhere, and gives the batches that it fills. The
    /// only short one is that of the rows before an error.
    ///
    /// If the iterator is dropped early, the unread bytes are copied and come first in the next
    /// feed, which may be empty.
    pub fn feed<'a>(&'a mut self, chunk: &'a [u8]) -> Feed<'a> {
        // The parser could go on after a bad row, and would keep all that it is not asked for.
        let chunk = if let Progress::Reading = self.batcher.progress { chunk } else { &[] };
        Feed { items: self.items.feed(chunk), batcher: &mut self.batcher, is_last: false }
    }

    /// Says that the input has ended, and gives the remaining batches.
    pub fn finish(&mut self) -> Feed<'_> {
        Feed { items: self.items.finish(), batcher: &mut self.batcher, is_last: true }
    }

    /// Whether no more input is wanted: after the end of a split or of a first document, or after
    /// an error. [`finish`](Self::finish) may still have a batch.
    pub fn is_done(&self) -> bool {
        self.items.is_done() || !matches!(self.batcher.progress, Progress::Reading)
    }

    /// How many rows and bad records have been left out under [`BadRows::Skip`].
    pub fn skipped_rows(&self) -> u64 {
        self.batcher.skipped_rows
    }

    /// Ends the read with an error from outside, after the rows so far.
    pub(crate) fn fail(&mut self, error: Error) {
        self.batcher.progress = Progress::Failing(error);
    }
}

/// Says what to look out for, before the first feed.
pub fn watch(batches: &mut Batches, watch: Watch) {
    batches.batcher.rows.watch(watch);
}

/// All that the read has met so far.
pub fn findings(batches: &Batches) -> Vec<Finding> {
    batches.batcher.rows.findings()
}

/// Reads a row that is no object as the value of this key, which must need no escapes.
pub fn put_other_rows_in(batches: &mut Batches, key: Option<String>) {
    batches.batcher.rows.other_rows = key;
}

impl fmt::Debug for Batches {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batches").field("items", &self.items).finish_non_exhaustive()
    }
}

impl Batcher {
    /// Adds rows until the batch is full, and answers whether it is.
    fn fill(&mut self, items: &mut jsonrill_serde_stream::Feed<'_, ()>) -> bool {
        while let Some(row) = items.next_seed(&mut self.rows) {
            let span = items.span();
            match row {
                Ok(()) if self.rows.len() >= self.max_rows => return true,
                Ok(()) if self.rows.has_reached(self.max_bytes, span.end - span.start) => {
                    return true;
                }
                Ok(()) => {}
                Err(error) if self.bad_rows == BadRows::Skip && !error.is_fatal() => {
                    self.skipped_rows += 1;
                }
                Err(error) => {
                    self.progress = Progress::Failing(InputError::new(error, self.lines).into());
                    break;
                }
            }
        }
        false
    }

    /// Any rows that are left, and after them any error.
    fn drain(&mut self) -> Option<Result<RecordBatch, Error>> {
        if self.rows.len() > 0 {
            return Some(self.rows.take_batch());
        }
        match std::mem::replace(&mut self.progress, Progress::Failed) {
            Progress::Failing(error) => return Some(Err(error)),
            other => self.progress = other,
        }
        None
    }
}

/// The batches that one feed fills. It borrows the [`Batches`] and the chunk until it is dropped.
#[must_use = "a feed decodes nothing until it is iterated"]
pub struct Feed<'a> {
    items: jsonrill_serde_stream::Feed<'a, ()>,
    batcher: &'a mut Batcher,
    is_last: bool,
}

impl Iterator for Feed<'_> {
    type Item = Result<RecordBatch, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let batcher = &mut *self.batcher;
        if matches!(batcher.progress, Progress::Reading) && batcher.fill(&mut self.items) {
            return Some(batcher.rows.take_batch());
        }
        let may_grow = !self.is_last && matches!(batcher.progress, Progress::Reading);
        if may_grow { None } else { batcher.drain() }
    }
}

impl fmt::Debug for Feed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Feed").finish_non_exhaustive()
    }
}

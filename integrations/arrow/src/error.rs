//! What went wrong, and where.

use std::fmt;

use arrow_schema::{ArrowError, DataType};
use jsonrill_serde_stream::ErrorKind;

/// A failure to make a decoder, or to read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The schema has a type that cannot be read from JSON.
    #[error("column `{}` has the type {data_type}, which is not supported", .column.escape_debug())]
    Unsupported {
        /// The field's name, after those of the fields around it and a dot.
        column: String,
        /// Its type.
        data_type: DataType,
    },
    /// A row is bad, or the input cannot be read any further.
    #[error(transparent)]
    Input(#[from] InputError),
    /// Arrow has refused the schema or a batch.
    #[error(transparent)]
    Arrow(#[from] ArrowError),
}

impl From<jsonrill_serde_stream::Error> for Error {
    fn from(cause: jsonrill_serde_stream::Error) -> Self {
        InputError::new(cause, Lines::Known).into()
    }
}

impl From<Error> for ArrowError {
    fn from(error: Error) -> Self {
        if let Error::Arrow(error) = error { error } else { Self::ExternalError(Box::new(error)) }
    }
}

/// Whether lines are counted from the input's start, and not from that of a split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lines {
    Known,
    Unknown,
}

/// What is wrong with the input. The message has the place, and any value that does not fit:
///
/// ```text
/// at /rows/3/id, line 12, offset 410: invalid value: 1.5, expected a value that Int64 holds exactly
/// ```
#[derive(Clone, Debug)]
pub struct InputError {
    cause: jsonrill_serde_stream::Error,
    lines: Lines,
}

impl InputError {
    pub(crate) fn new(cause: jsonrill_serde_stream::Error, lines: Lines) -> Self {
        Self { cause, lines }
    }

    /// The kind of error. [`ErrorKind::Data`] is valid JSON that does not fit its column.
    pub fn kind(&self) -> ErrorKind {
        self.cause.kind()
    }

    /// The JSON Pointer of the value concerned, in its document.
    pub fn path(&self) -> &str {
        self.cause.path()
    }

    /// Where the offending character or value starts, in the whole input's own bytes from zero.
    pub fn offset(&self) -> u64 {
        self.cause.offset()
    }

    /// The line, from one. A [split by bytes](crate::Batches::split) knows it only if it is the first.
    pub fn line(&self) -> Option<u64> {
        Some(self.cause.line()).filter(|&line| line > 0 && self.lines == Lines::Known)
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.cause.line() > 0 {
            f.write_str("at ")?;
            if !self.path().is_empty() {
                // A key may hold what a terminal would act on.
                write!(f, "{}, ", self.path().escape_debug())?;
            }
            if let Some(line) = self.line() {
                write!(f, "line {line}, ")?;
            }
            write!(f, "offset {}: ", self.offset())?;
        }
        f.write_str(&self.cause.message())
    }
}

impl std::error::Error for InputError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.cause.io_error()?)
    }
}

//! What went wrong, and where.

mod diagnose;
mod hints;
mod problem;

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use core::fmt;

pub(crate) use diagnose::{Situation, Wanted};
pub(crate) use problem::{BadBytes, Flaw, HiddenRecords, Problem};
pub use problem::{Halt, Held};

use crate::options::Settings;
use crate::position::Position;

/// A failure to read JSON. The message says what was expected, what was found and where.
#[derive(Clone, thiserror::Error)]
#[error(transparent)]
pub struct Error(pub(crate) Box<Details>);

#[derive(Clone, Debug)]
pub(crate) struct Details {
    pub(crate) kind: ErrorKind,
    pub(crate) message: String,
    pub(crate) hint: Option<&'static str>,
    /// All zero until the error has been located.
    pub(crate) position: Position,
    pub(crate) path: String,
    pub(crate) is_fatal: bool,
    #[cfg(feature = "std")]
    pub(crate) io: Option<alloc::sync::Arc<std::io::Error>>,
}

/// The kinds of parse error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not JSON.
    Syntax,
    /// The input ended too early.
    Eof,
    /// The bytes are not valid in the input's encoding.
    Encoding,
    /// [`max_depth`](crate::Options::max_depth) was passed.
    TooDeep,
    /// [`max_token_len`](crate::Options::max_token_len) was passed.
    TokenTooLong,
    /// [`max_item_len`](crate::Options::max_item_len) was passed.
    ItemTooLong,
    /// [`max_document_len`](crate::Options::max_document_len) was passed.
    DocumentTooLong,
    /// The JSON is valid, but is not what was asked for.
    Data,
    /// An object repeats a key, and that was not allowed.
    DuplicateKey,
    /// Reading failed, a string's sink failed, or the system refused a resource.
    Io,
    /// The call does not fit the options or the parser's state.
    Usage,
    /// A checkpoint is damaged, or belongs to another job.
    Checkpoint,
}

impl Error {
    /// The kind of error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What is wrong, and any hint, without the place. For those who word that themselves.
    pub fn message(&self) -> String {
        let Details { message, hint, .. } = &*self.0;
        hint.map_or_else(|| message.clone(), |hint| format!("{message}; {hint}"))
    }

    /// Where the offending character, escape or value starts, in the input's own bytes from zero.
    /// For an early end, the input's length.
    pub fn offset(&self) -> u64 {
        self.0.position.offset
    }

    /// The line, from one. Zero if the error concerns no place in the input.
    pub fn line(&self) -> u64 {
        self.0.position.line
    }

    /// The column, from one, in bytes of UTF-8. Zero if the error concerns no place in the input.
    pub fn column(&self) -> u64 {
        self.0.position.column
    }

    /// The JSON Pointer of the value concerned. It stops at a skipped value, and long keys are cut.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// Whether the input ended too early.
    pub fn is_eof(&self) -> bool {
        self.0.kind == ErrorKind::Eof
    }

    /// Whether parsing is over. If not, the next call goes on.
    ///
    /// A reader's `WouldBlock` is not fatal, and may come again and again. So a loop that passes
    /// over errors should also stop at [`ErrorKind::Io`].
    pub fn is_fatal(&self) -> bool {
        self.0.is_fatal
    }

    /// The reader's or the sink's own error, if that was the cause.
    #[cfg(feature = "std")]
    pub fn io_error(&self) -> Option<&std::io::Error> {
        self.0.io.as_deref()
    }

    /// Marks it as one after which the next call goes on.
    pub(crate) fn survivable(mut self) -> Self {
        self.0.is_fatal = false;
        self
    }
}

/// Marks an error after which nothing goes on.
pub fn fatal(mut error: Error) -> Error {
    error.0.is_fatal = true;
    error
}

/// Takes out all that speaks of options. A limit's message names its own, so it is worded anew.
pub fn without_hint(mut error: Error) -> Error {
    let plain = match error.kind() {
        ErrorKind::TooDeep => Some("the nesting is too deep"),
        ErrorKind::TokenTooLong => Some("a string, key or number is too long"),
        ErrorKind::ItemTooLong => Some("a value is too long"),
        ErrorKind::DocumentTooLong => Some("the document is too long"),
        _ => None,
    };
    if let Some(plain) = plain {
        error.0.message = plain.into();
    }
    error.0.hint = None;
    error
}

/// Makes an error one of kind `Io` with this source. It keeps its place.
#[cfg(feature = "std")]
#[cold]
pub fn blame_io(error: &mut Error, message: String, cause: std::io::Error) {
    let details = &mut *error.0;
    (details.kind, details.message, details.hint) = (ErrorKind::Io, message, None);
    details.io = Some(cause.into());
}

/// A fatal error that is not yet tied to a place.
#[cold]
pub fn new_error(kind: ErrorKind, message: String) -> Error {
    Error(Box::new(Details {
        kind,
        message,
        hint: None,
        position: Position::NOWHERE,
        path: String::new(),
        is_fatal: true,
        #[cfg(feature = "std")]
        io: None,
    }))
}

impl Settings {
    /// Refuses the modes with many documents, on behalf of something that gives one value.
    #[inline]
    pub fn one_document_only(&self, instead: &str) -> Result<(), Error> {
        if self.documents.is_single() {
            return Ok(());
        }
        let message =
            format!("Documents::{:?} gives many values, not one; use `{instead}`", self.documents);
        Err(new_error(ErrorKind::Usage, message))
    }
}

/// Makes text fit for a message: its middle is left out past `max_chars`, and what a terminal
/// would act on is escaped.
pub fn shorten(text: &str, max_chars: usize) -> String {
    let count = text.chars().count();
    let gap = if count > max_chars { max_chars / 2..count - max_chars / 2 } else { 0..0 };
    let mut short = String::new();
    for (index, c) in text.chars().enumerate() {
        if !gap.contains(&index) {
            match c {
                '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                    short.extend(c.escape_unicode())
                }
                _ if c.is_control() => short.extend(c.escape_debug()),
                _ => short.push(c),
            }
        } else if index == gap.start {
            short.push('…');
        }
    }
    short
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MAX_PATH_CHARS: usize = 160;
        f.write_str(&self.message)?;
        let Position { line, column, .. } = self.position;
        let path = shorten(&self.path, MAX_PATH_CHARS);
        match (&*path, line) {
            ("", 0) => {}
            ("", _) => write!(f, " at line {line} column {column}")?,
            (_, 0) => write!(f, " at {path}")?,
            _ => write!(f, " at {path}, line {line} column {column}")?,
        }
        self.hint.map_or(Ok(()), |hint| write!(f, "; {hint}"))
    }
}

impl core::error::Error for Details {
    /// The `io::Error` itself rather than its `Arc`, so that callers can downcast to it.
    #[cfg(feature = "std")]
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        Some(self.io.as_deref()?)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind())
            .field("offset", &self.offset())
            .field("message", &format!("{self}"))
            .finish()
    }
}

/// Fatal, unless the reader merely would block.
#[cfg(feature = "std")]
impl From<std::io::Error> for Error {
    fn from(cause: std::io::Error) -> Self {
        let mut error = new_error(ErrorKind::Io, format!("could not read the input: {cause}"));
        error.0.is_fatal = cause.kind() != std::io::ErrorKind::WouldBlock;
        error.0.io = Some(cause.into());
        error
    }
}

#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        let kind = match error.io_error() {
            Some(cause) => cause.kind(),
            None if error.is_eof() => std::io::ErrorKind::UnexpectedEof,
            None => std::io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

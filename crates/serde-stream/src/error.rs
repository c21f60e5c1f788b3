//! The error type, which serde's derived code can also create.

use alloc::string::{String, ToString};
use core::fmt;
#[cfg(not(target_os = "none"))]
use std::io;

use jsonrill_pull::__private::{new_error, shorten, without_hint};
use jsonrill_pull::ErrorKind;

use crate::lookout::claim_offer;

/// A failure to decode. The message says what was expected, what was found and where:
///
/// ```text
/// invalid type: string "7", expected u64 at /statuses/3/user/id, line 12 column 9
/// ```
#[derive(Clone, thiserror::Error)]
#[error(transparent)]
pub struct Error(#[from] pub(crate) jsonrill_pull::Error);

/// A result that fails with an [`Error`].
pub type Result<T> = core::result::Result<T, Error>;

impl Error {
    /// The kind of error. [`ErrorKind::Data`] is valid JSON that does not fit the type.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind()
    }

    /// What is wrong, and any hint, without the place. For those who word that themselves.
    ///
    /// ```
    /// let error = jsonrill_serde_stream::from_str::<Vec<u8>>("[true]").unwrap_err();
    /// assert_eq!(error.message(), "invalid type: boolean `true`, expected u8");
    /// ```
    pub fn message(&self) -> String {
        self.0.message()
    }

    /// The same error for whoever sent the input, and can do nothing about your options. It has no
    /// hint, and does not name a limit that was passed.
    ///
    /// ```
    /// let error = jsonrill_serde_stream::from_str::<Vec<u8>>("[1,]").unwrap_err();
    /// assert!(error.message().ends_with("needs the `trailing_commas` option"));
    /// assert_eq!(error.without_hint().message(), "expected a value, found `]`");
    /// ```
    #[must_use]
    pub fn without_hint(self) -> Self {
        Self(without_hint(self.0))
    }

    /// Where the offending character, escape or value starts, in the input's own bytes from zero.
    /// For an early end, the input's length.
    pub fn offset(&self) -> u64 {
        self.0.offset()
    }

    /// The line, from one. Zero if the error concerns no place in the input.
    pub fn line(&self) -> u64 {
        self.0.line()
    }

    /// The column, from one, in bytes of UTF-8. Zero if the error concerns no place in the input.
    pub fn column(&self) -> u64 {
        self.0.column()
    }

    /// The JSON Pointer of the value concerned. It stops at a skipped value and
    /// [where serde buffers](crate#where-serde-buffers), and long keys are cut.
    pub fn path(&self) -> &str {
        self.0.path()
    }

    /// Whether the input ended too early.
    pub fn is_eof(&self) -> bool {
        self.0.is_eof()
    }

    /// Whether decoding is over. If not, the next item or record follows.
    ///
    /// A reader's `WouldBlock` is not fatal, nor is the failure of one item's sink, and both may
    /// come again and again. So a loop that passes over errors should also stop at
    /// [`ErrorKind::Io`].
    pub fn is_fatal(&self) -> bool {
        self.0.is_fatal()
    }

    /// The reader's or the sink's own error, if that was the cause.
    #[cfg(not(target_os = "none"))]
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io_error()
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(new_error(kind, message.into()))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[cfg(not(target_os = "none"))]
impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        Self(cause.into())
    }
}

#[cfg(not(target_os = "none"))]
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        error.0.into()
    }
}

/// serde quotes the input in its messages, at any length and sometimes unescaped.
pub(crate) const MAX_QUOTED_CHARS: usize = 60;
pub(crate) const MAX_MESSAGE_CHARS: usize = 600;

/// What was found, in JSON's words and cut short.
struct Described<'a>(serde::de::Unexpected<'a>);

impl fmt::Display for Described<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            serde::de::Unexpected::Unit => f.write_str("null"),
            other => f.write_str(&shorten(&other.to_string(), MAX_QUOTED_CHARS)),
        }
    }
}

impl serde::de::Error for Error {
    #[cold]
    fn custom<T: fmt::Display>(message: T) -> Self {
        let mut error =
            Self::new(ErrorKind::Data, shorten(&message.to_string(), MAX_MESSAGE_CHARS));
        claim_offer(&mut error);
        error
    }

    #[cold]
    fn invalid_type(found: serde::de::Unexpected<'_>, expected: &dyn serde::de::Expected) -> Self {
        Self::custom(format_args!("invalid type: {}, expected {expected}", Described(found)))
    }

    #[cold]
    fn invalid_value(found: serde::de::Unexpected<'_>, expected: &dyn serde::de::Expected) -> Self {
        Self::custom(format_args!("invalid value: {}, expected {expected}", Described(found)))
    }

    #[cold]
    fn unknown_variant(variant: &str, expected: &'static [&'static str]) -> Self {
        let variant = shorten(variant, MAX_QUOTED_CHARS);
        Self::custom(serde::de::value::Error::unknown_variant(&variant, expected))
    }

    #[cold]
    fn unknown_field(field: &str, expected: &'static [&'static str]) -> Self {
        let field = shorten(field, MAX_QUOTED_CHARS);
        Self::custom(serde::de::value::Error::unknown_field(&field, expected))
    }
}

//! What can be wrong with a token.

/// Bytes that are not a JSON token, or a token out of order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind} at offset {offset}")]
pub struct Error {
    pub(crate) kind: ErrorKind,
    pub(crate) offset: u64,
}

impl Error {
    /// What is wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where the offending character or escape starts, or the input's length if it ended early.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Whether the input ended too early.
    pub fn is_eof(&self) -> bool {
        self.kind == ErrorKind::Eof
    }
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No token starts with this byte.
    #[error("unexpected character")]
    UnexpectedCharacter,
    /// A misspelt `true`, `false` or `null`.
    #[error("invalid literal")]
    InvalidLiteral,
    /// A sign, point or exponent without its digits.
    #[error("missing digit in a number")]
    MissingDigit,
    /// A digit after a leading zero.
    #[error("leading zero in a number")]
    LeadingZero,
    /// A backslash that starts no escape.
    #[error("invalid escape")]
    InvalidEscape,
    /// A `\u` escape for half of a surrogate pair.
    #[error("lone surrogate escape")]
    LoneSurrogate,
    /// A character below U+0020 in a string.
    #[error("control character in a string")]
    ControlCharacter,
    /// A slash that starts no comment.
    #[error("invalid comment")]
    InvalidComment,
    /// Bytes that are not UTF-8.
    #[error("invalid UTF-8")]
    InvalidUtf8,
    /// The input ended inside a token or, for a [`Checker`](crate::Checker), before its document did.
    #[error("unexpected end of input")]
    Eof,
    /// A [`Checker`](crate::Checker) met a token that may not stand there.
    #[error("unexpected token")]
    UnexpectedToken,
    /// A [`Checker`](crate::Checker) met nesting past its `MAX_DEPTH`.
    #[error("nesting is too deep")]
    TooDeep,
}

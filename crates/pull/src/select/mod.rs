//! Selectors: JSON Pointer, and the part of JSONPath that one pass can answer.

mod jsonpath;
mod matcher;
mod pointer;
mod program;

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

pub(crate) use matcher::NarrowMatcher;
pub use matcher::{Matcher, Verdict};
pub use pointer::pointer_tokens;
pub(crate) use program::{States, Word};

/// Names values by their place in a document. Get one by parsing text.
///
/// - Text that is empty or starts with `/` is a JSON Pointer (RFC 6901).
/// - Text that starts with `$` is JSONPath (RFC 9535): names, `*`, `..`, unions, indexes and
///   slices. Filters and negative numbers need more than one pass, and are refused.
///
/// ```
/// use jsonrill_pull::Selector;
///
/// let first_name: Selector = "/users/0/name".parse()?;
/// let every_name: Selector = "$.users[*].name".parse()?;
/// assert!("$.users[-1]".parse::<Selector>().is_err());
/// # Ok::<(), jsonrill_pull::SelectorError>(())
/// ```
///
/// Keys are compared unescaped. Matches come in document order, once each.
#[derive(Clone)]
pub struct Selector {
    text: Box<str>,
    pub(crate) segments: Box<[Segment]>,
}

/// One step down from a value: to the children, or the descendants, that any pick accepts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Segment {
    pub is_descendant: bool,
    pub picks: Vec<Pick>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Pick {
    Key(String),
    AnyKey,
    /// Every `step`th index from `start` on and before `end`. A step of zero accepts none.
    Indexes {
        start: u64,
        end: u64,
        step: u64,
    },
}

impl Pick {
    pub const ANY_INDEX: Self = Self::Indexes { start: 0, end: u64::MAX, step: 1 };

    fn index(index: u64) -> Self {
        Self::Indexes { start: index, end: index.saturating_add(1), step: 1 }
    }
}

/// A selector for another notation's `text`.
pub fn selector_of(text: &str, segments: Vec<Segment>) -> Selector {
    Selector { text: text.into(), segments: segments.into() }
}

impl Selector {
    /// Matches each document as a whole.
    pub fn root() -> Self {
        selector_of("", Vec::new())
    }

    /// The text that it was parsed from.
    pub fn as_str(&self) -> &str {
        &self.text
    }
}

impl FromStr for Selector {
    type Err = SelectorError;

    fn from_str(text: &str) -> Result<Self, SelectorError> {
        let segments = match text.as_bytes().first() {
            None | Some(b'/') => pointer::parse(text)?,
            Some(b'$') => jsonpath::parse(text)?,
            Some(_) => {
                let expected = "`$` for JSONPath, or `/` for a JSON Pointer";
                return Err(SelectorError::invalid(0, expected).with_hint(jsonpath::from_jq(text)));
            }
        };
        Ok(selector_of(text, segments))
    }
}

/// Selectors are equal if they take the same steps, however those are spelled.
impl PartialEq for Selector {
    fn eq(&self, other: &Self) -> bool {
        self.segments == other.segments
    }
}

impl Eq for Selector {}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl fmt::Debug for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Selector").field(&self.text).finish()
    }
}

/// Text that cannot be used as a [`Selector`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind} at offset {offset}: {detail}")]
pub struct SelectorError {
    kind: SelectorErrorKind,
    offset: usize,
    detail: String,
}

/// The kinds of [`SelectorError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum SelectorErrorKind {
    /// It is neither a JSON Pointer nor JSONPath.
    #[error("invalid selector")]
    Invalid,
    /// It uses a filter or a negative number.
    #[error("the selector needs more than one pass")]
    MultiPass,
}

impl SelectorError {
    fn invalid(offset: usize, expected: &'static str) -> Self {
        Self { kind: SelectorErrorKind::Invalid, offset, detail: format!("expected {expected}") }
    }

    fn multi_pass(offset: usize, reason: &'static str) -> Self {
        Self { kind: SelectorErrorKind::MultiPass, offset, detail: reason.into() }
    }

    fn with_hint(mut self, hint: Option<String>) -> Self {
        self.detail.extend(hint.map(|hint| format!("; {hint}")));
        self
    }

    /// The kind of error.
    pub fn kind(&self) -> SelectorErrorKind {
        self.kind
    }

    /// Where in the selector's text the trouble starts, in bytes from zero.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

//! What can be wrong with the input, before it has been put into words.

use jsonrill_lexer::__private::Fault;

use crate::options::Encoding;

/// Why a step did not finish.
///
/// The grammar fails with a `Problem`. The cursor puts that into words and holds the error, so its
/// steps only say that it is [`Held`]. A search hands the error itself on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt<Cause = Held> {
    /// The input at hand has no more. Repeat the step when there is.
    Dry,
    /// The input is bad, or could not be read.
    Failed(Cause),
}

impl<Cause> Halt<Cause> {
    pub(crate) fn cause(self) -> Option<Cause> {
        if let Self::Failed(cause) = self { Some(cause) } else { None }
    }
}

/// The cursor holds an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Held;

impl From<Problem> for Halt<Problem> {
    fn from(problem: Problem) -> Self {
        Self::Failed(problem)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Problem {
    /// The next character may not stand there.
    Unexpected,
    InToken(Fault),
    Eof,
    /// Under `embedded`, the input has ended with text but no document.
    NoDocument,
    BadBytes(BadBytes),
    TooDeep,
    TokenTooLong,
    ItemTooLong,
    DocumentTooLong,
    OutOfMemory,
    /// A step has met a value that another kind of step has begun.
    OtherStep,
}

/// Bytes that are no character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct BadBytes {
    pub(crate) flaw: Flaw,
    pub(crate) len: u8,
    pub(crate) encoding: Encoding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// With the first of the bytes.
    Invalid(u8),
    /// They start a character, but the input ends.
    Cut(u8),
    /// The record breaks off here, and UTF-8 follows.
    Torn,
}

/// Records that lie inside what is being read as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct HiddenRecords {
    pub(crate) read_as: Encoding,
    /// `None` for another byte order or width, which a lost byte can mimic.
    pub(crate) written_in: Option<Encoding>,
}

//! Turns input bytes into windows of valid UTF-8, which is all that the grammar sees.

mod charset;
mod detect;
mod intake;
#[cfg(feature = "std")]
mod io;
mod mixed;
mod transcode;

use alloc::borrow::Cow;
use alloc::string::String;
use core::ops::Range;

pub use intake::{Intake, SliceSource};
#[cfg(feature = "std")]
pub use io::IoSource;
pub use mixed::HiddenRecords;

use crate::error::Error;
use crate::options::Encoding;
use crate::position::Width;

/// Where a [`Reader`](crate::Reader) gets its input. Sealed.
///
/// `'a` is how long text may be borrowed from it.
pub trait Source<'a>: Supply<'a> {}

impl<'a, S: Supply<'a>> Source<'a> for S {}

/// The workings of [`Source`].
#[doc(hidden)]
pub trait Supply<'a> {
    /// Whether windows may be borrowed from the input.
    const LENDS: bool = false;

    /// Whether [`Self::extend`] may succeed.
    const EXTENDS: bool = false;

    /// Decodes some more. A window that must be owned reuses `spare`.
    fn next_piece(&mut self, spare: &mut String) -> Result<Piece<'a>, Error>;

    /// Adds to a window of UTF-8 input, if that is what comes next. Answers whether it did.
    fn extend(&mut self, _window: &mut String) -> bool {
        false
    }

    /// Whether the next piece is known to be the end.
    fn is_used_up(&self) -> bool {
        false
    }

    /// The input's own bytes at these offsets, if they can be borrowed.
    fn lend(&self, _offsets: Range<u64>) -> Option<&'a [u8]> {
        None
    }
}

/// What comes next in the input.
#[derive(Debug)]
#[doc(hidden)]
pub enum Piece<'a> {
    Text(Window<'a>),
    Bad(BadBytes),
    /// What the text from here on hides, if it is part of a bad record.
    Warning(Option<HiddenRecords>),
    /// There is nothing more for now.
    Dry,
    End,
}

/// Some text, never empty.
#[derive(Debug)]
#[doc(hidden)]
pub struct Window<'a> {
    pub(crate) text: Cow<'a, str>,
    pub(crate) width: Width,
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
    Invalid {
        first: u8,
    },
    /// They start a character, but the input ends.
    Cut {
        first: u8,
    },
    /// The record breaks off here, and UTF-8 follows.
    Torn,
}

impl Piece<'_> {
    /// Copies a borrowed window into `spare`.
    #[inline(always)]
    pub fn into_owned(self, spare: &mut String) -> Piece<'static> {
        match self {
            Self::Text(Window { text: Cow::Borrowed(text), width }) => {
                spare.clear();
                spare.push_str(text);
                Piece::Text(Window { text: Cow::Owned(core::mem::take(spare)), width })
            }
            Self::Text(Window { text: Cow::Owned(text), width }) => {
                Piece::Text(Window { text: Cow::Owned(text), width })
            }
            Self::Bad(bad) => Piece::Bad(bad),
            Self::Warning(hidden) => Piece::Warning(hidden),
            Self::Dry => Piece::Dry,
            Self::End => Piece::End,
        }
    }
}

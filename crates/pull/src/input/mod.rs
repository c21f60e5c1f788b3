//! Turns input bytes into pieces of valid UTF-8, which is all that the grammar sees.

mod charset;
mod detect;
mod feeds;
mod intake;
#[cfg(feature = "std")]
mod io;
mod mixed;
mod transcode;

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

pub use feeds::{Delivery, Feeds, FeedsSource};
pub(crate) use intake::Intake;
pub use intake::SliceSource;
#[cfg(feature = "std")]
pub use io::IoSource;
pub(crate) use mixed::{Watch, ends_in_break};

use crate::copy::append_text;
use crate::error::{BadBytes, Error, HiddenRecords};
use crate::options::Encoding;
use crate::position::Width;

/// A reader of any kind that blocks, as a search sees it.
#[doc(hidden)]
pub trait Blocks {
    /// Reads some bytes into `block`, which may start out empty. No bytes means the end of the input.
    fn next_block<'b>(&mut self, block: &'b mut Vec<u8>) -> Result<&'b [u8], Error>;
}

/// Where a [`Reader`](crate::Reader) gets its input. Sealed.
///
/// `'a` is how long text may be borrowed from it.
pub trait Source<'a>: Supply<'a> {}

impl<'a, S: Supply<'a>> Source<'a> for S {}

/// The workings of [`Source`].
#[doc(hidden)]
pub trait Supply<'a> {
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
    /// Some text, never empty.
    Text(Cow<'a, str>, Width),
    Bad(BadBytes),
    /// The text from here on is decoded in another way.
    Change {
        /// The encoding of the text before.
        from: Encoding,
        /// What the text hides, if it is part of a bad record.
        hidden: Option<HiddenRecords>,
    },
    /// There is nothing more for now.
    Dry,
    End,
}

impl Piece<'_> {
    /// Copies borrowed text into `spare`.
    #[inline(always)]
    fn into_owned(self, spare: &mut String) -> Piece<'static> {
        match self {
            Self::Text(Cow::Borrowed(text), width) => {
                spare.clear();
                append_text(spare, text);
                Piece::Text(Cow::Owned(core::mem::take(spare)), width)
            }
            Self::Text(Cow::Owned(text), width) => Piece::Text(Cow::Owned(text), width),
            Self::Bad(bad) => Piece::Bad(bad),
            Self::Change { from, hidden } => Piece::Change { from, hidden },
            Self::Dry => Piece::Dry,
            Self::End => Piece::End,
        }
    }
}

//! A place in a stream of items that can be stored.

use alloc::vec::Vec;

use jsonrill_pull::__private::Saved;

use crate::error::Error;

/// A place from which [`Items::resume`](crate::Items::resume) gives exactly the items that had not
/// been handed out. Its bytes stay readable in every later release.
///
/// ```
/// use jsonrill_serde_stream::{Checkpoint, Items, Options, Selector};
///
/// let input = b"[10, 20, 30]";
/// let selector: Selector = "$[*]".parse()?;
/// let mut items = Items::<u8>::new(selector.clone(), Options::new());
/// assert_eq!(items.feed(&input[..6]).collect::<Result<Vec<_>, _>>()?, [10]);
/// let stored = items.checkpoint().to_bytes();
///
/// let checkpoint = Checkpoint::from_bytes(&stored)?;
/// let mut items = Items::<u8>::resume(selector, Options::new(), &checkpoint)?;
/// let rest = &input[checkpoint.offset() as usize..];
/// assert_eq!(items.feed(rest).collect::<Result<Vec<_>, _>>()?, [20, 30]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Checkpoint(pub(super) Saved);

impl Checkpoint {
    /// The offset in the input to feed from. It may be less than the bytes that had been fed.
    pub fn offset(&self) -> u64 {
        self.0.offset()
    }

    /// For a split of [`plan_splits`](crate::plan_splits) that is not the last, the offset at which
    /// the next one starts. No input past it is needed, except for records that start in UTF-16 or
    /// UTF-32: there it takes up to 256 bytes more to tell whether UTF-8 has taken over.
    pub fn end(&self) -> Option<u64> {
        self.0.end()
    }

    /// The bytes to store. Of the input, they hold only the keys of the open objects.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    /// Reads stored bytes.
    ///
    /// # Errors
    ///
    /// If they are damaged, cut short, or from a later release with a newer format.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Ok(Self(Saved::from_bytes(bytes)?))
    }
}

//! Items from a `std::io::Read`.

use std::fmt;
use std::io::Read;

use serde::de::DeserializeOwned;

use super::Items;
use crate::de::item;
use crate::error::Error;

impl<T: DeserializeOwned> Items<T> {
    /// Iterates over the items in a reader. It is read in large blocks, so needs no `BufReader`.
    ///
    /// ```
    /// use jsonrill_serde_stream::{Documents, ErrorKind, Items, Options, Selector};
    ///
    /// let log = &b"[1, 2]\noops\n[3, 4]\n"[..];
    /// let lines = Options::new().documents(Documents::Lines);
    /// for record in Items::<[u8; 2]>::new(Selector::root(), lines).read(log) {
    ///     match record {
    ///         Ok(pair) => println!("{pair:?}"),
    ///         Err(error) if error.is_fatal() || error.kind() == ErrorKind::Io => return Err(error),
    ///         Err(error) => assert_eq!(error.line(), 2),
    ///     }
    /// }
    /// # Ok::<(), jsonrill_serde_stream::Error>(())
    /// ```
    ///
    /// `Interrupted` is retried. `WouldBlock` gives an error of [kind](Error::kind) `Io` that is
    /// not fatal and loses nothing, so stop at it or wait before you go on. A socket's read timeout
    /// is typically `WouldBlock` on Unix, but on Windows may be `TimedOut`, which is fatal.
    pub fn read<R: Read>(self, reader: R) -> ItemIter<T, R> {
        ItemIter { items: self, reader, block: Vec::new() }
    }
}

/// The iterator that [`Items::read`] returns.
#[must_use = "an iterator reads nothing until it is iterated"]
pub struct ItemIter<T, R> {
    items: Items<T>,
    reader: R,
    block: Vec<u8>,
}

impl<T, R> ItemIter<T, R> {
    /// The state so far, for its [`span`](Items::span) or a [`checkpoint`](Items::checkpoint).
    pub fn items(&self) -> &Items<T> {
        &self.items
    }
}

impl<T: DeserializeOwned, R: Read> Iterator for ItemIter<T, R> {
    type Item = Result<T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        item(|taker| self.items.search.next_from(&mut self.reader, &mut self.block, taker))
    }
}

impl<T, R> fmt::Debug for ItemIter<T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ItemIter").field("items", &self.items).finish_non_exhaustive()
    }
}

//! Items from a reader that blocks.

use alloc::vec::Vec;
use core::fmt;
#[cfg(not(target_os = "none"))]
use std::io::Read;

use jsonrill_pull::__private::Blocks;
use serde::de::{Deserialize, DeserializeOwned};

use super::Items;
use crate::de::{borrowed_item, item};
use crate::error::Error;

#[cfg(not(target_os = "none"))]
impl<T> Items<T> {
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
        ItemIter::new(self, reader)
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
    pub(crate) fn new(items: Items<T>, reader: R) -> Self {
        Self { items, reader, block: Vec::new() }
    }

    /// The state so far, for its [`span`](Items::span) or a [`checkpoint`](Items::checkpoint).
    pub fn items(&self) -> &Items<T> {
        &self.items
    }
}

/// The reader is a `std::io::Read`, or what `Items::read_embedded` has made of its own.
impl<T, R: Blocks> ItemIter<T, R> {
    /// As `next`, but gives a `U` whose strings may borrow until the next call, as those of
    /// [`Feed::next_borrowed`](super::Feed::next_borrowed) do.
    ///
    /// ```
    /// use jsonrill_serde_stream::{Documents, Items, Options, Selector};
    ///
    /// let log = &b"[\"GET\", 200]\n[\"PUT\", 404]\n"[..];
    /// let lines = Options::new().documents(Documents::Lines);
    /// let mut rows = Items::<()>::new(Selector::root(), lines).read(log);
    /// while let Some(row) = rows.next_borrowed::<(&str, u16)>() {
    ///     let (method, status) = row?;
    ///     assert_eq!(method == "GET", status == 200);
    /// }
    /// # Ok::<(), jsonrill_serde_stream::Error>(())
    /// ```
    pub fn next_borrowed<'s, U: Deserialize<'s>>(&'s mut self) -> Option<Result<U, Error>> {
        let Self { items: Items { search, shelf, .. }, reader, block } = self;
        borrowed_item(|read| search.lend_next_from(reader, block, &mut shelf.lender(), read))
    }
}

impl<T: DeserializeOwned, R: Blocks> Iterator for ItemIter<T, R> {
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

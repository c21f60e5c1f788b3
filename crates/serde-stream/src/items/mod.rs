//! Each match of a selector, as a type.

mod checkpoint;
mod extras;
#[cfg(not(target_os = "none"))]
mod plan;
#[cfg(any(not(target_os = "none"), feature = "embedded-io"))]
mod read;
mod seed;

use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;

pub use checkpoint::Checkpoint;
use jsonrill_pull::__private::{FedSearch, Search, Shelf};
use jsonrill_pull::{Options, Path, Selector};
#[cfg(not(target_os = "none"))]
pub use plan::{Splits, plan_splits};
#[cfg(any(not(target_os = "none"), feature = "embedded-io"))]
pub use read::ItemIter;
pub use seed::ItemSeed;
use serde::de::{Deserialize, DeserializeOwned};

use crate::de::{borrowed_item, item};
use crate::error::Error;

/// Decodes each match of a [`Selector`] as it arrives, in memory that follows the one item in hand.
///
/// ```
/// use jsonrill_serde_stream::{Items, Options};
///
/// let mut items = Items::<u32>::new("$.rows[*]".parse()?, Options::new());
/// let mut sum = 0;
/// for chunk in [&br#"{"rows": [1, 2"#[..], b"0, 300]}"] {
///     for row in items.feed(chunk) {
///         sum += row?;
///     }
/// }
/// for row in items.finish() {
///     sum += row?;
/// }
/// assert_eq!(sum, 321);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// For the records of JSON Lines, use [`Selector::root`] with
/// [`Documents::Lines`](crate::Documents::Lines). For a reader, see [`read`](Self::read).
///
/// - An item that does not fit `T`, or a bad record, gives one error, and the next item follows.
///   After an error that [is fatal](Error::is_fatal), nothing more comes.
/// - A match inside another match is not reported. A document without any gives no error.
/// - An item that crosses the end of a chunk is kept until it is whole, so `T::deserialize` may be
///   started twice for one item, and the first time be handed an error although the input is
///   valid. It is also started twice for an item that does not fit.
pub struct Items<T> {
    pub(crate) search: Search,
    shelf: Shelf,
    target: PhantomData<fn() -> T>,
}

impl<T> Items<T> {
    /// Looks for `selector` in each document of the input.
    pub fn new(selector: Selector, options: Options) -> Self {
        Self::over(Search::new(selector, &options))
    }

    /// Reads one split of a UTF-8 JSON Lines file. Feed it the file from `range.start` on, past
    /// `range.end` if need be, until it [is done](Self::is_done).
    ///
    /// A split owns the lines that start after `range.start` and no later than `range.end`, and
    /// the split that starts at zero owns the first line too. That is Hadoop's rule: ranges
    /// that tile the file cover each record once, wherever they are cut. DataFusion gives a line
    /// that starts right at a cut to the later range instead, so never mix the two on one file.
    /// Offsets count from the start of the file, but lines from the start of the split.
    ///
    /// ```
    /// use jsonrill_serde_stream::{Items, Options, Selector};
    ///
    /// let file = b"10\n20\n30\n40\n";
    /// let split = Items::<u8>::split(Selector::root(), Options::new(), 1..6);
    /// assert_eq!(split.read(&file[1..]).collect::<Result<Vec<_>, _>>()?, [20, 30]);
    /// # Ok::<(), jsonrill_serde_stream::Error>(())
    /// ```
    pub fn split(selector: Selector, options: Options, range: Range<u64>) -> Self {
        Self::over(Search::split(selector, options, range))
    }

    /// Goes on from a checkpoint, or reads a split of [`plan_splits`]. Feed it the input from
    /// [`Checkpoint::offset`] on, as in [that type's example](Checkpoint).
    ///
    /// # Errors
    ///
    /// If the selector is another, or the options would read the bytes differently. Limits may
    /// differ.
    pub fn resume(
        selector: Selector,
        options: Options,
        checkpoint: &Checkpoint,
    ) -> Result<Self, Error> {
        Ok(Self::over(Search::resume(selector, options, &checkpoint.0)?))
    }

    fn over(search: Search) -> Self {
        Self { search, shelf: Shelf::default(), target: PhantomData }
    }

    /// Lends the next chunk, which may be cut anywhere, and gives the items that it completes.
    ///
    /// If the iterator is dropped early, the unread bytes are copied and come first in the next
    /// feed, which may be empty.
    pub fn feed<'a>(&'a mut self, chunk: &'a [u8]) -> Feed<'a, T> {
        Feed { search: self.search.feed(chunk), shelf: &mut self.shelf, target: PhantomData }
    }

    /// Says that the input has ended, and gives the remaining items.
    pub fn finish(&mut self) -> Feed<'_, T> {
        Feed { search: self.search.finish(), shelf: &mut self.shelf, target: PhantomData }
    }

    /// The place from which to get exactly the items that have not been handed out.
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.search.save())
    }

    /// The input offsets of the last item. After an error of the input, empty and at that error;
    /// but under [`keep_rejected`](Self::keep_rejected), those of a bad record.
    pub fn span(&self) -> Range<u64> {
        self.search.state.span.clone()
    }

    /// Where the item that has just been handed out, or that did not fit, lies in its document.
    /// Ask before you look for the next. [`Feed::path`] has an example.
    pub fn path(&self) -> Path {
        self.search.path()
    }

    /// How many bytes of input have been parsed. With
    /// [`Documents::First`](crate::Documents::First), once it is done, whatever lies from here on
    /// is the caller's.
    pub fn offset(&self) -> u64 {
        self.search.offset()
    }

    /// Whether no item can follow: after the end of the input, of a split or of a first document,
    /// or after a fatal error.
    pub fn is_done(&self) -> bool {
        self.search.state.is_done
    }
}

impl<T> Clone for Items<T> {
    fn clone(&self) -> Self {
        Self::over(self.search.clone())
    }
}

impl<T> fmt::Debug for Items<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Items")
            .field("selector", &self.search.state.selector)
            .field("is_done", &self.is_done())
            .finish_non_exhaustive()
    }
}

/// The items that one feed completes. It borrows the [`Items`] and the chunk until it is dropped.
#[derive(Debug)]
#[must_use = "a feed decodes nothing until it is iterated"]
pub struct Feed<'a, T> {
    search: FedSearch<'a>,
    shelf: &'a mut Shelf,
    target: PhantomData<fn() -> T>,
}

impl<T> Feed<'_, T> {
    /// As `next`, but gives a `U` in place of a `T`, whose strings may borrow until the next call.
    ///
    /// ```
    /// use jsonrill_serde_stream::{Items, Options};
    ///
    /// #[derive(serde::Deserialize)]
    /// struct Row<'a> {
    ///     level: &'a str,
    /// }
    ///
    /// let mut items = Items::<()>::new("$[*]".parse()?, Options::new());
    /// let mut warnings = 0;
    /// for chunk in [&br#"[{"level": "warn"}, {"level": "wa"#[..], br#"rn"}]"#] {
    ///     let mut feed = items.feed(chunk);
    ///     while let Some(row) = feed.next_borrowed::<Row>() {
    ///         warnings += usize::from(row?.level == "warn");
    ///     }
    /// }
    /// assert!(items.finish().next_borrowed::<Row>().is_none());
    /// assert_eq!(warnings, 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// A string is lent wherever the chunks were cut, and in any encoding. One with an escape is
    /// not, so an item that has one does not fit a `&str`. A `Cow<str>` with `#[serde(borrow)]` takes
    /// both.
    #[inline]
    pub fn next_borrowed<'s, U: Deserialize<'s>>(&'s mut self) -> Option<Result<U, Error>> {
        borrowed_item(|read| self.search.lend_next(&mut self.shelf.lender(), read))
    }

    /// The input offsets of the last item, as [`Items::span`].
    pub fn span(&self) -> Range<u64> {
        self.search.state.span.clone()
    }

    /// Where the item that has just been handed out lies in its document, as [`Items::path`].
    ///
    /// ```
    /// use jsonrill_serde_stream::{Items, Options, PathSegment};
    ///
    /// let mut ages = Items::<u8>::new("$.*".parse()?, Options::new());
    /// let mut feed = ages.feed(br#"{"ada": 36, "alan": 41}"#);
    /// assert_eq!(feed.next().transpose()?, Some(36));
    /// assert_eq!(feed.path().segments(), [PathSegment::Key("ada".into())]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn path(&self) -> Path {
        self.search.path()
    }
}

impl<T: DeserializeOwned> Iterator for Feed<'_, T> {
    type Item = Result<T, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        item(|taker| self.search.next(taker))
    }
}

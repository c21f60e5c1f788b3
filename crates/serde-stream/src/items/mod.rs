//! Each match of a selector, as a type.

mod checkpoint;
mod read;
#[cfg(any(feature = "futures", feature = "tokio"))]
pub(crate) mod stream;

use std::fmt;
use std::marker::PhantomData;
use std::ops::Range;

pub use checkpoint::Checkpoint;
use jsonrill_pull::__private::{
    Halt, events_cursor, feed_read, parked_cursor, parser_for_split, restore, save,
};
use jsonrill_pull::{Events, Matcher, Options, Parser, Selector};
pub use read::ItemIter;
use serde::de::DeserializeOwned;

use crate::error::Error;
use crate::item::{ChunkCursor, Report, decode_item};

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
    parser: Parser,
    search: Search,
    target: PhantomData<fn() -> T>,
}

#[derive(Clone, Debug)]
struct Search {
    selector: Selector,
    matcher: Matcher,
    span: Range<u64>,
    is_done: bool,
}

impl Search {
    #[inline]
    fn next<T: DeserializeOwned>(
        &mut self,
        cursor: &mut ChunkCursor<'_>,
    ) -> Option<Result<T, Error>> {
        if self.is_done {
            return None;
        }
        match cursor.seek(&mut self.matcher) {
            Ok(Some(_)) => decode_item(cursor, self),
            Ok(None) => {
                self.is_done = true;
                None
            }
            Err(halt) => self.halted(cursor, halt).map(Err),
        }
    }
}

impl Report for Search {
    #[inline]
    fn passed(&mut self, span: Range<u64>) {
        self.span = span;
    }

    fn halted(&mut self, cursor: &mut ChunkCursor<'_>, halt: Halt) -> Option<Error> {
        let error = cursor.halted::<()>(halt).err()?;
        self.is_done = error.is_fatal();
        self.span = error.offset()..error.offset();
        Some(error.into())
    }
}

impl<T> Items<T> {
    /// Looks for `selector` in each document of the input.
    pub fn new(selector: Selector, options: Options) -> Self {
        Self::over(Parser::new(options), selector)
    }

    /// Reads one split of a UTF-8 JSON Lines file. Feed it the file from `range.start` on, past
    /// `range.end` if need be, until it [is done](Self::is_done).
    ///
    /// A split owns the lines that start after `range.start` and no later than `range.end`, and
    /// the split that starts at zero owns the first line too. That is Hadoop's rule: ranges
    /// that tile the file cover each record once, wherever they are cut. DataFusion gives a line
    /// that starts right at a cut to the later range instead, so never mix the two on one file.
    /// Offsets count from the start of the file, but lines from the start of the split.
    pub fn split(selector: Selector, options: Options, range: Range<u64>) -> Self {
        Self::over(parser_for_split(options, range), selector)
    }

    /// Goes on from a checkpoint. Feed it the input from [`Checkpoint::offset`] on.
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
        let mut items = Self::new(selector, options.clone());
        let Search { selector, matcher, .. } = &mut items.search;
        items.parser = restore(&checkpoint.0, selector, options, matcher)?;
        Ok(items)
    }

    fn over(parser: Parser, selector: Selector) -> Self {
        let matcher = Matcher::from(selector.clone());
        let search = Search { selector, matcher, span: 0..0, is_done: false };
        Self { parser, search, target: PhantomData }
    }

    /// Lends the next chunk, which may be cut anywhere, and gives the items that it completes.
    ///
    /// If the iterator is dropped early, the unread bytes are copied and come first in the next
    /// feed, which may be empty.
    pub fn feed<'a>(&'a mut self, chunk: &'a [u8]) -> Feed<'a, T> {
        // Input after `finish` gets its error.
        self.search.is_done &= chunk.is_empty() || parked_cursor(&mut self.parser).is_over();
        Feed { events: self.parser.feed(chunk), search: &mut self.search, target: PhantomData }
    }

    /// Says that the input has ended, and gives the remaining items.
    pub fn finish(&mut self) -> Feed<'_, T> {
        Feed { events: self.parser.finish(), search: &mut self.search, target: PhantomData }
    }

    /// The place from which to get exactly the items that have not been handed out.
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(save(&self.parser, &self.search.selector, &self.search.matcher))
    }

    /// The input offsets of the last item. After an error of the input, empty and at that error.
    pub fn span(&self) -> Range<u64> {
        self.search.span.clone()
    }

    /// How many bytes of input have been parsed. With
    /// [`Documents::First`](crate::Documents::First), once it is done, whatever lies from here on
    /// is the caller's.
    pub fn offset(&self) -> u64 {
        self.parser.offset()
    }

    /// Whether no item can follow: after the end of the input, of a split or of a first document,
    /// or after a fatal error.
    pub fn is_done(&self) -> bool {
        self.search.is_done
    }
}

/// For the adapters that own the input.
impl<T: DeserializeOwned> Items<T> {
    /// The next item among the bytes that have been fed already.
    #[inline]
    fn next_fed(&mut self) -> Option<Result<T, Error>> {
        self.search.next(parked_cursor(&mut self.parser))
    }

    /// The first item that the result of a read gives. No bytes means the end of the input.
    fn first_of(&mut self, read: std::io::Result<&[u8]>) -> Option<Result<T, Error>> {
        self.search.next(events_cursor(&mut feed_read(&mut self.parser, read)))
    }
}

impl<T> Clone for Items<T> {
    fn clone(&self) -> Self {
        Self { parser: self.parser.clone(), search: self.search.clone(), target: PhantomData }
    }
}

impl<T> fmt::Debug for Items<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Search { selector, is_done, .. } = &self.search;
        f.debug_struct("Items")
            .field("selector", selector)
            .field("is_done", is_done)
            .finish_non_exhaustive()
    }
}

/// The items that one feed completes. It borrows the [`Items`] and the chunk until it is dropped.
#[derive(Debug)]
#[must_use = "a feed decodes nothing until it is iterated"]
pub struct Feed<'a, T> {
    events: Events<'a>,
    search: &'a mut Search,
    target: PhantomData<fn() -> T>,
}

impl<T> Feed<'_, T> {
    /// The input offsets of the last item, as [`Items::span`].
    pub fn span(&self) -> Range<u64> {
        self.search.span.clone()
    }
}

impl<T: DeserializeOwned> Iterator for Feed<'_, T> {
    type Item = Result<T, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.search.next(events_cursor(&mut self.events))
    }
}

//! Each match of a selector, as a value.

use alloc::string::String;

use jsonrill_pull::__private::{FedSearch, Search};
use jsonrill_pull::{Error, Options, Selector};
use jsonrill_sax::__private::Driver;

use crate::assembly::Assembly;
use crate::partial::Showcase;
#[cfg(feature = "serde")]
use crate::serde::{DeserializeError, read_partial};
use crate::value::Value;

/// Builds each match of a [`Selector`], or each record of a stream, one at a time.
///
/// ```
/// use jsonrill_dom::{Documents, Options, Selector, Values};
///
/// let mut records = Values::new(Selector::root(), Options::new().documents(Documents::Lines));
/// let mut found: Vec<_> = records.feed(b"{\"n\": 1}\nbad\n{\"n\"").collect();
/// found.extend(records.feed(b": 2}"));
/// found.extend(records.finish());
/// assert_eq!(found[0].as_ref().unwrap()["n"], 1);
/// assert_eq!(found[1].as_ref().unwrap_err().line(), 2);
/// assert_eq!(found[2].as_ref().unwrap()["n"], 2);
/// ```
///
/// A bad record gives one error, and the next follows. After an error that
/// [is fatal](Error::is_fatal), nothing more comes. A match inside another is not reported.
#[derive(Clone, Debug)]
pub struct Values {
    search: Search,
    assembly: Assembly,
    showcase: Showcase,
}

impl Values {
    /// Looks for `selector` in each document of the input.
    pub fn new(selector: Selector, options: Options) -> Self {
        Self {
            search: Search::new(selector, &options),
            assembly: Assembly::new(Driver::for_given_values()),
            showcase: Showcase::default(),
        }
    }

    /// Inside each match, keeps only the members whose key is listed, at any depth.
    #[must_use]
    pub fn keep_keys(mut self, keys: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.assembly.keep_keys(keys);
        self
    }

    /// Whether a repeated key inside a match is an error, of the same weight as one of syntax. By
    /// default its last value is kept.
    #[must_use]
    pub fn deny_duplicate_keys(mut self, deny: bool) -> Self {
        self.assembly.assembler().denies_duplicate_keys = deny;
        self
    }

    /// Lends the next chunk, which may be cut anywhere, and gives the values that it completes.
    ///
    /// If the iterator is dropped early, the unread bytes are copied and come first in the next
    /// feed, which may be empty.
    pub fn feed<'a>(&'a mut self, chunk: &'a [u8]) -> Feed<'a> {
        self.showcase.restore(self.assembly.assembler());
        Feed { search: self.search.feed(chunk), assembly: &mut self.assembly }
    }

    /// Says that the input has ended, and gives the remaining values.
    pub fn finish(&mut self) -> Feed<'_> {
        self.showcase.restore(self.assembly.assembler());
        Feed { search: self.search.finish(), assembly: &mut self.assembly }
    }

    /// The match in hand so far, as [`Builder::partial`](crate::Builder::partial) shows a value.
    /// `None` between matches.
    pub fn partial(&mut self) -> Option<&Value> {
        Some(self.showcase.show(self.assembly.assembler(), self.search.cursor())?.value)
    }

    /// The match in hand so far as a type. It gives and fails as
    /// [`Builder::partial_as`](crate::Builder::partial_as) does, but costs only that match's size.
    /// An error's path starts at the match. Needs the feature `serde`.
    ///
    /// ```
    /// use jsonrill_dom::{Options, Values};
    ///
    /// let mut steps = Values::new("$.steps[*]".parse()?, Options::new());
    /// assert_eq!(steps.feed(br#"{"steps": ["Whisk", "Rest the bat"#).count(), 1);
    /// assert_eq!(steps.partial_as::<String>()?.as_deref(), Some("Rest the bat"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[cfg(feature = "serde")]
    pub fn partial_as<'a, T: serde::Deserialize<'a>>(
        &'a mut self,
    ) -> Result<Option<T>, DeserializeError> {
        read_partial(self.showcase.show(self.assembly.assembler(), self.search.cursor()))
    }

    /// How many bytes of input have been parsed.
    pub fn offset(&self) -> u64 {
        self.search.offset()
    }

    /// Whether no value can follow: after the end of the input or of a first document, or after a
    /// fatal error.
    pub fn is_done(&self) -> bool {
        self.search.state.is_done
    }

    /// Iterates over the values in a reader. It is read in large blocks, so needs no `BufReader`.
    ///
    /// `Interrupted` is retried. `WouldBlock` gives an error of [kind](Error::kind) `Io` that is
    /// not fatal and loses nothing, so stop at it or wait before you go on. A socket's read timeout
    /// is typically `WouldBlock` on Unix, but on Windows may be `TimedOut`, which is fatal.
    #[cfg(feature = "std")]
    pub fn read<R: std::io::Read>(mut self, reader: R) -> ValueIter<R> {
        self.showcase.restore(self.assembly.assembler());
        ValueIter { values: self, reader, block: alloc::vec::Vec::new() }
    }
}

/// The values that one feed completes. It borrows the [`Values`] and the chunk until it is dropped.
#[derive(Debug)]
#[must_use = "a feed builds nothing until it is iterated"]
pub struct Feed<'a> {
    search: FedSearch<'a>,
    assembly: &'a mut Assembly,
}

impl Iterator for Feed<'_> {
    type Item = Result<Value, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.assembly.take(|taker| self.search.next(taker))
    }
}

/// The iterator that [`Values::read`] returns.
#[cfg(feature = "std")]
#[must_use = "an iterator reads nothing until it is iterated"]
pub struct ValueIter<R> {
    values: Values,
    reader: R,
    block: alloc::vec::Vec<u8>,
}

#[cfg(feature = "std")]
impl<R: std::io::Read> Iterator for ValueIter<R> {
    type Item = Result<Value, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let Values { search, assembly, .. } = &mut self.values;
        assembly.take(|taker| search.next_from(&mut self.reader, &mut self.block, taker))
    }
}

#[cfg(feature = "std")]
impl<R> core::fmt::Debug for ValueIter<R> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("ValueIter").field("values", &self.values).finish_non_exhaustive()
    }
}

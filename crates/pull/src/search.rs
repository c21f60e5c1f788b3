//! Looks for one selector's matches in chunks or a reader. `Items` and `Values` both stand on this.

use core::ops::Range;
#[cfg(feature = "std")]
use std::{io, vec::Vec};

use crate::checkpoint::Saved;
use crate::cursor::{ChunkCursor, Fed, Halt};
use crate::error::{Error, ErrorKind};
use crate::options::Options;
use crate::select::{Matcher, Selector};

/// Makes something of each match.
pub trait TakeMatch {
    type Value;
    type Error: From<Error>;

    /// Takes the match at the cursor, and may note its input offsets. After `None` it is called
    /// again with more input.
    fn take(&mut self, cursor: &mut ChunkCursor<'_>, span: &mut Range<u64>) -> Taken<Self>;
}

/// `None` if the input at hand has no more matches.
type Taken<T> = Option<Result<<T as TakeMatch>::Value, <T as TakeMatch>::Error>>;

#[derive(Clone, Debug)]
pub struct Search {
    cursor: ChunkCursor<'static>,
    pub state: SearchState,
}

/// A search while it is lent a chunk.
#[derive(Debug)]
pub struct FedSearch<'a> {
    cursor: Fed<'a>,
    pub state: &'a mut SearchState,
}

#[derive(Clone, Debug)]
pub struct SearchState {
    pub selector: Selector,
    pub span: Range<u64>,
    pub is_done: bool,
    matcher: Matcher,
    is_in_match: bool,
}

impl SearchState {
    #[inline]
    fn next<T: TakeMatch>(&mut self, cursor: &mut ChunkCursor<'_>, taker: &mut T) -> Taken<T> {
        if self.is_done {
            return None;
        }
        if !self.is_in_match || cursor.has_failed() {
            match cursor.seek(&mut self.matcher) {
                Ok(Some(_)) => {}
                other => return self.stop(cursor, other.err()).map(|error| Err(error.into())),
            }
        }
        // If the taker panics, its match is over.
        self.is_in_match = false;
        let taken = taker.take(cursor, &mut self.span);
        // Only a fatal error is still held once it has been given out.
        (self.is_in_match, self.is_done) = (taken.is_none(), cursor.has_failed());
        taken
    }

    /// Notes a halt, or else the end of the input.
    #[cold]
    fn stop(&mut self, cursor: &mut ChunkCursor<'_>, halt: Option<Halt>) -> Option<Error> {
        let error = halt.and_then(|halt| cursor.error_at(halt, &mut self.span));
        self.is_in_match &= error.as_ref().is_some_and(|error| error.kind() == ErrorKind::Io);
        self.is_done = halt.is_none() || cursor.has_failed();
        error
    }
}

impl Search {
    pub fn new(selector: Selector, options: &Options) -> Self {
        Self::over(ChunkCursor::new(options), selector)
    }

    /// Searches one split of UTF-8 JSON Lines, to be fed from the start of `range` on.
    pub fn split(selector: Selector, options: Options, range: Range<u64>) -> Self {
        Self::over(ChunkCursor::for_split(options, range), selector)
    }

    pub fn resume(selector: Selector, options: Options, saved: &Saved) -> Result<Self, Error> {
        let mut search = Self::over(saved.cursor(&selector, options)?, selector);
        saved.restore_matcher(&mut search.state.matcher);
        Ok(search)
    }

    fn over(cursor: ChunkCursor<'static>, selector: Selector) -> Self {
        let matcher = Matcher::from(selector.clone());
        let state =
            SearchState { selector, matcher, span: 0..0, is_in_match: false, is_done: false };
        Self { cursor, state }
    }

    pub fn feed<'a>(&'a mut self, chunk: &'a [u8]) -> FedSearch<'a> {
        // Input after `finish` gets its error.
        self.state.is_done &= chunk.is_empty() || self.cursor.is_over();
        FedSearch { cursor: self.cursor.feed(chunk), state: &mut self.state }
    }

    pub fn finish(&mut self) -> FedSearch<'_> {
        FedSearch { cursor: self.cursor.feed_last(&[]), state: &mut self.state }
    }

    /// The next match among the bytes that have been fed already.
    #[inline]
    pub fn next_fed<T: TakeMatch>(&mut self, taker: &mut T) -> Taken<T> {
        self.state.next(&mut self.cursor, taker)
    }

    /// The first match that the result of a read gives. No bytes means the end of the input.
    #[cfg(feature = "std")]
    pub fn next_in<T: TakeMatch>(&mut self, read: io::Result<&[u8]>, taker: &mut T) -> Taken<T> {
        self.state.next(&mut self.cursor.feed_result(read), taker)
    }

    /// The next match, reading into `block` for as long as that takes. `None` once it is done.
    #[cfg(feature = "std")]
    pub fn next_from<T: TakeMatch>(
        &mut self,
        reader: &mut impl io::Read,
        block: &mut Vec<u8>,
        taker: &mut T,
    ) -> Taken<T> {
        let mut taken = self.next_fed(taker);
        while taken.is_none() && !self.state.is_done {
            taken = self.state.next(&mut self.cursor.feed_from(reader, block), taker);
        }
        taken
    }

    pub fn save(&self) -> Saved {
        Saved::of(&self.cursor, &self.state.selector, &self.state.matcher)
    }

    pub fn offset(&self) -> u64 {
        self.cursor.offset()
    }
}

impl FedSearch<'_> {
    #[inline]
    pub fn next<T: TakeMatch>(&mut self, taker: &mut T) -> Taken<T> {
        self.state.next(&mut self.cursor, taker)
    }
}

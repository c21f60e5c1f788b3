//! Looks for one selector's matches in chunks or a reader. `Items` and `Values` both stand on this.

mod ancestors;
mod envelope;
#[cfg(feature = "std")]
mod plan;
mod rejects;
mod state;
mod tape;

use alloc::vec::Vec;
use core::ops::Range;

use envelope::Envelope;
pub use envelope::Part;
#[cfg(feature = "std")]
pub use plan::Planner;
use rejects::Rejects;
use state::SearchState;

use crate::checkpoint::Saved;
use crate::cursor::{BorrowItem, ChunkCursor, Fed, Item, Lender, ReadItem};
use crate::error::Error;
use crate::input::Blocks;
use crate::options::Options;
use crate::path::Path;
use crate::select::Selector;

/// Makes something of each match, and keeps that itself.
#[allow(missing_debug_implementations, reason = "closures have no `Debug`")]
pub enum Taker<'t> {
    /// As an item, which it cannot leave halfway.
    Item(&'t mut ReadItem<'t>),
    /// By steps of its own. If the cursor runs dry, it is called again with more input.
    Steps(&'t mut dyn FnMut(&mut ChunkCursor<'_>) -> Taken),
}

impl Taker<'_> {
    /// Takes the value at the cursor. An item's input offsets are noted.
    #[inline(always)]
    pub fn take(&mut self, cursor: &mut ChunkCursor<'_>, span: &mut Range<u64>) -> Taken {
        match self {
            Self::Item(read) => Item { cursor, span }.read(*read),
            Self::Steps(take) => take(cursor),
        }
    }
}

/// `None` if the cursor has run dry, or holds an error.
pub type Taken = Option<Result<(), Error>>;

#[derive(Clone, Debug)]
pub struct Search {
    cursor: ChunkCursor<'static>,
    pub state: SearchState,
}

/// A search while it is lent a chunk.
#[derive(Debug)]
pub struct FedSearch<'a> {
    cursor: FedCursor<'a>,
    chunk: &'a [u8],
    pub state: &'a mut SearchState,
}

#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "a box would cost an allocation for each feed")]
enum FedCursor<'a> {
    Borrowing(Fed<'a>),
    /// It has copied the whole chunk, and so need not be moved out and back.
    AtHome(&'a mut ChunkCursor<'static>),
}

impl FedCursor<'_> {
    fn get(&self) -> &ChunkCursor<'_> {
        match self {
            Self::Borrowing(cursor) => cursor,
            Self::AtHome(cursor) => cursor,
        }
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
        search.state.resume(saved);
        Ok(search)
    }

    fn over(cursor: ChunkCursor<'static>, selector: Selector) -> Self {
        Self { state: SearchState::new(selector, cursor.offset()), cursor }
    }

    pub fn keep_envelope(&mut self) {
        let settings = *self.cursor.settings();
        if !self.state.is_resumed {
            self.state.extras().envelope.get_or_insert_with(|| Envelope::new(settings));
        }
    }

    pub fn keep_rejected(&mut self) {
        let (settings, fed) = (*self.cursor.settings(), self.state.fed);
        self.state.extras().rejects.get_or_insert_with(|| Rejects::new(&settings, fed));
    }

    pub fn feed<'a>(&'a mut self, chunk: &'a [u8]) -> FedSearch<'a> {
        // Input after `finish` gets its error.
        self.state.is_done &= chunk.is_empty() || self.cursor.is_over();
        let cursor = match self.state.gathering.add(&mut self.cursor, chunk) {
            [] if !chunk.is_empty() => FedCursor::AtHome(&mut self.cursor),
            rest => FedCursor::Borrowing(self.cursor.feed(rest)),
        };
        FedSearch { cursor, chunk, state: &mut self.state }
    }

    pub fn finish(&mut self) -> FedSearch<'_> {
        let cursor = FedCursor::Borrowing(self.cursor.feed_last(&[]));
        FedSearch { cursor, chunk: &[], state: &mut self.state }
    }

    /// The next match among the bytes that have been fed already.
    #[inline]
    pub fn next_fed(&mut self, taker: &mut Taker<'_>) -> Taken {
        self.state.next(&mut self.cursor, &[], taker)
    }

    /// Feeds the result of a read. No bytes means the end of the input.
    pub fn feed_result<'a>(&'a mut self, read: Result<&'a [u8], Error>) -> FedSearch<'a> {
        match read {
            Ok([]) => {}
            Ok(chunk) => return self.feed(chunk),
            // The error lies at the end of what has arrived.
            Err(_) => self.state.gathering.stop(&mut self.cursor),
        }
        let cursor = FedCursor::Borrowing(self.cursor.feed_result(read));
        FedSearch { cursor, chunk: &[], state: &mut self.state }
    }

    /// The next match, reading into `block` for as long as that takes. `None` once it is done.
    pub fn next_from(
        &mut self,
        reader: &mut impl Blocks,
        block: &mut Vec<u8>,
        taker: &mut Taker<'_>,
    ) -> Taken {
        let mut taken = self.next_fed(taker);
        while taken.is_none() && !self.state.is_done {
            taken = self.feed_result(reader.next_block(block)).next(taker);
        }
        taken
    }

    /// As [`Self::next_from`], for an item that borrows.
    pub fn lend_next_from<'s>(
        &mut self,
        reader: &mut impl Blocks,
        block: &mut Vec<u8>,
        lender: &mut Lender<'s>,
        read: &mut BorrowItem<'_, 's>,
    ) -> Taken {
        loop {
            let taken = self.state.lend_next(&mut self.cursor, &[], lender, read);
            if taken.is_some() || self.state.is_done {
                return taken;
            }
            // A later turn may read over the block, so nothing borrows from it. The cursor keeps it.
            drop(self.feed_result(reader.next_block(block)));
        }
    }

    pub fn save(&self) -> Saved {
        self.state.save(&self.cursor)
    }

    pub fn offset(&self) -> u64 {
        self.cursor.offset() + self.state.gathering.waiting_len() as u64
    }

    pub fn path(&self) -> Path {
        self.cursor.path()
    }

    pub fn cursor(&self) -> &ChunkCursor<'static> {
        &self.cursor
    }
}

impl<'a> FedSearch<'a> {
    #[inline]
    pub fn next(&mut self, taker: &mut Taker<'_>) -> Taken {
        match &mut self.cursor {
            FedCursor::Borrowing(cursor) => self.state.next(cursor, self.chunk, taker),
            FedCursor::AtHome(cursor) => self.state.next(cursor, self.chunk, taker),
        }
    }

    /// As [`Self::next`], for an item that borrows.
    #[inline]
    pub fn lend_next<'s>(&mut self, lender: &mut Lender<'s>, read: &mut BorrowItem<'_, 's>) -> Taken
    where
        'a: 's,
    {
        match &mut self.cursor {
            FedCursor::Borrowing(cursor) => self.state.lend_next(cursor, self.chunk, lender, read),
            FedCursor::AtHome(cursor) => self.state.lend_next(cursor, self.chunk, lender, read),
        }
    }

    pub fn path(&self) -> Path {
        self.cursor.get().path()
    }
}

impl Drop for FedSearch<'_> {
    fn drop(&mut self) {
        if let FedCursor::AtHome(cursor) = &mut self.cursor {
            cursor.count_to_token();
        }
        self.state.outlive(self.cursor.get(), self.chunk);
    }
}

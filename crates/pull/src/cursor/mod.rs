//! Whole steps, which every layer above asks for: an event, a key, a string, a skip, an item.
//!
//! A step tries a shortcut, and has one cold fallback that runs the grammar and refills the window.
//! Values, errors and positions are the same whichever ran. The steps that show a difference say
//! so: [`Typed::short_integer`] may leave an integer, and [`Cursor::pour`] hands over more or
//! fewer tokens at a time.
//!
//! The [`Cursor`] itself takes tokens, refills and holds errors. Each other way of reading is a type
//! that stands on it: [`Typed`], [`Skipping`], [`Capturing`], [`Item`], [`Seeking`], [`Steps`]
//! and [`Ahead`](ahead::Ahead).

mod ahead;
mod capture;
mod chunks;
mod decoding;
mod documents;
mod errors;
mod gather;
mod item;
mod mark;
mod records;
mod refill;
mod seek;
mod shelf;
mod skip;
mod steps;
#[cfg(test)]
mod tests;
mod tokens;
mod typed;

use alloc::boxed::Box;
use alloc::string::String;
use core::ops::Range;

pub use ahead::{Found, Head, WayBack};
use capture::{Capture, Capturing};
pub use chunks::{ChunkCursor, Fed};
pub(crate) use decoding::Decoding;
pub(crate) use gather::Gathering;
pub(crate) use item::Item;
pub use item::{BorrowItem, ReadItem, Round};
use jsonrill_lexer::__private::Gaps;
pub(crate) use records::Records;
pub use seek::Seeking;
pub(crate) use seek::Trail;
pub use shelf::{Lender, Shelf};
use skip::Skipping;
use steps::Steps;
pub use typed::{NextElement, NextMember, Typed};

pub use crate::error::{Halt, Held};
use crate::grammar::{Grammar, MAX_KEPT_KEY_LEN, Snapshot};
#[cfg(feature = "std")]
use crate::input::IoSource;
use crate::input::{Feeds, FeedsSource, Intake, SliceSource, Supply};
use crate::options::{Options, Settings};
use crate::path::Path;
use crate::position::Position;
pub use crate::text::Lent;
use crate::window::Window;

/// A grammar, its window, and the source that refills that.
///
/// Each part states its own rules. A debug build checks them before a step tries a shortcut, and
/// after it has run the grammar.
#[derive(Clone, Debug)]
pub struct Cursor<'a, S: ?Sized> {
    window: Window<'a>,
    grammar: Grammar,
    capture: Capture,
    /// Where escapes are decoded.
    scratch: String,
    /// What [`Typed`] remembers of the structs that it has read.
    gaps: Option<Box<Gaps>>,
    source: S,
}

/// A cursor whose source is behind a pointer. A `&mut` to any cursor turns into one.
pub type AnyCursor<'c, 'a> = Cursor<'a, dyn Supply<'a> + 'c>;

impl<'a> Cursor<'a, SliceSource<'a>> {
    #[inline(always)]
    pub fn over_slice(input: &'a [u8], options: &Options) -> Self {
        Self::with_source(SliceSource::whole(input, &options.0), options.0)
    }
}

#[cfg(feature = "std")]
impl<R: std::io::Read> Cursor<'_, IoSource<R>> {
    pub fn over_reader(reader: R, options: &Options) -> Self {
        Self::with_source(IoSource::new(reader, &options.0), options.0)
    }

    pub(crate) fn reader_mut(&mut self) -> &mut R {
        &mut self.source.reader
    }

    /// All input that has not been parsed: the bytes read ahead, then the reader.
    pub fn into_rest(self) -> std::io::Chain<std::io::Cursor<alloc::vec::Vec<u8>>, R> {
        let offset = self.offset();
        self.source.into_rest(offset)
    }
}

impl<F: Feeds> Cursor<'static, FeedsSource<F>> {
    #[inline]
    pub fn over_feeds(feeds: F, options: &Options) -> Self {
        Self::with_source(FeedsSource { feeds, intake: Intake::new(&options.0) }, options.0)
    }

    /// Goes on from here with chunks, so that nothing need be suspended any more.
    #[inline(always)]
    pub fn into_chunk_cursor(self) -> ChunkCursor<'static> {
        let Self { window, grammar, capture, scratch, gaps, source } = self;
        let source = SliceSource::unfed(source.intake);
        Cursor { window, grammar, capture, scratch, gaps, source }
    }
}

impl<S> Cursor<'_, S> {
    #[inline(always)]
    fn with_source(source: S, settings: Settings) -> Self {
        let (window, grammar) =
            (Window::new(&settings, Position::START, 0), Grammar::new(settings));
        let (capture, scratch) = (Capture::default(), String::new());
        Self { window, grammar, capture, scratch, gaps: None, source }
    }
}

impl<'a, S: ?Sized> Cursor<'a, S> {
    #[inline(always)]
    pub fn skipping(&mut self) -> Skipping<'_, 'a, S> {
        Skipping(self)
    }

    #[inline(always)]
    pub(crate) fn capturing(&mut self) -> Capturing<'_, 'a, S> {
        Capturing(self)
    }

    #[inline(always)]
    pub fn steps(&mut self) -> Steps<'_, 'a, S> {
        Steps(self)
    }

    /// Tries one of the [shortcuts](crate::grammar::shortcuts).
    #[inline(always)]
    fn shortcut<T>(&mut self, take: impl FnOnce(&mut Window<'a>, &mut Grammar) -> T) -> T {
        self.assert_invariants();
        take(&mut self.window, &mut self.grammar)
    }

    #[inline(always)]
    fn assert_invariants(&self) {
        if cfg!(debug_assertions) {
            self.window.assert_invariants();
            self.grammar.assert_invariants(&self.window);
            self.capture.assert_invariants(&self.window, &self.grammar);
        }
    }

    #[inline(always)]
    pub fn settings(&self) -> &Settings {
        self.grammar.settings()
    }

    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.grammar.depth()
    }

    /// As [`Self::depth`], but a record that the input's end cut short no longer counts as open.
    #[inline]
    pub(crate) fn open_depth(&self) -> usize {
        if self.grammar.is_exhausted() { 0 } else { self.depth() }
    }

    /// Has the next step first pass whatever is left of a value that began at `depth`.
    pub fn abandon(&mut self, depth: usize) {
        self.grammar.abandon(&mut self.window, depth);
    }

    /// The input offsets of the last token.
    #[inline]
    pub fn span(&mut self) -> Range<u64> {
        self.window.span()
    }

    /// The input offset of the first byte that has not been read.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.window.offset()
    }

    pub(crate) fn path(&self) -> Path {
        self.grammar.path(&self.window, MAX_KEPT_KEY_LEN)
    }

    /// The state at the start of the item or the token in hand.
    pub(crate) fn snapshot(&self) -> Snapshot {
        self.grammar.snapshot(&self.window, self.capture.start())
    }
}

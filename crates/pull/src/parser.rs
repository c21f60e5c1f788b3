//! The parser that is fed chunks.

use crate::cursor::ChunkCursor;
use crate::event::Container;
use crate::events::Events;
use crate::grammar::Keep;
use crate::options::Options;

/// Parses chunks as the caller gets them. See the [crate's documentation](crate) for an example.
#[derive(Clone, Debug)]
pub struct Parser {
    cursor: ChunkCursor<'static>,
    keep: Keep,
}

impl Default for Parser {
    fn default() -> Self {
        Self::new(Options::new())
    }
}

impl Parser {
    /// A parser at the start of its input.
    #[inline]
    pub fn new(options: Options) -> Self {
        Self { cursor: ChunkCursor::new(&options), keep: Keep::Whole }
    }

    /// A parser in the middle of a document, inside the `open` containers, outermost first.
    ///
    /// The input starts at an element or a key of the innermost, or at its closing bracket. In
    /// paths, indexes count from there and the unknown keys are empty.
    ///
    /// ```
    /// use jsonrill_pull::{Container, Event, Options, Parser};
    ///
    /// let mut parser = Parser::inside(Options::new(), &[Container::Object, Container::Array]);
    /// let mut events = parser.feed(b"null]}");
    /// assert_eq!(events.next_event()?, Some(Event::Null));
    /// assert_eq!(events.next_event()?, Some(Event::EndArray));
    /// # Ok::<(), jsonrill_pull::Error>(())
    /// ```
    pub fn inside(options: Options, open: &[Container]) -> Self {
        let mut parser = Self::new(options);
        parser.resync(0, open);
        parser
    }

    /// Whether a string that is not whole in the chunk comes as
    /// [`Fragment`](crate::Event::Fragment)s and a last [`String`](crate::Event::String), so that
    /// any length takes constant memory.
    ///
    /// No fragment ends inside a character or an escape. Keys always come whole.
    #[must_use]
    pub fn fragments(mut self, allow: bool) -> Self {
        self.keep = if allow { Keep::Fragments } else { Keep::Whole };
        self
    }

    /// Lends the parser the next chunk, which may be cut anywhere.
    ///
    /// If the [`Events`] are dropped early, the unread bytes are copied and come first in the next
    /// feed, which may be empty.
    #[inline]
    pub fn feed<'a>(&'a mut self, chunk: &'a [u8]) -> Events<'a> {
        Events { cursor: self.cursor.feed(chunk), keep: self.keep }
    }

    /// Says that the input has ended, and gives the remaining events.
    #[inline]
    pub fn finish(&mut self) -> Events<'_> {
        Events { cursor: self.cursor.feed_last(&[]), keep: self.keep }
    }

    /// How many bytes of input have been parsed. With [`First`](crate::Documents::First), once the
    /// document has ended, whatever lies from here on is the caller's.
    pub fn offset(&self) -> u64 {
        self.cursor.offset()
    }

    /// Starts over on a new input, keeping the options and the buffers.
    pub fn reset(&mut self) {
        self.cursor.reset();
    }

    /// Goes on after an error, from a place that the caller has found.
    ///
    /// The error and all unread input are forgotten. Feed the input from `offset` on; `open` is as
    /// for [`Parser::inside`]. Line breaks in the part left out are not counted.
    pub fn resync(&mut self, offset: u64, open: &[Container]) {
        self.cursor.resync(offset, open);
    }
}

//! The parser that is fed chunks.

use alloc::boxed::Box;
use core::ops::Range;

use crate::cursor::Cursor;
use crate::error::{ErrorKind, new_error};
use crate::event::Container;
use crate::events::{Events, events_cursor};
use crate::input::{Intake, SliceSource};
use crate::machine::Keep;
use crate::options::{Documents, Encoding, Options};

/// Parses chunks as the caller gets them. See the [crate's documentation](crate) for an example.
#[derive(Clone, Debug)]
pub struct Parser {
    /// Lent to [`Events`] during a feed.
    pub(crate) cursor: Cursor<'static, SliceSource<'static>>,
    pub(crate) keep: Keep,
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
        Self { cursor: Cursor::unfed(&options), keep: Keep::Whole }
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
        parser.cursor.machine.start_inside(open);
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
        if self.cursor.source.intake.is_closed() && !chunk.is_empty() && !self.cursor.is_over() {
            self.cursor.hold(new_error(ErrorKind::Usage, "input was fed after `finish`".into()));
        }
        Events::new(self, chunk)
    }

    /// Says that the input has ended, and gives the remaining events.
    #[inline]
    pub fn finish(&mut self) -> Events<'_> {
        self.cursor.source.intake.close();
        Events::new(self, &[])
    }

    /// How many bytes of input have been parsed. With [`Documents::First`], once the document has
    /// ended, whatever lies from here on is the caller's.
    pub fn offset(&self) -> u64 {
        self.cursor.offset()
    }

    /// Starts over on a new input, keeping the options and the buffers.
    pub fn reset(&mut self) {
        self.cursor.drop_window();
        self.cursor.machine.reset();
        let settings = *self.cursor.settings();
        self.cursor.source.intake.restart(&settings, settings.encoding);
    }

    /// Goes on after an error, from a place that the caller has found.
    ///
    /// The error and all unread input are forgotten. Feed the input from `offset` on; `open` is as
    /// for [`Parser::inside`]. Line breaks in the part left out are not counted.
    pub fn resync(&mut self, offset: u64, open: &[Container]) {
        self.cursor.drop_window();
        self.cursor.machine.resync(offset);
        self.cursor.machine.start_inside(open);
        self.cursor.source.intake.jump(open.is_empty());
    }
}

/// A parser for one split of UTF-8 JSON Lines, to be fed from the start of `range` on.
pub fn parser_for_split(options: Options, range: Range<u64>) -> Parser {
    let is_utf8 = matches!(options.0.encoding, Encoding::Auto | Encoding::Utf8);
    let mut parser = Parser::new(options.documents(Documents::Lines).encoding(Encoding::Utf8));
    parser.cursor.machine.split(range);
    if !is_utf8 {
        parser
            .cursor
            .hold(new_error(ErrorKind::Usage, "only UTF-8 can be split by byte range".into()));
    }
    parser
}

/// A parser that goes on where another kind of cursor stopped.
#[inline]
pub fn parser_from<S>(
    cursor: Cursor<'static, S>,
    intake_of: impl FnOnce(S) -> Intake,
) -> Box<Parser> {
    let cursor = cursor.map_source(|source| SliceSource::chunk(intake_of(source), &[]));
    Box::new(Parser { cursor, keep: Keep::Whole })
}

/// The cursor between feeds, which can go on through the bytes that it has kept.
#[inline]
pub fn parked_cursor(parser: &mut Parser) -> &mut Cursor<'static, SliceSource<'static>> {
    &mut parser.cursor
}

/// As [`parked_cursor`], having said that the input has ended.
#[inline]
pub fn finish_parked(parser: &mut Parser) -> &mut Cursor<'static, SliceSource<'static>> {
    parser.cursor.source.intake.close();
    &mut parser.cursor
}

/// Feeds a chunk that is known to be the last.
#[inline]
pub fn feed_last<'a>(parser: &'a mut Parser, chunk: &'a [u8]) -> Events<'a> {
    let mut events = parser.feed(chunk);
    events_cursor(&mut events).source.intake.close();
    events
}

/// How much to ask of a reader at a time.
pub const READ_LEN: usize = 64 << 10;

/// Feeds the result of a read, once all earlier input has been parsed. No bytes means the end.
#[cfg(feature = "std")]
pub fn feed_read<'a>(parser: &'a mut Parser, read: std::io::Result<&'a [u8]>) -> Events<'a> {
    match read {
        Ok([]) => parser.finish(),
        Ok(chunk) => parser.feed(chunk),
        Err(cause) => {
            if cause.kind() != std::io::ErrorKind::Interrupted {
                parser.cursor.hold_at_end(cause.into());
            }
            parser.feed(&[])
        }
    }
}

//! Reading from a source that waits for its input: a slice or a `std::io::Read`.

mod value;

use core::ops::Range;

pub use value::{ArrayReader, Member, ObjectReader, StringReader, ValueReader, cursor_of_value};

use crate::cursor::{Cursor, Seeking};
use crate::error::Error;
use crate::event::{Event, Spanned, Step};
use crate::grammar::Keep;
#[cfg(feature = "std")]
use crate::input::IoSource;
use crate::input::{SliceSource, Source};
use crate::options::Options;
use crate::path::Path;
use crate::select::Matcher;

/// Parses a slice or a `std::io::Read`, by events or through typed sub-readers.
///
/// ```
/// use jsonrill_pull::{Options, Reader};
///
/// let input = br#"{"name": "John", "age": 30, "pets": [{}, {}]}"#;
/// let mut reader = Reader::from_slice(input, Options::new());
/// let mut age = 0;
/// let mut person = reader.value()?.enter_object()?;
/// while let Some(member) = person.next_member()? {
///     if member.key() == "age" {
///         age = member.value()?.read_number()?.parse()?;
///     }
/// }
/// reader.check_end()?;
/// assert_eq!(age, 30u8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Its steps and its sub-readers' fail [as those of `Events`](crate::Events#errors), and if reading
/// fails.
#[derive(Debug)]
pub struct Reader<'a, S> {
    cursor: Cursor<'a, S>,
    keep: Keep,
    /// The depth of the value last handed to a sub-reader, which may have left it unfinished.
    lent_at: Option<usize>,
}

impl<'a> Reader<'a, SliceSource<'a>> {
    /// Reads a whole input that is in memory.
    #[inline]
    pub fn from_slice(input: &'a [u8], options: Options) -> Self {
        Self { cursor: Cursor::over_slice(input, &options), keep: Keep::Whole, lent_at: None }
    }
}

#[cfg(feature = "std")]
impl<R: std::io::Read> Reader<'_, IoSource<R>> {
    /// Reads in large blocks, so no `BufReader` is needed.
    ///
    /// `Interrupted` is retried. `WouldBlock` gives an error that is not fatal: nothing is lost,
    /// and the same call can be made again. Only in [`value`](Self::value) and the sub-readers,
    /// which cannot repeat a step, is it fatal.
    pub fn from_reader(reader: R, options: Options) -> Self {
        Self { cursor: Cursor::over_reader(reader, &options), keep: Keep::Whole, lent_at: None }
    }

    /// The underlying reader. Reading from it directly would take bytes from the parser.
    pub fn get_mut(&mut self) -> &mut R {
        self.cursor.reader_mut()
    }

    /// Hands back all input that has not been parsed: the bytes read ahead, then the reader.
    /// This is for use after a document read with [`Documents::First`](crate::Documents::First).
    pub fn into_rest(self) -> std::io::Chain<std::io::Cursor<alloc::vec::Vec<u8>>, R> {
        self.cursor.into_rest()
    }
}

impl<'a, S: Source<'a>> Reader<'a, S> {
    /// Whether long strings come in parts, as [`Parser::fragments`](crate::Parser::fragments).
    #[must_use]
    pub fn fragments(mut self, allow: bool) -> Self {
        self.keep = if allow { Keep::Fragments } else { Keep::Whole };
        self
    }

    /// The next event, or `None` at the clean end of the input. [Fails](Self#errors) on bad input.
    #[inline(always)]
    pub fn next_event(&mut self) -> Result<Option<Event<'_>>, Error> {
        self.take_back();
        self.cursor.steps().event(self.keep)
    }

    /// As [`next_event`](Self::next_event), with the event's span and depth.
    #[inline]
    pub fn next_spanned(&mut self) -> Result<Option<Spanned<'_>>, Error> {
        self.take_back();
        self.cursor.steps().spanned(self.keep)
    }

    /// The input offsets of the token that was taken last.
    pub fn span(&mut self) -> Range<u64> {
        self.cursor.span()
    }

    /// How many containers are open.
    pub fn depth(&self) -> usize {
        self.cursor.open_depth()
    }

    /// The path of the value that is next or was read last. Just inside a container, its own.
    pub fn path(&self) -> Path {
        self.cursor.path()
    }

    /// How many bytes of input have been parsed.
    pub fn offset(&self) -> u64 {
        self.cursor.offset()
    }

    /// Checks and passes the next value, as [`Events::skip`](crate::Events::skip). Answers `false`
    /// if there was none.
    pub fn skip(&mut self) -> Result<bool, Error> {
        self.take_back();
        Ok(self.cursor.steps().skip()? == Step::Ready(()))
    }

    /// A sub-reader for the next value: at the start, the document. Fails if there is none.
    pub fn value(&mut self) -> Result<ValueReader<'_, 'a, S>, Error> {
        self.take_back();
        let kind = value::required(self.cursor.steps().peek_kind(), &mut self.cursor)?;
        self.lent_at = Some(self.cursor.depth());
        Ok(ValueReader::new(&mut self.cursor, kind))
    }

    /// A sub-reader for the next match, as [`Events::next_match`](crate::Events::next_match).
    /// With [`Selector::root`](crate::Selector::root), that is the next document.
    pub fn next_match(
        &mut self,
        matcher: &mut Matcher,
    ) -> Result<Option<ValueReader<'_, 'a, S>>, Error> {
        self.take_back();
        let kind = Seeking::new(&mut self.cursor, matcher)
            .next_match()
            .map_err(|_| self.cursor.take_error())?;
        self.lent_at = kind.map(|_| self.cursor.depth());
        Ok(kind.map(|kind| ValueReader::new(&mut self.cursor, kind)))
    }

    /// Fails if anything is left over, as [`Events::check_end`](crate::Events::check_end).
    pub fn check_end(&mut self) -> Result<(), Error> {
        self.take_back();
        self.cursor.steps().check_end().map(drop)
    }

    /// Has the next step first pass what a sub-reader has left unfinished.
    #[inline(always)]
    fn take_back(&mut self) {
        if let Some(depth) = self.lent_at {
            self.lent_at = None;
            self.cursor.abandon(depth);
        }
    }
}

//! Reading one chunk: event by event, or by steps that the caller chooses.

use core::ops::Range;

use jsonrill_lexer::Number;

use crate::cursor::{ChunkCursor, Fed, Seeking};
use crate::error::Error;
use crate::event::{Event, Kind, Spanned, Step};
use crate::grammar::Keep;
use crate::path::Path;
use crate::select::Matcher;
use crate::text::Text;

/// What one feed makes available. It borrows the parser and the chunk until it is dropped.
///
/// Take events with [`next_event`](Self::next_event). If you know the shape, ask for what you
/// expect instead; the two ways mix freely. Each step answers with a [`Step`]:
///
/// - `End` means that the container has no more values, and has now been closed. Outside any
///   container it means the end of the input.
/// - After `NeedMore`, feed the next chunk and repeat the step. A value that one step has begun can
///   be peeked at or skipped, but another way of reading it is refused.
/// - Steps go on from one document to the next, passing its `EndDocument`.
///
/// ```
/// use jsonrill_pull::{Options, Parser, Step};
///
/// let mut parser = Parser::new(Options::new());
/// let mut events = parser.feed(br#"[1, {"a": "#);
/// assert_eq!(events.enter_array()?, Step::Ready(()));
/// assert_eq!(events.read_raw()?, Step::Ready("1"));
/// assert_eq!(events.read_raw()?, Step::NeedMore);
/// drop(events);
///
/// let mut events = parser.feed(b"2}]");
/// assert_eq!(events.read_raw()?, Step::Ready(r#"{"a": 2}"#));
/// assert_eq!(events.read_raw()?, Step::End);
/// # Ok::<(), jsonrill_pull::Error>(())
/// ```
///
/// # Errors
///
/// Any step fails if it meets bad input or passes a limit. That is [fatal](Error::is_fatal), and
/// comes again at each call, unless the mode has records: then the next record follows. Asking for
/// the wrong kind of value is an error that is not fatal and takes nothing.
#[derive(Debug)]
#[must_use = "a feed parses nothing until its events are taken"]
pub struct Events<'a> {
    pub(crate) cursor: Fed<'a>,
    pub(crate) keep: Keep,
}

#[inline(always)]
#[doc(hidden)]
pub fn cursor_of_events<'e, 'a>(events: &'e mut Events<'a>) -> &'e mut ChunkCursor<'a> {
    &mut events.cursor
}

impl Events<'_> {
    /// The next event. `None` asks for more input or, after `finish`, is the clean end.
    /// [Fails](Self#errors) on bad input. The [crate's documentation](crate) has an example.
    #[inline(always)]
    pub fn next_event(&mut self) -> Result<Option<Event<'_>>, Error> {
        self.cursor.steps().event(self.keep)
    }

    /// As [`next_event`](Self::next_event), with the event's span and depth.
    #[inline]
    pub fn next_spanned(&mut self) -> Result<Option<Spanned<'_>>, Error> {
        self.cursor.steps().spanned(self.keep)
    }

    /// The input offsets of the token that was taken last.
    #[inline]
    pub fn span(&mut self) -> Range<u64> {
        self.cursor.span()
    }

    /// How many containers are open.
    #[inline]
    pub fn depth(&self) -> usize {
        self.cursor.open_depth()
    }

    /// The path of the value that is next or was read last. Just inside a container, its own.
    pub fn path(&self) -> Path {
        self.cursor.path()
    }

    /// The kind of the next value. Takes nothing, not even at the `End`. Fails before a key.
    pub fn peek(&mut self) -> Result<Step<Kind>, Error> {
        self.cursor.steps().peek_kind()
    }

    /// Opens the next value, an array. [Fails](Self#errors) on another kind.
    pub fn enter_array(&mut self) -> Result<Step<()>, Error> {
        Ok(self.cursor.steps().pull(Kind::Array)?.map(drop))
    }

    /// Opens the next value, an object. [Fails](Self#errors) on another kind.
    pub fn enter_object(&mut self) -> Result<Step<()>, Error> {
        Ok(self.cursor.steps().pull(Kind::Object)?.map(drop))
    }

    /// Moves to the array's next element and gives its kind. Read or skip it before going on.
    /// [Fails](Self#errors) before a key.
    pub fn next_element(&mut self) -> Result<Step<Kind>, Error> {
        self.cursor.steps().next_element()
    }

    /// Takes the object's next key. A value that has not been read is skipped first.
    /// [Fails](Self#errors) outside an object.
    pub fn next_key(&mut self) -> Result<Step<Text<'_>>, Error> {
        Ok(self.cursor.steps().next_key()?.map(|key| self.cursor.text(key)))
    }

    /// Takes the next value, a `null`. [Fails](Self#errors) on another kind.
    pub fn read_null(&mut self) -> Result<Step<()>, Error> {
        Ok(self.cursor.steps().pull(Kind::Null)?.map(drop))
    }

    /// Takes the next value, a boolean. [Fails](Self#errors) on another kind.
    pub fn read_bool(&mut self) -> Result<Step<bool>, Error> {
        self.cursor.steps().read_bool()
    }

    /// Takes the next value, a number. [Fails](Self#errors) on another kind.
    pub fn read_number(&mut self) -> Result<Step<Number<'_>>, Error> {
        Ok(self.cursor.steps().pull(Kind::Number)?.map(|number| self.cursor.number_of(number)))
    }

    /// Takes the next value, a string, whole. [Fails](Self#errors) on another kind.
    pub fn read_str(&mut self) -> Result<Step<Text<'_>>, Error> {
        Ok(self.cursor.steps().pull(Kind::String)?.map(|string| self.cursor.text(string)))
    }

    /// Takes the next value of any kind, and gives its exact text. Fails past `max_item_len`.
    pub fn read_raw(&mut self) -> Result<Step<&str>, Error> {
        Ok(self
            .cursor
            .steps()
            .capture_next()?
            .map(|()| self.cursor.capturing().take_text().as_str()))
    }

    /// Checks and passes the next value, keeping none of it. Before a key, passes the member.
    /// [Fails](Self#errors) if what it passes is bad.
    ///
    /// After `NeedMore` it need not be repeated: any step finishes the skip first. But a `skip`
    /// that follows at once is taken for the repeat, so to pass two values, wait for the first
    /// `Ready`.
    #[inline]
    pub fn skip(&mut self) -> Result<Step<()>, Error> {
        self.cursor.steps().skip()
    }

    /// Checks and passes the rest of the innermost container, and closes it. Fails as `skip` does.
    ///
    /// After `NeedMore` it need not be repeated: any step finishes it first. As with
    /// [`skip`](Self::skip), a `leave` that follows at once is taken for the repeat.
    pub fn leave(&mut self) -> Result<Step<()>, Error> {
        let has_left = self.cursor.skipping().rest_of_container();
        self.cursor.steps().answer(has_left.map(|has_left| has_left.then_some(())))
    }

    /// Fails if anything is left over once the document's value has been read: up to the end of the
    /// input with one document, and of the record in `Lines` and `Sequence`.
    pub fn check_end(&mut self) -> Result<Step<()>, Error> {
        self.cursor.steps().check_end()
    }

    /// Skips to the next value that one of the matcher's selectors matches, and gives its kind.
    ///
    /// Go on with any steps, or leave the value untouched to look for matches inside it. A value
    /// whose step answered `NeedMore` is found again. `End` is the end of the input. Use one
    /// matcher throughout; see [`Matcher`] for an example. Fails as [`skip`](Self::skip) does.
    pub fn next_match(&mut self, matcher: &mut Matcher) -> Result<Step<Kind>, Error> {
        let kind = Seeking::new(&mut self.cursor, matcher).next_match();
        self.cursor.steps().answer(kind)
    }
}

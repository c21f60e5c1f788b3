//! Sub-readers, whose types allow only the steps that fit where they stand.

use jsonrill_lexer::Number;

use crate::cursor::Cursor;
use crate::error::Error;
use crate::event::{Kind, Step};
use crate::grammar::{EventKind, Keep, RawEvent};
use crate::input::Source;
use crate::path::Path;
use crate::text::Text;

/// One value that is about to be read.
///
/// # Errors
///
/// Any step fails on bad input, as those of a [`Reader`](crate::Reader#errors) do.
/// Asking for the wrong kind is an error that is not fatal, after which the enclosing sub-reader
/// skips the value. If it may be of several kinds, ask for its [`kind`](Self::kind) first.
#[derive(Debug)]
pub struct ValueReader<'r, 'a, S> {
    cursor: &'r mut Cursor<'a, S>,
    kind: Kind,
}

/// An open array. Elements that are left unread, or half read, are skipped.
#[derive(Debug)]
pub struct ArrayReader<'r, 'a, S>(Inside<'r, 'a, S>);

/// An open object. Values that are left unread, or half read, are skipped.
#[derive(Debug)]
pub struct ObjectReader<'r, 'a, S>(Inside<'r, 'a, S>);

/// A string that is read in fragments. What is left unread of it is skipped.
#[derive(Debug)]
pub struct StringReader<'r, 'a, S> {
    cursor: &'r mut Cursor<'a, S>,
    /// It is taken on entering. A string that has not been begun would not be skipped.
    first: Option<RawEvent>,
    has_ended: bool,
    failure: Option<Error>,
}

/// A key, and the way to its value.
#[derive(Debug)]
pub struct Member<'r, 'a, S> {
    cursor: &'r mut Cursor<'a, S>,
    key: RawEvent,
}

#[derive(Debug)]
struct Inside<'r, 'a, S> {
    cursor: &'r mut Cursor<'a, S>,
    depth: usize,
}

#[inline]
#[doc(hidden)]
pub fn cursor_of_value<'r, 'a, S>(value: ValueReader<'r, 'a, S>) -> &'r mut Cursor<'a, S> {
    value.cursor
}

/// A sub-reader is used up by its step, so it cannot repeat one that would block.
fn ready<T, S>(
    step: Result<Step<T>, Error>,
    cursor: &mut Cursor<'_, S>,
) -> Result<Option<T>, Error> {
    step.map(Step::ready).map_err(|error| cursor.escalate(error))
}

/// A source that waits never needs more, so any other answer means that no value is there.
pub(super) fn required<'a, T, S: Source<'a>>(
    step: Result<Step<T>, Error>,
    cursor: &mut Cursor<'a, S>,
) -> Result<T, Error> {
    ready(step, cursor)?.ok_or_else(|| cursor.steps().mismatch("a value", "none left"))
}

fn take_fragment<'a, S: Source<'a>>(cursor: &mut Cursor<'a, S>) -> Result<RawEvent, Error> {
    let taken = cursor.next_raw_event(Keep::Fragments);
    required(cursor.steps().answer(taken.map(Some)), cursor)
}

impl<'r, 'a, S: Source<'a>> ValueReader<'r, 'a, S> {
    pub(super) fn new(cursor: &'r mut Cursor<'a, S>, kind: Kind) -> Self {
        Self { cursor, kind }
    }

    /// The kind of value.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Where the value lies in its document.
    pub fn path(&self) -> Path {
        self.cursor.path()
    }

    fn pull(&mut self, wanted: Kind) -> Result<RawEvent, Error> {
        required(self.cursor.steps().pull(wanted), self.cursor)
    }

    fn enter(mut self, wanted: Kind) -> Result<Inside<'r, 'a, S>, Error> {
        self.pull(wanted)?;
        Ok(Inside { depth: self.cursor.depth(), cursor: self.cursor })
    }

    /// Opens an array. [Fails](Self#errors) on another kind.
    pub fn enter_array(self) -> Result<ArrayReader<'r, 'a, S>, Error> {
        self.enter(Kind::Array).map(ArrayReader)
    }

    /// Opens an object. [Fails](Self#errors) on another kind.
    pub fn enter_object(self) -> Result<ObjectReader<'r, 'a, S>, Error> {
        self.enter(Kind::Object).map(ObjectReader)
    }

    /// Opens a string, so that any length takes constant memory. [Fails](Self#errors) on another
    /// kind.
    ///
    /// ```
    /// use jsonrill_pull::{Options, Reader};
    ///
    /// let mut reader = Reader::from_reader(&br#""caf\u00e9""#[..], Options::new());
    /// let mut string = reader.value()?.enter_string()?;
    /// let mut len = 0;
    /// while let Some(fragment) = string.next_fragment()? {
    ///     len += fragment.unescape().len();
    /// }
    /// assert_eq!(len, 5);
    /// # Ok::<(), jsonrill_pull::Error>(())
    /// ```
    pub fn enter_string(self) -> Result<StringReader<'r, 'a, S>, Error> {
        if self.kind != Kind::String {
            return Err(self.cursor.steps().mismatch(Kind::String, self.kind));
        }
        let first = Some(take_fragment(self.cursor)?);
        Ok(StringReader { cursor: self.cursor, first, has_ended: false, failure: None })
    }

    /// Takes a `null`. [Fails](Self#errors) on another kind.
    pub fn read_null(mut self) -> Result<(), Error> {
        self.pull(Kind::Null).map(drop)
    }

    /// Takes a boolean. [Fails](Self#errors) on another kind.
    pub fn read_bool(self) -> Result<bool, Error> {
        required(self.cursor.steps().read_bool(), self.cursor)
    }

    /// Takes a number. [Fails](Self#errors) on another kind.
    pub fn read_number(mut self) -> Result<Number<'r>, Error> {
        let event = self.pull(Kind::Number)?;
        Ok(self.cursor.number_of(event))
    }

    /// Takes a string. [Fails](Self#errors) on another kind.
    pub fn read_str(mut self) -> Result<Text<'r>, Error> {
        let event = self.pull(Kind::String)?;
        Ok(self.cursor.text(event))
    }

    /// Takes a value of any kind, and gives its exact text. Fails past `max_item_len`.
    pub fn read_raw(self) -> Result<&'r str, Error> {
        required(self.cursor.steps().capture_next(), self.cursor)?;
        Ok(self.cursor.capturing().take_text().as_str())
    }

    /// Checks and passes the value, keeping none of it. [Fails](Self#errors) if it is bad.
    pub fn skip(self) -> Result<(), Error> {
        ready(self.cursor.steps().skip(), self.cursor).map(drop)
    }
}

impl<'a, S: Source<'a>> Inside<'_, 'a, S> {
    /// Passes what is left of the last value. Answers whether the container is still open.
    fn move_on(&mut self) -> Result<bool, Error> {
        self.cursor.abandon(self.depth);
        if self.cursor.depth() >= self.depth {
            let passed = self.cursor.skipping().unread();
            ready(self.cursor.steps().answer(passed.map(Some)), self.cursor)?;
        }
        Ok(self.cursor.depth() == self.depth)
    }
}

impl<'a, S: Source<'a>> ArrayReader<'_, 'a, S> {
    /// The next element, or `None` once the array has closed. Fails on bad input.
    pub fn next_element(&mut self) -> Result<Option<ValueReader<'_, 'a, S>>, Error> {
        let is_open = self.0.move_on()?;
        let kind = if is_open {
            ready(self.0.cursor.steps().next_element(), self.0.cursor)?
        } else {
            None
        };
        Ok(kind.map(|kind| ValueReader::new(self.0.cursor, kind)))
    }
}

impl<'a, S: Source<'a>> ObjectReader<'_, 'a, S> {
    /// The next member, or `None` once the object has closed. Fails on bad input.
    pub fn next_member(&mut self) -> Result<Option<Member<'_, 'a, S>>, Error> {
        let key = if self.0.move_on()? {
            ready(self.0.cursor.steps().next_key(), self.0.cursor)?
        } else {
            None
        };
        Ok(key.map(|key| Member { cursor: self.0.cursor, key }))
    }
}

impl<'a, S: Source<'a>> StringReader<'_, 'a, S> {
    /// The next fragment, or `None` once the string has closed. Fails on bad input, and then
    /// again at each call.
    ///
    /// No fragment ends inside a character or an escape. The last may be empty.
    pub fn next_fragment(&mut self) -> Result<Option<Text<'_>>, Error> {
        if let Some(error) = &self.failure {
            return Err(error.clone());
        }
        if self.has_ended {
            return Ok(None);
        }
        let taken = self.first.take().map_or_else(|| take_fragment(self.cursor), Ok);
        // A bad record is gone once its error is out, so that error has to be remembered.
        let event = taken.inspect_err(|error| self.failure = Some(error.clone()))?;
        self.has_ended = event.kind != EventKind::Fragment;
        Ok(Some(self.cursor.text(event)))
    }
}

impl<'r, 'a, S: Source<'a>> Member<'r, 'a, S> {
    /// The key.
    pub fn key(&self) -> Text<'_> {
        self.cursor.text(self.key)
    }

    /// Reads up to the start of the value. Fails on bad input.
    pub fn value(self) -> Result<ValueReader<'r, 'a, S>, Error> {
        let kind = required(self.cursor.steps().peek_kind(), self.cursor)?;
        Ok(ValueReader::new(self.cursor, kind))
    }
}

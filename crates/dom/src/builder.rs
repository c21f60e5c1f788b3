//! One value from pushed chunks, which can be looked at on the way.

use alloc::string::String;

use jsonrill_lexer::__private::push_unescaped;
use jsonrill_pull::__private::ChunkCursor;
use jsonrill_pull::{Error, Options, Step};
use jsonrill_sax::__private::Driver;

use crate::assembly::Assembly;
use crate::value::Value;

/// Whether a [`Builder`] has its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// Feed more. A document that is a bare number or literal may also just need `finish`.
    NeedMore,
    /// The value is whole. Take it with `finish`.
    Complete,
}

/// Builds one value from chunks as they arrive. See the [crate's documentation](crate) for an
/// example.
#[derive(Clone, Debug)]
pub struct Builder {
    cursor: ChunkCursor<'static>,
    assembly: Assembly,
    whole: Option<Value>,
    /// The open containers, while [`Builder::partial`] has them out of the assembler.
    shown: Option<Value>,
    string: Option<OpenString>,
}

/// As much of an unfinished string as has been unescaped to be shown.
#[derive(Clone, Debug)]
struct OpenString {
    start: u64,
    raw_len: usize,
    /// Empty while it is in `shown`.
    text: String,
}

impl Default for Builder {
    fn default() -> Self {
        Self::new(Options::new())
    }
}

impl Builder {
    /// A builder for one document. The modes with many documents need [`Values`](crate::Values),
    /// and fail the first call.
    pub fn new(options: Options) -> Self {
        let mut cursor = ChunkCursor::new(&options);
        if let Err(error) = cursor.settings().one_document_only("Values") {
            cursor.hold(error);
        }
        Self {
            cursor,
            assembly: Assembly::new(Driver::default()),
            whole: None,
            shown: None,
            string: None,
        }
    }

    /// Keeps only the members whose key is listed, at any depth. The others are checked and passed.
    #[must_use]
    pub fn keep_keys(mut self, keys: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.assembly.keep_keys(keys);
        self
    }

    /// Whether a repeated key is an error. By default its last value is kept.
    #[must_use]
    pub fn deny_duplicate_keys(mut self, deny: bool) -> Self {
        self.assembly.assembler().denies_duplicate_keys = deny;
        self
    }

    /// Builds as far as this chunk allows. It may be cut anywhere, and reused afterwards.
    ///
    /// # Errors
    ///
    /// Every error is fatal, and each later call returns it again. Text after the value does not
    /// keep this call from saying `Complete`, but fails the next.
    pub fn feed(&mut self, chunk: &[u8]) -> Result<Status, Error> {
        self.restore();
        let cursor = &mut *self.cursor.feed(chunk);
        if let Step::Ready(value) = self.assembly.next(cursor)? {
            self.whole = Some(value);
            // An error here stays held for the next call.
            let _ = cursor.end_record();
        }
        Ok(if self.whole.is_some() { Status::Complete } else { Status::NeedMore })
    }

    /// Says that the input has ended, and gives the value.
    ///
    /// # Errors
    ///
    /// If the value is not whole, other text follows it, or an earlier feed has failed.
    pub fn finish(mut self) -> Result<Value, Error> {
        self.restore();
        self.cursor.close();
        while let Step::Ready(value) = self.assembly.next(&mut self.cursor)? {
            self.whole = Some(value);
        }
        Ok(self.whole.unwrap_or_default())
    }

    /// The value so far, also after an error.
    ///
    /// Open containers appear closed, and an open string appears up to its last whole character. An
    /// unfinished key, number or literal does not appear. What has been shown is never taken back,
    /// short of a repeated key. The cost follows the depth and not the size, so this can be called
    /// after every byte.
    pub fn partial(&mut self) -> Option<&Value> {
        if self.whole.is_none() && self.shown.is_none() {
            let string = self.extend_string();
            self.shown = self.assembly.assembler().show(string);
        }
        self.whole.as_ref().or(self.shown.as_ref())
    }

    /// How many bytes of input have been parsed. With
    /// [`Documents::First`](crate::Documents::First), after `Complete`, whatever lies from here on
    /// is the caller's.
    pub fn offset(&self) -> u64 {
        self.cursor.offset()
    }

    /// Unescapes what the open string has gained, and lends out its text.
    fn extend_string(&mut self) -> Option<String> {
        let earlier = self.string.take();
        let open = self.cursor.unfinished_string()?;
        let fresh = OpenString { start: open.start, raw_len: 0, text: String::new() };
        let OpenString { start, raw_len, mut text } =
            earlier.filter(|string| string.start == open.start).unwrap_or(fresh);
        push_unescaped(open.raw.get(raw_len..).unwrap_or_default(), &mut text);
        self.string = Some(OpenString { start, raw_len: open.raw.len(), text: String::new() });
        Some(text)
    }

    /// Hands the open containers back to the assembler.
    fn restore(&mut self) {
        let Some(shown) = self.shown.take() else { return };
        let lent = self.assembly.assembler().restore(shown, self.string.is_some());
        if let (Some(string), Some(Value::String(text))) = (&mut self.string, lent) {
            string.text = text;
        }
    }
}

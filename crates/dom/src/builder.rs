//! One value from pushed chunks, which can be looked at on the way.

use alloc::string::String;

use jsonrill_pull::__private::ChunkCursor;
use jsonrill_pull::{Error, Options, Step};
use jsonrill_sax::__private::Driver;

use crate::assembly::Assembly;
use crate::partial::Showcase;
#[cfg(feature = "serde")]
use crate::serde::{DeserializeError, read_partial};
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
    showcase: Showcase,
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
            showcase: Showcase::default(),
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
        self.showcase.restore(self.assembly.assembler());
        let cursor = &mut *self.cursor.feed(chunk);
        if let Step::Ready(value) = self.assembly.next(cursor)? {
            self.whole = Some(value);
            // An error here stays held for the next call.
            let _ = cursor.end_document();
        }
        Ok(if self.whole.is_some() { Status::Complete } else { Status::NeedMore })
    }

    /// Says that the input has ended, and gives the value.
    ///
    /// # Errors
    ///
    /// If the value is not whole, other text follows it, or an earlier feed has failed.
    pub fn finish(mut self) -> Result<Value, Error> {
        self.showcase.restore(self.assembly.assembler());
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
        if self.whole.is_some() {
            return self.whole.as_ref();
        }
        Some(self.showcase.show(self.assembly.assembler(), &self.cursor)?.value)
    }

    /// The value so far as a type, with nothing in it that will change other than by growing.
    /// `None` if too little has arrived. Needs the feature `serde`.
    ///
    /// ```
    /// use jsonrill_dom::{Builder, Options};
    ///
    /// #[derive(Debug, PartialEq, serde::Deserialize)]
    /// enum Tool {
    ///     Delete,
    ///     DeleteDraft,
    /// }
    ///
    /// #[derive(Debug, PartialEq, serde::Deserialize)]
    /// struct Step {
    ///     tool: Tool,
    ///     why: String,
    /// }
    ///
    /// let mut builder = Builder::new(Options::new());
    /// builder.feed(br#"[{"tool": "Delete"#)?;
    /// assert_eq!(builder.partial_as::<Vec<Step>>()?, Some(vec![]));
    ///
    /// builder.feed(br#"Draft", "why": "It is o"#)?;
    /// let step = Step { tool: Tool::DeleteDraft, why: "It is o".into() };
    /// assert_eq!(builder.partial_as()?, Some(vec![step]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// - An open string goes only to a type that asks for a `String`, and to a `Cow<str>`. An enum, a
    ///   date or a `&str` waits for the closing quote.
    /// - An enum that derives `DeserializeTagged`, of `jsonrill-serde-stream`, waits only until its tag
    ///   is whole.
    /// - A type that asks for "any" value, or that serde buffers, waits until its value is closed:
    ///   an untagged enum, an internally tagged one under serde's derive, a struct with a `flatten`
    ///   field, a `Value`.
    /// - An unfinished element or member that its type cannot take yet is left out, from the
    ///   innermost outwards.
    /// - A struct shows only once each field that it requires has begun. So `{"why": "It is` shows
    ///   nothing while a `tool` has yet to come. Give late fields an `Option` or a default.
    ///
    /// These can still change:
    ///
    /// - A type that is converted from a `String` or a collection. In a set, an open string may
    ///   also move, or grow into one that the set has already.
    /// - A field's default, once the field arrives. That includes a `None`, also as the content of
    ///   an adjacently tagged enum.
    /// - The value of a key that is repeated.
    ///
    /// Each call costs the value's size, once more for each member that has to be left out. A
    /// `Cow<str>` field with `#[serde(borrow)]` is lent its string, whose length then does not count.
    /// For a long list use [`Values::partial_as`](crate::Values::partial_as), which costs only the item
    /// in hand.
    ///
    /// # Errors
    ///
    /// If a finished value does not fit its type. The error has that value's path.
    #[cfg(feature = "serde")]
    pub fn partial_as<'a, T: serde::Deserialize<'a>>(
        &'a mut self,
    ) -> Result<Option<T>, DeserializeError> {
        match &self.whole {
            Some(whole) => T::deserialize(whole).map(Some),
            None => read_partial(self.showcase.show(self.assembly.assembler(), &self.cursor)),
        }
    }

    /// How many bytes of input have been parsed. With
    /// [`Documents::First`](crate::Documents::First), after `Complete`, whatever lies from here on
    /// is the caller's.
    pub fn offset(&self) -> u64 {
        self.cursor.offset()
    }
}

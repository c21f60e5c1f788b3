//! How input is read.

mod switch;

use jsonrill_lexer::__private::{Controls, Dialect};
pub(crate) use switch::Shortcuts;
pub use switch::without_shortcuts;

use crate::event::Container;

/// How many documents the input holds, and what separates them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Documents {
    /// Exactly one, with only whitespace after it.
    #[default]
    One,
    /// Stop at the end of the first, and leave whatever follows to the caller.
    First,
    /// Any number, back to back.
    Many,
    /// JSON Lines: one on each line. LF, CRLF and CR each end a line, and blank lines are fine.
    /// A bad line gives one error that is not fatal.
    Lines,
    /// RFC 7464: each follows a record separator, 0x1E. A bad record gives one error that is not
    /// fatal.
    Sequence,
}

impl Documents {
    /// Whether parsing can go on after a bad document.
    #[inline]
    pub(crate) fn has_records(self) -> bool {
        matches!(self, Self::Lines | Self::Sequence)
    }

    #[inline]
    pub(crate) fn is_single(self) -> bool {
        matches!(self, Self::One | Self::First)
    }
}

/// The input's text encoding. A byte-order mark is skipped in each of the Unicode ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8, UTF-16 or UTF-32, told from the first bytes.
    #[default]
    Auto,
    /// UTF-8.
    Utf8,
    /// UTF-16, little-endian, as Windows PowerShell writes it.
    Utf16Le,
    /// UTF-16, big-endian.
    Utf16Be,
    /// UTF-32, little-endian.
    Utf32Le,
    /// UTF-32, big-endian.
    Utf32Be,
    /// The Western European Windows code page, a superset of the printable part of Latin-1.
    Windows1252,
}

impl Encoding {
    /// Whether it is UTF-16 or UTF-32.
    pub(crate) fn is_wide(self) -> bool {
        matches!(self, Self::Utf16Le | Self::Utf16Be | Self::Utf32Le | Self::Utf32Be)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Auto | Self::Utf8 => "UTF-8",
            Self::Utf16Le => "UTF-16LE",
            Self::Utf16Be => "UTF-16BE",
            Self::Utf32Le => "UTF-32LE",
            Self::Utf32Be => "UTF-32BE",
            Self::Windows1252 => "Windows-1252",
        }
    }
}

/// Extensions, encoding, limits and the number of documents. The default is strict RFC 8259.
///
/// ```
/// use jsonrill_pull::{Documents, Options};
///
/// let config_file = Options::new().comments(true).trailing_commas(true);
/// let log = Options::new().documents(Documents::Lines).max_document_len(1 << 20);
/// ```
///
/// Lengths are in bytes of UTF-8, before unescaping.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options(pub(crate) Settings);

/// The fields of [`Options`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Settings {
    pub(crate) dialect: Dialect,
    pub(crate) trailing_commas: bool,
    pub arbitrary_precision: bool,
    pub documents: Documents,
    pub(crate) embedded: Option<Container>,
    pub(crate) encoding: Encoding,
    pub max_depth: usize,
    pub(crate) max_token_len: usize,
    pub max_item_len: usize,
    pub(crate) max_document_len: Option<usize>,
    /// That limit is not the user's, but the most that a tree's indexes can address.
    pub(crate) is_addressing_limit: bool,
    pub(crate) shortcuts: Shortcuts,
}

impl Settings {
    /// Whether all text that is accepted is strict JSON.
    pub fn is_strict(&self) -> bool {
        self.dialect == Dialect::STRICT && !self.trailing_commas
    }

    /// The options for a tree that can address at most `len` bytes of one document.
    pub fn addressing(mut self, len: usize) -> Options {
        if self.max_document_len.is_none_or(|own| own > len) {
            (self.max_document_len, self.is_addressing_limit) = (Some(len), true);
        }
        Options(self)
    }

    pub(crate) const fn allows_controls(&self) -> bool {
        !matches!(self.dialect.controls, Controls::None)
    }
}

#[inline]
#[doc(hidden)]
pub fn settings(options: &Options) -> &Settings {
    &options.0
}

impl Default for Options {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// Strict JSON, one document, encoding detected.
    #[inline]
    pub const fn new() -> Self {
        Self(Settings {
            dialect: Dialect::STRICT,
            trailing_commas: false,
            arbitrary_precision: false,
            documents: Documents::One,
            embedded: None,
            encoding: Encoding::Auto,
            max_depth: 256,
            max_token_len: 128 << 20,
            max_item_len: 1 << 30,
            max_document_len: None,
            is_addressing_limit: false,
            shortcuts: Shortcuts::On,
        })
    }

    /// Whether `//` and `/* */` comments may stand wherever whitespace may.
    pub const fn comments(mut self, allow: bool) -> Self {
        self.0.dialect.comments = allow;
        self
    }

    /// Whether a comma may follow the last element or member.
    pub const fn trailing_commas(mut self, allow: bool) -> Self {
        self.0.trailing_commas = allow;
        self
    }

    /// Whether `NaN`, `Infinity` and `-Infinity` are numbers, as Python writes them.
    pub const fn non_finite(mut self, allow: bool) -> Self {
        self.0.dialect.non_finite = allow;
        self
    }

    /// Whether badly encoded text and lone surrogate escapes become U+FFFD, rather than errors.
    pub const fn lossy(mut self, allow: bool) -> Self {
        self.0.dialect.lossy = allow;
        self
    }

    /// Whether U+0000 to U+001F may stand unescaped in strings and keys, as with Python's
    /// `strict=False`. Language models often write raw line breaks and tabs there.
    ///
    /// What ends a record still does: LF and CR in [`Documents::Lines`], and 0x1E in
    /// [`Documents::Sequence`].
    pub const fn control_characters(mut self, allow: bool) -> Self {
        self.0.dialect.controls = match self.0.documents {
            _ if !allow => Controls::None,
            Documents::Lines => Controls::AllButLineBreaks,
            Documents::Sequence => Controls::AllButRecordSeparator,
            Documents::One | Documents::First | Documents::Many => Controls::All,
        };
        self
    }

    /// Looks for documents of this kind inside other text: between them, all up to the next `{`
    /// (or `[`) counts as whitespace.
    ///
    /// That reads an XSSI guard, JSONP, log lines with a prefix, and a dump with one element to a
    /// line. For a language model's reply use [`Reply`](crate::Reply), since the first bracket there may
    /// start a draft. It is no reader of server-sent events, whose data may span lines or have no
    /// bracket; the crate sse-stream is one.
    ///
    /// ```
    /// use jsonrill_pull::{Container, Options, Reader};
    ///
    /// let jsonp = br#"onLoad({"ok": true});"#;
    /// let mut reader = Reader::from_slice(jsonp, Options::new().embedded(Container::Object));
    /// assert_eq!(reader.value()?.read_raw()?, r#"{"ok": true}"#);
    /// reader.check_end()?;
    /// # Ok::<(), jsonrill_pull::Error>(())
    /// ```
    ///
    /// [`Documents`] keeps its meaning: in `One` a second opening bracket is an error, and `First`
    /// stops after the first document. Input that has text but no document is a fatal error at its
    /// end, unless it is one byte range of JSON Lines, or the parser has been moved within it.
    ///
    /// A line that has lost its start can pass an inner object off as a record.
    pub const fn embedded(mut self, container: Container) -> Self {
        self.0.embedded = Some(container);
        self
    }

    /// Whether numbers keep every digit, as with serde_json's feature of this name.
    ///
    /// A serde type that asks for "any" value, such as a decimal, is then handed each float and
    /// each integer past 64 bits as text, in the form that serde_json uses. A `Value` of
    /// `jsonrill-dom` keeps that text, and is printed and compared by it.
    ///
    /// It is off by default, because that form is a map: floats then fail inside
    /// `#[serde(flatten)]` and untagged or internally tagged enums, and a `serde_json::Value` gets
    /// an object unless serde_json has its feature on too.
    pub const fn arbitrary_precision(mut self, keep: bool) -> Self {
        self.0.arbitrary_precision = keep;
        self
    }

    /// How many documents there are. The default is [`Documents::One`].
    pub const fn documents(mut self, documents: Documents) -> Self {
        self.0.documents = documents;
        // Which control characters are allowed depends on what ends a record.
        let allow = self.0.allows_controls();
        self.control_characters(allow)
    }

    /// The text encoding. The default is [`Encoding::Auto`].
    pub const fn encoding(mut self, encoding: Encoding) -> Self {
        self.0.encoding = encoding;
        self
    }

    /// How many arrays and objects may be open at once. The default is 256.
    ///
    /// Only serde recurses. To raise this there, give the thread a larger stack too.
    pub const fn max_depth(mut self, depth: usize) -> Self {
        self.0.max_depth = depth;
        self
    }

    /// The longest string, key or number that is kept, without quotes. The default is 128 MiB.
    ///
    /// One that is skipped or passed on in fragments may be longer, unless it lies in an item or
    /// a captured value, whose whole text is kept.
    pub const fn max_token_len(mut self, len: usize) -> Self {
        self.0.max_token_len = len;
        self
    }

    /// The longest selected item or captured value. The default is 1 GiB.
    pub const fn max_item_len(mut self, len: usize) -> Self {
        self.0.max_item_len = len;
        self
    }

    /// The longest document, from its first character to its last. By default there is no limit.
    ///
    /// Whitespace and other text around a document do not count, so this does not bound the input.
    pub const fn max_document_len(mut self, len: usize) -> Self {
        self.0.max_document_len = Some(len);
        self
    }
}

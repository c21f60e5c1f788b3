//! The text of a key or a string, unescaped only on request.

use alloc::borrow::Cow;
use alloc::string::String;
use core::fmt::{self, Write};
use core::ops::Range;

use jsonrill_lexer::__private::{push_unescaped, unescaped_chars};

/// The text of a key, a string or a fragment of one. It has been checked, but not yet unescaped.
///
/// `Display` and comparisons go by the unescaped text, and do not allocate.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub(crate) raw: &'a str,
    pub(crate) escaped: bool,
}

impl<'a> Text<'a> {
    /// The text as it was written, escapes untouched, without the quotes.
    #[inline]
    pub fn raw(self) -> &'a str {
        self.raw
    }

    /// The unescaped text. Allocates only if there are escapes.
    #[inline]
    pub fn unescape(self) -> Cow<'a, str> {
        if !self.escaped {
            return Cow::Borrowed(self.raw);
        }
        let mut decoded = String::with_capacity(self.raw.len());
        push_unescaped(self.raw, &mut decoded);
        Cow::Owned(decoded)
    }

    /// The unescaped text. If there are escapes it overwrites `buffer`, which can be reused.
    #[inline]
    pub fn unescape_into<'b>(self, buffer: &'b mut String) -> &'b str
    where
        'a: 'b,
    {
        if !self.escaped {
            return self.raw;
        }
        buffer.clear();
        push_unescaped(self.raw, buffer);
        buffer
    }

    /// The unescaped characters.
    pub fn chars(self) -> impl Iterator<Item = char> + 'a {
        let (plain, escaped) = if self.escaped { ("", self.raw) } else { (self.raw, "") };
        plain.chars().chain(unescaped_chars(escaped))
    }
}

/// Text of your own, to hand to a SAX handler. It is taken as it stands, not unescaped.
impl<'a> From<&'a str> for Text<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        Self { raw: text, escaped: false }
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.escaped || f.width().is_some() || f.precision().is_some() {
            return f.pad(&self.unescape());
        }
        self.chars().try_for_each(|c| f.write_char(c))
    }
}

impl fmt::Debug for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.unescape(), f)
    }
}

impl PartialEq for Text<'_> {
    fn eq(&self, other: &Self) -> bool {
        if other.escaped { self.chars().eq(other.chars()) } else { *self == other.raw }
    }
}

impl Eq for Text<'_> {}

impl PartialEq<str> for Text<'_> {
    #[inline]
    fn eq(&self, other: &str) -> bool {
        if self.escaped { self.chars().eq(other.chars()) } else { self.raw == other }
    }
}

impl PartialEq<&str> for Text<'_> {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        self == *other
    }
}

/// Text that lives as long as the input, or only until the next step.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum Lent<'a, 's> {
    Input(&'a str),
    Transient(&'s str),
}

impl<'a: 's, 's> Lent<'a, 's> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[allow(clippy::ptr_arg, reason = "whether it is borrowed is the point")]
    pub(crate) fn part_of(text: &'s Cow<'a, str>, range: Range<usize>) -> Self {
        // With one `expect` for both arms, the compiler merges them for a visitor that copies either.
        let lent = match text {
            Cow::Borrowed(text) => text.get(range).map(Self::Input),
            Cow::Owned(text) => text.get(range).map(Self::Transient),
        };
        lent.expect("a token lies between characters")
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn as_str(self) -> &'s str {
        match self {
            Self::Input(text) => text,
            Self::Transient(text) => text,
        }
    }
}

/// Empties a buffer, and gives its memory back if one huge token or item made it grow.
#[inline]
pub(crate) fn trim(buffer: &mut String) {
    const MAX_IDLE_CAPACITY: usize = 256 << 10;
    buffer.clear();
    if buffer.capacity() > MAX_IDLE_CAPACITY {
        *buffer = String::new();
    }
}

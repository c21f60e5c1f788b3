//! Places in the input, and how text relates to the bytes that it was decoded from.

use jsonrill_lexer::__private::{char_count, utf16_len};

/// A place in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub(crate) offset: u64,
    pub(crate) line: u64,
    pub(crate) column: u64,
}

impl Position {
    pub(crate) const START: Self = Self { offset: 0, line: 1, column: 1 };

    /// For an error that concerns no place in the input, or has not been tied to one yet.
    pub(crate) const NOWHERE: Self = Self { offset: 0, line: 0, column: 0 };

    /// No file is longer, and counting can go on from here.
    pub(crate) const MAX_OFFSET: u64 = i64::MAX as u64;

    /// The place after a byte of UTF-8 that stands here.
    pub(crate) fn after(self, byte: u8) -> Self {
        let Self { offset, line, column } = self;
        match byte {
            b'\n' => Self { offset: offset + 1, line: line + 1, column: 1 },
            _ => Self { offset: offset + 1, line, column: column + 1 },
        }
    }
}

/// How many bytes of input a window's text came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Width {
    Utf8,
    Utf16,
    /// So many for each character.
    Fixed(u8),
    /// The window is one U+FFFD that stands for so many bytes of bad UTF-8.
    Replacement(u8),
}

impl Width {
    #[inline]
    pub(crate) fn of(self, text: &[u8]) -> u64 {
        if self == Self::Utf8 { text.len() as u64 } else { self.of_transcoded(text) }
    }

    #[inline(never)]
    fn of_transcoded(self, text: &[u8]) -> u64 {
        match self {
            Self::Utf8 => text.len() as u64,
            Self::Utf16 => 2 * utf16_len(text),
            Self::Fixed(len) | Self::Replacement(len) => u64::from(len) * char_count(text),
        }
    }
}

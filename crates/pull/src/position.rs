//! Turns an index in the window into an offset, a line and a column.
//!
//! Nothing is counted token by token. The tracker stays behind and catches up in bulk, when the
//! window is retired or somebody asks.

use jsonrill_lexer::__private::{LineFeeds, line_feeds};

/// A place in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub(crate) offset: u64,
    pub(crate) line: u64,
    pub(crate) column: u64,
}

impl Position {
    pub(crate) const START: Self = Self { offset: 0, line: 1, column: 1 };

    /// No file is longer, and counting can go on from here.
    pub(crate) const MAX_OFFSET: u64 = i64::MAX as u64;
}

/// How many bytes of input a window's text came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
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
        let chars = count(text, |byte| !matches!(byte, 0x80..=0xbf));
        match self {
            Self::Utf8 => text.len() as u64,
            Self::Utf16 => 2 * (chars + count(text, |byte| byte >= 0xf0)),
            Self::Fixed(len) | Self::Replacement(len) => u64::from(len) * chars,
        }
    }
}

/// Counts in bytes, a block at a time, which the compiler turns into vector code.
fn count(text: &[u8], is_counted: impl Fn(u8) -> bool) -> u64 {
    let in_block = |block: &[u8]| block.iter().map(|&byte| u8::from(is_counted(byte))).sum::<u8>();
    text.chunks(128).map(in_block).map(u64::from).sum()
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tracker {
    /// The index in the window that `position` belongs to.
    pub(crate) at: usize,
    pub(crate) position: Position,
    pub(crate) width: Width,
    /// In JSON Lines the grammar meets every line break, so there is no need to search for them.
    pub(crate) is_told_of_lines: bool,
}

impl Tracker {
    /// The position of `index`, which is not behind the tracker.
    #[inline]
    pub(crate) fn position_at(&self, text: &str, index: usize) -> Position {
        let passed = text.as_bytes().get(self.at..index).unwrap_or_default();
        let Position { offset, line, column } = self.position;
        let offset = offset + self.width.of(passed);
        let breaks = if self.is_told_of_lines { LineFeeds::default() } else { line_feeds(passed) };
        let column =
            if breaks.count == 0 { column } else { 1 } + (passed.len() - breaks.end) as u64;
        Position { offset, line: line + breaks.count as u64, column }
    }

    #[inline]
    pub(crate) fn offset_at(&self, text: &str, index: usize) -> u64 {
        self.position.offset
            + self.width.of(text.as_bytes().get(self.at..index).unwrap_or_default())
    }

    #[inline]
    pub(crate) fn advance(&mut self, text: &str, index: usize) {
        if index > self.at {
            self.position = self.position_at(text, index);
            self.at = index;
        }
    }
}

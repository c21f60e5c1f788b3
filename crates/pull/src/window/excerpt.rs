//! Hands out the text that shortcuts may see, for a reader that takes many steps in it.
//!
//! Such a reader then has just one length to check, and keeps the text in registers.

use alloc::borrow::Cow;
use core::ops::Range;

use jsonrill_lexer::__private::floor_boundary;

use super::Window;
use crate::text::Lent;

/// A `String` cannot be lent in part. So where a limit hides its end, this much is copied at a time.
const MAX_COPIED_LEN: usize = 4 << 10;

/// So an index in an excerpt fits 32 bits, also once the text has grown by a block.
const MAX_LEN: usize = 1 << 30;

#[derive(Debug)]
pub(crate) struct Excerpt<'a> {
    pub(crate) text: Cow<'a, str>,
    /// The window's index for its first byte.
    pub(crate) start: usize,
}

impl<'a> Excerpt<'a> {
    #[inline(always)]
    pub(crate) fn empty(start: usize) -> Self {
        Self { text: Cow::Borrowed(""), start }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn lend(&self, range: Range<usize>) -> Lent<'a, '_> {
        Lent::part_of(&self.text, range)
    }

    /// The text between the quotes at these indexes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn between(&self, open: usize, close: usize) -> Lent<'a, '_> {
        // This spares the checks for a range that starts or ends with the text.
        assert!(open < close && close < self.text.len());
        self.lend(open + 1..close)
    }
}

impl<'a> Window<'a> {
    /// It is borrowed from the `copy` of the text, if there is one. If it moves the window's own text
    /// out instead, nothing may read that until [`Self::take_back`].
    #[inline(always)]
    pub(crate) fn excerpt<'t>(&mut self, copy: Option<&'t str>) -> Excerpt<'t>
    where
        'a: 't,
    {
        let (pos, stop) = (self.place.pos, self.place.stop);
        let is_whole = stop == self.text.len() && stop <= MAX_LEN;
        let part = |text: &str, max_len| pos..floor_boundary(text, stop.min(pos + max_len));
        let (text, start) = match (copy, &mut self.text) {
            _ if stop <= pos => return Excerpt::empty(pos),
            (Some(text), _) | (None, &mut Cow::Borrowed(text)) => match is_whole {
                true => (Cow::Borrowed(text), 0),
                false => (Cow::Borrowed(&text[part(text, MAX_LEN)]), pos),
            },
            (None, Cow::Owned(text)) if is_whole => (Cow::Owned(core::mem::take(text)), 0),
            (None, Cow::Owned(text)) => (Cow::Owned(text[part(text, MAX_COPIED_LEN)].into()), pos),
        };
        Excerpt { text, start }
    }

    /// Whether its text has been moved into this excerpt.
    #[inline(always)]
    pub(crate) fn has_lent_text_to(&self, excerpt: &Excerpt<'_>) -> bool {
        self.text.is_empty() && !excerpt.text.is_empty()
    }

    /// Shows all of its text, which has grown while it was lent. Answers `false` if a limit
    /// forbids that.
    #[inline(always)]
    pub(crate) fn show_grown(&mut self, excerpt: &Excerpt<'_>) -> bool {
        let len = excerpt.text.len();
        let is_allowed = len as u64 <= self.room() && len - self.pos() <= self.place.max_token_len;
        if is_allowed {
            self.place.stop = len;
        }
        is_allowed
    }

    #[inline(always)]
    pub(crate) fn take_back(&mut self, excerpt: Excerpt<'_>) {
        if self.has_lent_text_to(&excerpt)
            && let Cow::Owned(text) = excerpt.text
        {
            self.text = Cow::Owned(text);
        }
    }
}

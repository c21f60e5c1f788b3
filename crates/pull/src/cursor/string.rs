//! The unescaped text of keys and strings.

use alloc::borrow::Cow;
use core::ops::Range;

use jsonrill_lexer::__private::{plain_end, push_unescaped, push_while_valid};

use super::Cursor;
use crate::input::Supply;
use crate::machine::{Token, TokenKind};

/// Text that lives as long as the input, or only until the next step.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum Lent<'a, 's> {
    Input(&'a str),
    Transient(&'s str),
}

impl<'a: 's, 's> Lent<'a, 's> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn as_str(self) -> &'s str {
        match self {
            Self::Input(text) => text,
            Self::Transient(text) => text,
        }
    }
}

impl<'a, S: Supply<'a>> Cursor<'a, S> {
    /// Takes a string, and unescapes it in the same pass. Unlike the other quick steps, it waits
    /// for a window that can grow.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick_string(&mut self) -> Option<Lent<'a, '_>> {
        let plain = self.machine.quick_plain(&self.text)?;
        if self.machine.quick_quote(&self.text, plain.end) {
            return Some(self.in_window(plain));
        }
        self.finish_string(plain)
    }

    /// Goes on through a string whose `plain` start has met an escape or the window's end.
    #[inline(never)]
    fn finish_string(&mut self, mut plain: Range<usize>) -> Option<Lent<'a, '_>> {
        while S::EXTENDS && plain.end == self.text.len() {
            self.await_string(plain.end)?;
            plain.end = plain_end(self.machine.visible(&self.text)?, plain.end);
            if self.machine.quick_quote(&self.text, plain.end) {
                return Some(self.in_window(plain));
            }
        }
        let mut at = plain.end;
        self.scratch.clear();
        self.scratch.push_str(self.text.get(plain)?);
        loop {
            at = push_while_valid(self.machine.visible_text(&self.text)?, at, &mut self.scratch);
            if self.machine.quick_quote(&self.text, at) {
                return Some(Lent::Transient(&self.scratch));
            }
            self.await_string(at)?;
        }
    }

    /// As [`Self::await_rest`], for a string that has been read up to `at` and goes on from there.
    #[inline(always)]
    fn await_string(&mut self, at: usize) -> Option<()> {
        (self.can_extend() && self.machine.is_string_cut(&self.text, at) && self.extend())
            .then_some(())
    }

    /// The unescaped text of the key or string that was taken last.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn string(&mut self, token: Token) -> Lent<'a, '_> {
        if token.escaped || token.is_buffered {
            // Field by field: a token passed whole would be built in memory on the hot path too.
            return self.copied_string(token.start..token.end, token.escaped, token.is_buffered);
        }
        self.in_window(token.start..token.end)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_window(&self, range: Range<usize>) -> Lent<'a, '_> {
        match &self.text {
            Cow::Borrowed(text) if S::LENDS => Lent::Input(&text[range]),
            text => Lent::Transient(&text[range]),
        }
    }

    #[inline(never)]
    fn copied_string(
        &mut self,
        text: Range<usize>,
        escaped: bool,
        is_buffered: bool,
    ) -> Lent<'a, '_> {
        let token = Token {
            kind: TokenKind::String,
            escaped,
            is_buffered,
            start: text.start,
            end: text.end,
        };
        if token.escaped {
            self.scratch.clear();
            push_unescaped(self.machine.text_of(&self.text, token).raw(), &mut self.scratch);
            return Lent::Transient(&self.scratch);
        }
        let span = self.span();
        self.relend(self.text(token).raw(), span.start + 1)
    }

    /// Borrows a copy from the input after all, if it stands there at `offset`. It was copied
    /// because it crossed windows.
    pub(super) fn relend<'s>(&self, copy: &'s str, offset: u64) -> Lent<'a, 's> {
        let original = self.source.lend(offset..offset + copy.len() as u64);
        let same = original.filter(|&bytes| bytes == copy.as_bytes());
        same.and_then(|bytes| core::str::from_utf8(bytes).ok())
            .map_or(Lent::Transient(copy), Lent::Input)
    }
}

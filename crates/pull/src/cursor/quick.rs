//! Typed steps for the serde layer, which would lose time building and matching events.
//!
//! Each `quick_*` step answers `None`, having changed nothing, unless all is plain and at hand.
//! They are forced inline only in release builds: in a debug build that would swell every frame of
//! serde's recursion.

use alloc::borrow::Cow;
use core::ops::Range;

use jsonrill_lexer::__private::Numeric;

use super::Cursor;
use crate::event::Container;
use crate::input::Supply;
use crate::machine::{Token, TokenKind};
use crate::text::push_decoded;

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
    /// The first byte of the value that is due.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick_byte(&self) -> Option<u8> {
        self.machine.quick_byte(&self.text)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick_open(&mut self, container: Container) -> bool {
        self.machine.quick_open(&self.text, container).is_some()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick_string(&mut self) -> Option<Lent<'a, '_>> {
        let token = self.machine.quick_string(&self.text, &mut self.scratch)?;
        Some(if token.escaped { Lent::Transient(&self.scratch) } else { self.in_window(token) })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick_numeric(&mut self) -> Option<Numeric> {
        self.machine.quick_numeric(&self.text)
    }

    /// Takes a value's first token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick_value(&mut self) -> Option<Token> {
        self.machine.quick_value(&self.text)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick_integer(&mut self) -> Option<Numeric> {
        self.machine.quick_integer(&self.text)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick_word<const N: usize>(&mut self, word: &[u8; N]) -> bool {
        self.machine.quick_word(&self.text, word).is_some()
    }

    /// Takes the next value if it is an everyday number, and converts it in the same pass. On
    /// `None` it may have passed a comma.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick_next_numeric(&mut self) -> Option<Numeric> {
        self.machine.quick_next_numeric(&self.text)
    }

    /// Moves to the next element and answers `true`, or closes the array and answers `false`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick_element(&mut self) -> Option<bool> {
        self.machine.quick_element(&self.text)
    }

    /// Takes the next key and its colon, or closes the object.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick_key(&mut self) -> Option<Token> {
        self.machine.quick_key(&self.text)
    }

    /// Whether a value has been announced, and not yet read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_value_due(&self) -> bool {
        self.machine.expects_value()
    }

    /// The unescaped text of the key or string that was taken last.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn string(&mut self, token: Token) -> Lent<'a, '_> {
        if token.escaped || token.is_buffered {
            // Field by field: a token passed whole would be built in memory on the hot path too.
            return self.copied_string(token.start..token.end, token.escaped, token.is_buffered);
        }
        self.in_window(token)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_window(&self, token: Token) -> Lent<'a, '_> {
        match &self.text {
            Cow::Borrowed(text) if S::LENDS => Lent::Input(&text[token.start..token.end]),
            text => Lent::Transient(&text[token.start..token.end]),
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
            push_decoded(self.machine.text_of(&self.text, token).raw(), &mut self.scratch);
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

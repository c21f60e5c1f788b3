//! Typed steps for the serde layer, which would lose time building and matching events.
//!
//! Each `quick_*` step answers `None`, having changed nothing, unless all is plain and at hand.
//! They are forced inline only in release builds: in a debug build that would swell every frame of
//! serde's recursion.

use jsonrill_lexer::__private::Numeric;

use super::Cursor;
use crate::event::{Container, Kind};
use crate::input::Supply;
use crate::machine::Token;

impl<'a, S: Supply<'a>> Cursor<'a, S> {
    /// The first byte of the value that is due.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick_byte(&self) -> Option<u8> {
        self.machine.quick_byte(&self.text)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick_kind(&self) -> Option<Kind> {
        self.quick_byte().and_then(Kind::starting_with)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick_open(&mut self, container: Container) -> bool {
        self.machine.quick_open(&self.text, container).is_some()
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
}

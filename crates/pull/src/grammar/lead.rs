//! Lets [`Typed`](crate::cursor::Typed) run ahead of the grammar, and follows it later.
//!
//! On its way it notes only what a path needs. The last token, and what comes next, are told from
//! the text when they are wanted.

use jsonrill_lexer::__private::{Expect, First, InArray, last_token};

use super::Grammar;
use crate::event::Container;
use crate::window::Window;

impl Grammar {
    /// Answers `false`, and notes nothing, if that would be too deep.
    #[inline(always)]
    pub(crate) fn note_opening(&mut self, container: Container) -> bool {
        let has_room = self.stack.room() > 0;
        if has_room {
            self.stack.push(container);
        }
        has_room
    }

    #[inline(always)]
    pub(crate) fn note_closing(&mut self) {
        self.stack.pop_level();
    }

    /// Takes back the last opening, so that the container comes next again.
    #[inline(always)]
    pub(crate) fn note_turning_back(&mut self) {
        self.stack.pop_level();
        self.stack.expect = Expect::Value;
    }

    /// Notes a key, which is the first string from this index on.
    #[inline(always)]
    pub(crate) fn note_key(&mut self, start: usize) {
        self.stack.note_key(start);
    }

    #[inline(always)]
    pub(crate) fn note_element(&mut self, found: InArray) {
        match found {
            InArray::NextElement { .. } => self.stack.pass_elements(1),
            // Going to the `1` of `[1]` passes no text, so `follow` could not tell it from staying put.
            _ => self.stack.expect = Expect::Value,
        }
    }

    /// Moves the window on to `pos`, through valid JSON of which all this has been noted.
    #[inline(always)]
    pub(crate) fn follow(&mut self, window: &mut Window, pos: usize) {
        let from = window.pos();
        let passed = &window.text().as_bytes()[from..pos];
        let Some(&last_byte) = passed.last() else { return };
        if let Some(token) = last_token(passed) {
            window.pass_token(from + token.start..from + token.end);
        }
        match First::look_up(last_byte) {
            // `[1, ` and `{"a":` go on past their last token, up to a value.
            _ if window.pos() < pos => self.stack.expect = Expect::Value,
            Some(First::Array | First::Object) => {}
            _ => self.stack.end_value(),
        }
        window.move_to(pos);
    }

    /// Whether a value must come next, and one starts right at the window's position.
    #[inline(always)]
    pub(crate) fn is_at_value(&self, window: &Window) -> bool {
        self.expects_value() && window.unread().first().copied().and_then(First::look_up).is_some()
    }

    #[inline(always)]
    pub(crate) fn is_after_value_or_opening(&self) -> bool {
        self.stack.is_between_children() || !self.is_in_value()
    }
}

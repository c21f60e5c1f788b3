//! Typed steps for strings.

use alloc::borrow::ToOwned;

use jsonrill_lexer::__private::{First, PlainStart, long_plain_end, plain_start, push_while_valid};

use super::Typed;
use crate::cursor::Lent;
use crate::error::Error;
use crate::event::Kind;
use crate::grammar::{EventKind, Keep};
use crate::window::ItemText;

/// Some of a string, unescaped.
#[derive(Clone, Copy, Debug)]
pub struct Fragment<'s> {
    pub text: &'s str,
    pub is_last: bool,
}

impl<'de> Typed<'_, '_, 'de> {
    /// Takes a string, unescaped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn string(&mut self) -> Option<Lent<'de, '_>> {
        if !self.first_byte().is_some_and(|byte| First::String.starts_with(byte)) {
            return self.string_slowly();
        }
        match plain_start(self.bytes(), self.pos() + 1) {
            PlainStart::Whole { quote } => self.plain_string(quote),
            PlainStart::UpTo(at) => self.finish_string(at),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn plain_string(&mut self, quote: usize) -> Option<Lent<'de, '_>> {
        let open = self.pos();
        self.move_to(quote + 1);
        Some(self.excerpt.between(open, quote))
    }

    /// After a chunk that ends in `"name":`, only the cursor can go on. It is asked just to find the
    /// value, since a long string is read faster here.
    #[cold]
    fn string_slowly(&mut self) -> Option<Lent<'de, '_>> {
        if self.kind().is_ok_and(|kind| kind == Kind::String) && self.first_byte().is_some() {
            return self.finish_string(self.pos() + 1);
        }
        self.string_by_cursor()
    }

    #[cold]
    fn string_by_cursor(&mut self) -> Option<Lent<'de, '_>> {
        self.token_of(&[EventKind::String]).map(|token| self.unescaped(token))
    }

    /// Goes on through a string that is plain up to `at`.
    #[inline(never)]
    fn finish_string(&mut self, mut at: usize) -> Option<Lent<'de, '_>> {
        loop {
            at = long_plain_end(self.bytes(), at);
            match self.bytes().get(at).copied() {
                Some(b'"') => return self.plain_string(at),
                Some(_) => break,
                None if self.wait_in_string(at) => {}
                None => return self.string_by_cursor(),
            }
        }
        self.excerpt.text[self.pos() + 1..at].clone_into(&mut self.cursor.scratch);
        loop {
            at = push_while_valid(&self.excerpt.text, at, &mut self.cursor.scratch);
            if self.bytes().get(at) == Some(&b'"') {
                self.move_to(at + 1);
                return Some(Lent::Transient(&self.cursor.scratch));
            }
            if !self.wait_in_string(at) {
                return self.string_by_cursor();
            }
        }
    }

    /// Waits for more of a string that has been checked up to `at`.
    #[inline(always)]
    fn wait_in_string(&mut self, at: usize) -> bool {
        self.may_wait() && self.view().is_string_cut(at, self.settings().dialect) && self.wait()
    }

    /// Takes some more of the value that comes next, which must be a string.
    pub fn fragment(&mut self) -> Result<Fragment<'_>, Error> {
        // An item's text may have to be captured, so there a string is held to its limit.
        let is_in_item = self.cursor.window.item_text() != ItemText::Dropped;
        let keep = if is_in_item { Keep::Whole } else { Keep::Fragments };
        let event = self.try_by_cursor(|cursor| cursor.next_raw_event(keep))?;
        let is_last = event.kind != EventKind::Fragment;
        Ok(Fragment { text: self.unescaped(event).as_str(), is_last })
    }

    /// Ties an error to the value that comes next, or to the string that has been begun.
    #[cold]
    pub fn locate_next(&mut self, error: &mut Error) {
        self.by_cursor(|cursor| cursor.locate_next(error));
    }
}

//! Typed steps for strings.

use alloc::borrow::ToOwned;

use jsonrill_lexer::__private::{First, plain_end, push_while_valid};

use super::Typed;
use crate::cursor::Lent;
use crate::error::Error;
use crate::grammar::{EventKind, Keep};
use crate::window::ItemText;

/// Some of a string, unescaped.
#[derive(Clone, Copy, Debug)]
pub struct Fragment<'s> {
    pub text: &'s str,
    pub is_last: bool,
}

impl<'a> Typed<'_, 'a> {
    /// Takes a string, unescaped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn string(&mut self) -> Option<Lent<'a, '_>> {
        if !self.first_byte().is_some_and(|byte| First::String.starts_with(byte)) {
            return self.string_slowly();
        }
        let end = plain_end(self.bytes(), self.pos + 1);
        if self.bytes().get(end) != Some(&b'"') {
            return self.finish_string(end);
        }
        let text = self.excerpt.lend(self.pos + 1..end);
        self.pos = end + 1;
        Some(text)
    }

    #[cold]
    fn string_slowly(&mut self) -> Option<Lent<'a, '_>> {
        self.token_of(&[EventKind::String]).map(|token| self.unescaped(token))
    }

    /// Goes on through a string whose plain start has met an escape or the excerpt's end `at`.
    #[inline(never)]
    fn finish_string(&mut self, mut at: usize) -> Option<Lent<'a, '_>> {
        while at == self.bytes().len() {
            if !self.wait_in_string(at) {
                return self.string_slowly();
            }
            at = plain_end(self.bytes(), at);
        }
        let start = self.pos + 1;
        if self.bytes()[at] == b'"' {
            self.pos = at + 1;
            return Some(self.excerpt.lend(start..at));
        }
        self.excerpt.text[start..at].clone_into(&mut self.cursor.scratch);
        loop {
            at = push_while_valid(&self.excerpt.text, at, &mut self.cursor.scratch);
            if self.bytes().get(at) == Some(&b'"') {
                self.pos = at + 1;
                return Some(Lent::Transient(&self.cursor.scratch));
            }
            if !self.wait_in_string(at) {
                return self.string_slowly();
            }
        }
    }

    /// Waits for more of a string that has been checked up to `at`. Answers whether the excerpt has
    /// grown by that, with its indexes unchanged.
    #[cold]
    fn wait_in_string(&mut self, at: usize) -> bool {
        let (start, len) = (self.excerpt.start, self.bytes().len());
        self.view().is_string_cut(at, self.settings().dialect)
            && self.by_cursor(|cursor| {
                cursor.window.text().len() == start + len && cursor.may_wait() && cursor.grow()
            })
            && self.excerpt.start == start
            && self.bytes().len() > len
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

//! Typed steps to one member of an object, ahead of those that come before it.

use jsonrill_lexer::__private::{Expect, Member};

use super::Typed;
use crate::cursor::ahead::{Ahead, Found, WayBack};
use crate::error::Error;
use crate::event::Container;
use crate::grammar::shortcuts;

impl<'a, 'de> Typed<'_, 'a, 'de> {
    /// If an object comes next that plainly starts with this key, goes to the key's value. `false` says
    /// nothing of the value, and takes nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter_at_key(&mut self, key: &str) -> bool {
        let start = self.pos();
        if self.first_byte().and_then(Container::starting_with) != Some(Container::Object) {
            return false;
        }
        let first = self.view().hasty().up_to_member(start + 1, Expect::FirstKey);
        let Some(Member::Key { open, close, value, is_escaped: false }) = first else {
            return false;
        };
        let has_entered = self.bytes().get(open + 1..close) == Some(key.as_bytes())
            && self.is_within_item(start, value)
            && self.cursor.grammar.note_opening(Container::Object);
        if has_entered {
            self.go_to_value(open, value);
        }
        has_entered
    }

    /// Enters the object that comes next, and looks for the first member with this key.
    pub fn find_member(&mut self, key: &str) -> Result<Found<'a>, Error> {
        let start = self.cursor.mark_at(self.excerpt.start + self.pos());
        if self.first_byte().is_some() && self.cursor.grammar.note_opening(Container::Object) {
            if let Some(earlier_count) = self.scan_for(key) {
                return Ok(Found::Later(WayBack { start, earlier_count }));
            }
            self.cursor.grammar.note_turning_back();
        }
        self.try_by_cursor(|cursor| Ahead(cursor).find(key))
    }

    /// Goes to the value of a later member, if the excerpt has all up to its end, and nothing unusual.
    /// Answers how many members come before it. With a late tag, this saves about a third of a small record's
    /// time over the cursor's way.
    fn scan_for(&mut self, key: &str) -> Option<usize> {
        let (start, view) = (self.pos(), self.view());
        let (mut at, mut expect, mut count) = (start + 1, Expect::FirstKey, 0);
        loop {
            let Member::Key { open, close, value, is_escaped: false } =
                view.up_to_member(at, expect)?
            else {
                return None;
            };
            at = shortcuts::skip_value(view, value, &self.cursor.grammar)
                .filter(|it| it.expect == Expect::End)?
                .pos;
            if view.bytes[open + 1..close] == *key.as_bytes() {
                let is_found = count > 0 && self.is_within_item(start, at);
                return is_found.then(|| self.go_to_value(open, value)).map(|()| count);
            }
            (expect, count) = (Expect::AfterMember, count + 1);
        }
    }

    /// The cursor fails if the member lies more than `max_item_len` into its object. So such a member is
    /// left to the cursor, or the result would depend on where the chunks were cut.
    #[inline(always)]
    fn is_within_item(&self, start: usize, end: usize) -> bool {
        end - start < self.settings().max_item_len
    }

    #[inline(always)]
    fn go_to_value(&mut self, key: usize, value: usize) {
        self.cursor.grammar.note_key(self.excerpt.start + key);
        self.move_to(value);
    }

    /// Goes back to just before the object in which a member has been found.
    pub fn go_back(&mut self, way: WayBack) {
        // If the window has not followed into the object, this is still the excerpt that has it.
        if self.cursor.window.pos() <= way.start.index() {
            self.cursor.grammar.note_turning_back();
            self.move_to(way.start.index() - self.excerpt.start);
        } else {
            self.by_cursor(|cursor| Ahead(cursor).go_back(way.start));
        }
    }

    /// The same steps for a shorter time, so that they can take turns with those of a local cursor.
    pub fn reborrow(&mut self) -> Typed<'_, 'a, 'de> {
        self.settle();
        Typed::lending_from(self.copy, self.cursor)
    }
}

//! The place just before a value, to which a cursor can go back while its window keeps the text.

use super::Cursor;
use crate::grammar::BeforeValue;
use crate::window::Bookmark;

#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    window: Bookmark,
    grammar: BeforeValue,
}

impl Mark {
    #[inline]
    pub(super) fn index(&self) -> usize {
        self.window.pos()
    }
}

impl<S: ?Sized> Cursor<'_, S> {
    /// For the value that comes next.
    #[inline(always)]
    pub(super) fn mark(&mut self) -> Mark {
        Mark { window: self.window.bookmark(), grammar: self.grammar.before_value() }
    }

    /// For a value at this index, which typed steps have reached and the cursor perhaps not.
    #[inline]
    pub(super) fn mark_at(&self, index: usize) -> Mark {
        Mark { window: self.window.bookmark_at(index), grammar: self.grammar.before_value() }
    }

    /// Forgets all that has happened inside that value. The caller sets the stop anew.
    pub(super) fn go_back(&mut self, mark: Mark) {
        self.window.go_back(mark.window);
        self.grammar.go_back(mark.grammar);
    }
}

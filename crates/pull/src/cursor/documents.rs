//! The start and the end of a document, or of a match in one.

use super::{Cursor, Halt};
use crate::grammar::{Next, shortcuts};
use crate::input::Supply;
use crate::window::{ItemLimit, ItemText};

impl<'a, S: Supply<'a> + ?Sized> Cursor<'a, S> {
    /// Checks what follows a document's value, up to the end of its record or of the only
    /// document's input. Does nothing unless the value is whole.
    #[inline(always)]
    pub fn end_document(&mut self) -> Result<(), Halt> {
        self.shortcut(shortcuts::document_end).map_or_else(|| self.end_document_slowly(), Ok)
    }

    #[inline(never)]
    fn end_document_slowly(&mut self) -> Result<(), Halt> {
        self.drive(|grammar, window| grammar.end_document(window))
    }

    /// A value that is a whole record counts only once that has ended well: in JSON Lines, `1 x`
    /// gives an error and no `1`.
    #[inline(always)]
    pub(super) fn end_own_record(&mut self) -> Result<(), Halt> {
        let is_record = self.depth() == 0 && self.settings().documents.has_records();
        if is_record { self.end_document() } else { Ok(()) }
    }

    /// Moves to the next document, and answers whether there is one.
    pub fn next_document(&mut self) -> Result<bool, Halt> {
        self.end_document()?;
        Ok(self.peek()? != Next::EndInput)
    }

    /// Applies `max_item_len` to the value that comes next, until [`Self::end_value`].
    #[inline]
    pub fn limit_value(&mut self) {
        self.window.begin_item(self.settings().max_item_len, ItemText::Dropped);
        self.grammar.allow_shortcuts(&mut self.window);
    }

    /// Finishes a document or a match that has been read by events, and its record if it is one.
    #[inline]
    pub fn end_value(&mut self) -> Result<(), Halt> {
        self.catch_up()?;
        self.window.end_item(ItemLimit::NONE);
        self.grammar.allow_shortcuts(&mut self.window);
        self.end_own_record()
    }
}

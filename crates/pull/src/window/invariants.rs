//! Checks the rules of a window's [`Place`], in a debug build.

use super::{DROPPED, Place, Window};

impl Window<'_> {
    pub(crate) fn assert_invariants(&self) {
        let Place { pos, stop, token_start, token_end, lines, max_token_len, .. } = &self.place;
        assert!(*pos <= self.text.len(), "a position past the text");
        assert!(lines.at <= *pos, "lines counted past the position");
        assert!(token_end <= pos, "a last token that has not been read");
        assert!(token_start <= token_end || *token_start == DROPPED, "a token that ends too soon");
        if self.shows_unread_text() {
            assert!(*stop <= self.text.len(), "`stop` is past the text");
            let offset = self.place.start + *stop as u64;
            assert!(offset <= self.place.document_end, "`stop` is past the document's limit");
            assert!(offset <= self.place.item.end, "`stop` is past the item's limit");
            assert!(stop - pos <= *max_token_len, "`stop` leaves room for too long a token");
        }
    }

    /// Whether a shortcut could take anything.
    #[inline(always)]
    pub(crate) fn shows_unread_text(&self) -> bool {
        self.place.pos < self.place.stop
    }
}

//! The text around documents, which the `embedded` option takes for whitespace.

use jsonrill_lexer::__private::whitespace_end;

use super::framing::{BYTE_ORDER_MARK, RECORD_SEPARATOR, Stage};
use crate::event::Container;
use crate::options::Documents;
use crate::window::Window;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Surroundings {
    opener: u8,
    pub(super) seen: Seen,
}

/// The most that the input has had so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Seen {
    Whitespace,
    Text,
    Document,
}

impl Surroundings {
    pub(super) fn new(documents: Container) -> Self {
        Self { opener: documents.opener(), seen: Seen::Whitespace }
    }

    pub(super) fn expect_no_document(&mut self) {
        self.seen = Seen::Document;
    }

    pub(super) fn lack_document(self) -> bool {
        self.seen == Seen::Text
    }

    /// The index of the next opening bracket, or of a byte that ends the record, or else the bound.
    pub(super) fn end(self, window: &Window, documents: Documents, stage: Stage) -> usize {
        let rest = &window.allowed()[window.pos()..];
        let len = match (documents, stage) {
            (Documents::Lines, _) => memchr::memchr3(self.opener, b'\n', b'\r', rest),
            (Documents::Sequence, Stage::AfterDocument) => {
                memchr::memchr3(self.opener, RECORD_SEPARATOR, b'\n', rest)
            }
            (Documents::Sequence, _) => memchr::memchr2(self.opener, RECORD_SEPARATOR, rest),
            _ => memchr::memchr(self.opener, rest),
        };
        window.pos() + len.unwrap_or(rest.len())
    }

    /// Moves to the [`Self::end`]. Byte-order marks are no text, and take no column.
    pub(super) fn pass(&mut self, window: &mut Window, end: usize) {
        while window.pos() < end {
            let rest = &window.text()[window.pos()..end];
            let mark = rest.find(BYTE_ORDER_MARK);
            let text = &rest.as_bytes()[..mark.unwrap_or(rest.len())];
            if whitespace_end(text, 0) < text.len() {
                self.seen = self.seen.max(Seen::Text);
            }
            window.move_to(window.pos() + text.len());
            if mark.is_some() {
                window.pass_invisible(BYTE_ORDER_MARK.len());
            }
        }
        if window.allowed().get(end) == Some(&self.opener) {
            self.seen = Seen::Document;
        }
    }
}

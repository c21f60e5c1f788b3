//! Checks the rules of the [`Grammar`], in a debug build.

use super::{Grammar, Stage};
use crate::window::Window;

impl Grammar {
    pub(crate) fn assert_invariants(&self, window: &Window) {
        let stage = self.framing.stage;
        if window.shows_unread_text() {
            assert!(self.error.is_none(), "shortcuts could pass an error that is held");
            assert!(self.skip.is_none(), "shortcuts could take what a skip is to pass");
            assert!(!self.token.is_open(), "shortcuts could start inside a token");
            assert!(stage != Stage::InBareScalar, "shortcuts could take a bare scalar unchecked");
        }
        if self.is_in_value() {
            let is_in_document = matches!(stage, Stage::InDocument | Stage::InBareScalar);
            assert!(is_in_document, "a value outside any document");
        }
        if let Some(skip) = &self.skip {
            assert!(skip.depth <= self.stack.depth(), "a skip that has left its container");
        }
        self.stack.assert_invariants(window);
    }
}

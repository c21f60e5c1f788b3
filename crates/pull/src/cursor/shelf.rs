//! Keeps the text that an item borrows from, out of the cursor's way.
//!
//! The cursor moves on while an item is read, so text that it owns cannot be lent. That is copied, a
//! window at a time. Text that it has borrowed from the caller's chunk is lent as it is.

use alloc::string::String;

use crate::copy::append_text;
use crate::text::trim;
use crate::window::Window;

#[derive(Clone, Debug, Default)]
pub struct Shelf {
    window: WindowCopy,
    /// The last item that had to be captured.
    item: String,
}

#[derive(Clone, Debug, Default)]
struct WindowCopy {
    text: String,
    /// The text offset of its first byte.
    start: u64,
}

/// A shelf during the search for one item. Each part can be lent once.
#[derive(Debug)]
pub struct Lender<'s> {
    window: Option<&'s mut WindowCopy>,
    item: Option<&'s mut String>,
}

impl Shelf {
    #[inline]
    pub fn lender(&mut self) -> Lender<'_> {
        self.item = String::new();
        Lender { window: Some(&mut self.window), item: Some(&mut self.item) }
    }
}

impl<'s> Lender<'s> {
    /// All of the window's text. `None` if that needs the copy, and an earlier attempt has had it.
    #[inline(always)]
    pub(super) fn text_of(&mut self, window: &Window<'s>) -> Option<&'s str> {
        if let Some(text) = window.borrowed() {
            return Some(text);
        }
        let copy = self.window.take()?;
        if copy.start != window.start() || copy.text.len() != window.text().len() {
            copy.renew(window);
        }
        debug_assert!(copy.text == window.text(), "other text at the same offsets");
        Some(&copy.text)
    }

    pub(super) fn keep_item(&mut self, text: String) -> &'s str {
        let item = self.item.take().expect("the search ends with the first item that is captured");
        *item = text;
        item
    }
}

impl WindowCopy {
    #[inline(never)]
    fn renew(&mut self, window: &Window) {
        trim(&mut self.text);
        append_text(&mut self.text, window.text());
        self.start = window.start();
    }
}

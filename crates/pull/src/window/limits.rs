//! How far the document and the item in hand may go on.

/// A text offset that is never reached.
pub(super) const UNLIMITED: u64 = u64::MAX;

/// The item in hand: a selected or captured value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ItemLimit {
    /// The text offset of the first byte past `max_item_len`.
    pub(super) end: u64,
    pub(super) text: ItemText,
}

impl ItemLimit {
    /// Outside any item.
    pub(crate) const NONE: Self = Self { end: UNLIMITED, text: ItemText::Dropped };
}

/// What becomes of an item's text. Each demands more than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ItemText {
    Dropped,
    /// It is copied, so `max_token_len` binds skipped tokens too.
    Captured,
    /// It may be read again, so the window must not be replaced.
    InPlace,
}

//! Items that go to code with a state of its own, rather than to a type.

use jsonrill_pull::__private::Round;
use serde::Deserializer;

use super::Feed;
use crate::de::{NextValue, with_item};
use crate::error::Error;

/// Takes item after item with a state of its own, such as columns that it appends to.
///
/// It is serde's `DeserializeSeed`, but can be undone: an item that crosses a chunk's end, does not
/// fit, or lies in a bad record may have been read in part, or whole, before that is known.
///
/// ```
/// use jsonrill_serde_stream::{ItemSeed, Items, Options};
/// use serde::{Deserialize, Deserializer};
///
/// #[derive(Default)]
/// struct Column {
///     values: Vec<u8>,
///     len_before_item: usize,
/// }
///
/// impl ItemSeed for Column {
///     type Value = ();
///
///     fn deserialize<'de, D: Deserializer<'de>>(&mut self, item: D) -> Result<(), D::Error> {
///         self.len_before_item = self.values.len();
///         self.values.push(u8::deserialize(item)?);
///         Ok(())
///     }
///
///     fn roll_back(&mut self) {
///         self.values.truncate(self.len_before_item);
///     }
/// }
///
/// let mut items = Items::<()>::new("$[*]".parse()?, Options::new());
/// let mut column = Column::default();
/// let mut feed = items.feed(b"[1, 300, 2]");
/// while let Some(row) = feed.next_seed(&mut column) {
///     assert!(row.is_ok() || feed.span() == (4..7));
/// }
/// assert_eq!(column.values, [1, 2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait ItemSeed {
    /// What is handed out for an item.
    type Value;

    /// Reads one item.
    ///
    /// # Errors
    ///
    /// If the item does not fit, and with any error of `item`.
    fn deserialize<'de, D: Deserializer<'de>>(&mut self, item: D) -> Result<Self::Value, D::Error>;

    /// Reads an item that can be read again. Write it if the usual item has a quicker way.
    ///
    /// # Errors
    ///
    /// Whenever it likes. The error is dropped, and [`deserialize`](Self::deserialize) gets the
    /// item. That also gets some items which have had no attempt.
    fn attempt<'de, D: Deserializer<'de>>(&mut self, item: D) -> Result<Self::Value, D::Error> {
        self.deserialize(item)
    }

    /// Undoes the last call of either. It comes once for each call whose value is not handed out,
    /// before the next and before [`Feed::next_seed`] returns.
    fn roll_back(&mut self);
}

impl<T> Feed<'_, T> {
    /// As `next`, but has `seed` take the item in place of `T`. [`ItemSeed`] has an example.
    #[inline]
    pub fn next_seed<S: ItemSeed>(&mut self, seed: &mut S) -> Option<Result<S::Value, Error>> {
        let mut has_read = false;
        let read = |value: NextValue<'_, '_, '_, '_>, round| {
            has_read = true;
            match round {
                Round::Attempt => return seed.attempt(value),
                Round::AfterAttempt => seed.roll_back(),
                Round::Only => {}
            }
            seed.deserialize(value)
        };
        let taken = with_item(read, |taker| self.search.next(taker));
        if has_read && !matches!(taken, Some(Ok(_))) {
            seed.roll_back();
        }
        taken
    }
}

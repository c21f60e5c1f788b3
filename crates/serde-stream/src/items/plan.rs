//! Splits of any input, to be read side by side.

use std::fmt;
use std::io::Read;

use jsonrill_pull::__private::Planner;
use jsonrill_pull::{Options, Selector};

use super::Checkpoint;
use crate::error::Error;

/// Cuts any input, a single huge array included, into splits of about `split_len` bytes.
///
/// It makes one skipping pass in constant memory, and yields each split as soon as its end is
/// known. A split is a [`Checkpoint`] with an end: [`Items::resume`](crate::Items::resume) reads it,
/// with the same selector and options, and is done there. Together the splits give each item and
/// each bad record's error once, with true lines and paths.
///
/// ```
/// use jsonrill_serde_stream::{Items, Options, Selector, plan_splits};
///
/// let file = b"[10, 20, 30, 40, 50]";
/// let selector: Selector = "$[*]".parse()?;
/// let mut parts = Vec::new();
/// for split in plan_splits(&file[..], selector.clone(), Options::new(), 8) {
///     let split = split?;
///     let items = Items::<u8>::resume(selector.clone(), Options::new(), &split)?;
///     parts.push(items.read(&file[split.offset() as usize..]).collect::<Result<Vec<_>, _>>()?);
/// }
/// assert_eq!(parts, [&[10, 20][..], &[30, 40], &[50]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A split ends where the first item starts that lies `split_len` bytes or more past its own start.
/// So a huge item, or a long stretch with none, makes a longer one. There is always at least one.
/// UTF-8 JSON Lines needs no plan: see [`Items::split`](crate::Items::split).
///
/// # Errors
///
/// A fatal error comes last, after a split that runs to the end of the input, so the items before
/// it are not lost. If the input is bad, whoever reads that split meets the error too. A reader's
/// `WouldBlock` is not fatal, and loses nothing.
pub fn plan_splits<R: Read>(
    reader: R,
    selector: Selector,
    options: Options,
    split_len: u64,
) -> Splits<R> {
    Splits { planner: Planner::new(selector, &options, split_len), reader }
}

/// The iterator that [`plan_splits`] returns.
#[must_use = "an iterator reads nothing until it is iterated"]
pub struct Splits<R> {
    planner: Planner,
    reader: R,
}

impl<R: Read> Iterator for Splits<R> {
    type Item = Result<Checkpoint, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.planner.next_from(&mut self.reader)?.map(Checkpoint).map_err(Error))
    }
}

impl<R> fmt::Debug for Splits<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Splits").finish_non_exhaustive()
    }
}

//! Reads the value as an item, whose text is kept until it is whole.

use jsonrill_pull::__private::{ChunkCursor, Delivery, fatal};
use jsonrill_pull::{Options, Step};
use serde::de::DeserializeOwned;

use super::{Whole, panicked};
use crate::de::As;
use crate::error::Result;

pub(super) struct Buffering {
    /// Taken during a feed, so it is missing after a panic.
    cursor: Option<Box<ChunkCursor<'static>>>,
}

impl Buffering {
    pub(super) fn new(options: &Options) -> Self {
        Self { cursor: Some(Box::new(ChunkCursor::new(options))) }
    }

    /// Takes all of a chunk. What follows the value stays in the cursor. `None` asks for more.
    #[inline(never)]
    pub(super) fn advance<T: DeserializeOwned>(
        &mut self,
        input: &mut Delivery<'_>,
    ) -> Option<Result<Whole<T>>> {
        let Some(mut cursor) = self.cursor.take() else { return Some(Err(panicked())) };
        if input.is_last {
            cursor.close();
        }
        let step = As::next(&mut cursor.feed(std::mem::take(&mut input.chunk)));
        match step.map(Step::ready) {
            Ok(Some(value)) => Some(Ok(Whole { value, rest: cursor })),
            Ok(None) => {
                self.cursor = Some(cursor);
                None
            }
            Err(error) => Some(Err(fatal(error.0).into())),
        }
    }
}

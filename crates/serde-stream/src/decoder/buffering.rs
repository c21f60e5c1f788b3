//! Reads the value as an item, whose text is kept until it is whole.

use jsonrill_pull::__private::{ChunkCursor, Delivery, fatal};
use jsonrill_pull::{Options, Step};
use serde::de::DeserializeOwned;

use super::{Whole, panicked};
use crate::de::As;
use crate::error::Error;

pub(super) struct Buffering<T> {
    /// Taken during a feed, so it is missing after a panic.
    cursor: Option<Box<ChunkCursor<'static>>>,
    reader: As<T>,
}

impl<T: DeserializeOwned> Buffering<T> {
    pub(super) fn new(options: &Options) -> Self {
        Self { cursor: Some(Box::new(ChunkCursor::new(options))), reader: As::new() }
    }

    /// Takes all of a chunk. What follows the value stays in the cursor. `None` asks for more.
    #[inline(never)]
    pub(super) fn advance(&mut self, input: &mut Delivery<'_>) -> Option<Result<Whole<T>, Error>> {
        let Some(mut cursor) = self.cursor.take() else { return Some(Err(panicked())) };
        if input.is_last {
            cursor.close();
        }
        let step = cursor.feed(std::mem::take(&mut input.chunk)).next_item(&mut self.reader);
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

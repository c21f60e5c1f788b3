//! Cuts the input into splits, each of which starts at a match, in one skipping pass.

use alloc::vec::Vec;
use std::io::Read;

use crate::checkpoint::Saved;
use crate::cursor::{ChunkCursor, Halt, Held, Records, Seeking};
use crate::error::{Error, ErrorKind};
use crate::options::Options;
use crate::select::{Matcher, Selector};

#[derive(Debug)]
pub struct Planner {
    cursor: ChunkCursor<'static>,
    plan: Plan,
    block: Vec<u8>,
}

#[derive(Debug)]
struct Plan {
    selector: Selector,
    matcher: Matcher,
    split_len: u64,
    /// The start of the split in hand. `None` once the last has been handed out.
    start: Option<Saved>,
    is_in_match: bool,
    /// Comes after the split that it lies in.
    fatal_error: Option<Error>,
}

impl Planner {
    pub fn new(selector: Selector, options: &Options, split_len: u64) -> Self {
        let (cursor, matcher) = (ChunkCursor::new(options), Matcher::from(selector.clone()));
        let start = Some(Saved::of(&cursor, &selector, &matcher));
        let split_len = split_len.max(1);
        let plan =
            Plan { selector, matcher, split_len, start, is_in_match: false, fatal_error: None };
        Self { cursor, plan, block: Vec::new() }
    }

    /// The next split, reading for as long as it takes to find its end.
    pub fn next_from(&mut self, reader: &mut impl Read) -> Option<Result<Saved, Error>> {
        let mut split = self.plan.next(&mut self.cursor);
        while split.is_none() && self.plan.start.is_some() {
            split = self.plan.next(&mut self.cursor.feed_from(reader, &mut self.block));
        }
        split
    }
}

impl Plan {
    /// `None` if more input is needed, or the plan is over.
    fn next(&mut self, cursor: &mut ChunkCursor<'_>) -> Option<Result<Saved, Error>> {
        let Some(start) = &self.start else { return self.fatal_error.take().map(Err) };
        let earliest_end = start.offset().saturating_add(self.split_len);
        let next_start = loop {
            match self.find_match_from(earliest_end, cursor) {
                Ok(next_start) => break next_start,
                Err(Halt::Dry) => return None,
                Err(Halt::Failed(Held)) => match cursor.take_error() {
                    error if error.is_fatal() => {
                        self.fatal_error = Some(error);
                        break None;
                    }
                    error if error.kind() == ErrorKind::Io => return Some(Err(error)),
                    // A bad record is reported by whoever reads its split.
                    _ => self.is_in_match = false,
                },
            }
        };
        let end = next_start.as_ref().map_or(u64::MAX, Saved::offset);
        let mut split = core::mem::replace(&mut self.start, next_start)?;
        split.planned_end = Some(end);
        Some(Ok(split))
    }

    /// The place of the first match that starts at `offset` or later. `None` at the input's end.
    fn find_match_from(
        &mut self,
        offset: u64,
        cursor: &mut ChunkCursor<'_>,
    ) -> Result<Option<Saved>, Halt> {
        loop {
            if self.is_in_match {
                cursor.end_value()?;
                self.is_in_match = false;
            }
            if Seeking::new(cursor, &mut self.matcher).next_match()?.is_none() {
                return Ok(None);
            }
            let has_reached = Records(cursor).has_reached(offset);
            let place = has_reached.then(|| Saved::of(cursor, &self.selector, &self.matcher));
            Records(cursor).begin_skipping_item();
            self.is_in_match = true;
            if place.is_some() {
                return Ok(place);
            }
        }
    }
}

//! Where each string or list of a column ends.

use std::ops::Range;

use arrow_array::OffsetSizeTrait;
use arrow_buffer::OffsetBuffer;
use serde::de;

pub(super) struct Ends {
    ends: Vec<usize>,
    /// The most that the column's offsets can address.
    max: usize,
}

impl Ends {
    /// For offsets of the type `O`.
    pub(super) fn new<O: OffsetSizeTrait>() -> Self {
        Self { ends: Vec::new(), max: O::MAX_OFFSET }
    }

    /// Batches are cut long before the limit, so only a huge row fails here.
    #[inline(always)]
    pub(super) fn push<E: de::Error>(&mut self, end: usize) -> Result<(), E> {
        if end > self.max {
            return Err(E::custom("the row is too large for a column with 32-bit offsets"));
        }
        self.ends.push(end);
        Ok(())
    }

    pub(super) fn push_empty(&mut self) {
        self.ends.push(self.last());
    }

    /// Keeps so many, and gives the last.
    pub(super) fn truncate(&mut self, len: usize) -> usize {
        self.ends.truncate(len);
        self.last()
    }

    fn last(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    pub(super) fn byte_len(&self) -> usize {
        size_of_val(&self.ends[..])
    }

    pub(super) fn spans(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        let mut start = 0;
        self.ends.iter().map(move |&end| std::mem::replace(&mut start, end)..end)
    }

    pub(super) fn take_offsets<O: OffsetSizeTrait>(&mut self) -> OffsetBuffer<O> {
        let mut offsets = Vec::with_capacity(self.ends.len() + 1);
        offsets.push(O::usize_as(0));
        offsets.extend(self.ends.drain(..).map(O::usize_as));
        OffsetBuffer::new(offsets.into())
    }
}

#[cfg(test)]
mod tests {
    use serde::de::value::Error;

    use super::*;

    #[test]
    fn an_end_that_the_offsets_cannot_hold_is_refused() {
        let mut ends = Ends::new::<i32>();
        assert!(ends.push::<Error>(i32::MAX as usize).is_ok());
        assert!(ends.push::<Error>(i32::MAX as usize + 1).is_err());
        assert_eq!(ends.take_offsets::<i32>()[..], [0, i32::MAX]);
    }
}

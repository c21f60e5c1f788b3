//! Batches from a `std::io::Read`.

use std::fmt;
use std::io::{self, Read};

use arrow_array::RecordBatch;

use crate::batches::Batches;
use crate::error::Error;

pub(crate) const BLOCK_LEN: usize = 64 << 10;

/// Reads once, but for interruptions. No bytes means the end of the input.
pub(crate) fn read_block<'b>(
    reader: &mut impl Read,
    block: &'b mut [u8],
) -> Result<&'b [u8], Error> {
    loop {
        match reader.read(block) {
            Ok(len) => return Ok(&block[..len]),
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(jsonrill_serde_stream::Error::from(cause).into()),
        }
    }
}

impl Batches {
    /// Iterates over the batches in a reader. It is read in large blocks, so needs no `BufReader`.
    ///
    /// `Interrupted` is retried. Any other failure ends the read, after the rows before it.
    pub fn read<R: Read>(self, reader: R) -> BatchIter<R> {
        BatchIter { batches: self, reader: Some(reader), block: vec![0; BLOCK_LEN] }
    }
}

/// The iterator that [`Batches::read`] returns.
#[must_use = "an iterator reads nothing until it is iterated"]
pub struct BatchIter<R> {
    batches: Batches,
    /// `None` once it has ended.
    reader: Option<R>,
    block: Vec<u8>,
}

impl<R> BatchIter<R> {
    /// The state so far, for its [`skipped_rows`](Batches::skipped_rows).
    pub fn batches(&self) -> &Batches {
        &self.batches
    }
}

impl<R: Read> Iterator for BatchIter<R> {
    type Item = Result<RecordBatch, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut chunk: &[u8] = &[];
        while let Some(reader) = &mut self.reader {
            if let Some(batch) = self.batches.feed(chunk).next() {
                return Some(batch);
            }
            if self.batches.is_done() {
                break;
            }
            chunk = read_block(reader, &mut self.block).unwrap_or_else(|error| {
                self.batches.fail(error);
                &[]
            });
            if chunk.is_empty() {
                break;
            }
        }
        self.reader = None;
        self.batches.finish().next()
    }
}

impl<R> fmt::Debug for BatchIter<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BatchIter").field("batches", &self.batches).finish_non_exhaustive()
    }
}

//! Input from a `std::io::Read`.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use std::io::{self, Read};

use super::transcode::{BLOCK_LEN, Transcoder};
use super::{Blocks, Delivery, Piece, Supply};
use crate::error::Error;
use crate::options::Settings;

/// Small inputs should not pay for a large block, so it grows as reads fill it.
const FIRST_BLOCK_LEN: usize = 4 << 10;

impl<R: Read> Blocks for R {
    fn next_block<'b>(&mut self, block: &'b mut Vec<u8>) -> Result<&'b [u8], Error> {
        block.resize(BLOCK_LEN, 0);
        loop {
            match self.read(block) {
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                len => return Ok(&block[..len?]),
            }
        }
    }
}

/// A [`Source`](crate::Source) that reads in blocks, so that no `BufReader` is needed.
pub struct IoSource<R> {
    pub(crate) reader: R,
    transcoder: Transcoder,
    block: Vec<u8>,
    /// The offset in the input of the block's first byte.
    block_offset: u64,
    used: usize,
    filled: usize,
    is_at_end: bool,
}

impl<R> IoSource<R> {
    pub(crate) fn new(reader: R, settings: &Settings) -> Self {
        let (transcoder, block) = (Transcoder::new(settings), Vec::new());
        Self { reader, transcoder, block, block_offset: 0, used: 0, filled: 0, is_at_end: false }
    }
}

impl<R: Read> IoSource<R> {
    /// A reader of the input from `offset` on, which lies in the last block read.
    pub(crate) fn into_rest(mut self, offset: u64) -> io::Chain<io::Cursor<Vec<u8>>, R> {
        self.block.truncate(self.filled);
        let parsed = offset.saturating_sub(self.block_offset).min(self.filled as u64);
        self.block.drain(..parsed as usize);
        io::Cursor::new(self.block).chain(self.reader)
    }

    fn read_block(&mut self) -> io::Result<()> {
        if self.filled == self.block.len() {
            self.block.resize((4 * self.filled).clamp(FIRST_BLOCK_LEN, BLOCK_LEN), 0);
        }
        self.block.copy_within(self.used..self.filled, 0);
        self.block_offset += self.used as u64;
        self.filled -= self.used;
        self.used = 0;
        match self.reader.read(&mut self.block[self.filled..]) {
            Ok(0) => self.is_at_end = true,
            Ok(len) => self.filled += len,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

impl<'a, R: Read> Supply<'a> for IoSource<R> {
    fn next_piece(&mut self, spare: &mut String) -> Result<Piece<'a>, Error> {
        loop {
            let mut rest =
                Delivery { chunk: &self.block[self.used..self.filled], is_last: self.is_at_end };
            let piece = self.transcoder.next(&mut rest, BLOCK_LEN, spare).into_owned(spare);
            self.used = self.filled - rest.chunk.len();
            if !matches!(piece, Piece::Dry) {
                return Ok(piece);
            }
            self.read_block()?;
        }
    }
}

impl<R> fmt::Debug for IoSource<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IoSource").finish_non_exhaustive()
    }
}

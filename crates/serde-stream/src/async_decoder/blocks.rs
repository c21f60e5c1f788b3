//! Text in blocks, which can grow at one end and be read at the other with no further copy.

use std::collections::VecDeque;

use jsonrill_pull::__private::append_bytes;

pub(super) const BLOCK_LEN: usize = 64 << 10;

const MAX_SPARE_COUNT: usize = 32;

#[derive(Default)]
pub(super) struct Blocks {
    /// All but the last are full.
    filled: VecDeque<Vec<u8>>,
    /// Those that have been read. Fresh ones would cost page faults.
    spare: Vec<Vec<u8>>,
    len: usize,
}

impl Blocks {
    /// In bytes.
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.filled.iter().map(Vec::as_slice)
    }

    pub(super) fn push(&mut self, mut bytes: &[u8]) {
        self.len += bytes.len();
        while !bytes.is_empty() {
            let has_room = self.filled.back().is_some_and(|last| last.len() < BLOCK_LEN);
            let block = if has_room { self.filled.pop_back() } else { self.spare.pop() };
            let mut block = block.unwrap_or_default();
            let (part, rest) = bytes.split_at(bytes.len().min(BLOCK_LEN - block.len()));
            // A small message takes only what it needs, and a block never more than it can use.
            block.reserve_exact((block.len() + part.len()).next_power_of_two() - block.len());
            append_bytes(&mut block, part);
            self.filled.push_back(block);
            bytes = rest;
        }
    }

    /// Puts the first block in place of one that has been read. With none left, that is empty.
    pub(super) fn replace(&mut self, read: &mut Vec<u8>) {
        read.clear();
        if let Some(next) = self.filled.pop_front() {
            self.len -= next.len();
            let read = std::mem::replace(read, next);
            self.spare.extend(
                (read.capacity() > 0 && self.spare.len() < MAX_SPARE_COUNT).then_some(read),
            );
        }
    }

    /// Gives back the memory that a burst of input took.
    pub(super) fn trim(&mut self) {
        self.spare.truncate(1);
    }
}

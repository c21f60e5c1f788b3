//! What the programs share: the board, and a long reply to read.

#![no_std]

extern crate alloc;

pub mod board;
pub mod reply;

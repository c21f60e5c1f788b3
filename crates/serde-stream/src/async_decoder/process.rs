//! What all the decoders of one process share.
//!
//! `fork` copies statics, but no threads. So a child that used its parent's state would hand work
//! to threads that it does not have. It starts afresh, with locks of its own.

use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;

use super::threads::Idle;

/// The first process to use a thread. Any children that have led to this one hang from it.
static FIRST: OnceLock<Box<Process>> = OnceLock::new();

pub(super) struct Process {
    id: u32,
    pub(super) idle: Idle,
    /// How many threads are decoding.
    pub(super) busy_count: AtomicUsize,
    /// Is set only in a child's copy of the memory.
    child: OnceLock<Box<Process>>,
}

impl Process {
    pub(super) fn current() -> &'static Self {
        let mut process = FIRST.get_or_init(Self::new);
        while !process.is_current() {
            process = process.child.get_or_init(Self::new);
        }
        process
    }

    fn new() -> Box<Self> {
        let (idle, busy_count) = (Idle::new(), AtomicUsize::new(0));
        Box::new(Self { id: current_id(), idle, busy_count, child: OnceLock::new() })
    }

    /// An ancestor that has ended may have had the same id, so that alone does not tell.
    pub(super) fn is_current(&self) -> bool {
        self.child.get().is_none() && self.id == current_id()
    }
}

/// Only Unix can fork, and on WebAssembly asking for the id would panic.
fn current_id() -> u32 {
    if cfg!(unix) { std::process::id() } else { 0 }
}

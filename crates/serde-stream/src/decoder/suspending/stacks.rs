//! Stacks for coroutines. Their number is capped, and each thread keeps a few for reuse.

use std::cell::RefCell;
use std::io;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use corosensei::stack::DefaultStack;

use crate::de::stack_len;

/// Each stack takes two memory mappings, of the 65,530 that Linux allows a process by default.
/// With 32 bits, address space runs out sooner.
const MAX_STACKS: usize = if usize::BITS < 64 { 128 } else { 8192 };

const MAX_IDLE_STACKS: usize = 4;

/// Larger stacks may hold many touched pages, so they are not kept.
const MAX_IDLE_STACK_LEN: usize = 32 << 20;

/// In the whole process, the idle ones included.
static STACK_COUNT: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// Mapping a stack costs as much as decoding several kilobytes, so a few are kept.
    static IDLE_STACKS: RefCell<Vec<CallStack>> = const { RefCell::new(Vec::new()) };
}

pub(super) struct CallStack {
    pub(super) memory: DefaultStack,
    pub(super) lease: Lease,
}

/// Counts one stack against the cap, until it is dropped.
pub(super) struct Lease {
    stack_len: usize,
}

impl Lease {
    fn new(stack_len: usize) -> io::Result<Self> {
        STACK_COUNT
            .fetch_update(Relaxed, Relaxed, |count| (count < MAX_STACKS).then_some(count + 1))
            .map(|_| Self { stack_len })
            .map_err(|count| io::Error::other(format!("all {count} stacks are in use")))
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        STACK_COUNT.fetch_sub(1, Relaxed);
    }
}

pub(super) fn take(max_depth: usize) -> io::Result<CallStack> {
    let len = stack_len(max_depth);
    let idle = IDLE_STACKS.try_with(|stacks| {
        let mut stacks = stacks.borrow_mut();
        let index = stacks.iter().position(|stack| stack.lease.stack_len == len);
        if index.is_none() && STACK_COUNT.load(Relaxed) >= MAX_STACKS {
            stacks.clear();
        }
        index.map(|index| stacks.swap_remove(index))
    });
    match idle {
        Ok(Some(stack)) => Ok(stack),
        // corosensei panics on a size that overflows when it is rounded up.
        _ if isize::try_from(len).is_err() => Err(io::ErrorKind::OutOfMemory.into()),
        _ => Ok(CallStack { lease: Lease::new(len)?, memory: DefaultStack::new(len)? }),
    }
}

pub(super) fn give_back(stack: CallStack) {
    // If the thread is ending, the stack is simply unmapped.
    let _ = IDLE_STACKS.try_with(|stacks| {
        let mut stacks = stacks.borrow_mut();
        if stack.lease.stack_len <= MAX_IDLE_STACK_LEN {
            stacks.insert(0, stack);
            stacks.truncate(MAX_IDLE_STACKS);
        }
    });
}

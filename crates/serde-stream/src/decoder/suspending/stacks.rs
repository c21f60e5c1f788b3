//! Stacks for coroutines, a few of which each thread keeps for reuse.

use std::cell::RefCell;
use std::io;

use corosensei::stack::DefaultStack;

struct Idle {
    memory: DefaultStack,
    max_depth: usize,
}

thread_local! {
    /// Mapping a stack costs as much as decoding several kilobytes, so a few are kept.
    static IDLE_STACKS: RefCell<Vec<Idle>> = const { RefCell::new(Vec::new()) };
}

const MAX_IDLE_STACKS: usize = 4;

/// Larger stacks may hold many touched pages, so they are not kept.
const MAX_IDLE_STACK_LEN: usize = 32 << 20;

fn stack_len(max_depth: usize) -> usize {
    const BASE_LEN: usize = 1 << 20;
    const LEN_PER_LEVEL: usize = 16 << 10;
    max_depth.saturating_mul(LEN_PER_LEVEL).saturating_add(BASE_LEN)
}

pub(super) fn take(max_depth: usize) -> io::Result<DefaultStack> {
    let len = stack_len(max_depth);
    let idle = IDLE_STACKS.try_with(|stacks| {
        let mut stacks = stacks.borrow_mut();
        stacks
            .iter()
            .position(|stack| stack.max_depth == max_depth)
            .map(|index| stacks.swap_remove(index))
    });
    match idle {
        Ok(Some(stack)) => Ok(stack.memory),
        // corosensei panics on a size that overflows when it is rounded up.
        _ if isize::try_from(len).is_err() => Err(io::ErrorKind::OutOfMemory.into()),
        _ => DefaultStack::new(len),
    }
}

pub(super) fn give_back(memory: DefaultStack, max_depth: usize) {
    // If the thread is ending, the stack is simply unmapped.
    let _ = IDLE_STACKS.try_with(|stacks| {
        let mut stacks = stacks.borrow_mut();
        if stack_len(max_depth) <= MAX_IDLE_STACK_LEN {
            stacks.insert(0, Idle { memory, max_depth });
            stacks.truncate(MAX_IDLE_STACKS);
        }
    });
}

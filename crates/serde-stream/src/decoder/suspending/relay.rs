//! A coroutine that is lent the caller's input for as long as each turn lasts.
//!
//! This is the crate's only `unsafe`. The safe way, to pass the window out to be filled and back
//! in, was a large part of what a packet-sized feed cost.

use std::ptr::NonNull;

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};
use jsonrill_pull::__private::{Delivery, Feeds};

/// Points at the input of the current turn, whose lifetime is erased. `None` asks the work to stop.
type Loan = Option<NonNull<Delivery<'static>>>;

/// The caller's side.
pub(super) struct Relay<R>(Coroutine<Loan, (), R, DefaultStack>);

impl<R: 'static> Relay<R> {
    pub(super) fn new(stack: DefaultStack, work: impl FnOnce(Inbox<'_>) -> R + 'static) -> Self {
        Self(Coroutine::with_stack(stack, |yielder, loan| work(Inbox { yielder, loan })))
    }

    /// Runs the work until it waits or returns. It must not be over.
    #[inline(always)]
    pub(super) fn lend(&mut self, input: &mut Delivery<'_>) -> Option<R> {
        match self.0.resume(Some(NonNull::from(input).cast())) {
            CoroutineResult::Yield(()) => None,
            CoroutineResult::Return(result) => Some(result),
        }
    }
}

impl<R> Relay<R> {
    /// Whether the work has returned or panicked.
    #[inline(always)]
    pub(super) fn is_over(&self) -> bool {
        self.0.done()
    }

    /// Lets the work return. Just dropping it would unwind, which aborts under `panic = "abort"`.
    pub(super) fn into_stack(mut self) -> DefaultStack {
        while !self.is_over() {
            self.0.resume(None);
        }
        self.0.into_stack()
    }
}

/// The coroutine's side.
pub(super) struct Inbox<'y> {
    yielder: &'y Yielder<Loan, ()>,
    loan: Loan,
}

impl Feeds for Inbox<'_> {
    #[inline(always)]
    fn read<T>(&mut self, read: impl FnOnce(&mut Delivery<'_>) -> T) -> Option<T> {
        // SAFETY: `Relay::lend` holds the unique borrow behind the pointer until the coroutine
        // waits or ends. `wait` forgets the pointer first, and cannot be called while `self` is
        // borrowed here. `read` must accept any lifetime, so it can neither keep a reference nor
        // store a shorter one.
        Some(read(unsafe { self.loan?.as_mut() }))
    }

    #[inline(always)]
    fn wait(&mut self) {
        self.loan = None;
        self.loan = self.yielder.suspend(());
    }
}

//! A thread that decodes one value. Their number is capped.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Context, Poll};
use std::thread;

use jsonrill_pull::__private::settings;
use jsonrill_pull::{ErrorKind, Options};
use serde::de::DeserializeOwned;

use super::blocks::Blocks;
use super::inbox::{Decoded, Ending, Inbox};
use super::process::Process;
use super::queue::{Need, Queue};
use super::threads::{self, Afterwards};
use crate::error::{Error, Result};

/// With 32 bits, address space for the stacks runs out sooner.
const MAX_WAITING_THREADS: usize = if usize::BITS < 64 { 32 } else { 256 };

/// How much of its text a thread is started with.
#[derive(Clone, Copy)]
pub(super) enum Text {
    /// It may have to wait for the rest, for as long as the sender likes.
    Start,
    /// It will end soon, so uploads that stall cannot keep it from starting.
    Whole,
}

/// The task's handle. Dropping it ends the thread.
pub(super) struct Worker<T>(Arc<Shared<T>>);

struct Shared<T> {
    process: &'static Process,
    queue: Queue,
    outcome: Mutex<Option<thread::Result<Result<Decoded<T>>>>>,
}

/// Counts one thread against the cap, until it is dropped.
struct Lease(&'static Process);

impl Lease {
    fn new(process: &'static Process, text: Text) -> Option<Self> {
        let cap = match text {
            Text::Start => MAX_WAITING_THREADS,
            Text::Whole => MAX_WAITING_THREADS + MAX_WAITING_THREADS / 4,
        };
        let counted = process
            .busy_count
            .fetch_update(Relaxed, Relaxed, |count| (count < cap).then_some(count + 1));
        counted.ok().map(|_| Self(process))
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.0.busy_count.fetch_sub(1, Relaxed);
    }
}

impl<T: DeserializeOwned + Send + 'static> Worker<T> {
    /// Takes the bytes, unless no thread is to be had.
    pub(super) fn start(bytes: &mut Blocks, text: Text, options: &Options) -> Option<Self> {
        let max_depth = settings(options).max_depth;
        let process = Process::current();
        let lease = Lease::new(process, text)?;
        let shared =
            Arc::new(Shared { process, queue: Queue::default(), outcome: Mutex::new(None) });
        shared.queue.exchange(bytes);
        let (theirs, options) = (Arc::clone(&shared), options.clone());
        let work = move || {
            let decode = || Inbox::of_queue(&theirs.queue).decode(&options);
            let outcome = catch_unwind(AssertUnwindSafe(decode));
            let is_decoded = matches!(outcome, Ok(Ok(_)));
            *theirs.outcome.lock().unwrap_or_else(PoisonError::into_inner) = Some(outcome);
            drop(lease);
            theirs.queue.end_thread();
            if is_decoded { Afterwards::Wait } else { Afterwards::End }
        };
        if !threads::start(&process.idle, max_depth, Box::new(work)) {
            shared.queue.exchange(bytes);
            return None;
        }
        Some(Self(shared))
    }

    pub(super) fn push(&self, block: &[u8]) {
        self.0.queue.push(block);
    }

    pub(super) fn end(&self, ending: Ending) {
        self.0.queue.end(ending);
    }

    /// Ready once the need is met, or with the outcome if the thread has ended.
    pub(super) fn poll(
        &self,
        context: &mut Context<'_>,
        need: Need,
    ) -> Poll<Option<Result<Decoded<T>>>> {
        if self.0.queue.poll(context, need).is_pending() {
            if self.0.process.is_current() {
                return Poll::Pending;
            }
            let message = "the process has forked, and this decoder's thread is in the parent";
            return Poll::Ready(Some(Err(Error::new(ErrorKind::Usage, message))));
        }
        let outcome = self.0.outcome.lock().unwrap_or_else(PoisonError::into_inner).take();
        Poll::Ready(outcome.map(|outcome| outcome.unwrap_or_else(|panic| resume_unwind(panic))))
    }
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        // In a forked child there is no thread to end, and it may have left the queue locked.
        if self.0.process.is_current() {
            self.0.queue.abandon();
        }
    }
}

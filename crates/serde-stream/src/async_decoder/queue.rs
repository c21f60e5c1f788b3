//! Carries text from a task to its thread. The task fills one buffer while the thread reads another.

use std::mem;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};

use super::inbox::Ending;
use super::worker::Need;

/// The task waits once its buffer holds this much.
pub(super) const BATCH_LEN: usize = 256 << 10;

#[derive(Default)]
pub(super) struct Queue {
    state: Mutex<State>,
    has_news: Condvar,
}

#[derive(Default)]
struct State {
    text: Vec<u8>,
    ending: Option<Ending>,
    is_abandoned: bool,
    thread: Thread,
    /// Is woken when the thread takes the text, runs out of it, or ends.
    task: Option<Waker>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Thread {
    #[default]
    Reading,
    Waiting,
    Ended,
}

/// The task's side.
impl Queue {
    /// Exchanges the queued text for `text`, with no copy.
    pub(super) fn exchange(&self, text: &mut Vec<u8>) {
        mem::swap(&mut self.lock().text, text);
    }

    pub(super) fn push(&self, block: &[u8]) {
        self.tell(|state| state.text.extend_from_slice(block));
    }

    pub(super) fn end(&self, ending: Ending) {
        self.tell(|state| _ = state.ending.get_or_insert(ending));
    }

    pub(super) fn abandon(&self) {
        self.tell(|state| {
            (state.text, state.ending, state.is_abandoned) =
                (Vec::new(), Some(Ending::dropped()), true);
        });
    }

    /// Ready once the need is met or the thread has ended.
    pub(super) fn poll(&self, context: &mut Context<'_>, need: Need) -> Poll<()> {
        let mut state = self.lock();
        let is_met = match need {
            Need::Room => state.text.len() < BATCH_LEN,
            Need::AllRead => state.thread == Thread::Waiting,
            Need::Outcome => false,
        };
        if is_met || state.thread == Thread::Ended {
            return Poll::Ready(());
        }
        state.task = Some(context.waker().clone());
        Poll::Pending
    }

    fn tell(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.lock();
        change(&mut state);
        if state.thread == Thread::Waiting {
            state.thread = Thread::Reading;
            drop(state);
            self.has_news.notify_one();
        }
    }

    /// No code that can leave the state half changed runs under the lock.
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The thread's side.
impl Queue {
    /// Waits for more text, and puts it in `buffer`. If there will be none, answers why.
    pub(super) fn swap(&self, buffer: &mut Vec<u8>) -> Option<Ending> {
        buffer.clear();
        buffer.shrink_to(2 * BATCH_LEN);
        let mut state = self.lock();
        if state.text.is_empty() && state.ending.is_none() {
            state.thread = Thread::Waiting;
            wake_task(state);
            let woken =
                self.has_news.wait_while(self.lock(), |state| state.thread == Thread::Waiting);
            state = woken.unwrap_or_else(PoisonError::into_inner);
        }
        mem::swap(&mut state.text, buffer);
        let ending = state.ending.clone().filter(|_| buffer.is_empty());
        wake_task(state);
        ending
    }

    pub(super) fn is_abandoned(&self) -> bool {
        self.lock().is_abandoned
    }

    pub(super) fn end_thread(&self) {
        let mut state = self.lock();
        (state.thread, state.text) = (Thread::Ended, Vec::new());
        wake_task(state);
    }
}

/// Unlocks first, since a waker may run any code.
fn wake_task(mut state: MutexGuard<'_, State>) {
    let task = state.task.take();
    drop(state);
    task.into_iter().for_each(Waker::wake);
}

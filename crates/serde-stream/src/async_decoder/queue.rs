//! Carries text from a task to its thread.
//!
//! Waking the other side can cost as much as decoding a block. So the queue is long, and the task
//! is woken only once what it waits for is there.

use std::mem;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};

use super::blocks::Blocks;
use super::inbox::Ending;

/// The task waits once the queue holds this much, and until it is down to the second length.
const FULL_LEN: usize = 2 << 20;
const LOW_LEN: usize = FULL_LEN / 4;

/// What a task waits for. The thread's end always ends the wait.
#[derive(Clone, Copy)]
pub(super) enum Need {
    Room,
    AllRead,
    Outcome,
}

#[derive(Default)]
pub(super) struct Queue {
    state: Mutex<State>,
    has_news: Condvar,
}

#[derive(Default)]
struct State {
    text: Blocks,
    ending: Option<Ending>,
    thread: Thread,
    task: Option<WaitingTask>,
}

struct WaitingTask {
    waker: Waker,
    need: Need,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Thread {
    #[default]
    Reading,
    Waiting,
    Ended,
}

impl State {
    /// There is room if the queue holds less than `max_len`.
    fn meets(&self, need: Need, max_len: usize) -> bool {
        match need {
            _ if self.thread == Thread::Ended => true,
            Need::Room => self.text.len() < max_len,
            Need::AllRead => self.thread == Thread::Waiting,
            Need::Outcome => false,
        }
    }
}

/// The task's side.
impl Queue {
    pub(super) fn exchange(&self, text: &mut Blocks) {
        mem::swap(&mut self.lock().text, text);
    }

    pub(super) fn push(&self, bytes: &[u8]) {
        self.tell(|state| state.text.push(bytes));
    }

    pub(super) fn end(&self, ending: Ending) {
        self.tell(|state| _ = state.ending.get_or_insert(ending));
    }

    /// Has the thread stop after the block in hand.
    pub(super) fn abandon(&self) {
        self.tell(|state| {
            (state.text, state.ending) = (Blocks::default(), Some(Ending::dropped()))
        });
    }

    pub(super) fn poll(&self, context: &mut Context<'_>, need: Need) -> Poll<()> {
        let mut state = self.lock();
        if state.meets(need, FULL_LEN) {
            return Poll::Ready(());
        }
        state.task = Some(WaitingTask { waker: context.waker().clone(), need });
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
    /// Waits for a block to put in place of one that has been read. If none will come, answers why.
    pub(super) fn next(&self, block: &mut Vec<u8>) -> Option<Ending> {
        let mut state = self.lock();
        if state.text.len() == 0 && state.ending.is_none() {
            state.thread = Thread::Waiting;
            state.text.trim();
            wake_task(state);
            let is_waiting = |state: &mut State| state.thread == Thread::Waiting;
            let woken = self.has_news.wait_while(self.lock(), is_waiting);
            state = woken.unwrap_or_else(PoisonError::into_inner);
        }
        state.text.replace(block);
        let ending = state.ending.clone().filter(|_| block.is_empty());
        wake_task(state);
        ending
    }

    pub(super) fn end_thread(&self) {
        let mut state = self.lock();
        state.thread = Thread::Ended;
        wake_task(state);
    }
}

/// Wakes a task whose need is met. Unlocks first, since a waker may run any code.
fn wake_task(mut state: MutexGuard<'_, State>) {
    let is_met = state.task.as_ref().is_some_and(|task| state.meets(task.need, LOW_LEN));
    let task = state.task.take_if(|_| is_met);
    drop(state);
    task.into_iter().for_each(|task| task.waker.wake());
}

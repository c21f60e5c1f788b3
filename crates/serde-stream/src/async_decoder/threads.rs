//! Runs each job on a thread that does nothing else meanwhile.
//!
//! Starting a thread costs as much as decoding 100 KB. So a few wait a moment for another job.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use jsonrill_pull::__private::settings;
use jsonrill_pull::Options;

use crate::de::stack_len;

const MAX_IDLE_COUNT: usize = 4;
const MAX_IDLE_TIME: Duration = Duration::from_millis(250);

type Job = Box<dyn FnOnce() -> Afterwards + Send>;

/// What a job's thread does next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Afterwards {
    Wait,
    End,
}

/// Answers `false` if no thread is to be had.
pub(super) fn start(idle: &'static Idle, max_depth: usize, mut job: Job) -> bool {
    // Only threads with the usual stack are shared, so a lower limit gets that too.
    let usual_depth = settings(&Options::new()).max_depth;
    let is_usual = max_depth <= usual_depth;
    if is_usual {
        let Err(refused) = idle.hand_over(job) else { return true };
        job = refused;
    }
    let work = move || {
        while job() == Afterwards::Wait && is_usual {
            let Some(next) = idle.wait(MAX_IDLE_TIME) else { return };
            job = next;
        }
    };
    // The standard library may panic on a size that overflows when it is rounded up.
    let stack_len = stack_len(max_depth.max(usual_depth)).min(isize::MAX as usize);
    thread::Builder::new().name("jsonrill".into()).stack_size(stack_len).spawn(work).is_ok()
}

/// The threads that wait for a job.
pub(super) struct Idle {
    state: Mutex<State>,
    has_job: Condvar,
}

struct State {
    thread_count: usize,
    /// There is a thread for each, so none waits for another to end.
    jobs: Vec<Job>,
}

impl Idle {
    pub(super) fn new() -> Self {
        let state = Mutex::new(State { thread_count: 0, jobs: Vec::new() });
        Self { state, has_job: Condvar::new() }
    }

    /// Gives the job back if no thread waits.
    fn hand_over(&self, job: Job) -> Result<(), Job> {
        let mut state = self.lock();
        if state.jobs.len() == state.thread_count {
            return Err(job);
        }
        state.jobs.push(job);
        drop(state);
        self.has_job.notify_one();
        Ok(())
    }

    fn wait(&self, time: Duration) -> Option<Job> {
        let mut state = Some(self.lock()).filter(|state| state.thread_count < MAX_IDLE_COUNT)?;
        state.thread_count += 1;
        let woken = self.has_job.wait_timeout_while(state, time, |state| state.jobs.is_empty());
        let (mut state, _) = woken.unwrap_or_else(PoisonError::into_inner);
        state.thread_count -= 1;
        state.jobs.pop()
    }

    /// No code that can leave the state half changed runs under the lock.
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn job() -> Job {
        Box::new(|| Afterwards::End)
    }

    #[test]
    fn each_thread_that_waits_takes_one_job_and_only_a_few_wait() {
        let idle = Idle::new();
        assert!(idle.wait(Duration::ZERO).is_none());
        assert!(idle.hand_over(job()).is_err());
        thread::scope(|scope| {
            let wait = || idle.wait(Duration::from_secs(3600)).is_some();
            let threads: Vec<_> = (0..MAX_IDLE_COUNT).map(|_| scope.spawn(wait)).collect();
            while idle.lock().thread_count < MAX_IDLE_COUNT {
                thread::yield_now();
            }
            assert!(!wait());
            assert!((0..MAX_IDLE_COUNT).all(|_| idle.hand_over(job()).is_ok()));
            assert!(idle.hand_over(job()).is_err());
            assert!(threads.into_iter().all(|thread| thread.join().unwrap()));
        });
    }
}

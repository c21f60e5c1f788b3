//! A value that tells a test what becomes of it, and of the thread that decodes it.

use std::cell::RefCell;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};

use serde::Deserialize;

use crate::server::PATIENCE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Decoded,
    Dropped,
    ThreadEnded,
}

/// A probe is written as its watcher's index here.
static WATCHERS: Mutex<Vec<Sender<Event>>> = Mutex::new(Vec::new());

pub struct Watcher {
    pub index: usize,
    events: Receiver<Event>,
}

impl Watcher {
    pub fn new() -> Self {
        let (sender, events) = channel();
        let mut watchers = WATCHERS.lock().unwrap();
        watchers.push(sender);
        Self { index: watchers.len() - 1, events }
    }

    #[track_caller]
    pub fn expect(&self, event: Event) {
        assert_eq!(self.events.recv_timeout(PATIENCE), Ok(event));
    }
}

#[derive(Deserialize)]
#[serde(from = "usize")]
pub struct Probe {
    _farewell: Farewell,
}

impl From<usize> for Probe {
    fn from(index: usize) -> Self {
        thread_local!(static AT_END: RefCell<Vec<Farewell>> = RefCell::default());
        let watcher = WATCHERS.lock().unwrap()[index].clone();
        _ = watcher.send(Event::Decoded);
        AT_END.with_borrow_mut(|all| all.push(Farewell(watcher.clone(), Event::ThreadEnded)));
        Self { _farewell: Farewell(watcher, Event::Dropped) }
    }
}

/// Sends its event when it is dropped.
struct Farewell(Sender<Event>, Event);

impl Drop for Farewell {
    fn drop(&mut self) {
        _ = self.0.send(self.1);
    }
}

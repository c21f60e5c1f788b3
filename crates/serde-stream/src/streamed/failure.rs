//! Carries a sink's `io::Error` past serde, whose errors can be made only of words.
//!
//! Words are not enough even to tell that a sink has failed: an untagged enum drops the error of
//! each variant that it tries. So the sink leaves its error with the thread, and a [`Lookout`]
//! around the decoding picks it up.

use std::cell::Cell;
use std::io;
use std::mem::{self, ManuallyDrop};

use jsonrill_pull::__private::{blame_io, shorten};
use jsonrill_pull::ErrorKind;

use crate::error::{Error, MAX_MESSAGE_CHARS, Result};

thread_local! {
    /// It has no destructor, so that reaching it takes no check. The lookout frees its error.
    static SLOT: Cell<ManuallyDrop<Slot>> = const { Cell::new(ManuallyDrop::new(Slot::Unwatched)) };
}

/// What the innermost lookout has been told.
#[derive(Default)]
pub(crate) enum Slot {
    /// There is none, as under another crate's deserializer.
    #[default]
    Unwatched,
    /// There is none, and serde's error is being made. If that is ours, it takes the cause.
    Offered(io::Error),
    Empty,
    Failed(io::Error),
}

#[inline(always)]
fn exchange(slot: Slot) -> Slot {
    ManuallyDrop::into_inner(SLOT.with(|cell| cell.replace(ManuallyDrop::new(slot))))
}

/// Whether the sink has found fault with the string, rather than failed to take it.
fn is_verdict(cause: &io::Error) -> bool {
    cause.kind() == io::ErrorKind::InvalidData
}

fn message(cause: &io::Error) -> String {
    format!("the string's sink failed: {cause}")
}

/// Tells any lookout of a sink's error, and gives the error for serde.
#[cold]
pub(super) fn report<E: serde::de::Error>(cause: io::Error) -> E {
    let message = message(&cause);
    let kept = match exchange(Slot::Unwatched) {
        Slot::Unwatched | Slot::Offered(_) => {
            let _offer = Lookout::resume(Slot::Offered(cause));
            return E::custom(message);
        }
        Slot::Failed(earlier) if !is_verdict(&earlier) => earlier,
        Slot::Empty | Slot::Failed(_) => cause,
    };
    exchange(Slot::Failed(kept));
    E::custom(message)
}

/// Blames a sink for an error that is made for it outside any lookout. A tagged enum that is given a
/// [`Deserializer`](crate::Deserializer) fills its sink only after that has returned.
#[cold]
pub(crate) fn claim_offer(error: &mut Error) {
    match exchange(Slot::Unwatched) {
        Slot::Offered(cause) => blame_error(error, cause),
        other => drop(exchange(other)),
    }
}

/// Is told of the sinks that fail while it lives, unless a later lookout lives too.
pub(crate) struct Lookout {
    outer: Slot,
}

impl Lookout {
    #[inline(always)]
    pub(crate) fn begin() -> Self {
        Self::resume(Slot::Empty)
    }

    /// Blames a sink that has failed, if there is one, for the result.
    #[inline(always)]
    pub(crate) fn end<T>(self, result: &mut Result<T>) {
        if let Slot::Failed(cause) = self.suspend()
            && let Some(error) = blame(result.as_ref().err().cloned(), cause)
        {
            *result = Err(error);
        }
    }

    /// Lends the thread to other lookouts, such as a coroutine's, which have been told this much.
    #[inline(always)]
    pub(crate) fn resume(slot: Slot) -> Self {
        Self { outer: exchange(slot) }
    }

    /// Takes the thread back from them.
    #[inline(always)]
    pub(crate) fn suspend(self) -> Slot {
        exchange(mem::take(&mut ManuallyDrop::new(self).outer))
    }
}

/// For when a `Deserialize` panics.
impl Drop for Lookout {
    fn drop(&mut self) {
        exchange(mem::take(&mut self.outer));
    }
}

/// The error that a sink's failure makes of a result with this error, or with none.
#[cold]
fn blame(error: Option<Error>, cause: io::Error) -> Option<Error> {
    let mut error = match error {
        None if is_verdict(&cause) => return None,
        None => Error::new(ErrorKind::Io, ""),
        // An error of the input comes first.
        Some(error) if error.kind() != ErrorKind::Data => return None,
        Some(error) => error,
    };
    blame_error(&mut error, cause);
    Some(error)
}

fn blame_error(error: &mut Error, cause: io::Error) {
    blame_io(&mut error.0, shorten(&message(&cause), MAX_MESSAGE_CHARS), cause);
}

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

const SINK_FAILED: &str = "the string's sink failed";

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
    Failed(Box<Failure>),
}

#[inline(always)]
fn exchange(slot: Slot) -> Slot {
    // `with` would not be inlined. This cannot fail, since the slot has no destructor.
    let slot = ManuallyDrop::new(slot);
    SLOT.try_with(|cell| cell.replace(slot)).map_or(Slot::Unwatched, ManuallyDrop::into_inner)
}

/// How a string has come to its sink.
#[derive(Clone, Copy)]
pub(crate) enum Way {
    /// From our deserializer.
    InFragments,
    /// From serde's own buffer, or another deserializer.
    Whole,
}

pub(crate) struct Failure {
    cause: io::Error,
    blame: Blame,
}

/// Which results a failure is blamed for. Each takes in more than the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Blame {
    /// The sink has found fault with the string, so it is right for a type to go on.
    ItsOwnError,
    /// A type may catch the error, but not turn it into one of the data by wording it anew.
    AnyMisfit,
    /// serde may have dropped the error unasked, and taken the next variant.
    AnyResult,
}

fn message(cause: &io::Error) -> String {
    format!("{SINK_FAILED}: {cause}")
}

/// Tells any lookout of a sink's error, and gives the error for serde.
#[cold]
pub(crate) fn report<E: serde::de::Error>(cause: io::Error, way: Way) -> E {
    let message = message(&cause);
    let blame = match way {
        _ if cause.kind() == io::ErrorKind::InvalidData => Blame::ItsOwnError,
        Way::InFragments => Blame::AnyMisfit,
        Way::Whole => Blame::AnyResult,
    };
    let kept = match exchange(Slot::Unwatched) {
        Slot::Unwatched | Slot::Offered(_) => {
            let _offer = Lookout::resume(Slot::Offered(cause));
            return E::custom(message);
        }
        Slot::Failed(earlier) if earlier.blame > blame => earlier,
        Slot::Empty | Slot::Failed(_) => Box::new(Failure { cause, blame }),
    };
    exchange(Slot::Failed(kept));
    E::custom(message)
}

/// Blames a sink for an error that is made for it outside any lookout. A tagged enum that is given a
/// [`Deserializer`](crate::Deserializer) fills its sink only after that has returned.
#[cold]
pub(crate) fn claim_offer(error: &mut Error) {
    match exchange(Slot::Unwatched) {
        Slot::Offered(cause) => blame(error, cause),
        other => drop(exchange(other)),
    }
}

/// Is told of the sinks that fail while it lives, unless a later lookout lives too.
pub(crate) struct Lookout {
    outer: Slot,
}

impl Lookout {
    /// Runs `decode`, and blames a sink that has failed meanwhile, if there is one, for its result.
    #[inline(always)]
    pub(crate) fn over<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
        let lookout = Self::resume(Slot::Empty);
        let mut result = decode();
        let slot = lookout.suspend();
        if matches!(slot, Slot::Empty) {
            mem::forget(slot);
        } else if let Some(error) = slot.turn(result.as_ref().err()) {
            result = Err(error);
        }
        result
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

impl Slot {
    /// The error that this makes of a result with that error, or with none.
    #[cold]
    fn turn(self, error: Option<&Error>) -> Option<Error> {
        let Self::Failed(failure) = self else { return None };
        let mut error = match (error.cloned(), failure.blame) {
            (None, Blame::AnyResult) => Error::new(ErrorKind::Io, ""),
            (None, _) => return None,
            // An error of the input comes first.
            (Some(error), _) if error.kind() != ErrorKind::Data => return None,
            (Some(error), Blame::ItsOwnError) if !error.message().contains(SINK_FAILED) => {
                return None;
            }
            (Some(error), _) => error,
        };
        blame(&mut error, failure.cause);
        Some(error)
    }
}

/// Keeps any words that a type has put around the sink's.
fn blame(error: &mut Error, cause: io::Error) {
    let own = shorten(&message(&cause), MAX_MESSAGE_CHARS);
    let message = Some(error.message()).filter(|words| words.contains(&own)).unwrap_or(own);
    blame_io(&mut error.0, message, cause);
}

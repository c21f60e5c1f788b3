//! Runs `T::deserialize` as a coroutine, and suspends it when the input runs dry.

#[allow(unsafe_code)]
mod relay;
mod stacks;

use std::marker::PhantomData;

use jsonrill_pull::__private::{Cursor, Delivery, settings};
use jsonrill_pull::{ErrorKind, Options};
use relay::Relay;
use serde::de::DeserializeOwned;
use stacks::CallStack;

use super::{Whole, panicked};
use crate::de::decode;
use crate::error::{Error, Result};
use crate::streamed::failure::{Lookout, Slot};

pub(super) struct Suspending<T: 'static> {
    /// Only `drop` takes it.
    running: Option<Running<T>>,
}

struct Running<T> {
    relay: Relay<Result<Whole<T>>>,
    lease: stacks::Lease,
    /// Kept here between feeds, while the thread runs other decoders.
    sink_failure: Slot,
}

impl<T: DeserializeOwned> Suspending<T> {
    /// `None` if no stack is to be had, and the caller's own will do for this `max_depth`.
    #[inline]
    pub(super) fn start(options: &Options) -> Result<Option<Self>> {
        let depth = settings(options).max_depth;
        let CallStack { memory, lease } = match stacks::take(depth) {
            Ok(stack) => stack,
            Err(_) if depth <= settings(&Options::new()).max_depth => return Ok(None),
            Err(cause) => {
                let message =
                    format!("could not get a stack for a `max_depth` of {depth}: {cause}");
                return Err(Error::new(ErrorKind::Io, message));
            }
        };
        let options = options.clone();
        let relay = Relay::new(memory, move |inbox| {
            let mut cursor = Cursor::over_feeds(inbox, &options);
            let value = decode(&mut cursor, PhantomData)?;
            Ok(Whole { value, rest: Box::new(cursor.into_chunk_cursor()) })
        });
        Ok(Some(Self { running: Some(Running { relay, lease, sink_failure: Slot::Unwatched }) }))
    }

    /// Takes what it needs off the front of `input`. `None` asks for more.
    #[inline(always)]
    pub(super) fn advance(&mut self, input: &mut Delivery<'_>) -> Option<Result<Whole<T>>> {
        match &mut self.running {
            Some(Running { relay, sink_failure, .. }) if !relay.is_over() => {
                let lookout = Lookout::resume(std::mem::take(sink_failure));
                let outcome = relay.lend(input);
                *sink_failure = lookout.suspend();
                outcome
            }
            _ => Some(Err(panicked())),
        }
    }
}

impl<T> Drop for Suspending<T> {
    fn drop(&mut self) {
        if let Some(Running { relay, lease, sink_failure }) = self.running.take() {
            let _lookout = Lookout::resume(sink_failure);
            stacks::give_back(CallStack { memory: relay.into_stack(), lease });
        }
    }
}

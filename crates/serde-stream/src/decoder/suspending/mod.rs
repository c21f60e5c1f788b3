//! Runs `T::deserialize` as a coroutine, and suspends it when the input runs dry.

#[allow(unsafe_code)]
mod relay;
mod stacks;

use jsonrill_pull::__private::{Cursor, Delivery, settings};
use jsonrill_pull::{ErrorKind, Options};
use relay::Relay;
use stacks::CallStack;

use super::progress::{ReadAny, Whole, panicked};
use crate::de::{decode, with_read};
use crate::error::{Error, Result};
use crate::lookout::{Lookout, Slot};

pub(super) struct Suspending {
    /// Only `drop` takes it.
    running: Option<Running>,
}

struct Running {
    relay: Relay<Result<Whole>>,
    lease: stacks::Lease,
    /// Kept here between feeds, while the thread runs other decoders.
    sink_failure: Slot,
}

impl Suspending {
    /// `None` if no stack is to be had, and the caller's own will do for this `max_depth`.
    pub(super) fn start(options: &Options, read: ReadAny) -> Result<Option<Self>> {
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
            cursor.start();
            let value = with_read(|next| read(next), |read| decode(&mut cursor, read))?;
            Ok(Whole::new(value, Box::write(Box::new_uninit(), cursor.into_chunk_cursor())))
        });
        Ok(Some(Self { running: Some(Running { relay, lease, sink_failure: Slot::Unwatched }) }))
    }

    /// Takes what it needs off the front of `input`. `None` asks for more.
    #[inline(always)]
    pub(super) fn advance(&mut self, input: &mut Delivery<'_>) -> Option<Result<Whole>> {
        match &mut self.running {
            Some(Running { relay, sink_failure, .. }) if !relay.is_over() => {
                let lookout = Lookout::resume(std::mem::take(sink_failure));
                let outcome = relay.lend(input);
                // What was left in its place owns nothing.
                std::mem::forget(std::mem::replace(sink_failure, lookout.suspend()));
                outcome
            }
            _ => Some(Err(panicked())),
        }
    }
}

impl Drop for Suspending {
    fn drop(&mut self) {
        if let Some(Running { relay, lease, sink_failure }) = self.running.take() {
            let _lookout = Lookout::resume(sink_failure);
            stacks::give_back(CallStack { memory: relay.into_stack(), lease });
        }
    }
}

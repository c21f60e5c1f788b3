//! Runs `T::deserialize` as a coroutine, and suspends it when the input runs dry.
//!
//! Each chunk is copied into the window, so nothing of it is borrowed from one feed to the next.

#[allow(unsafe_code)]
mod relay;
mod stacks;

use std::marker::PhantomData;

use jsonrill_pull::__private::{Cursor, Intake, Piece, Supply, parser_from, settings};
use jsonrill_pull::{ErrorKind, Options};
use relay::{Inbox, Relay};
use serde::de::DeserializeOwned;
use stacks::Stack;

use super::{Input, Whole, panicked};
use crate::de::decode_document;
use crate::error::Error;

pub(super) struct Suspending<T: 'static> {
    /// Only `drop` takes it.
    running: Option<Running<T>>,
}

struct Running<T> {
    relay: Relay<Result<Whole<T>, Error>>,
    lease: stacks::Lease,
}

impl<T: DeserializeOwned> Suspending<T> {
    /// `None` if no stack is to be had, and the caller's own will do for this `max_depth`.
    #[inline]
    pub(super) fn start(options: &Options) -> Result<Option<Self>, Error> {
        let depth = settings(options).max_depth;
        let Stack { memory, lease } = match stacks::take(depth) {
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
            let mut cursor = Cursor::new(Feeds { inbox, intake: Intake::new(&options) }, &options);
            let value = decode_document(&mut cursor, PhantomData)?;
            Ok(Whole { value, rest: parser_from(cursor, |feeds| feeds.intake) })
        });
        Ok(Some(Self { running: Some(Running { relay, lease }) }))
    }

    /// Takes what it needs off the front of `input`. `None` asks for more.
    #[inline(always)]
    pub(super) fn advance(&mut self, input: &mut Input<'_>) -> Option<Result<Whole<T>, Error>> {
        match &mut self.running {
            Some(Running { relay, .. }) if !relay.is_over() => relay.lend(input),
            _ => Some(Err(panicked())),
        }
    }
}

impl<T> Drop for Suspending<T> {
    fn drop(&mut self) {
        if let Some(Running { relay, lease }) = self.running.take() {
            stacks::give_back(Stack { memory: relay.into_stack(), lease });
        }
    }
}

/// A source that waits for the next feed by suspending the coroutine.
struct Feeds<'y> {
    inbox: Inbox<'y>,
    intake: Intake,
}

impl Feeds<'_> {
    /// Tries `take` on feed after feed, until it gives something or the decoder is dropped.
    #[inline(always)]
    fn wait_for<T>(
        &mut self,
        mut take: impl FnMut(&mut Intake, &mut &[u8]) -> Option<T>,
    ) -> Option<T> {
        loop {
            let taken = self.inbox.read(|input| {
                if input.is_last {
                    self.intake.close();
                }
                if self.intake.is_dry(input.chunk) {
                    return None;
                }
                take(&mut self.intake, &mut input.chunk)
            })?;
            if taken.is_some() {
                return taken;
            }
            self.inbox.wait();
        }
    }
}

impl Supply<'static> for Feeds<'_> {
    const EXTENDS: bool = true;

    fn next_piece(&mut self, spare: &mut String) -> Result<Piece<'static>, jsonrill_pull::Error> {
        let piece = self.wait_for(|intake, chunk| match intake.next_owned(chunk, spare) {
            Piece::Dry => None,
            piece => Some(piece),
        });
        piece.ok_or_else(|| Error::new(ErrorKind::Usage, "the decoder was dropped").0)
    }

    #[inline(always)]
    fn extend(&mut self, window: &mut String) -> bool {
        let len = window.len();
        self.wait_for(|intake, chunk| intake.extend(chunk, window).then_some(()));
        window.len() > len
    }
}

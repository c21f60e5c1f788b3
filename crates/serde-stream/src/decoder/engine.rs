//! Chooses how a decoder waits for more input: by suspending, or by keeping the text.

use jsonrill_pull::__private::Delivery;
use jsonrill_pull::Options;
use serde::de::DeserializeOwned;

use super::Whole;
use super::buffering::Buffering;
use super::suspending::Suspending;
use crate::error::Result;

pub(super) enum Engine<T: 'static> {
    /// Nothing has been fed, so no stack has been taken yet.
    Unchosen(Options),
    Suspending(Suspending<T>),
    Buffering(Buffering),
}

impl<T: DeserializeOwned> Engine<T> {
    pub(super) fn buffering(options: Options) -> Self {
        Self::Buffering(Buffering::new(&options))
    }

    /// Takes what it needs off the front of `input`. `None` asks for more.
    #[inline(always)]
    pub(super) fn advance(&mut self, input: &mut Delivery<'_>) -> Option<Result<Whole<T>>> {
        loop {
            match self {
                Self::Suspending(engine) => return engine.advance(input),
                Self::Buffering(engine) => return engine.advance(input),
                Self::Unchosen(options) => match Self::choose(options) {
                    Ok(chosen) => *self = chosen,
                    Err(error) => return Some(Err(error)),
                },
            }
        }
    }

    #[inline(never)]
    fn choose(options: &Options) -> Result<Self> {
        let suspending = Suspending::start(options)?;
        Ok(suspending.map_or_else(|| Self::buffering(options.clone()), Self::Suspending))
    }
}

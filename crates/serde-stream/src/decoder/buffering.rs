//! Stands in for the coroutine on targets that cannot switch stacks: the value is read as an item.
//!
//! `--cfg jsonrill_buffering` picks it anywhere, for tests.

use std::marker::PhantomData;

use jsonrill_pull::__private::fatal;
use jsonrill_pull::{ErrorKind, Options, Parser};
use serde::de::DeserializeOwned;

use super::{Input, Whole};
use crate::decode::DecodeNext;
use crate::error::Error;

pub(super) struct Engine<T> {
    /// Taken during a feed, so it is missing after a panic.
    parser: Option<Box<Parser>>,
    target: PhantomData<fn() -> T>,
}

impl<T: DeserializeOwned> Engine<T> {
    pub(super) fn new(options: Options) -> Self {
        Self { parser: Some(Box::new(Parser::new(options))), target: PhantomData }
    }

    /// Takes all of a chunk. What follows the value stays in the parser.
    pub(super) fn advance(&mut self, input: &mut Input<'_>) -> Result<Option<Whole<T>>, Error> {
        let panicked =
            || Error::new(ErrorKind::Usage, "a `Deserialize` has panicked in this decoder");
        let mut parser = self.parser.take().ok_or_else(panicked)?;
        let step = input.events(&mut parser).decode().map_err(|error| fatal(error.0))?;
        if let Input::Chunk(chunk) = input {
            *chunk = &[];
        }
        match step.ready() {
            Some(value) => Ok(Some(Whole { value, rest: parser })),
            None => {
                self.parser = Some(parser);
                Ok(None)
            }
        }
    }
}

//! Reads the value as an item, whose text is kept until it is whole.

use std::marker::PhantomData;

use jsonrill_pull::__private::fatal;
use jsonrill_pull::{Options, Parser, Step};
use serde::de::DeserializeOwned;

use super::{Input, Whole, panicked};
use crate::decode::DecodeNext;
use crate::error::Error;

pub(super) struct Buffering<T> {
    /// Taken during a feed, so it is missing after a panic.
    parser: Option<Box<Parser>>,
    target: PhantomData<fn() -> T>,
}

impl<T: DeserializeOwned> Buffering<T> {
    pub(super) fn new(options: Options) -> Self {
        Self { parser: Some(Box::new(Parser::new(options))), target: PhantomData }
    }

    /// Takes all of a chunk. What follows the value stays in the parser. `None` asks for more.
    #[inline(never)]
    pub(super) fn advance(&mut self, input: &mut Input<'_>) -> Option<Result<Whole<T>, Error>> {
        let Some(mut parser) = self.parser.take() else { return Some(Err(panicked())) };
        let chunk = std::mem::take(&mut input.chunk);
        let step = if input.is_last { parser.finish() } else { parser.feed(chunk) }.decode();
        match step.map(Step::ready) {
            Ok(Some(value)) => Some(Ok(Whole { value, rest: parser })),
            Ok(None) => {
                self.parser = Some(parser);
                None
            }
            Err(error) => Some(Err(fatal(error.0).into())),
        }
    }
}

//! A decoder's way from its first feed to its value. It is the same code for every type.

use alloc::boxed::Box;
use core::any::Any;

use jsonrill_pull::__private::{ChunkCursor, Delivery, fatal, settings};
use jsonrill_pull::{ErrorKind, Options, Step};

use super::Status;
use super::suspending::Suspending;
use crate::de::{NextValue, next_item};
use crate::error::{Error, Result};

/// Reads a value of the decoder's type.
pub(super) type ReadAny = fn(NextValue<'_, '_, '_, '_>) -> Result<Box<dyn Any>>;

/// A value, and a cursor for whatever follows it.
pub(super) struct Whole {
    value: Box<dyn Any>,
    /// The input offset past the value.
    end: u64,
    pub(super) rest: Box<ChunkCursor<'static>>,
}

impl Whole {
    pub(super) fn new(value: Box<dyn Any>, rest: Box<ChunkCursor<'static>>) -> Self {
        Self { value, end: rest.offset(), rest }
    }
}

pub(super) enum Progress {
    /// Nothing has been fed, so no stack has been taken yet.
    Unbegun(Options, ReadAny),
    Suspending(Suspending),
    /// The value is read as an item, whose text is kept until it is whole.
    Buffering(Box<ChunkCursor<'static>>, ReadAny),
    Whole(Whole),
    Failed(Error),
    /// Stands in while the type's own code runs, and so stays if that panics.
    Panicked,
}

#[cold]
pub(super) fn panicked() -> Error {
    Error::new(ErrorKind::Usage, "a `Deserialize` has panicked in this decoder")
}

impl Progress {
    pub(super) fn new(
        options: Options,
        read: ReadAny,
        engine: fn(Options, ReadAny) -> Self,
    ) -> Self {
        match settings(&options).one_document_only("Items") {
            Ok(()) => engine(options, read),
            Err(error) => Self::Failed(error.into()),
        }
    }

    pub(super) fn buffering(options: Options, read: ReadAny) -> Self {
        Self::Buffering(Box::new(ChunkCursor::new(&options)), read)
    }

    /// Takes the input, whose end lies at the offset `fed`.
    ///
    /// Only the usual way is inlined, to spare small chunks a return that the CPU would mispredict.
    #[inline(always)]
    pub(super) fn advance(&mut self, mut input: Delivery<'_>, fed: u64) -> Result<Status> {
        let Self::Suspending(engine) = self else { return self.advance_otherwise(input, fed) };
        let outcome = engine.advance(&mut input);
        outcome.map_or(Ok(Status::NeedMore), |outcome| self.conclude(outcome, &input, fed))
    }

    #[inline(never)]
    fn advance_otherwise(&mut self, mut input: Delivery<'_>, fed: u64) -> Result<Status> {
        let outcome = match self {
            Self::Buffering(..) => self.buffer(&mut input),
            Self::Unbegun(..) => return self.begin(input, fed),
            Self::Suspending(_) | Self::Panicked => Some(Err(panicked())),
            Self::Whole(_) | Self::Failed(_) => {
                self.check_rest(&input, fed);
                return self.verdict();
            }
        };
        outcome.map_or(Ok(Status::NeedMore), |outcome| self.conclude(outcome, &input, fed))
    }

    fn begin(&mut self, input: Delivery<'_>, fed: u64) -> Result<Status> {
        if let Self::Unbegun(options, read) = self {
            *self = match Suspending::start(options, *read) {
                Ok(Some(engine)) => Self::Suspending(engine),
                Ok(None) => Self::buffering(options.clone(), *read),
                Err(error) => Self::Failed(error),
            };
        }
        self.advance(input, fed)
    }

    /// Takes all of a chunk. What follows the value stays in the cursor. `None` asks for more.
    fn buffer(&mut self, input: &mut Delivery<'_>) -> Option<Result<Whole>> {
        let Self::Buffering(mut cursor, read) = core::mem::replace(self, Self::Panicked) else {
            return Some(Err(panicked()));
        };
        if input.is_last {
            cursor.close();
        }
        let step = next_item(&mut cursor.feed(core::mem::take(&mut input.chunk)), read);
        match step.map(Step::ready) {
            Ok(Some(value)) => Some(Ok(Whole::new(value, cursor))),
            Ok(None) => {
                *self = Self::Buffering(cursor, read);
                None
            }
            Err(error) => Some(Err(fatal(error.0).into())),
        }
    }

    #[inline(never)]
    fn conclude(
        &mut self,
        outcome: Result<Whole>,
        rest: &Delivery<'_>,
        fed: u64,
    ) -> Result<Status> {
        *self = outcome.map_or_else(Self::Failed, Self::Whole);
        let verdict = self.verdict();
        self.check_rest(rest, fed);
        verdict
    }

    fn verdict(&self) -> Result<Status> {
        if let Self::Failed(error) = self { Err(error.clone()) } else { Ok(Status::Complete) }
    }

    /// Fails the decoder if what follows its value is not allowed there.
    fn check_rest(&mut self, input: &Delivery<'_>, fed: u64) {
        let Self::Whole(Whole { rest, end, .. }) = self else { return };
        // Most documents end with their input, and then nothing is left to check.
        if *end == fed {
            return;
        }
        if input.is_last {
            rest.close();
        }
        let mut cursor = rest.feed(input.chunk);
        let checked = cursor.end_document().or_else(|halt| cursor.halted::<()>(halt).map(drop));
        drop(cursor);
        if let Err(error) = checked {
            *self = Self::Failed(error.into());
        }
    }

    pub(super) fn finish(mut self, fed: u64) -> Result<Box<dyn Any>> {
        self.advance(Delivery { chunk: &[], is_last: true }, fed)?;
        match self {
            Self::Whole(whole) => Ok(whole.value),
            Self::Failed(error) => Err(error),
            _ => Err(Error::new(ErrorKind::Eof, "the input ended before the value")),
        }
    }
}

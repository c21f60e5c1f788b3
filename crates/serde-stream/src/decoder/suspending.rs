//! Runs `T::deserialize` as a coroutine, and suspends it when the input runs dry.
//!
//! Each window is copied on its way in, so nothing borrowed crosses to the other stack and no
//! `unsafe` is needed.

use std::cell::RefCell;
use std::io;
use std::marker::PhantomData;

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};
use jsonrill_pull::__private::{Cursor, Intake, Piece, Supply, parser_from, settings};
use jsonrill_pull::{ErrorKind, Options};
use serde::de::DeserializeOwned;

use super::{Input, Whole};
use crate::de::decode_document;
use crate::error::Error;

/// What the coroutine waits for.
enum Request {
    /// A new piece, for which this allocation can be reused.
    Piece(String),
    /// More text on the end of this window.
    Extension(String),
}

enum Delivery {
    Piece(Piece<'static>),
    /// The window, longer if that could be done.
    Extension(String),
    Cancel,
}

/// The value, and the cursor that stands after it.
struct Decoded<T> {
    value: T,
    cursor: Cursor<'static, ()>,
}

type Task<T> = Coroutine<Delivery, Request, Result<Decoded<T>, Error>, DefaultStack>;

pub(super) struct Engine<T: 'static> {
    options: Options,
    intake: Intake,
    request: Request,
    /// Started by the first piece.
    task: Option<Task<T>>,
}

impl<T: DeserializeOwned> Engine<T> {
    pub(super) fn new(options: Options) -> Self {
        Self {
            intake: Intake::new(&options),
            options,
            request: Request::Piece(String::new()),
            task: None,
        }
    }

    /// Takes what it needs off the front of `input`.
    pub(super) fn advance(&mut self, input: &mut Input<'_>) -> Result<Option<Whole<T>>, Error> {
        let mut nothing: &[u8] = &[];
        let chunk = match input {
            Input::Chunk(chunk) => chunk,
            Input::End => {
                self.intake.close();
                &mut nothing
            }
        };
        if self.task.as_ref().is_some_and(Task::done) {
            return Err(Error::new(
                ErrorKind::Usage,
                "a `Deserialize` has panicked in this decoder",
            ));
        }
        while !self.intake.is_dry(chunk) {
            let delivery = match &mut self.request {
                Request::Extension(window) => {
                    if !self.intake.extend(chunk, window) { break; }
                    Delivery::Extension(std::mem::take(window))
                }
                Request::Piece(spare) => match self.intake.next_owned(chunk, spare) {
                    Piece::Dry => break,
                    piece => Delivery::Piece(piece),
                },
            };
            let task = match &mut self.task {
                Some(task) => task,
                none => none.insert(start(self.options.clone())?),
            };
            match task.resume(delivery) {
                CoroutineResult::Yield(request) => self.request = request,
                CoroutineResult::Return(decoded) => {
                    let Decoded { value, cursor } = decoded?;
                    let rest = Box::new(parser_from(cursor, self.intake.clone()));
                    return Ok(Some(Whole { value, rest }));
                }
            }
        }
        Ok(None)
    }
}

impl<T> Drop for Engine<T> {
    fn drop(&mut self) {
        let Some(mut task) = self.task.take() else { return };
        // Dropping it while suspended would unwind, which aborts under `panic = "abort"`.
        while !task.done() {
            let delivery = match std::mem::replace(&mut self.request, Request::Piece(String::new()))
            {
                Request::Extension(window) => Delivery::Extension(window),
                Request::Piece(_) => Delivery::Cancel,
            };
            if let CoroutineResult::Yield(request) = task.resume(delivery) {
                self.request = request;
            }
        }
        give_back(Stack { memory: task.into_stack(), len: stack_len(&self.options) });
    }
}

fn start<T: DeserializeOwned + 'static>(options: Options) -> Result<Task<T>, Error> {
    let stack = take_stack(stack_len(&options)).map_err(|cause| {
        let depth = settings(&options).max_depth;
        Error::new(
            ErrorKind::Io,
            format!("could not get a stack for a `max_depth` of {depth}: {cause}"),
        )
    })?;
    Ok(Coroutine::with_stack(stack, move |yielder, first: Delivery| {
        let mut cursor = Cursor::new(Suspend { yielder, first: Some(first) }, &options);
        let value = decode_document(&mut cursor, PhantomData)?;
        Ok(Decoded { value, cursor: cursor.with_source(()) })
    }))
}

/// A source that waits by suspending the coroutine.
struct Suspend<'y> {
    yielder: &'y Yielder<Delivery, Request>,
    first: Option<Delivery>,
}

impl Supply<'static> for Suspend<'_> {
    const EXTENDS: bool = true;

    fn next_piece(&mut self, spare: &mut String) -> Result<Piece<'static>, jsonrill_pull::Error> {
        let wait = || self.yielder.suspend(Request::Piece(std::mem::take(spare)));
        match self.first.take().unwrap_or_else(wait) {
            Delivery::Piece(piece) => Ok(piece),
            _ => Err(Error::new(ErrorKind::Usage, "the decoder was dropped").0),
        }
    }

    #[inline]
    fn extend(&mut self, window: &mut String) -> bool {
        let len = window.len();
        if let Delivery::Extension(text) =
            self.yielder.suspend(Request::Extension(std::mem::take(window)))
        {
            *window = text;
        }
        window.len() > len
    }
}

struct Stack {
    memory: DefaultStack,
    len: usize,
}

thread_local! {
    /// Mapping a stack costs as much as decoding several kilobytes, so a few are kept.
    static IDLE_STACKS: RefCell<Vec<Stack>> = const { RefCell::new(Vec::new()) };
}

const MAX_IDLE_STACKS: usize = 4;

/// Larger stacks may hold many touched pages, so they are not kept.
const MAX_IDLE_STACK_LEN: usize = 32 << 20;

fn stack_len(options: &Options) -> usize {
    const BASE_LEN: usize = 1 << 20;
    const LEN_PER_LEVEL: usize = 16 << 10;
    settings(options).max_depth.saturating_mul(LEN_PER_LEVEL).saturating_add(BASE_LEN)
}

fn take_stack(len: usize) -> io::Result<DefaultStack> {
    let idle = IDLE_STACKS.try_with(|stacks| {
        let mut stacks = stacks.borrow_mut();
        stacks.iter().position(|stack| stack.len == len).map(|index| stacks.swap_remove(index))
    });
    match idle {
        Ok(Some(stack)) => Ok(stack.memory),
        // corosensei panics on a size that overflows when it is rounded up.
        _ if isize::try_from(len).is_err() => Err(io::ErrorKind::OutOfMemory.into()),
        _ => DefaultStack::new(len),
    }
}

fn give_back(stack: Stack) {
    // If the thread is ending, the stack is simply unmapped.
    let _ = IDLE_STACKS.try_with(|stacks| {
        let mut stacks = stacks.borrow_mut();
        if stack.len <= MAX_IDLE_STACK_LEN {
            stacks.insert(0, stack);
            stacks.truncate(MAX_IDLE_STACKS);
        }
    });
}

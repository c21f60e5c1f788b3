//! One value from async input, decoded on a thread once there is much of it.

mod blocks;
mod inbox;
mod kept;
mod process;
mod queue;
#[cfg(any(feature = "futures", feature = "tokio"))]
mod read;
mod threads;
mod worker;

use std::fmt;
use std::future::poll_fn;
use std::task::{Context, Poll, ready};

use blocks::BLOCK_LEN;
use inbox::{Decoded, Ending};
use jsonrill_pull::__private::settings;
use jsonrill_pull::{Documents, ErrorKind, Options};
use kept::{Kept, Outlook};
use queue::Need;
use serde::de::DeserializeOwned;
use worker::Worker;

use crate::decoder::Status;
use crate::error::{Error, Result};

/// How much is taken before the executor gets a turn.
const TURN_LEN: usize = 1 << 20;

/// Decodes one value from async input of any size. It is `Send`, and works on any executor.
///
/// ```
/// use jsonrill_serde_stream::{AsyncDecoder, Error, Options};
///
/// async fn decode(chunks: &[&[u8]]) -> Result<Vec<u32>, Error> {
///     let mut decoder = AsyncDecoder::new(Options::new());
///     for chunk in chunks {
///         decoder.feed(chunk).await?;
///     }
///     decoder.finish().await
/// }
/// ```
///
/// With the feature `tokio` or `futures`, `read_chunks`, `read_tokio` and `read_futures` do that
/// for an HTTP body or a reader.
///
/// # Where the work is done
///
/// Up to 256 KiB of text is kept, or `max_item_len` if that is less, and decoded in the task once
/// the input has ended. Past that, a thread of its own decodes the text as it comes through a queue
/// of 2 MiB. So the executor is not blocked, no more text piles up, and an error ends the read
/// within about 2 MiB, except [where serde buffers](crate#where-serde-buffers).
///
/// `T::deserialize` runs once and is never suspended. If it panics, so does the call that finds
/// that out. On the thread, neither it nor a [`StringSink`](crate::StringSink) has the caller's
/// thread-locals, and with them no tokio runtime, task-local or current tracing span.
///
/// At most 256 threads wait for input at once (32 on a 32-bit target), so put a timeout on senders
/// that stall. Past that, or on a target without threads, the text is checked and kept, and a
/// thread is taken with the first chunk that finds one free. Meanwhile a type error waits, and text
/// past `max_item_len` is an error. A quarter as many threads again are set aside for text that is
/// whole; with none of those left either, it is decoded in the task.
///
/// Dropping the decoder ends its thread. After a value has been decoded, up to four threads wait a
/// quarter of a second for another decoder. A thread's stack is sized by `max_depth`; if you raise
/// that, give the executor's threads larger stacks too.
///
/// After a `fork`, new decoders work in the child. Drop any that had a thread already: feeding one
/// is an error there, or blocks if that thread held its lock at the fork.
pub struct AsyncDecoder<T> {
    options: Options,
    stage: Stage<T>,
    fed: u64,
    taken_in_turn: usize,
    /// No block will follow.
    has_ended: bool,
    /// Stays set if a feed is cancelled.
    is_in_feed: bool,
}

enum Stage<T> {
    Keeping(Kept),
    Working(Worker<T>),
    Over(Result<Decoded<T>>),
}

impl<T: DeserializeOwned + Send + 'static> AsyncDecoder<T> {
    /// A decoder for one document. The modes with many documents need [`Items`](crate::Items), and
    /// fail the first call.
    pub fn new(options: Options) -> Self {
        let stage = match settings(&options).one_document_only("Items") {
            Ok(()) => Stage::Keeping(Kept::default()),
            Err(error) => Stage::Over(Err(error.into())),
        };
        Self { options, stage, fed: 0, taken_in_turn: 0, has_ended: false, is_in_feed: false }
    }

    /// Takes a chunk, which may be cut anywhere, and waits only if the queue is full.
    ///
    /// With [`Documents::First`] it also waits until the chunk has been read, and says `Complete`
    /// if that ended the document. Otherwise the answer is `NeedMore`: feed all, then finish.
    ///
    /// # Errors
    ///
    /// If this chunk or an earlier one has been found to be bad, or not to fit `T`. Each later call
    /// returns the error again. A feed that is cancelled may have taken part of its chunk, so that
    /// is an error for later calls too.
    pub async fn feed(&mut self, chunk: &[u8]) -> Result<Status> {
        self.refuse_cancelled_feed();
        self.is_in_feed = true;
        for block in chunk.chunks(BLOCK_LEN) {
            poll_fn(|context| self.poll_ready(context)).await;
            self.push(block);
            if self.wants_no_input() {
                poll_fn(|context| self.poll_worker(context, Need::Outcome)).await;
            }
        }
        if settings(&self.options).documents == Documents::First {
            poll_fn(|context| self.poll_worker(context, Need::AllRead)).await;
        }
        self.is_in_feed = false;
        match &self.stage {
            Stage::Over(Ok(_)) => Ok(Status::Complete),
            Stage::Over(Err(error)) => Err(error.clone()),
            Stage::Keeping(_) | Stage::Working(_) => Ok(Status::NeedMore),
        }
    }

    /// Says that the input has ended, and gives the value.
    ///
    /// # Errors
    ///
    /// If the input is bad, passes a limit or does not fit `T`, or if other text follows the value.
    pub async fn finish(mut self) -> Result<T> {
        self.refuse_cancelled_feed();
        self.end(Ending::Clean);
        self.outcome().await
    }

    /// How many bytes of input have been taken. With [`Documents::First`], after `Complete`,
    /// whatever lies from here on is the caller's.
    pub fn offset(&self) -> u64 {
        if let Stage::Over(Ok(decoded)) = &self.stage { decoded.offset } else { self.fed }
    }

    fn refuse_cancelled_feed(&mut self) {
        if self.is_in_feed && !matches!(self.stage, Stage::Over(_)) {
            let message = "a feed was cancelled, so part of the input may be missing";
            self.stage = Stage::Over(Err(Error::new(ErrorKind::Usage, message)));
        }
    }

    /// Ready once another block can be pushed, or none is wanted any more.
    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<()> {
        if self.taken_in_turn >= TURN_LEN {
            self.taken_in_turn = 0;
            context.waker().wake_by_ref();
            return Poll::Pending;
        }
        let room = self.poll_worker(context, Need::Room);
        if room.is_pending() {
            self.taken_in_turn = 0;
        }
        room
    }

    /// Ready once any worker has met the need, or has ended.
    fn poll_worker(&mut self, context: &mut Context<'_>, need: Need) -> Poll<()> {
        if let Stage::Working(worker) = &self.stage
            && let Some(outcome) = ready!(worker.poll(context, need))
        {
            self.stage = Stage::Over(outcome);
        }
        Poll::Ready(())
    }

    fn wants_no_input(&self) -> bool {
        self.has_ended || matches!(self.stage, Stage::Over(_))
    }

    fn push(&mut self, block: &[u8]) {
        self.fed += block.len() as u64;
        self.taken_in_turn += block.len();
        match &mut self.stage {
            Stage::Keeping(kept) => match kept.push(block, &self.options) {
                Outlook::Keeping => {}
                Outlook::Working(worker) => self.stage = Stage::Working(worker),
                Outlook::Ends(ending) => self.end(ending),
            },
            Stage::Working(worker) => worker.push(block),
            Stage::Over(_) => {}
        }
    }

    /// Says that no block will follow.
    fn end(&mut self, ending: Ending) {
        self.has_ended = true;
        match &mut self.stage {
            Stage::Keeping(kept) => match kept.start_on_whole_text(&self.options) {
                Some(worker) => {
                    worker.end(ending);
                    self.stage = Stage::Working(worker);
                }
                None => self.stage = Stage::Over(kept.decode(ending, &self.options)),
            },
            Stage::Working(worker) => worker.end(ending),
            Stage::Over(_) => {}
        }
    }

    /// Waits for the value, once no block will follow.
    async fn outcome(mut self) -> Result<T> {
        loop {
            if let Stage::Over(outcome) = self.stage {
                return outcome.map(|decoded| decoded.value);
            }
            poll_fn(|context| self.poll_worker(context, Need::Outcome)).await;
        }
    }
}

impl<T> fmt::Debug for AsyncDecoder<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AsyncDecoder").field("fed", &self.fed).finish_non_exhaustive()
    }
}

//! Items, or one value, from async input.

mod chunks;
#[cfg(feature = "futures")]
mod futures;
#[cfg(feature = "tokio")]
mod tokio;

use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::{fmt, io};

#[cfg(feature = "futures")]
pub use self::futures::{FuturesInput, from_futures_reader};
#[cfg(feature = "tokio")]
pub use self::tokio::{TokioInput, from_tokio_reader};
pub use chunks::{ChunkInput, from_chunks};
use futures_core::{FusedStream, Stream};
use jsonrill_pull::__private::{fatal, settings};
use jsonrill_pull::{ErrorKind, Options, Selector};
use serde::de::DeserializeOwned;

use super::Items;
use crate::de::As;
use crate::error::Error;

/// The most input that is taken at a time.
const READ_LEN: usize = 64 << 10;

/// The work that may be done before the executor gets a turn, and what each piece of it counts.
const BUDGET: u32 = 256;
const ITEM_COST: u32 = 1;
const READ_COST: u32 = 32;

/// Where an [`ItemStream`] gets its bytes. Sealed.
pub trait AsyncInput: sealed::PollBlock {}

impl<I: sealed::PollBlock> AsyncInput for I {}

mod sealed {
    use super::{Context, Poll, io};

    pub trait PollBlock: Unpin {
        /// At most one block of bytes. None means the end of the input.
        fn poll_block(&mut self, context: &mut Context<'_>) -> Poll<io::Result<&[u8]>>;
    }
}

/// A `Stream` of the items in async input. It is `Send` if the input is.
///
/// It holds all the state itself, so a call to [`next`](Self::next) can be cancelled without loss.
/// On input that is always ready, it returns to the executor now and then.
#[must_use = "a stream reads nothing until it is polled"]
pub struct ItemStream<T, I> {
    items: Items<T>,
    input: I,
    spent: u32,
}

impl<T: DeserializeOwned, I: AsyncInput> ItemStream<T, I> {
    fn new(items: Items<T>, input: I) -> Self {
        Self { items, input, spent: 0 }
    }

    /// The next item, or `None` once the input has ended or after a fatal error.
    pub async fn next(&mut self) -> Option<Result<T, Error>> {
        poll_fn(|context| Pin::new(&mut *self).poll_next(context)).await
    }

    /// The state so far, for its [`span`](Items::span) or a [`checkpoint`](Items::checkpoint).
    pub fn items(&self) -> &Items<T> {
        &self.items
    }
}

impl<T: DeserializeOwned, I: AsyncInput> Stream for ItemStream<T, I> {
    type Item = Result<T, Error>;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let Self { items, input, spent } = self.get_mut();
        while *spent < BUDGET {
            *spent += ITEM_COST;
            let item = items.search.next_fed(&mut As::new());
            if item.is_some() || items.is_done() {
                return Poll::Ready(item);
            }
            let Poll::Ready(block) = input.poll_block(context) else {
                *spent = 0;
                return Poll::Pending;
            };
            *spent += READ_COST;
            if let Some(item) = items.search.next_in(block, &mut As::new()) {
                return Poll::Ready(Some(item));
            }
        }
        *spent = 0;
        context.waker().wake_by_ref();
        Poll::Pending
    }
}

impl<T: DeserializeOwned, I: AsyncInput> FusedStream for ItemStream<T, I> {
    fn is_terminated(&self) -> bool {
        self.items.is_done()
    }
}

impl<T, I> fmt::Debug for ItemStream<T, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ItemStream").field("items", &self.items).finish_non_exhaustive()
    }
}

/// Reads a document as one item, then checks what follows it.
async fn one_value<T: DeserializeOwned, I: AsyncInput>(
    options: Options,
    stream: impl FnOnce(Items<T>) -> ItemStream<T, I>,
) -> Result<T, Error> {
    settings(&options).one_document_only("Items")?;
    let mut stream = stream(Items::new(Selector::root(), options));
    let mut value = None;
    while let Some(item) = stream.next().await {
        value = Some(item.map_err(|error| fatal(error.0))?);
    }
    value.ok_or_else(|| Error::new(ErrorKind::Eof, "the input ended before the value"))
}

//! Items, or one value as an item, from async input.

use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::{fmt, io};

use futures_core::{FusedFuture, FusedStream, Stream};
use jsonrill_pull::__private::{fatal, settings};
use jsonrill_pull::{ErrorKind, Options, Selector};
use serde::de::DeserializeOwned;

use super::AsyncInput;
use crate::de;
use crate::error::Error;
use crate::items::Items;

/// The work that may be done before the executor gets a turn, and what each piece of it counts.
const BUDGET: u32 = 256;
const ITEM_COST: u32 = 1;
const READ_COST: u32 = 32;

/// A `Stream` of the items in async input. It is `Send` if the input is.
///
/// It holds all the state itself, so a call to [`next`](Self::next) can be cancelled without loss.
/// On input that is always ready, it returns to the executor now and then.
#[must_use = "a stream reads nothing until it is polled"]
pub struct ItemStream<T, I> {
    items: Items<T>,
    input: I,
    spent: u32,
    /// `next` has given `None`.
    has_ended: bool,
}

impl<T: DeserializeOwned, I: AsyncInput> ItemStream<T, I> {
    pub(super) fn new(items: Items<T>, input: I) -> Self {
        Self { items, input, spent: 0, has_ended: false }
    }

    /// The next item, or `None` once the input has ended or after a fatal error.
    ///
    /// The future is fused and `Unpin`, so it can stand in `futures::select!` as it is.
    #[allow(clippy::should_implement_trait, reason = "it is `Iterator::next` for async code")]
    pub fn next(&mut self) -> impl FusedFuture<Output = Option<Result<T, Error>>> + Unpin {
        Next { stream: self, is_complete: false }
    }

    /// The state so far, for its [`span`](Items::span) or a [`checkpoint`](Items::checkpoint).
    pub fn items(&self) -> &Items<T> {
        &self.items
    }
}

impl<T: DeserializeOwned, I: AsyncInput> Stream for ItemStream<T, I> {
    type Item = Result<T, Error>;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let Self { items, input, spent, .. } = self.get_mut();
        while *spent < BUDGET {
            *spent += ITEM_COST;
            let item = de::item(|taker| items.search.next_fed(taker));
            if item.is_some() || items.is_done() {
                return Poll::Ready(item);
            }
            let Poll::Ready(block) = input.poll_block(context) else {
                *spent = 0;
                return Poll::Pending;
            };
            *spent += READ_COST;
            if block.as_ref().is_err_and(|cause| cause.kind() == io::ErrorKind::Interrupted) {
                continue;
            }
            let block = block.map_err(Into::into);
            if let Some(item) = de::item(|taker| items.search.feed_result(block).next(taker)) {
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

struct Next<'s, T, I> {
    stream: &'s mut ItemStream<T, I>,
    is_complete: bool,
}

impl<T: DeserializeOwned, I: AsyncInput> Future for Next<'_, T, I> {
    type Output = Option<Result<T, Error>>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        let item = ready!(Pin::new(&mut *self.stream).poll_next(context));
        (self.is_complete, self.stream.has_ended) = (true, item.is_none());
        Poll::Ready(item)
    }
}

/// `select!` gets the `None` once, also after a fatal error, and then passes this future over.
impl<T: DeserializeOwned, I: AsyncInput> FusedFuture for Next<'_, T, I> {
    fn is_terminated(&self) -> bool {
        self.is_complete || self.stream.has_ended
    }
}

/// Reads a document as one item, then checks what follows it.
pub(super) async fn one_value<T: DeserializeOwned, I: AsyncInput>(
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

//! Input from a stream of byte chunks, such as an HTTP body.

use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::{fmt, io};

use futures_core::{Stream, TryStream};
use jsonrill_pull::Options;
use serde::de::DeserializeOwned;

use super::sealed::PollBlock;
use super::{ItemStream, READ_LEN, one_value};
use crate::async_decoder::AsyncDecoder;
use crate::error::Error;
use crate::items::Items;

type AnyError = Box<dyn std::error::Error + Send + Sync>;

/// The input of [`Items::stream_chunks`].
pub struct ChunkInput<S: TryStream> {
    stream: Pin<Box<S>>,
    /// A large chunk is handed on a block at a time, so that the executor gets its turns.
    chunk: Option<S::Ok>,
    used: usize,
}

impl<S: TryStream> ChunkInput<S> {
    fn new(stream: S) -> Self {
        Self { stream: Box::pin(stream), chunk: None, used: 0 }
    }
}

/// The chunk is never pinned.
impl<S: TryStream> Unpin for ChunkInput<S> {}

impl<S: TryStream<Ok: AsRef<[u8]>, Error: Into<AnyError>>> PollBlock for ChunkInput<S> {
    fn poll_block(&mut self, context: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        if self.chunk.as_ref().is_none_or(|chunk| chunk.as_ref().len() == self.used) {
            self.chunk =
                ready!(self.stream.as_mut().try_poll_next(context)).transpose().map_err(into_io)?;
            self.used = 0;
        }
        let Some(chunk) = &self.chunk else { return Poll::Ready(Ok(&[])) };
        let rest = &chunk.as_ref()[self.used..];
        let block = &rest[..rest.len().min(READ_LEN)];
        self.used += block.len();
        // An empty chunk is not the end, so have the caller try again.
        let again = || io::ErrorKind::Interrupted.into();
        Poll::Ready(if block.is_empty() { Err(again()) } else { Ok(block) })
    }
}

/// Keeps the kind of an I/O error, unless it would have us poll a failed stream again.
fn into_io(cause: impl Into<AnyError>) -> io::Error {
    use io::ErrorKind::{Interrupted, WouldBlock};
    match cause.into().downcast::<io::Error>() {
        Ok(cause) if matches!(cause.kind(), Interrupted | WouldBlock) => io::Error::other(cause),
        Ok(cause) => *cause,
        Err(cause) => io::Error::other(cause),
    }
}

impl<S: TryStream> fmt::Debug for ChunkInput<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ChunkInput").finish_non_exhaustive()
    }
}

impl<T: DeserializeOwned> Items<T> {
    /// Streams the items in a stream of byte chunks, such as reqwest's `bytes_stream()` or axum's
    /// `into_data_stream()`. Needs the feature `tokio` or `futures`.
    pub fn stream_chunks<S, B, E>(self, chunks: S) -> ItemStream<T, ChunkInput<S>>
    where
        S: Stream<Item = Result<B, E>>,
        B: AsRef<[u8]>,
        E: Into<AnyError>,
    {
        ItemStream::new(self, ChunkInput::new(chunks))
    }
}

impl<T: DeserializeOwned + Send + 'static> AsyncDecoder<T> {
    /// Feeds a stream of byte chunks, such as axum's `into_data_stream()` or reqwest's
    /// `bytes_stream()`, and finishes. Needs the feature `tokio` or `futures`.
    ///
    /// # Errors
    ///
    /// As for [`finish`](Self::finish), and if the stream fails.
    pub async fn read_chunks<S, B, E>(self, chunks: S) -> Result<T, Error>
    where
        S: Stream<Item = Result<B, E>>,
        B: AsRef<[u8]>,
        E: Into<AnyError>,
    {
        self.read(ChunkInput::new(chunks)).await
    }
}

/// Decodes one document from a stream of byte chunks. Needs the feature `tokio` or `futures`.
///
/// It uses no thread, so the text is kept until the value is whole, up to `max_item_len`. It fails
/// past that, and as [`from_reader`](crate::from_reader) does. For a body that may be large, use
/// [`AsyncDecoder`].
pub async fn from_chunks<T: DeserializeOwned>(
    chunks: impl TryStream<Ok: AsRef<[u8]>, Error: Into<AnyError>>,
    options: Options,
) -> Result<T, Error> {
    one_value(options, |items| ItemStream::new(items, ChunkInput::new(chunks))).await
}

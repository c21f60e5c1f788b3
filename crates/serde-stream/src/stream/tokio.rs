//! Input from a `tokio::io::AsyncRead`.

use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::{fmt, io};

use jsonrill_pull::Options;
use serde::de::DeserializeOwned;
use tokio::io::{AsyncRead, ReadBuf};

use super::sealed::PollBlock;
use super::{ItemStream, READ_LEN, one_value};
use crate::async_decoder::AsyncDecoder;
use crate::error::Error;
use crate::items::Items;

/// The input of [`Items::stream_tokio`].
pub struct TokioInput<R> {
    reader: Pin<Box<R>>,
    block: Vec<u8>,
}

impl<R> TokioInput<R> {
    fn new(reader: R) -> Self {
        Self { reader: Box::pin(reader), block: vec![0; READ_LEN] }
    }
}

impl<R: AsyncRead> PollBlock for TokioInput<R> {
    fn poll_block(&mut self, context: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        let mut buffer = ReadBuf::new(&mut self.block);
        ready!(self.reader.as_mut().poll_read(context, &mut buffer))?;
        let len = buffer.filled().len();
        Poll::Ready(Ok(&self.block[..len]))
    }
}

impl<R> fmt::Debug for TokioInput<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TokioInput").finish_non_exhaustive()
    }
}

impl<T: DeserializeOwned> Items<T> {
    /// Streams the items in a `tokio::io::AsyncRead`. Needs the feature `tokio`.
    ///
    /// ```
    /// use jsonrill_serde_stream::{Items, Options};
    ///
    /// async fn sum(body: impl tokio::io::AsyncRead) -> Result<u64, Box<dyn std::error::Error>> {
    ///     let mut rows = Items::<u64>::new("$.rows[*]".parse()?, Options::new()).stream_tokio(body);
    ///     let mut sum = 0;
    ///     while let Some(row) = rows.next().await {
    ///         sum += row?;
    ///     }
    ///     Ok(sum)
    /// }
    /// ```
    pub fn stream_tokio<R: AsyncRead>(self, reader: R) -> ItemStream<T, TokioInput<R>> {
        ItemStream::new(self, TokioInput::new(reader))
    }
}

impl<T: DeserializeOwned + Send + 'static> AsyncDecoder<T> {
    /// Feeds all of a `tokio::io::AsyncRead`, and finishes. Needs the feature `tokio`.
    ///
    /// # Errors
    ///
    /// As for [`finish`](Self::finish), and if reading fails.
    pub async fn read_tokio(self, reader: impl AsyncRead) -> Result<T, Error> {
        self.read(TokioInput::new(reader)).await
    }
}

/// Decodes one document from a `tokio::io::AsyncRead`. Needs the feature `tokio`.
///
/// It uses no thread, so the text is kept until the value is whole, up to `max_item_len`. It fails
/// past that, and as [`from_reader`](crate::from_reader) does. For a body that may be large, use
/// [`AsyncDecoder`].
pub async fn from_tokio_reader<T: DeserializeOwned>(
    reader: impl AsyncRead,
    options: Options,
) -> Result<T, Error> {
    one_value(options, |items| items.stream_tokio(reader)).await
}

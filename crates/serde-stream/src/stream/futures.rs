//! Input from a `futures_io::AsyncRead`.

use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::{fmt, io};

use futures_io::AsyncRead;
use jsonrill_pull::Options;
use serde::de::DeserializeOwned;

use super::sealed::PollBlock;
use super::{ItemStream, READ_LEN, one_value};
use crate::async_decoder::AsyncDecoder;
use crate::error::Error;
use crate::items::Items;

/// The input of [`Items::stream_futures`].
pub struct FuturesInput<R> {
    reader: Pin<Box<R>>,
    block: Vec<u8>,
}

impl<R> FuturesInput<R> {
    fn new(reader: R) -> Self {
        Self { reader: Box::pin(reader), block: vec![0; READ_LEN] }
    }
}

impl<R: AsyncRead> PollBlock for FuturesInput<R> {
    fn poll_block(&mut self, context: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        let len = ready!(self.reader.as_mut().poll_read(context, &mut self.block))?;
        Poll::Ready(Ok(&self.block[..len]))
    }
}

impl<R> fmt::Debug for FuturesInput<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FuturesInput").finish_non_exhaustive()
    }
}

impl<T: DeserializeOwned> Items<T> {
    /// Streams the items in a `futures_io::AsyncRead`. Needs the feature `futures`.
    pub fn stream_futures<R: AsyncRead>(self, reader: R) -> ItemStream<T, FuturesInput<R>> {
        ItemStream::new(self, FuturesInput::new(reader))
    }
}

impl<T: DeserializeOwned + Send + 'static> AsyncDecoder<T> {
    /// Feeds all of a `futures_io::AsyncRead`, and finishes. Needs the feature `futures`.
    ///
    /// # Errors
    ///
    /// As for [`finish`](Self::finish), and if reading fails.
    pub async fn read_futures(self, reader: impl AsyncRead) -> Result<T, Error> {
        self.read(FuturesInput::new(reader)).await
    }
}

/// Decodes one document from a `futures_io::AsyncRead`. Needs the feature `futures`.
///
/// It uses no thread, so the text is kept until the value is whole, up to `max_item_len`. It fails
/// past that, and as [`from_reader`](crate::from_reader) does. For a body that may be large, use
/// [`AsyncDecoder`].
pub async fn from_futures_reader<T: DeserializeOwned>(
    reader: impl AsyncRead,
    options: Options,
) -> Result<T, Error> {
    one_value(options, |items| items.stream_futures(reader)).await
}

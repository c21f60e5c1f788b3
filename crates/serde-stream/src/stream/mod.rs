//! Async input, and the ways of reading it.

mod chunks;
#[cfg(feature = "futures")]
mod futures;
mod items;
#[cfg(feature = "tokio")]
mod tokio;

#[cfg(feature = "futures")]
pub use self::futures::{FuturesInput, from_futures_reader};
#[cfg(feature = "tokio")]
pub use self::tokio::{TokioInput, from_tokio_reader};
pub use chunks::{ChunkInput, from_chunks};
pub use items::ItemStream;
use items::one_value;

/// The most input that is taken at a time.
const READ_LEN: usize = 64 << 10;

/// Where an [`ItemStream`] gets its bytes. Sealed.
pub trait AsyncInput: sealed::PollBlock {}

impl<I: sealed::PollBlock> AsyncInput for I {}

mod sealed {
    use std::io;
    use std::task::{Context, Poll};

    pub trait PollBlock: Unpin {
        /// At most one block of bytes. None means the end of the input.
        fn poll_block(&mut self, context: &mut Context<'_>) -> Poll<io::Result<&[u8]>>;
    }
}

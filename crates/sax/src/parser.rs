//! The parser that owns a handler.

use jsonrill_pull::__private::ChunkCursor;
use jsonrill_pull::{Options, Selector};

use crate::ParseError;
use crate::driver::Driver;
use crate::handler::Handler;

/// Why a call to a [`Parser`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// The chunk is used up. Feed more, or finish.
    NeedMore,
    /// A callback asked for a pause. The next call carries on; its chunk may be empty.
    Paused,
    /// The input has ended well or, with [`Documents::First`](crate::Documents::First), the
    /// document has.
    Complete,
}

/// A failure of the input, or of a callback.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Error<E> {
    /// The input is bad. Unless that [is fatal](ParseError::is_fatal), the next call goes on with
    /// the next record.
    #[error(transparent)]
    Parse(#[from] ParseError),
    /// A callback failed. The next call would go on after its token.
    #[error(transparent)]
    Handler(E),
}

/// Makes a [`Handler`]'s callbacks for pushed chunks, a slice or a reader.
///
/// See the [crate's documentation](crate) for an example. When a call returns before its input is
/// used up, for a pause or an error, the unread bytes are copied and come first in the next.
#[derive(Clone, Debug)]
pub struct Parser<H> {
    cursor: ChunkCursor<'static>,
    driver: Driver,
    handler: H,
}

impl<H: Handler> Parser<H> {
    /// A parser at the start of its input. To keep the handler, pass `&mut handler`.
    pub fn new(handler: H, options: Options) -> Self {
        Self { cursor: ChunkCursor::new(&options), driver: Driver::default(), handler }
    }

    /// A parser that hands on only the matches of `selector`, each as a document of its own.
    ///
    /// A match inside another is not reported again, and `max_item_len` bounds each.
    pub fn select(handler: H, selector: Selector, options: Options) -> Self {
        Self { driver: Driver::selecting(selector), ..Self::new(handler, options) }
    }

    /// Makes the callbacks that this chunk allows. It may be cut anywhere, and reused afterwards.
    ///
    /// # Errors
    ///
    /// If the input is bad or passes a limit, or a callback fails. [`Error`] says what comes next.
    pub fn feed(&mut self, chunk: &[u8]) -> Result<Status, Error<H::Error>> {
        self.driver.run(&mut self.cursor.feed(chunk), &mut self.handler)
    }

    /// Says that the input has ended, and makes the remaining callbacks. After a pause or an error
    /// that is not fatal, call it again.
    ///
    /// # Errors
    ///
    /// As for [`feed`](Self::feed), and if the input ends too early.
    pub fn finish(&mut self) -> Result<Status, Error<H::Error>> {
        self.parse(&[])
    }

    /// Feeds all that is left of the input, and [finishes](Self::finish).
    ///
    /// # Errors
    ///
    /// As for [`finish`](Self::finish).
    pub fn parse(&mut self, input: &[u8]) -> Result<Status, Error<H::Error>> {
        self.driver.run(&mut self.cursor.feed_last(input), &mut self.handler)
    }

    /// Parses a reader to its end, in large blocks. After a pause or an error that is not fatal,
    /// call it again with the same reader.
    ///
    /// # Errors
    ///
    /// As for [`finish`](Self::finish), and if reading fails.
    ///
    /// `WouldBlock` is an error that is not fatal, of kind [`Io`](crate::ErrorKind::Io), so stop at
    /// it or wait before you go on. A socket's read timeout is typically `WouldBlock` on Unix, but
    /// on Windows may be `TimedOut`, which is fatal.
    #[cfg(feature = "std")]
    pub fn read(&mut self, mut reader: impl std::io::Read) -> Result<Status, Error<H::Error>> {
        let mut status = self.driver.run(&mut self.cursor, &mut self.handler)?;
        let mut block = alloc::vec::Vec::new();
        while status == Status::NeedMore {
            status = self
                .driver
                .run(&mut self.cursor.feed_from(&mut reader, &mut block), &mut self.handler)?;
        }
        Ok(status)
    }

    /// How many bytes of input have been parsed. With
    /// [`Documents::First`](crate::Documents::First), after `Complete`, whatever lies from here on
    /// is the caller's.
    pub fn offset(&self) -> u64 {
        self.cursor.offset()
    }

    /// The handler.
    pub fn handler(&self) -> &H {
        &self.handler
    }

    /// The handler, to change between calls.
    pub fn handler_mut(&mut self) -> &mut H {
        &mut self.handler
    }

    /// Gives up the handler.
    pub fn into_handler(self) -> H {
        self.handler
    }
}

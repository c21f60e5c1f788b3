//! Input from an `embedded_io::Read`.

use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;

use embedded_io::{Error as _, Read};
use jsonrill_pull::__private::{Blocks, Cursor, Delivery, Feeds, new_error};
use jsonrill_pull::{ErrorKind, Options};
use serde::de::DeserializeOwned;

use crate::de::with_read;
use crate::error::Result;
use crate::from::whole_input;
use crate::items::{ItemIter, Items};

/// The most input that is taken at a time.
const BLOCK_LEN: usize = 128;

type InputResult<T> = core::result::Result<T, jsonrill_pull::Error>;

/// Decodes one document from an `embedded_io::Read`, and keeps no more of its text than the token in
/// hand and a few hundred bytes. On a target with an operating system, that is some kilobytes.
///
/// ```
/// use jsonrill_serde_stream::{Options, from_embedded_reader};
///
/// let ports: [u16; 2] = from_embedded_reader(&b"[80, 443]"[..], Options::new())?;
/// assert_eq!(ports, [80, 443]);
/// # Ok::<(), jsonrill_serde_stream::Error>(())
/// ```
///
/// It reads to the end of the input, to check that nothing follows. A serial line has no end, so
/// there set [`Documents::First`](crate::Documents::First). Up to 128 bytes past the document may
/// then have been read, and are dropped.
///
/// # Errors
///
/// As for [`from_slice`](crate::from_slice), and of the kind [`Io`](ErrorKind::Io) if reading fails.
/// `Interrupted` is retried.
pub fn from_embedded_reader<R: Read, T: DeserializeOwned>(
    reader: R,
    options: Options,
) -> Result<T> {
    let feeds = Reads {
        input: EmbeddedInput(reader),
        block: Vec::new(),
        unread: Ok(0..0),
        has_ended: false,
    };
    with_read(
        |value| T::deserialize(value),
        |read| whole_input(&mut Cursor::over_feeds(feeds, &options), read),
    )
}

impl<T> Items<T> {
    /// Iterates over the items in an `embedded_io::Read`, which is read up to 128 bytes at a time.
    ///
    /// ```
    /// use jsonrill_serde_stream::{Items, Options};
    ///
    /// let readings = Items::<i16>::new("$[*]".parse()?, Options::new());
    /// let sum: Result<i16, _> = readings.read_embedded(&b"[20, -3]"[..]).sum();
    /// assert_eq!(sum?, 17);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// `Interrupted` is retried. Any other failure to read is fatal, and of the kind
    /// [`Io`](ErrorKind::Io). To go on after a timeout, read for yourself and [`feed`](Self::feed).
    pub fn read_embedded<R: Read>(self, reader: R) -> ItemIter<T, EmbeddedInput<R>> {
        ItemIter::new(self, EmbeddedInput(reader))
    }
}

/// The reader of [`Items::read_embedded`].
#[derive(Debug)]
pub struct EmbeddedInput<R>(R);

impl<R: Read> Blocks for EmbeddedInput<R> {
    fn next_block<'b>(&mut self, block: &'b mut Vec<u8>) -> InputResult<&'b [u8]> {
        block.resize(BLOCK_LEN, 0);
        loop {
            match self.0.read(block) {
                Ok(len) => return Ok(&block[..len]),
                Err(cause) if cause.kind() == embedded_io::ErrorKind::Interrupted => {}
                Err(cause) => {
                    return Err(new_error(
                        ErrorKind::Io,
                        format!("could not read the input: {cause}"),
                    ));
                }
            }
        }
    }
}

/// Each read as a feed.
struct Reads<R> {
    input: EmbeddedInput<R>,
    block: Vec<u8>,
    /// The part of the block that the cursor has not taken, or why reading has failed.
    unread: InputResult<Range<usize>>,
    has_ended: bool,
}

impl<R: Read> Feeds for Reads<R> {
    fn read<T>(&mut self, read: impl FnOnce(&mut Delivery<'_>) -> T) -> Option<T> {
        let unread = self.unread.as_mut().ok()?;
        let mut delivery = Delivery { chunk: &self.block[unread.clone()], is_last: self.has_ended };
        let result = read(&mut delivery);
        unread.start = unread.end - delivery.chunk.len();
        Some(result)
    }

    fn wait(&mut self) {
        self.unread = self.input.next_block(&mut self.block).map(|bytes| 0..bytes.len());
        self.has_ended = self.unread.as_ref().is_ok_and(Range::is_empty);
    }

    fn parting_error(&mut self) -> jsonrill_pull::Error {
        self.unread.clone().expect_err("only a failure to read ends the feeds early")
    }
}

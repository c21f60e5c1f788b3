//! Where a writer's text goes.

use alloc::string::String;
use core::fmt;

/// Where a [`Writer`](crate::Writer) puts its text.
pub trait Sink {
    /// What writing can fail with.
    type Error;

    /// Writes all of `text`.
    ///
    /// # Errors
    ///
    /// If the output fails. The writer passes the error on from the callback that was writing.
    fn write(&mut self, text: &str) -> Result<(), Self::Error>;
}

/// The [`Sink`] of [`Writer::to_fmt`](crate::Writer::to_fmt).
#[derive(Clone, Debug, Default)]
pub struct FmtSink<W>(pub W);

impl<W: fmt::Write> Sink for FmtSink<W> {
    type Error = fmt::Error;

    #[inline]
    fn write(&mut self, text: &str) -> fmt::Result {
        self.0.write_str(text)
    }
}

/// The [`Sink`] of [`Writer::to_io`](crate::Writer::to_io).
#[cfg(feature = "std")]
#[derive(Clone, Debug, Default)]
pub struct IoSink<W>(pub W);

#[cfg(feature = "std")]
impl<W: std::io::Write> Sink for IoSink<W> {
    type Error = std::io::Error;

    #[inline]
    fn write(&mut self, text: &str) -> std::io::Result<()> {
        self.0.write_all(text.as_bytes())
    }
}

/// A writer's sink, and any text that is being held back from it.
#[derive(Clone, Debug)]
pub(crate) struct Outlet<S> {
    pub(crate) sink: S,
    pub(crate) held: Option<String>,
}

impl<S: Sink> Outlet<S> {
    #[inline]
    pub(crate) fn write(&mut self, text: &str) -> Result<(), S::Error> {
        let Some(held) = &mut self.held else { return self.sink.write(text) };
        held.push_str(text);
        Ok(())
    }

    /// Writes what has been held back.
    pub(crate) fn release(&mut self) -> Result<(), S::Error> {
        let written = self.held.as_ref().map_or(Ok(()), |held| self.sink.write(held));
        self.discard();
        written
    }

    /// Forgets what has been held back, and the room that one huge document took.
    pub(crate) fn discard(&mut self) {
        const MAX_IDLE_CAPACITY: usize = 256 << 10;
        if let Some(held) = &mut self.held {
            held.clear();
            held.shrink_to(MAX_IDLE_CAPACITY);
        }
    }
}

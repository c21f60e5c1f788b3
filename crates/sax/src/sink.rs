//! The two kinds of output that a writer has.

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

//! The compression that a file's name stands for.

use std::io;

use async_compression::tokio::bufread::{BzDecoder, GzipDecoder, XzDecoder, ZstdDecoder};
use datafusion::object_store::path::Path;
use futures::{StreamExt, TryStreamExt};
use tokio_util::io::{ReaderStream, StreamReader};

use crate::file::{BLOCK_LEN, Chunks};

#[derive(Clone, Copy)]
pub(crate) enum Compression {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

impl Compression {
    pub(crate) const ALL: [Self; 4] = [Self::Gzip, Self::Zstd, Self::Bzip2, Self::Xz];

    pub(crate) fn ending(self) -> &'static str {
        match self {
            Self::Gzip => "gz",
            Self::Zstd => "zst",
            Self::Bzip2 => "bz2",
            Self::Xz => "xz",
        }
    }

    pub(crate) fn of(path: &Path) -> Option<Self> {
        let ending = path.extension()?.to_lowercase();
        Self::ALL.into_iter().find(|compression| compression.ending() == ending)
    }

    /// Files that have been joined, or packed in parallel, have several members. DataFusion's own
    /// streams stop after the first, but for gzip.
    pub(crate) fn undo(self, chunks: Chunks) -> Chunks {
        macro_rules! all_members {
            ($decoder:ident) => {{
                let mut decoder = $decoder::new(StreamReader::new(chunks));
                decoder.multiple_members(true);
                ReaderStream::with_capacity(decoder, BLOCK_LEN).boxed()
            }};
        }
        let text = match self {
            Self::Gzip => all_members!(GzipDecoder),
            Self::Zstd => all_members!(ZstdDecoder),
            Self::Bzip2 => all_members!(BzDecoder),
            Self::Xz => all_members!(XzDecoder),
        };
        text.map_err(reworded).boxed()
    }
}

/// Upstream: async-compression says "out of memory" when the xz decoder can make no progress, which
/// is how an early end shows.
fn reworded(cause: io::Error) -> io::Error {
    match cause.kind() {
        io::ErrorKind::OutOfMemory | io::ErrorKind::UnexpectedEof => {
            io::Error::new(io::ErrorKind::UnexpectedEof, "the compressed data is cut short")
        }
        _ => cause,
    }
}

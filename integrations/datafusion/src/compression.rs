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
    pub(crate) fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_lowercase().as_str() {
            "gz" => Some(Self::Gzip),
            "zst" => Some(Self::Zstd),
            "bz2" => Some(Self::Bzip2),
            "xz" => Some(Self::Xz),
            _ => None,
        }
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

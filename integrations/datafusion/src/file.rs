//! One file: what its name says, and its bytes.

use std::io::{self, Read};
use std::sync::Arc;

use async_compression::tokio::bufread::{BzDecoder, GzipDecoder, XzDecoder, ZstdDecoder};
use bytes::Bytes;
use datafusion::error::{DataFusionError, Result};
use datafusion::execution::object_store::ObjectStoreUrl;
use datafusion::object_store::path::Path;
use datafusion::object_store::{
    GetOptions, GetRange, GetResult, GetResultPayload, ObjectMeta, ObjectStore, ObjectStoreExt,
};
use datafusion::physical_plan::metrics::Count;
use futures::stream::{self, BoxStream};
use futures::{StreamExt, TryStreamExt};
use jsonrill_arrow::Encoding;
use tokio_util::io::{ReaderStream, StreamReader};

use crate::version::Fingerprint;

/// Few items cross the edge of such a block, and it still fits a core's own cache.
const BLOCK_LEN: usize = 256 << 10;

const LINES_ENDINGS: [&str; 2] = ["jsonl", "ndjson"];
const DOCUMENT_ENDINGS: [&str; 2] = ["json", "geojson"];

pub(crate) type Chunks = BoxStream<'static, io::Result<Bytes>>;

#[derive(Clone, Copy)]
enum Compression {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

impl Compression {
    fn of(path: &Path) -> Option<Self> {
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
    fn undo(self, chunks: Chunks) -> Chunks {
        macro_rules! all_members {
            ($decoder:ident) => {{
                let mut decoder = $decoder::new(StreamReader::new(chunks));
                decoder.multiple_members(true);
                ReaderStream::with_capacity(decoder, BLOCK_LEN).boxed()
            }};
        }
        match self {
            Self::Gzip => all_members!(GzipDecoder),
            Self::Zstd => all_members!(ZstdDecoder),
            Self::Bzip2 => all_members!(BzDecoder),
            Self::Xz => all_members!(XzDecoder),
        }
    }
}

/// Whether its ending, before any of compression, is one of these.
fn has_ending(path: &Path, endings: &[&str]) -> bool {
    let mut parts = path.filename().unwrap_or_default().split('.').skip(1).collect::<Vec<_>>();
    parts.truncate(parts.len().saturating_sub(Compression::of(path).is_some().into()));
    parts.last().is_some_and(|last| endings.contains(&last.to_lowercase().as_str()))
}

pub(crate) fn has_json_ending(path: &Path) -> bool {
    has_ending(path, &LINES_ENDINGS) || has_ending(path, &DOCUMENT_ENDINGS)
}

#[derive(Clone, Debug)]
pub(crate) struct File {
    pub(crate) store: Arc<dyn ObjectStore>,
    pub(crate) store_url: ObjectStoreUrl,
    /// As it was when the query was planned.
    pub(crate) meta: ObjectMeta,
    pub(crate) fingerprint: Option<Fingerprint>,
}

/// A file that is ready to be read.
pub(crate) struct Opened {
    pub(crate) chunks: Chunks,
    pub(crate) has_grown: bool,
}

impl File {
    pub(crate) fn is_local(&self) -> bool {
        self.store_url == ObjectStoreUrl::local_filesystem()
    }

    /// Only a local file can be rewritten under its reader, and not if one read takes all of it.
    pub(crate) fn can_change_while_read(&self) -> bool {
        self.is_local() && self.meta.size > BLOCK_LEN as u64
    }

    pub(crate) fn is_named_as_lines(&self) -> bool {
        has_ending(&self.meta.location, &LINES_ENDINGS)
    }

    fn is_compressed(&self) -> bool {
        Compression::of(&self.meta.location).is_some()
    }

    /// All of its text, as it is now.
    pub(crate) async fn chunks(&self) -> Result<Chunks> {
        let found = self.store.get(&self.meta.location).await;
        self.text(found.map_err(|cause| self.io_error(cause.into()))?, 0, Count::new())
    }

    /// The planned file's text from `start` on, which must be zero if it is compressed.
    pub(crate) async fn open_at(&self, start: u64, bytes_read: Count) -> Result<Opened> {
        let range = (start > 0).then_some(GetRange::Offset(start));
        let options = GetOptions { range, ..GetOptions::default() };
        let mut found = match self.store.get_opts(&self.meta.location, options).await {
            Ok(found) => found,
            Err(cause) => {
                // It may no longer reach as far as `start`.
                self.check_version().await?;
                return Err(self.io_error(cause.into()));
            }
        };
        self.check_version_of(&mut found).await?;
        let has_grown = found.meta.size > self.meta.size;
        Ok(Opened { chunks: self.text(found, start, bytes_read)?, has_grown })
    }

    /// UTF-16 and UTF-32 are told by a byte-order mark or a zero among the first four bytes.
    pub(crate) async fn is_plain_utf8(&self, encoding: Encoding) -> Result<bool> {
        if self.is_compressed() || encoding != Encoding::Auto {
            return Ok(!self.is_compressed() && encoding == Encoding::Utf8);
        }
        let start = self.store.get_range(&self.meta.location, 0..self.meta.size.min(4)).await;
        let start = start.map_err(|cause| self.io_error(cause.into()))?;
        Ok(!start.iter().any(|byte| matches!(byte, 0x00 | 0xfe | 0xff)))
    }

    fn text(&self, found: GetResult, start: u64, bytes_read: Count) -> Result<Chunks> {
        let chunks = match found.payload {
            GetResultPayload::File(file, _) => {
                blocks(file, start).map_err(|cause| self.io_error(cause))?
            }
            GetResultPayload::Stream(chunks) => chunks.err_into().boxed(),
        };
        let chunks = chunks.inspect_ok(move |chunk| bytes_read.add(chunk.len())).boxed();
        Ok(match Compression::of(&self.meta.location) {
            Some(compression) => compression.undo(chunks),
            None => chunks,
        })
    }

    fn describe(&self, cause: impl std::fmt::Display) -> String {
        let store = self.store_url.as_str().trim_start_matches("file://");
        format!("{store}{}: {cause}", self.meta.location)
    }

    pub(crate) fn error(&self, cause: impl std::fmt::Display) -> DataFusionError {
        DataFusionError::Execution(self.describe(cause))
    }

    /// Ballista tries a task again only after this kind of error.
    pub(crate) fn io_error(&self, cause: io::Error) -> DataFusionError {
        DataFusionError::IoError(io::Error::new(cause.kind(), self.describe(cause)))
    }
}

/// Reads on the task's own thread, as DataFusion does. The store's stream would change threads for
/// each 8 KiB.
fn blocks(mut file: std::fs::File, start: u64) -> io::Result<Chunks> {
    if !file.metadata()?.is_file() {
        return Err(io::Error::other(
            "a query reads its input more than once, so it must be a file",
        ));
    }
    io::Seek::seek(&mut file, io::SeekFrom::Start(start))?;
    let next = |mut file: std::fs::File| async move {
        // Without this, a long stretch with no rows would keep other tasks waiting.
        tokio::task::yield_now().await;
        let mut block = Vec::with_capacity(BLOCK_LEN);
        file.by_ref().take(BLOCK_LEN as u64).read_to_end(&mut block)?;
        Ok((!block.is_empty()).then(|| (block.into(), file)))
    };
    Ok(stream::try_unfold(file, next).boxed())
}

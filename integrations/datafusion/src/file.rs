//! One file: what its name says, and its bytes.

use std::io::{self, Read};
use std::sync::Arc;

use async_compression::tokio::bufread::{BzDecoder, GzipDecoder, XzDecoder, ZstdDecoder};
use bytes::Bytes;
use datafusion::error::{DataFusionError, Result};
use datafusion::execution::object_store::ObjectStoreUrl;
use datafusion::object_store::path::Path;
use datafusion::object_store::{GetOptions, GetRange, GetResultPayload, ObjectMeta, ObjectStore};
use datafusion::physical_plan::metrics::Count;
use futures::stream::{self, BoxStream};
use futures::{StreamExt, TryStreamExt};
use tokio_util::io::{ReaderStream, StreamReader};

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
    pub(crate) meta: ObjectMeta,
}

impl File {
    pub(crate) fn is_named_as_lines(&self) -> bool {
        has_ending(&self.meta.location, &LINES_ENDINGS)
    }

    pub(crate) fn is_compressed(&self) -> bool {
        Compression::of(&self.meta.location).is_some()
    }

    /// All of its text.
    pub(crate) async fn chunks(&self) -> Result<Chunks> {
        self.chunks_from(0, Count::new()).await
    }

    /// Its text from `start` on, which must be zero if it is compressed.
    pub(crate) async fn chunks_from(&self, start: u64, bytes_read: Count) -> Result<Chunks> {
        let range = (start > 0).then_some(GetRange::Offset(start));
        let options = GetOptions { range, ..GetOptions::default() };
        let found = self.store.get_opts(&self.meta.location, options).await;
        let found = found.map_err(|cause| self.io_error(cause.into()))?;
        // Its splits would then give fewer rows than either version has.
        if found.meta.size < self.meta.size {
            return Err(self.error("the file has shrunk since the query was planned"));
        }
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

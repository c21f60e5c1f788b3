//! One file: what its name says, and its bytes.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use bytes::Bytes;
use datafusion::error::{DataFusionError, Result};
use datafusion::execution::object_store::ObjectStoreUrl;
use datafusion::object_store::path::Path;
use datafusion::object_store::{
    self, GetOptions, GetRange, GetResult, GetResultPayload, ObjectMeta, ObjectStore,
    ObjectStoreExt,
};
use datafusion::physical_plan::metrics::Count;
use futures::stream::{self, BoxStream};
use futures::{StreamExt, TryStreamExt};
use jsonrill_arrow::Encoding;

use crate::blocking::request;
use crate::compression::Compression;
use crate::pipe::Pipe;
use crate::version::Fingerprint;

/// Few items cross the edge of such a block, and it still fits a core's own cache.
pub(crate) const BLOCK_LEN: usize = 256 << 10;

/// How far past a split's end its first request to a remote store reaches, for the last row.
const OVERLAP_LEN: u64 = 64 << 10;

pub(crate) const LINES_ENDINGS: [&str; 2] = ["jsonl", "ndjson"];
const DOCUMENT_ENDINGS: [&str; 2] = ["json", "geojson"];

pub(crate) type Chunks = BoxStream<'static, io::Result<Bytes>>;

/// Whether its ending, before any of compression, is one of these.
fn has_ending(path: &Path, endings: &[&str]) -> bool {
    let mut parts = path.filename().unwrap_or_default().split('.').skip(1).collect::<Vec<_>>();
    parts.truncate(parts.len().saturating_sub(Compression::of(path).is_some().into()));
    parts.last().is_some_and(|last| endings.contains(&last.to_lowercase().as_str()))
}

pub(crate) fn has_json_ending(path: &Path) -> bool {
    has_ending(path, &LINES_ENDINGS) || has_ending(path, &DOCUMENT_ENDINGS)
}

/// As a user would write it.
pub(crate) fn shown(store: &ObjectStoreUrl, path: &Path) -> String {
    format!("{}{path}", store.as_str().trim_start_matches("file://"))
}

#[derive(Clone, Debug)]
pub(crate) struct File {
    pub(crate) store: Arc<dyn ObjectStore>,
    pub(crate) store_url: ObjectStoreUrl,
    /// As it was when the query was planned.
    pub(crate) meta: ObjectMeta,
    pub(crate) fingerprint: Option<Fingerprint>,
    /// If it is one, the store is not asked, and the size is zero.
    pub(crate) pipe: Option<Arc<Pipe>>,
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

    /// All of its text, as it is now. That of a pipe is kept for the next reader.
    pub(crate) async fn chunks(&self) -> Result<Chunks> {
        if let Some(pipe) = &self.pipe {
            return Ok(self.text(pipe.clone().peek(), Count::new()));
        }
        let found = request(|| self.store.get(&self.meta.location)).await;
        self.text_of(found.map_err(|cause| self.io_error(cause.into()))?, Count::new())
    }

    /// The planned file's text from the start of `split` to the file's end. A compressed file and a
    /// pipe can only be read whole.
    pub(crate) async fn open(&self, split: Range<u64>, bytes_read: Count) -> Result<Opened> {
        if let Some(pipe) = &self.pipe {
            return Ok(Opened {
                chunks: self.text(pipe.clone().take(), bytes_read),
                has_grown: false,
            });
        }
        let pause = split.end.saturating_add(OVERLAP_LEN);
        if self.is_local() || pause >= self.meta.size {
            let range = (split.start > 0).then_some(GetRange::Offset(split.start));
            return self.open_range(range, bytes_read).await;
        }
        // A server would send on past the split's end, so the rest is asked for only if a row needs it.
        let first = self.open_range(Some((split.start..pause).into()), bytes_read.clone()).await?;
        let file = self.clone();
        let rest = async move { file.open_range(Some((pause..).into()), bytes_read).await };
        let rest = stream::once(rest).map_ok(|rest| rest.chunks).map_err(io::Error::other);
        Ok(Opened { chunks: first.chunks.chain(rest.try_flatten()).boxed(), ..first })
    }

    async fn open_range(&self, range: Option<GetRange>, bytes_read: Count) -> Result<Opened> {
        let options = GetOptions { range, ..GetOptions::default() };
        let mut found = match self.store.get_opts(&self.meta.location, options).await {
            Ok(found) => found,
            Err(cause) => {
                // It may no longer reach as far as the range.
                self.check_version().await?;
                return Err(self.io_error(cause.into()));
            }
        };
        self.check_version_of(&mut found).await?;
        let has_grown = found.meta.size > self.meta.size;
        Ok(Opened { chunks: self.text_of(found, bytes_read)?, has_grown })
    }

    /// Whether it can be read from any byte on: it is plain UTF-8, and its server gives out ranges.
    ///
    /// UTF-16 and UTF-32 are told by a byte-order mark or a zero among the first four bytes.
    pub(crate) async fn can_be_split(&self, encoding: Encoding) -> Result<bool> {
        if self.is_compressed() || !matches!(encoding, Encoding::Auto | Encoding::Utf8) {
            return Ok(false);
        }
        match self.store.get_range(&self.meta.location, 0..self.meta.size.min(4)).await {
            Ok(start) => Ok(encoding == Encoding::Utf8
                || !start.iter().any(|byte| matches!(byte, 0x00 | 0xfe | 0xff))),
            Err(object_store::Error::NotSupported { .. }) => Ok(false),
            Err(cause) => Err(self.io_error(cause.into())),
        }
    }

    fn text_of(&self, found: GetResult, bytes_read: Count) -> Result<Chunks> {
        // No decompressor takes an empty input, but a job that had nothing to write leaves one.
        if found.meta.size == 0 && self.is_compressed() {
            return Ok(stream::empty().boxed());
        }
        let Range { start, end } = found.range;
        let chunks = match found.payload {
            GetResultPayload::File(file, _) => {
                blocks(file, start).map_err(|cause| self.io_error(cause))?
            }
            GetResultPayload::Stream(chunks) => {
                of_exact_len(chunks.err_into().boxed(), end - start)
            }
        };
        Ok(self.text(chunks, bytes_read))
    }

    fn text(&self, bytes: Chunks, bytes_read: Count) -> Chunks {
        let bytes = bytes.inspect_ok(move |chunk| bytes_read.add(chunk.len())).boxed();
        match Compression::of(&self.meta.location) {
            Some(compression) => compression.undo(bytes),
            None => bytes,
        }
    }

    fn describe(&self, cause: impl std::fmt::Display) -> String {
        format!("{}: {cause}", shown(&self.store_url, &self.meta.location))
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
        return Err(io::Error::other("it is no longer a regular file"));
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

/// A download that has been resumed, or cut off at a line's end, must not pass for the whole.
fn of_exact_len(chunks: Chunks, len: u64) -> Chunks {
    let next = |(mut chunks, left): (Chunks, u64)| async move {
        match chunks.try_next().await? {
            None if left == 0 => Ok(None),
            Some(chunk) if chunk.len() as u64 <= left => {
                let left = left - chunk.len() as u64;
                Ok(Some((chunk, (chunks, left))))
            }
            _ => Err(io::Error::other("the store has not sent as many bytes as it announced")),
        }
    };
    stream::try_unfold((chunks, len), next).boxed()
}

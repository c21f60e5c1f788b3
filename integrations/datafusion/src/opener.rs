//! Reads one split as a stream of batches.

use std::sync::Arc;

use bytes::Bytes;
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::SchemaRef;
use datafusion::datasource::listing::PartitionedFile;
use datafusion::datasource::physical_plan::{FileOpenFuture, FileOpener};
use datafusion::error::Result;
use datafusion::execution::object_store::ObjectStoreUrl;
use datafusion::object_store::ObjectStore;
use datafusion::physical_plan::metrics::Count;
use futures::{FutureExt, StreamExt, TryStreamExt, stream};
use jsonrill_arrow::{Batches, Checkpoint, Documents};

use crate::file::{Chunks, File, Opened};
use crate::layout::Layout;
use crate::options::TableOptions;

/// The most that is fed at once. What a full batch leaves of a feed is copied, and a store may
/// hand over a whole file as one chunk.
const MAX_FEED_LEN: usize = 256 << 10;

pub(crate) struct JsonOpener {
    pub(crate) store: Arc<dyn ObjectStore>,
    pub(crate) store_url: ObjectStoreUrl,
    pub(crate) reading: Arc<Reading>,
}

/// What all the splits of one partition share.
pub(crate) struct Reading {
    pub(crate) schema: SchemaRef,
    pub(crate) options: TableOptions,
    pub(crate) batch_size: usize,
    pub(crate) bytes_read: Count,
    pub(crate) skipped_rows: Count,
}

impl FileOpener for JsonOpener {
    fn open(&self, split: PartitionedFile) -> Result<FileOpenFuture> {
        let (store, store_url) = (self.store.clone(), self.store_url.clone());
        let (meta, fingerprint) = (split.object_meta.clone(), split.extension().copied());
        let file = File { store, store_url, meta, fingerprint };
        let opened = SplitReader::open(file, split, self.reading.clone());
        let step = |mut reader: SplitReader| async move {
            Ok(reader.next_batch().await?.map(|batch| (batch, reader)))
        };
        Ok(async move { Ok(stream::try_unfold(opened.await?, step).boxed()) }.boxed())
    }
}

struct SplitReader {
    file: File,
    reading: Arc<Reading>,
    batches: Batches,
    /// `None` once no more input is to be fed.
    chunks: Option<Chunks>,
    unfed: Bytes,
}

impl SplitReader {
    async fn open(file: File, split: PartitionedFile, reading: Arc<Reading>) -> Result<Self> {
        let Layout { selector, documents, options } = Layout::of(&file, &reading.options).await?;
        let (schema, (start, end)) = (reading.schema.clone(), split.range());
        let Opened { chunks, has_grown } = file.open_at(start, reading.bytes_read.clone()).await?;
        // A log's newest line may be half written, so those that began after planning are left.
        let is_range = split.range.is_some()
            || (has_grown
                && end > 0
                && documents == Documents::Lines
                && file.is_plain_utf8(reading.options.encoding).await?);
        let batches = match split.extension::<Checkpoint>() {
            Some(planned) => Batches::resume(schema, selector, options, planned),
            // A range owns the line that starts right at its end, which at the file's end is new.
            None if is_range => {
                Batches::split(schema, selector, options, start..end.min(file.meta.size - 1))
            }
            None => Batches::new(schema, selector, options),
        };
        let batches = batches.map_err(|cause| file.error(cause))?;
        let batches = batches.batch_size(reading.batch_size).bad_rows(reading.options.bad_rows);
        Ok(Self { file, reading, batches, chunks: Some(chunks), unfed: Bytes::new() })
    }

    async fn next_batch(&mut self) -> Result<Option<RecordBatch>> {
        let skipped_before = self.batches.skipped_rows();
        let batch = self.read().await;
        self.reading.skipped_rows.add((self.batches.skipped_rows() - skipped_before) as usize);
        // A file that is cut short under its reader would seem to end early, or to be bad JSON.
        if !matches!(batch, Ok(Some(Ok(_)))) && self.file.can_change_while_read() {
            self.file.check_version().await?;
        }
        batch?.transpose().map_err(|cause| self.file.error(cause))
    }

    async fn read(&mut self) -> Result<Option<Result<RecordBatch, jsonrill_arrow::Error>>> {
        // An empty feed takes up what the last batch has left.
        let mut part = Bytes::new();
        while let Some(chunks) = &mut self.chunks {
            if let Some(batch) = self.batches.feed(&part).next() {
                return Ok(Some(batch));
            }
            if self.batches.is_done() {
                break;
            }
            if self.unfed.is_empty() {
                match chunks.try_next().await.map_err(|cause| self.file.io_error(cause))? {
                    Some(chunk) => self.unfed = chunk,
                    None => break,
                }
            }
            part = self.unfed.split_to(self.unfed.len().min(MAX_FEED_LEN));
        }
        self.chunks = None;
        Ok(self.batches.finish().next())
    }
}

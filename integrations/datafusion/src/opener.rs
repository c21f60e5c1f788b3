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
use jsonrill_arrow::{Batches, Checkpoint};

use crate::file::{Chunks, File};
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
        let file = File { store, store_url, meta: split.object_meta.clone() };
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
        let Layout { selector, options, .. } = Layout::of(&file, &reading.options).await?;
        let (schema, (start, end)) = (reading.schema.clone(), split.range());
        let batches = match split.extension::<Checkpoint>() {
            Some(planned) => Batches::resume(schema, selector, options, planned),
            None if split.range.is_some() => Batches::split(schema, selector, options, start..end),
            None => Batches::new(schema, selector, options),
        };
        let batches = batches.map_err(|cause| file.error(cause))?;
        let batches = batches.batch_size(reading.batch_size).bad_rows(reading.options.bad_rows);
        let chunks = Some(file.chunks_from(start, reading.bytes_read.clone()).await?);
        Ok(Self { file, reading, batches, chunks, unfed: Bytes::new() })
    }

    async fn next_batch(&mut self) -> Result<Option<RecordBatch>> {
        let skipped_before = self.batches.skipped_rows();
        let batch = self.read().await;
        self.reading.skipped_rows.add((self.batches.skipped_rows() - skipped_before) as usize);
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

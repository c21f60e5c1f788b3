//! Reads one split as a stream of batches.

use std::sync::Arc;

use bytes::Bytes;
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::SchemaRef;
use datafusion::datasource::listing::PartitionedFile;
use datafusion::datasource::physical_plan::{FileOpenFuture, FileOpener};
use datafusion::error::{DataFusionError, Result};
use datafusion::execution::object_store::ObjectStoreUrl;
use datafusion::object_store::ObjectStore;
use datafusion::physical_plan::metrics::Count;
use futures::{FutureExt, StreamExt, TryStreamExt, stream};
use jsonrill_arrow::__private::{Finding, Watch, findings, put_other_rows_in, watch};
use jsonrill_arrow::{Batches, Checkpoint, Documents, Error, ErrorKind};

use crate::file::{Chunks, File, Opened};
use crate::layout::Layout;
use crate::notices::{ArrayCheck, Event, Recorder, misses_file};
use crate::options::ALL_ROWS;
use crate::sample::Origin;
use crate::source::ScanSettings;
use crate::wording::in_sql;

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
    pub(crate) settings: ScanSettings,
    pub(crate) watch: Watch,
    pub(crate) recorder: Recorder,
    pub(crate) batch_size: usize,
    pub(crate) bytes_read: Count,
    pub(crate) skipped_rows: Count,
}

impl FileOpener for JsonOpener {
    fn open(&self, split: PartitionedFile) -> Result<FileOpenFuture> {
        let (store, store_url) = (self.store.clone(), self.store_url.clone());
        let (meta, fingerprint) = (split.object_meta.clone(), split.extension().copied());
        let file = File { store, store_url, meta, fingerprint, pipe: split.extension().cloned() };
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
    layout: Layout,
    batches: Batches,
    array_check: Option<ArrayCheck>,
    has_rows: bool,
    is_whole_file: bool,
    /// `None` once no more input is to be fed.
    chunks: Option<Chunks>,
    unfed: Bytes,
}

impl SplitReader {
    async fn open(file: File, split: PartitionedFile, reading: Arc<Reading>) -> Result<Self> {
        let (table, (start, end)) = (&reading.settings.options, split.range());
        let Opened { mut chunks, has_grown } =
            file.open(start..end, reading.bytes_read.clone()).await?;
        let planned = split.extension::<Checkpoint>();
        let layout = match planned {
            None if split.range.is_some() => Layout::lines(table),
            _ if start == 0 => Layout::at_start_of(&mut chunks, &file, table).await?,
            _ => Layout::of(&file, table).await?,
        };
        // A log's newest line may be half written, so those that began after planning are left.
        let is_range = split.range.is_some()
            || (has_grown
                && end > 0
                && layout.documents == Documents::Lines
                && file.can_be_split(table.encoding).await?);
        let (schema, selector, options) =
            (reading.schema.clone(), layout.selector.clone(), layout.options.clone());
        let batches = match planned {
            Some(planned) => Batches::resume(schema, selector, options, planned),
            // A range owns the line that starts right at its end, which at the file's end is new.
            None if is_range => {
                Batches::split(schema, selector, options, start..end.min(file.meta.size - 1))
            }
            None => Batches::new(schema, selector, options),
        };
        let batches = batches.map_err(|cause| file.error(cause))?;
        let mut batches = batches.batch_size(reading.batch_size).bad_rows(table.bad_rows);
        watch(&mut batches, reading.watch.clone());
        put_other_rows_in(&mut batches, reading.settings.origin.other_rows().map(Into::into));
        let is_whole_file = start == 0 && end >= file.meta.size;
        let (array_check, chunks) = (ArrayCheck::of(&layout), Some(chunks));
        Ok(Self {
            file,
            reading,
            layout,
            batches,
            array_check,
            has_rows: false,
            is_whole_file,
            chunks,
            unfed: Bytes::new(),
        })
    }

    async fn next_batch(&mut self) -> Result<Option<RecordBatch>> {
        let skipped_before = self.batches.skipped_rows();
        let batch = self.read().await;
        self.reading.skipped_rows.add((self.batches.skipped_rows() - skipped_before) as usize);
        // A file that is cut short under its reader would seem to end early, or to be bad JSON.
        if !matches!(batch, Ok(Some(Ok(_)))) && self.file.can_change_while_read() {
            self.file.check_version().await?;
        }
        let batch = batch?.transpose().map_err(|cause| self.error(&cause))?;
        match batch {
            Some(_) => self.record_batch(),
            None => self.record_end().await,
        }
        Ok(batch)
    }

    /// A limit may end the query after any batch.
    fn record_batch(&mut self) {
        let recorder = &self.reading.recorder;
        if !std::mem::replace(&mut self.has_rows, true) && self.reading.watch.is_declared {
            recorder.record(&Event::FirstRow);
        }
        let found =
            findings(&self.batches).into_iter().filter(|it| !matches!(it, Finding::AbsentKey(_)));
        found.for_each(|finding| recorder.record(&Event::Found(finding)));
    }

    async fn record_end(&mut self) {
        let recorder = &self.reading.recorder;
        if self.array_check.as_ref().is_some_and(ArrayCheck::has_failed) {
            recorder.record(&Event::NoArray);
        }
        if self.has_rows && self.reading.watch.is_declared {
            let absent = findings(&self.batches)
                .into_iter()
                .filter(|it| matches!(it, Finding::AbsentKey(_)));
            absent.for_each(|finding| recorder.record(&Event::Found(finding)));
        }
        let selector = self.reading.settings.options.given.get("selector");
        if let Some(selector) = selector
            && !self.has_rows
            && self.batches.skipped_rows() == 0
        {
            recorder.record(&Event::NoMatch);
            if self.is_whole_file && misses_file(selector, &self.layout.options, &self.file).await {
                let name = self.file.meta.location.filename().unwrap_or_default();
                recorder.record(&Event::MissedFile(name.into()));
            }
        }
    }

    fn error(&self, cause: &Error) -> DataFusionError {
        let ScanSettings { options, origin, .. } = &self.reading.settings;
        let is_misfit = matches!(cause, Error::Input(it) if it.kind() == ErrorKind::Data);
        match origin {
            Origin::Inferred { .. } if is_misfit && options.sample_rows != ALL_ROWS => {
                let advice =
                    "the columns were inferred from a sample, which 'sample_rows=all' widens";
                self.file.error(format_args!("{}; {advice}", in_sql(cause)))
            }
            _ => self.file.error(self.layout.explain(cause, options)),
        }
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
            self.array_check.iter_mut().for_each(|check| check.feed(&part));
        }
        self.chunks = None;
        Ok(self.batches.finish().next())
    }
}

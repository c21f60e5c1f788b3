//! Finds a table's columns from a sample of its rows.

use datafusion::arrow::datatypes::Schema;
use datafusion::common::Result;
use futures::{StreamExt, TryStreamExt, stream};
use jsonrill_arrow::__private::{Inferred, KeyPath, combine};
use jsonrill_arrow::Inference;

use crate::file::{BLOCK_LEN, Chunks, File};
use crate::layout::Layout;
use crate::options::TableOptions;

/// How many of the files that the first sample has not reached are looked into, and for how many rows.
const MAX_FURTHER_FILES: u64 = 100;
const MAX_FURTHER_ROWS_IN_FILE: u64 = 1000;

/// How many files of a remote store are asked for at once.
const CONCURRENCY: usize = 16;

/// Where a table's columns come from.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    Declared,
    /// As in [`Inferred`].
    Inferred {
        added: Vec<KeyPath>,
        other_rows: Option<String>,
    },
}

impl Origin {
    pub(crate) fn other_rows(&self) -> Option<&str> {
        if let Self::Inferred { other_rows, .. } = self { other_rows.as_deref() } else { None }
    }
}

struct Input<'a> {
    file: &'a File,
    layout: Layout,
    chunks: Chunks,
}

impl<'a> Input<'a> {
    async fn open(file: &'a File, options: &TableOptions) -> Result<Self> {
        let mut chunks = file.chunks().await?;
        Ok(Self { file, layout: Layout::at_start_of(&mut chunks, file, options).await?, chunks })
    }

    async fn add_to(&mut self, inference: &mut Inference) -> Result<()> {
        let mut sample = inference.input(self.layout.selector.clone(), self.layout.options.clone());
        while !sample.is_done()
            && let Some(chunk) =
                self.chunks.try_next().await.map_err(|cause| self.file.io_error(cause))?
        {
            sample.feed(&chunk);
        }
        sample.finish();
        Ok(())
    }
}

/// Takes the first rows of the files in order, and then half as many again from across the other files.
pub(crate) async fn infer(files: &[File], options: &TableOptions) -> Result<(Schema, Origin)> {
    let has_small_remote_files = !files[0].is_local() && files[0].meta.size < BLOCK_LEN as u64;
    let inputs: Vec<_> = files.iter().map(|file| Input::open(file, options)).collect();
    let mut inputs =
        stream::iter(inputs).buffered(if has_small_remote_files { CONCURRENCY } else { 1 });
    let (mut first, mut reached_count, mut blamed) = (Inference::new(options.sample_rows), 0, None);
    while !first.is_full()
        && let Some(mut input) = inputs.try_next().await?
    {
        let had_error = first.has_error();
        input.add_to(&mut first).await?;
        reached_count += 1;
        if blamed.is_none() || (first.has_error() && !had_error) {
            blamed = Some((input.file, input.layout));
        }
    }
    drop(inputs);
    let further = further_samples(&files[reached_count..], options).await;
    match (combine(first, further, options.bad_rows), blamed) {
        (Ok(Inferred { schema, added, other_rows }), _) => {
            Ok((schema, Origin::Inferred { added, other_rows }))
        }
        (Err(cause), Some((file, layout))) => Err(file.error(layout.explain(&cause, options))),
        (Err(cause), None) => Err(files[0].error(cause)),
    }
}

/// From files at even distances, of which one is the last: new keys tend to start in new files.
async fn further_samples(files: &[File], options: &TableOptions) -> Vec<Inference> {
    let files: Vec<_> = files.iter().filter(|file| file.meta.size > 0).collect();
    let rows = options.sample_rows / 2;
    let count = MAX_FURTHER_FILES.min(rows).min(files.len() as u64) as usize;
    let sample = |file| async move {
        let mut inference = Inference::new(MAX_FURTHER_ROWS_IN_FILE.min(rows / count as u64));
        // A query that needs this file will meet its fault again, and one that does not must not fail.
        if let Ok(mut input) = Input::open(file, options).await {
            let _ = input.add_to(&mut inference).await;
        }
        inference
    };
    let samples: Vec<_> =
        (1..=count).map(|step| sample(files[step * files.len() / count - 1])).collect();
    let is_local = files.first().is_some_and(|file| file.is_local());
    stream::iter(samples).buffered(if is_local { 1 } else { CONCURRENCY }).collect().await
}

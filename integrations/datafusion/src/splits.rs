//! Cuts a table's files into partitions.

use std::io::{self, Read};
use std::ops::Range;

use bytes::{Buf, Bytes};
use datafusion::common::runtime::SpawnedTask;
use datafusion::config::ConfigOptions;
use datafusion::datasource::listing::PartitionedFile;
use datafusion::datasource::physical_plan::FileGroup;
use datafusion::error::{DataFusionError, Result};
use futures::TryStreamExt;
use jsonrill_arrow::{Checkpoint, Documents, plan_splits};
use tokio::runtime::Handle;

use crate::file::{Chunks, File};
use crate::layout::Layout;
use crate::options::TableOptions;

/// The splits of all files in order, in groups of about equal size.
///
/// A split is a whole file, or has a range. One that has been planned also has its [`Checkpoint`]
/// as an extension; any other range is of JSON Lines.
pub(crate) async fn partitions(
    files: &[File],
    options: &TableOptions,
    config: &ConfigOptions,
) -> Result<Vec<FileGroup>> {
    let total: u64 = files.iter().map(|file| file.meta.size).sum();
    let share = total.div_ceil(config.execution.target_partitions.max(1) as u64).max(1);
    let split_len = share.max(config.optimizer.repartition_file_min_size as u64);
    let (mut groups, mut passed) = (Vec::<FileGroup>::new(), 0);
    let mut last_place = None;
    for file in files {
        let count = match config.optimizer.repartition_file_scans {
            true => (file.meta.size + split_len / 2) / split_len,
            false => 1,
        };
        for split in splits(file, count, options).await? {
            // A split goes to the share that its middle lies in.
            let place = (passed + split.effective_size() / 2) / share;
            passed += split.effective_size();
            match groups.last_mut().filter(|_| last_place == Some(place)) {
                Some(group) => group.push(split),
                None => groups.push(FileGroup::new(vec![split])),
            }
            last_place = Some(place);
        }
    }
    Ok(groups)
}

pub(crate) fn whole(file: &File) -> PartitionedFile {
    let split = PartitionedFile::new_from_meta(file.meta.clone());
    match (file.fingerprint, &file.pipe) {
        (_, Some(pipe)) => split.with_extension(pipe.clone()),
        (Some(fingerprint), _) => split.with_extension(fingerprint),
        _ => split,
    }
}

fn part(file: &File, range: Range<u64>) -> PartitionedFile {
    whole(file).with_range(range.start as i64, range.end as i64)
}

/// About so many, if the file can be split.
async fn splits(file: &File, count: u64, options: &TableOptions) -> Result<Vec<PartitionedFile>> {
    if count < 2 || !file.can_be_split(options.encoding).await? {
        return Ok(vec![whole(file)]);
    }
    let (layout, size) = (Layout::of(file, options).await?, file.meta.size);
    let split_len = size.div_ceil(count);
    Ok(match layout.documents {
        _ if layout.expects_more_arrays() => vec![whole(file)],
        Documents::Lines => (0..size.div_ceil(split_len))
            .map(|index| part(file, index * split_len..size.min((index + 1) * split_len)))
            .collect(),
        Documents::One | Documents::First | Documents::Many => plan(file, layout, split_len)
            .await?
            .into_iter()
            .map(|start| {
                part(file, start.offset()..start.end().unwrap_or(size)).with_extension(start)
            })
            .collect(),
        _ => vec![whole(file)],
    })
}

async fn plan(file: &File, layout: Layout, split_len: u64) -> Result<Vec<Checkpoint>> {
    let reader = ChunkReader {
        chunks: file.chunks().await?,
        rest: Bytes::new(),
        runtime: Handle::current(),
    };
    // Only the start of the last split has to be found, so the pass is cut off soon after that.
    let reader = reader.take(file.meta.size - split_len / 4 * 3);
    // After any error, the plan's last split runs to the file's true end. So errors can be dropped:
    // whoever reads that split meets those that are real.
    let splits = plan_splits(reader, layout.selector, layout.options, split_len).flatten();
    let planned = SpawnedTask::spawn_blocking(move || splits.collect()).join_unwind().await;
    planned.map_err(|cause| DataFusionError::ExecutionJoin(Box::new(cause)))
}

/// For a thread that may block.
struct ChunkReader {
    chunks: Chunks,
    rest: Bytes,
    runtime: Handle,
}

impl Read for ChunkReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.rest.is_empty() {
            // Wrapped, so that no kind of failure is taken for a pause.
            match self.runtime.block_on(self.chunks.try_next()).map_err(io::Error::other)? {
                Some(chunk) => self.rest = chunk,
                None => return Ok(0),
            }
        }
        (&mut self.rest).reader().read(buffer)
    }
}

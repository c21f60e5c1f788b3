//! Tells whether a file is still the one that a query was planned for.
//!
//! Splits are ranges of the planned file, so in any other they would give rows that neither has.
//! A file that has only grown is the same file: logs do that.

use std::cmp::{Ordering, Reverse};
use std::fs;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::time::Duration;

use datafusion::common::runtime::SpawnedTask;
use datafusion::config::ConfigOptions;
use datafusion::error::Result;
use datafusion::object_store::{
    self, GetOptions, GetResult, GetResultPayload, ObjectMeta, ObjectStoreExt,
};
use futures::{StreamExt, TryStreamExt, future, stream};

use crate::file::File;

/// How much of each end of a file its fingerprint covers.
const END_LEN: u64 = 4 << 10;

/// How many files are asked for at once.
const CONCURRENCY: usize = 32;

/// An append sets a file's time a moment before its size. This is ample for the size to follow.
const APPEND_TIME: Duration = Duration::from_millis(100);

/// A checksum of the first and the last bytes that a file had when the query was planned.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fingerprint(pub(crate) u32);

fn ends(len: u64) -> [Range<u64>; 2] {
    [0..len.min(END_LEN), len.saturating_sub(END_LEN)..len]
}

/// Gives files their fingerprints. In a remote store each costs requests, so there only the newest
/// files get one, and those that may be split. The others must not change at all.
pub(crate) async fn fingerprinted(files: Vec<File>, config: &ConfigOptions) -> Result<Vec<File>> {
    let mut newest: Vec<usize> = (0..files.len()).collect();
    newest.sort_by_key(|&index| Reverse(files[index].meta.last_modified));
    newest.truncate(CONCURRENCY);
    let min_split_len = config.optimizer.repartition_file_min_size as u64;
    let files = files.into_iter().enumerate().map(|(index, file)| {
        let is_wanted =
            file.is_local() || file.meta.size >= min_split_len || newest.contains(&index);
        file.fingerprinted_if(is_wanted)
    });
    stream::iter(files.collect::<Vec<_>>()).buffered(CONCURRENCY).try_collect().await
}

impl File {
    async fn fingerprinted_if(mut self, is_wanted: bool) -> Result<Self> {
        if !is_wanted || self.meta.size == 0 {
            return Ok(self);
        }
        let mut found = self.get().await?;
        // It may have changed since it was listed.
        self.meta = found.meta.clone();
        self.fingerprint = self.fingerprint_of(&mut found).await?;
        Ok(self)
    }

    /// A local file is opened. Of a remote one, no bytes are fetched.
    async fn get(&self) -> Result<GetResult> {
        let options = GetOptions { head: !self.is_local(), ..GetOptions::default() };
        let found = self.store.get_opts(&self.meta.location, options).await;
        found.map_err(|cause| self.io_error(cause.into()))
    }

    /// Of the bytes that now stand where the planned file had its ends. There is none if its server
    /// gives out no ranges.
    async fn fingerprint_of(&self, found: &mut GetResult) -> Result<Option<Fingerprint>> {
        let ends = ends(self.meta.size);
        let bytes = match &mut found.payload {
            GetResultPayload::File(handle, _) => read_ranges(handle, ends),
            GetResultPayload::Stream(_) => {
                // Together, the store would fetch all that lies between two ends that are near.
                let [first, last] = ends.map(|end| self.store.get_range(&self.meta.location, end));
                match future::try_join(first, last).await {
                    Err(object_store::Error::NotSupported { .. }) => return Ok(None),
                    parts => {
                        parts.map(|(first, last)| [first, last].concat()).map_err(io::Error::from)
                    }
                }
            }
        };
        Ok(Some(Fingerprint(crc32fast::hash(&bytes.map_err(|cause| self.io_error(cause))?))))
    }

    /// Fails unless the file is now the planned one, or that with more at its end.
    pub(crate) async fn check_version(&self) -> Result<()> {
        self.check_version_of(&mut self.get().await?).await
    }

    /// The same, for the file as it has just been opened.
    pub(crate) async fn check_version_of(&self, found: &mut GetResult) -> Result<()> {
        // Whatever an empty file holds now, it has grown.
        if self.meta.size == 0 {
            return Ok(());
        }
        let is_same = match found.meta.size.cmp(&self.meta.size) {
            Ordering::Less => {
                return Err(self.error("the file has shrunk since the query was planned"));
            }
            Ordering::Equal if !self.is_local() => is_same_object(&self.meta, &found.meta),
            // The inode is left out of this, since machines that share a file may not agree on it.
            Ordering::Equal => {
                (found.meta.last_modified == self.meta.last_modified || self.is_growing().await)
                    && self.has_same_ends(found).await?
            }
            Ordering::Greater => self.has_same_ends(found).await?,
        };
        match is_same {
            true => Ok(()),
            false => Err(self.error("the file has changed since the query was planned")),
        }
    }

    async fn has_same_ends(&self, found: &mut GetResult) -> Result<bool> {
        Ok(self.fingerprint.is_some() && self.fingerprint == self.fingerprint_of(found).await?)
    }

    async fn is_growing(&self) -> bool {
        // The caller's runtime need not have a timer.
        let _ = SpawnedTask::spawn_blocking(|| std::thread::sleep(APPEND_TIME)).await;
        self.store.head(&self.meta.location).await.is_ok_and(|now| now.size > self.meta.size)
    }
}

/// A listing and a download spell these differently: a tag may lack its quotes, and HTTP's times
/// are whole seconds.
fn is_same_object(planned: &ObjectMeta, found: &ObjectMeta) -> bool {
    match (&planned.e_tag, &found.e_tag) {
        (Some(planned), Some(found)) => planned.trim_matches('"') == found.trim_matches('"'),
        _ => planned.last_modified.timestamp() == found.last_modified.timestamp(),
    }
}

fn read_ranges(handle: &mut fs::File, ranges: [Range<u64>; 2]) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(2 * END_LEN as usize);
    for range in ranges {
        handle.seek(SeekFrom::Start(range.start))?;
        handle.take(range.end - range.start).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

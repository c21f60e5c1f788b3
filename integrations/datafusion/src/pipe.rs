//! Input that can be read only once, such as `/dev/stdin`.
//!
//! What a sample takes from it is kept in a temporary file. The scan reads that, and then the rest.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bytes::Bytes;
use datafusion::common::runtime::SpawnedTask;
use futures::{StreamExt, stream};

use crate::file::{BLOCK_LEN, Chunks};
use crate::location::Identity;

/// The pipes that a session has met, so that two tables over one know of each other.
#[derive(Debug, Default)]
pub(crate) struct Pipes(Mutex<HashMap<Identity, Arc<Pipe>>>);

impl Pipes {
    /// `None` for a regular file or a folder, and if there is nothing.
    pub(crate) fn at(&self, path: &Path) -> Option<Arc<Pipe>> {
        let found = fs::metadata(path).ok().filter(|it| !it.is_file() && !it.is_dir())?;
        let new = || {
            let source = Source {
                path: path.into(),
                input: None,
                kept: None,
                kept_len: 0,
                has_ended: false,
            };
            Arc::new(Pipe(Mutex::new(Some(source))))
        };
        Some(locked(&self.0).entry(Identity::of(path, &found)).or_insert_with(new).clone())
    }
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// It is empty once a scan has taken it.
#[derive(Debug)]
pub(crate) struct Pipe(Mutex<Option<Source>>);

impl Pipe {
    /// All of its bytes, which stay there for the next reader.
    pub(crate) fn peek(self: Arc<Self>) -> Chunks {
        blocks(move |offset| {
            let mut place = locked(&self.0);
            let source = place.as_mut().ok_or_else(read_before)?;
            let (is_new, block) = (offset == source.kept_len, source.read_at(offset)?);
            if is_new && let Err(cause) = source.keep(&block) {
                // The next reader must not go on without this block.
                *place = None;
                return Err(io::Error::other(format!(
                    "could not keep the sample in a temporary file: {cause}"
                )));
            }
            Ok(block)
        })
    }

    /// All of its bytes, for the last time.
    pub(crate) fn take(self: Arc<Self>) -> Chunks {
        let mut taken = None;
        blocks(move |offset| {
            if offset == 0 {
                taken = locked(&self.0).take();
            }
            taken.as_mut().ok_or_else(read_before)?.read_at(offset)
        })
    }
}

fn read_before() -> io::Error {
    io::Error::other(
        "a pipe can be read only once, and this one has been; to use its rows again, first keep them \
         with CREATE TABLE t AS SELECT …",
    )
}

#[derive(Debug)]
struct Source {
    path: PathBuf,
    /// It is opened only to be read, since that waits for a writer.
    input: Option<fs::File>,
    kept: Option<fs::File>,
    kept_len: u64,
    has_ended: bool,
}

impl Source {
    /// Past what is kept, this gives the pipe's next bytes. None means the end.
    fn read_at(&mut self, offset: u64) -> io::Result<Bytes> {
        let mut block = vec![0; BLOCK_LEN];
        let len = match (&mut self.kept, &mut self.input) {
            (Some(kept), _) if offset < self.kept_len => {
                kept.seek(SeekFrom::Start(offset))?;
                read_once(kept, &mut block)?
            }
            _ if self.has_ended => 0,
            (_, Some(input)) => read_once(input, &mut block)?,
            (_, input) => read_once(input.insert(open(&self.path)?), &mut block)?,
        };
        self.has_ended |= len == 0;
        block.truncate(len);
        Ok(block.into())
    }

    fn keep(&mut self, block: &[u8]) -> io::Result<()> {
        self.kept_len += block.len() as u64;
        let kept = match &mut self.kept {
            Some(kept) => kept,
            none => none.insert(tempfile::tempfile()?),
        };
        kept.seek(SeekFrom::End(0))?;
        kept.write_all(block)
    }
}

fn read_once(input: &mut fs::File, block: &mut [u8]) -> io::Result<usize> {
    loop {
        match input.read(block) {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

fn open(path: &Path) -> io::Result<fs::File> {
    // Some shells and runtimes make standard input a socket, which cannot be opened by a name.
    #[cfg(unix)]
    if path == Path::new("/dev/stdin") {
        return Ok(std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned()?.into());
    }
    fs::File::open(path)
}

/// Calls `read_at` with rising offsets, on a thread that may block, until it gives no bytes.
fn blocks(read_at: impl FnMut(u64) -> io::Result<Bytes> + Send + 'static) -> Chunks {
    let chunks = stream::try_unfold((read_at, 0), |(mut read_at, offset)| async move {
        let read = move || read_at(offset).map(|block| (block, read_at));
        let (block, read_at) = SpawnedTask::spawn_blocking(read).join_unwind().await??;
        let next = (read_at, offset + block.len() as u64);
        Ok((!block.is_empty()).then_some((block, next)))
    });
    chunks.boxed()
}

//! Counts the records of a JSON Lines file on all cores, one byte range for each task.
//!
//! `splits FILE` reads that file. Without one, it reads a million generated lines.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use jsonrill_serde_stream::{ErrorKind, Items, Options, Selector};
use rayon::prelude::*;
use serde::de::IgnoredAny;

const SPLIT_LEN: u64 = 1 << 20;

fn main() -> anyhow::Result<()> {
    let count = match std::env::args_os().nth(1) {
        Some(path) => count_all(std::fs::metadata(&path)?.len(), || File::open(&path))?,
        None => {
            let lines: String = (0..1_000_000).map(|id| format!("{{\"id\":{id}}}\n")).collect();
            count_all(lines.len() as u64, || Ok(io::Cursor::new(&lines)))?
        }
    };
    println!("{count} records");
    Ok(())
}

fn count_all<F: Read + Seek>(
    len: u64,
    open: impl Fn() -> io::Result<F> + Sync,
) -> anyhow::Result<u64> {
    // The cuts fall anywhere, even inside a character. Each record is still read exactly once.
    let range = |index| index * SPLIT_LEN..(index + 1) * SPLIT_LEN;
    (0..len.div_ceil(SPLIT_LEN))
        .into_par_iter()
        .map(|index| count_split(open()?, range(index)))
        .sum()
}

fn count_split(mut file: impl Read + Seek, range: Range<u64>) -> anyhow::Result<u64> {
    file.seek(SeekFrom::Start(range.start))?;
    let mut count = 0;
    for record in Items::<IgnoredAny>::split(Selector::root(), Options::new(), range).read(file) {
        match record {
            Ok(_) => count += 1,
            Err(error) if error.is_fatal() || error.kind() == ErrorKind::Io => {
                return Err(error.into());
            }
            // Only offsets count from the start of the file; lines count from that of the split.
            Err(error) => eprintln!("a bad record at offset {}", error.offset()),
        }
    }
    Ok(count)
}

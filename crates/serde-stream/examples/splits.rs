//! Decodes and counts the records of one file on all cores.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;

use jsonrill_serde_stream::{Documents, ErrorKind, Items, Options, Selector, plan_splits};
use rayon::prelude::*;
use serde_json::Value;

const SPLIT_LEN: u64 = 1 << 20;

/// Otherwise a record with a number such as `1e999` would not fit a `Value`.
const OPTIONS: Options = Options::new().arbitrary_precision(true);

/// Decodes and counts the records of one file on all cores.
#[derive(clap::Parser)]
#[command(name = "splits")]
struct Arguments {
    /// The file is one document, such as a huge array, whose records match this: '$[*]'
    #[arg(long, value_name = "SELECTOR")]
    select: Option<Selector>,
    /// Read it in one pass on one core instead, to compare the time
    #[arg(long)]
    one_core: bool,
    /// JSON Lines, unless --select is given; generated records without it
    file: Option<PathBuf>,
}

fn main() -> anyhow::Result<()> {
    let arguments: Arguments = clap::Parser::parse();
    let count = match &arguments.file {
        Some(path) => count_all(&arguments, || File::open(path))?,
        None => {
            let records: Vec<_> = (0..1_000_000).map(|id| format!("{{\"id\":{id}}}")).collect();
            let text = match arguments.select {
                Some(_) => format!("[{}]", records.join(",")),
                None => records.join("\n"),
            };
            count_all(&arguments, || Ok(io::Cursor::new(&text)))?
        }
    };
    println!("{count} records");
    Ok(())
}

fn count_all<F: Read + Seek + Send>(
    arguments: &Arguments,
    open: impl Fn() -> io::Result<F> + Sync,
) -> anyhow::Result<u64> {
    let lines = OPTIONS.documents(Documents::Lines);
    match (arguments.select.clone(), arguments.one_core) {
        (Some(selector), true) => count(Items::new(selector, OPTIONS), open()?, 0),
        (None, true) => count(Items::new(Selector::root(), lines), open()?, 0),
        // A document needs a plan. One skipping pass makes it, while its first splits are read.
        (Some(selector), false) => plan_splits(open()?, selector.clone(), OPTIONS, SPLIT_LEN)
            .par_bridge()
            .map(|split| {
                let split = split?;
                count(Items::resume(selector.clone(), OPTIONS, &split)?, open()?, split.offset())
            })
            .sum(),
        // JSON Lines can be cut anywhere, even inside a character. Each record is still read once.
        (None, false) => (0..open()?.seek(SeekFrom::End(0))?.div_ceil(SPLIT_LEN))
            .into_par_iter()
            .map(|index| {
                let range = index * SPLIT_LEN..(index + 1) * SPLIT_LEN;
                count(Items::split(Selector::root(), OPTIONS, range.clone()), open()?, range.start)
            })
            .sum(),
    }
}

fn count(items: Items<Value>, mut file: impl Read + Seek, offset: u64) -> anyhow::Result<u64> {
    file.seek(SeekFrom::Start(offset))?;
    let mut count = 0;
    for record in items.read(file) {
        match record {
            Ok(_) => count += 1,
            Err(error) if error.is_fatal() || error.kind() == ErrorKind::Io => {
                return Err(error.into());
            }
            // In a split of JSON Lines, only offsets count from the start of the file.
            Err(error) => eprintln!("a bad record at offset {}", error.offset()),
        }
    }
    Ok(count)
}

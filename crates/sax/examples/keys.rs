//! Prints a document with only the listed keys, as compact JSON.

mod common;

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use jsonrill_sax::{KeyFilter, Options, Parser, Writer};

/// Prints a document with only the listed keys, as compact JSON.
#[derive(clap::Parser)]
#[command(name = "keys")]
struct Arguments {
    /// The keys to keep, at any depth, with commas between them
    #[arg(value_name = "KEY,KEY,...")]
    keys: String,
    /// The input; standard input without it
    file: Option<PathBuf>,
}

fn main() -> ExitCode {
    common::exit(run(&clap::Parser::parse()))
}

fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let input = common::open(arguments.file.as_deref())?;
    let mut out = BufWriter::new(io::stdout().lock());
    let filter = KeyFilter::new(Writer::to_io(&mut out), arguments.keys.split(','));
    Parser::new(filter, Options::new()).read(input).map_err(common::flatten)?;
    Ok(out.flush()?)
}

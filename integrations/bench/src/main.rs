//! Measures the Arrow decoder and the DataFusion source beside the built-in ones.

mod cores;
mod decoding;
mod duckdb;
mod queries;
mod rows;

use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Parser)]
enum Command {
    /// Time `Batches` beside arrow-json
    Decoding,
    /// Time `Batches` with and without looking out for what notices tell
    Notices,
    /// Time whole queries beside DataFusion's own reader and any `duckdb`, on one core and two (Linux only)
    Queries,
    /// Measure a query's peak memory at 100 MB and 1 GB (Linux only)
    Memory,
    /// Run one query, and print this process's peak memory
    #[command(hide = true)]
    Peak { file: PathBuf },
}

fn main() -> anyhow::Result<()> {
    match clap::Parser::parse() {
        Command::Decoding => decoding::compare(),
        Command::Notices => decoding::compare_watching(),
        Command::Queries => queries::compare(),
        Command::Memory => queries::compare_memory(),
        Command::Peak { file } => queries::print_peak(&file),
    }
}

/// Each contender's median, in seconds. They run in turn, so that a slow spell hits all alike.
fn median_times<C>(
    contenders: &[C],
    rounds: usize,
    run: impl Fn(&C) -> anyhow::Result<()>,
) -> anyhow::Result<Vec<f64>> {
    let mut times = vec![Vec::new(); contenders.len()];
    for _ in 0..rounds {
        for (contender, times) in contenders.iter().zip(&mut times) {
            let start = Instant::now();
            run(contender)?;
            times.push(start.elapsed().as_secs_f64());
        }
    }
    times.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
    Ok(times.iter().map(|times| times[rounds / 2]).collect())
}

//! Whole queries over files, from the SQL to the last row.

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Context;
use datafusion::arrow::csv::WriterBuilder;
use datafusion::prelude::{JsonReadOptions, SessionConfig, SessionContext};

use crate::rows::{self, Framing, Row};
use crate::{cores, duckdb, median_times};

const QUERY: &str =
    "SELECT name, count(*), max(price), sum(count) FROM t GROUP BY name ORDER BY name";

struct Input {
    name: &'static str,
    row: Row,
    framing: Framing,
}

const INPUTS: [Input; 3] = [
    Input { name: "nested rows, JSON Lines", row: rows::nested, framing: Framing::Lines },
    Input { name: "flat rows, JSON Lines", row: rows::flat, framing: Framing::Lines },
    Input { name: "nested rows, one array", row: rows::nested, framing: Framing::Array },
];

impl Input {
    fn write(&self, folder: &Path, len: usize) -> anyhow::Result<PathBuf> {
        let path = folder.join(if self.framing == Framing::Array { "a.json" } else { "a.jsonl" });
        rows::write(BufWriter::new(File::create(&path)?), self.row, self.framing, len)?;
        Ok(path)
    }
}

#[derive(Clone, Copy)]
enum Reader {
    Ours,
    BuiltIn(Framing),
    DuckDb,
}

#[derive(Clone, Copy)]
struct Setup {
    reader: Reader,
    cores: usize,
}

impl Setup {
    /// Infers the schema, plans, runs, and gives the rows as CSV.
    fn query(self, file: &Path) -> anyhow::Result<String> {
        let file = file.to_str().context("the path is not UTF-8")?;
        cores::confine(self.cores, || match self.reader {
            Reader::DuckDb => duckdb::query(QUERY, file, self.cores),
            _ => self.query_in_new_runtime(file),
        })
    }

    fn query_in_new_runtime(self, file: &str) -> anyhow::Result<String> {
        let mut runtime = tokio::runtime::Builder::new_multi_thread();
        runtime.worker_threads(self.cores).build()?.block_on(async {
            // DataFusion's reader cannot split an array, and fails if it is asked to.
            let may_split = !matches!(self.reader, Reader::BuiltIn(Framing::Array));
            let config = SessionConfig::new()
                .with_target_partitions(self.cores)
                .with_repartition_file_scans(may_split);
            let context = SessionContext::new_with_config(config);
            jsonrill_datafusion::register(&context);
            if let Reader::BuiltIn(framing) = self.reader {
                let options = JsonReadOptions::default().file_extension("");
                context
                    .register_json("t", file, options.newline_delimited(framing == Framing::Lines))
                    .await?;
            } else {
                context
                    .sql(&format!("CREATE EXTERNAL TABLE t STORED AS JSONRILL LOCATION '{file}'"))
                    .await?;
            }
            let mut rows = WriterBuilder::new().with_header(false).build(Vec::new());
            context
                .sql(QUERY)
                .await?
                .collect()
                .await?
                .iter()
                .try_for_each(|batch| rows.write(batch))?;
            Ok(String::from_utf8(rows.into_inner())?)
        })
    }
}

pub fn compare() -> anyhow::Result<()> {
    let (folder, version) = (tempfile::tempdir()?, duckdb::version());
    let duckdb_start = match &version {
        Some(_) => median_times(&[()], 15, |()| duckdb::start())?[0],
        None => 0.0,
    };
    println!("DuckDB: {}\n", version.as_deref().unwrap_or("not installed"));
    println!(
        "| 200 MB | Ours / built-in, one core | Two cores | Ours / DuckDB, one core | Two cores | Ours, two cores / one |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    for input in &INPUTS {
        let file = input.write(folder.path(), 200_000_000)?;
        let readers = [Reader::Ours, Reader::BuiltIn(input.framing)].into_iter();
        let readers = readers.chain(version.is_some().then_some(Reader::DuckDb));
        let setups: Vec<_> =
            readers.flat_map(|reader| [1, 2].map(|cores| Setup { reader, cores })).collect();
        let answers =
            setups.iter().map(|setup| setup.query(&file)).collect::<Result<Vec<_>, _>>()?;
        anyhow::ensure!(
            answers.iter().all(|it| *it == answers[0]),
            "the answers differ on {}",
            input.name
        );
        let times = median_times(&setups, 9, |setup| setup.query(&file).map(drop))?;
        let (ours, peers) = times.split_at(2);
        // Each reader has one core and then two.
        let ratio = |place: usize, start: f64| {
            peers
                .get(place)
                .map_or("".into(), |time| format!("{:.2}", (time - start) / ours[place % 2]))
        };
        let cells = [ratio(0, 0.0), ratio(1, 0.0), ratio(2, duckdb_start), ratio(3, duckdb_start)];
        println!("| {} | {} | {:.2} |", input.name, cells.join(" | "), ours[0] / ours[1]);
    }
    Ok(())
}

/// Each query gets a process of its own, since a peak cannot be reset.
pub fn compare_memory() -> anyhow::Result<()> {
    let folder = tempfile::tempdir()?;
    println!("| Peak resident memory | 100 MB | 1 GB |\n|---|--:|--:|");
    for input in &INPUTS {
        let peak = |len| {
            let file = input.write(folder.path(), len)?;
            let output = Command::new(std::env::current_exe()?).arg("peak").arg(file).output()?;
            anyhow::ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            Ok(String::from_utf8(output.stdout)?)
        };
        println!("| {} | {} | {} |", input.name, peak(100_000_000)?, peak(1_000_000_000)?);
    }
    Ok(())
}

pub fn print_peak(file: &Path) -> anyhow::Result<()> {
    Setup { reader: Reader::Ours, cores: 2 }.query(file)?;
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kibibytes: u64 =
        line.context("no peak is reported")?.trim_end_matches("kB").trim().parse()?;
    print!("{} MiB", kibibytes / 1024);
    Ok(())
}

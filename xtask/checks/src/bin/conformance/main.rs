//! Runs suites of cases through every layer, at every chunking, and prints a table.

mod case;
mod json_test_suite;
mod jsonpath;
mod numbers;
mod own;
mod reports;

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use clap::Parser;
use rayon::prelude::*;

/// Runs our own cases, and the public suites if they are found, through every layer
#[derive(Parser)]
struct Arguments {
    /// Where the public suites are; each must be there [default: those in ../shared/suites]
    #[arg(long, value_name = "DIR")]
    suites: Option<PathBuf>,
}

/// How one group of cases did.
struct Row {
    name: String,
    total: usize,
    failures: Vec<anyhow::Error>,
}

impl Row {
    fn new<C: Sync>(
        name: &str,
        cases: &[C],
        check: impl Fn(&C) -> anyhow::Result<()> + Sync,
    ) -> Self {
        let mut failures: Vec<_> = cases.par_iter().filter_map(|case| check(case).err()).collect();
        if cases.is_empty() {
            failures.push(anyhow::anyhow!("there are no cases"));
        }
        Self { name: name.to_owned(), total: cases.len(), failures }
    }
}

type RunSuite = fn(&Path) -> anyhow::Result<Vec<Row>>;

/// The one file that may be missing from a folder that is named, since it is not published.
const REPORTS: &str = "../reports.json";

fn main() -> anyhow::Result<()> {
    let named = Arguments::parse().suites;
    let default = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/suites");
    let folder = named.as_ref().unwrap_or(&default);
    let suites: [(&str, RunSuite); 4] = [
        ("json-test-suite", json_test_suite::run),
        ("parse-number-fxx", numbers::run),
        ("jsonpath-cts", jsonpath::run),
        (REPORTS, reports::run),
    ];
    let mut rows = vec![own::run()];
    let mut missing = Vec::new();
    for (name, suite) in suites {
        let path = folder.join(name);
        if path.exists() {
            rows.extend(suite(&path).with_context(|| format!("could not read {name}"))?);
        } else {
            ensure!(named.is_none() || name == REPORTS, "{} lacks {name}", folder.display());
            missing.push(name.trim_start_matches("../"));
        }
    }
    println!("{:<58} {:>7} {:>7}", "cases", "passed", "of");
    for Row { name, total, failures } in &rows {
        println!("{name:<58} {:>7} {total:>7}", total.saturating_sub(failures.len()));
        failures.iter().take(10).for_each(|failure| println!("  FAILED {failure:#}"));
    }
    if !missing.is_empty() {
        println!("Not found, so not run: {}. See docs/contributing.md.", missing.join(", "));
    }
    ensure!(rows.iter().all(|row| row.failures.is_empty()), "some cases failed");
    Ok(())
}

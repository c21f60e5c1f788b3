//! Builds and runs the benchmarks under `xtask/bench`.

mod code;
#[path = "../bench/src/page.rs"]
mod page;

use std::path::PathBuf;

use crate::shell::{self, cargo, root};

#[derive(clap::Args)]
pub struct Arguments {
    /// Where the corpus is [default: ../shared/corpus]
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// How often each contender is timed
    #[arg(long, default_value_t = 21)]
    rounds: usize,
    /// Only this document
    #[arg(long, value_name = "NAME")]
    document: Option<String>,
    /// Only these contenders, with commas between them
    #[arg(long, value_name = "NAMES")]
    only: Option<String>,
    /// Build everything with `target-cpu=native`
    #[arg(long)]
    native: bool,
    /// Also time the C++ simdjson, which needs cmake and a C++ compiler
    #[arg(long, conflicts_with_all = ["heap", "streams", "scaling"])]
    simdjson: bool,
    /// Count allocations and peak heap instead of timing
    #[arg(long, conflicts_with_all = ["native", "document", "only"])]
    heap: bool,
    /// Count the peak heap for streams of 1 GiB and for stalled uploads instead
    #[arg(long, conflicts_with_all = ["native", "document", "only", "heap", "scaling"])]
    streams: bool,
    /// Time awkward shapes at two sizes instead, to show that time is linear
    #[arg(long, conflicts_with_all = ["native", "document", "only", "heap"])]
    scaling: bool,
    /// Time tagged enums that stream, and rows that borrow, instead
    #[arg(long, conflicts_with_all = ["native", "document", "only", "simdjson", "heap", "streams", "scaling"])]
    rows: bool,
    /// Measure the code size and build time of small programs instead
    #[arg(long, conflicts_with_all = [
        "corpus", "rounds", "native", "document", "only", "simdjson", "heap", "streams", "scaling",
        "rows",
    ])]
    code: bool,
    /// Rewrite this run's table in docs/performance.md, and by default the chart
    #[arg(long, conflicts_with_all = ["document", "only"])]
    write: bool,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    if arguments.code {
        let table = code::table()?;
        println!("{table}");
        return if arguments.write { page::write_section("code", &table) } else { Ok(()) };
    }
    let (section, flags) = match arguments {
        Arguments { heap: true, .. } => ("heap", "--bin heap --features heap --"),
        Arguments { streams: true, .. } => ("streams", "--bin streams --features heap --"),
        Arguments { scaling: true, .. } => ("scaling", "--bin scaling --"),
        Arguments { rows: true, .. } => ("rows", "--bin rows --"),
        Arguments { native: true, .. } => ("native", "--target-dir xtask/bench/target/native --"),
        _ => ("default", "--"),
    };
    let features = if arguments.simdjson { "--features simdjson" } else { "" };
    let mut bench = cargo(&format!(
        "run --quiet --release --manifest-path xtask/bench/Cargo.toml {features} {flags}"
    ));
    bench.env("RUSTFLAGS", if arguments.native { "-C target-cpu=native" } else { "" });
    let corpus = arguments
        .corpus
        .as_ref()
        .map_or(Ok(root().join("../shared/corpus")), std::path::absolute)?;
    if arguments.scaling {
        // Or glibc would map fresh pages for the large input's every run, and not for the small.
        bench.env("MALLOC_MMAP_THRESHOLD_", "33554432").env("MALLOC_TRIM_THRESHOLD_", "1073741824");
    } else if !arguments.streams && !arguments.rows {
        bench.arg("--corpus").arg(corpus);
    }
    if !arguments.heap && !arguments.streams && !arguments.scaling {
        bench.arg(format!("--rounds={}", arguments.rounds));
    }
    bench.args(arguments.document.iter().map(|name| format!("--document={name}")));
    bench.args(arguments.only.iter().map(|names| format!("--only={names}")));
    bench.args(arguments.write.then(|| format!("--write={section}")));
    shell::run(&mut bench)
}

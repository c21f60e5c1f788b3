//! The project's chores. Run `cargo xtask --help`.

mod bench;
mod compat;
mod conformance;
mod cross;
mod debian;
mod fuzz;
mod package;
mod shell;
mod wasm;

use std::path::PathBuf;

use clap::Parser;

/// The project's chores.
#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Task {
    /// Runs our own cases, and the public suites if they are found, through every layer
    Conformance {
        /// Where the public suites are; each must be there [default: those in ../shared/suites]
        #[arg(long, value_name = "DIR")]
        suites: Option<PathBuf>,
    },
    /// Checks results against the peers, then times them in turn
    Bench(bench::Arguments),
    /// Runs the fuzz targets
    Fuzz(fuzz::Arguments),
    /// Checks other targets, code size, the buffering decoder and AddressSanitizer
    Cross(cross::Arguments),
    /// Tests the simd128 back end and a typed decode under Node.js
    Wasm(wasm::Arguments),
    /// Builds the packages, then a program against each layer alone
    Package,
    /// Checks that the public API has only grown since the last release
    Compat(compat::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Conformance { suites } => conformance::run(suites.as_deref()),
        Task::Bench(arguments) => bench::run(&arguments),
        Task::Fuzz(arguments) => fuzz::run(&arguments),
        Task::Cross(arguments) => cross::run(&arguments),
        Task::Wasm(arguments) => wasm::run(&arguments),
        Task::Package => package::run(),
        Task::Compat(arguments) => compat::run(&arguments),
    }
}

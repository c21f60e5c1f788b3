//! Queries JSON files with SQL, on one machine or on a Ballista cluster.

mod address;
mod advice;
mod cluster;
mod file_tables;
mod json_marks;
mod output;
mod progress;
mod query;
mod servers;
mod statements;
mod stores;
mod wildcards;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;
use datafusion::error::DataFusionError;

/// Queries JSON files with SQL, on one machine or on a Ballista cluster
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Run SQL, here or on a cluster
    #[command(after_help = query::EXAMPLES)]
    Query(query::Arguments),
    /// Run a cluster's scheduler
    #[command(after_help = servers::WARNING)]
    Scheduler(servers::SchedulerArguments),
    /// Run one of a cluster's executors
    #[command(after_help = servers::WARNING)]
    Executor(servers::ExecutorArguments),
}

fn main() -> ExitCode {
    match run(Command::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<output::ClosedPipe>() => ExitCode::SUCCESS,
        Err(error) => {
            tell(format_args!("error: {}", output::printable_lines(&describe(&error))));
            ExitCode::FAILURE
        }
    }
}

fn run(command: Command) -> anyhow::Result<()> {
    // Planning and decoding recurse as deep as the query and the JSON go.
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .thread_stack_size(16 << 20)
        .enable_all()
        .build()?;
    let result = runtime.block_on(async {
        match command {
            Command::Query(arguments) => query::run(arguments).await,
            Command::Scheduler(arguments) => servers::run_scheduler(arguments).await,
            Command::Executor(arguments) => servers::run_executor(arguments).await,
        }
    });
    // Reads that a limit or an error has made needless are not waited for.
    runtime.shutdown_background();
    result
}

/// The error and its causes. Many of DataFusion's repeat their cause in their own words.
fn describe(error: &anyhow::Error) -> String {
    match error.downcast_ref().map(DataFusionError::find_root) {
        Some(DataFusionError::SQL(cause, _)) => return cause.to_string(),
        Some(DataFusionError::Execution(words) | DataFusionError::Plan(words)) => {
            return words.clone();
        }
        Some(DataFusionError::NotImplemented(words)) if is_about_a_subquery(words) => {
            return "a subquery cannot run where this one stands; move it into WHERE, or write a join".into();
        }
        _ => {}
    }
    error.chain().skip(1).fold(error.to_string(), |so_far, cause| {
        let cause = cause.to_string();
        if so_far.contains(&cause) { so_far } else { format!("{so_far}: {cause}") }
    })
}

/// DataFusion shows the expression's `Debug` form: `Exists(Exists { subquery: <subquery>, ...`.
fn is_about_a_subquery(words: &str) -> bool {
    words.starts_with("Physical plan does not support") && words.contains("<subquery>")
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
fn tell(line: std::fmt::Arguments<'_>) {
    let _ = writeln!(io::stderr(), "{line}");
}

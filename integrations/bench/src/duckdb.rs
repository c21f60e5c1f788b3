//! DuckDB's own command, where it is installed.

use std::process::Command;

use anyhow::Context;

/// `None` if there is no `duckdb` on the path.
pub fn version() -> Option<String> {
    Some(run("SELECT version()").ok()?.trim().into())
}

/// The rows as CSV, with the file as the table `t`.
pub fn query(sql: &str, file: &str, threads: usize) -> anyhow::Result<String> {
    run(&format!("SET threads = {threads}; WITH t AS (FROM read_json('{file}')) {sql}"))
}

/// Only starts and ends the process, which a query in this one does not have to.
pub fn start() -> anyhow::Result<()> {
    run("SELECT 1").map(drop)
}

fn run(sql: &str) -> anyhow::Result<String> {
    let arguments =
        ["-init", "/dev/null", "-batch", "-noheader", "-list", "-separator", ",", "-c", sql];
    let output = Command::new("duckdb").args(arguments).output().context("could not run duckdb")?;
    anyhow::ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

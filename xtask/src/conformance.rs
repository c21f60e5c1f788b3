//! Starts the conformance run, which is a program in `xtask/checks`.

use std::path::Path;

use crate::shell::{self, cargo};

pub fn run(suites: Option<&Path>) -> anyhow::Result<()> {
    let mut conformance = cargo("run --quiet --release -p jsonrill-checks --bin conformance --");
    if let Some(folder) = suites {
        conformance.arg("--suites").arg(std::path::absolute(folder)?);
    }
    shell::run(&mut conformance)
}

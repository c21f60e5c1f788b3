//! Runs the targets under `xtask/fuzz`.

use std::fs;

use anyhow::ensure;

use crate::shell::{self, cargo, root};

const TARGETS: [&str; 11] = [
    "chunking",
    "serde_json",
    "scanning",
    "selectors",
    "checkpoint",
    "typed",
    "around",
    "plain",
    "structs",
    "tagged",
    "reply",
];

const MANIFEST: &str = "--locked --manifest-path xtask/fuzz/Cargo.toml";

#[derive(clap::Args)]
pub struct Arguments {
    /// How long to run each target
    #[arg(long, default_value_t = 180)]
    seconds: u32,
    /// Only build the targets; this does not need cargo-fuzz
    #[arg(long)]
    build: bool,
    /// Build the targets, and run each on its past finds; this does not need cargo-fuzz
    #[arg(long, conflicts_with_all = ["build", "targets"])]
    replay: bool,
    /// The targets to run [default: all]
    #[arg(value_parser = TARGETS)]
    targets: Vec<String>,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    if arguments.build || arguments.replay {
        shell::run(&mut cargo(&format!("build {MANIFEST}")))?;
        return if arguments.replay { replay() } else { Ok(()) };
    }
    ensure!(
        shell::succeeds(&mut cargo("fuzz --version")),
        "run `cargo install --locked cargo-fuzz` first"
    );
    let is_wanted = |target: &&str| {
        arguments.targets.is_empty() || arguments.targets.iter().any(|it| it == target)
    };
    for target in TARGETS.into_iter().filter(is_wanted) {
        // Only the scanner has `unsafe`, and the sanitizer would slow the others several times
        // over.
        let sanitizer = if target == "scanning" { "address" } else { "none" };
        let mut fuzz = cargo(&format!(
            "fuzz run --fuzz-dir xtask/fuzz --debug-assertions --sanitizer {sanitizer} {target} --
             -max_total_time={} -max_len=400 -timeout=10 -dict=xtask/fuzz/json.dict",
            arguments.seconds
        ));
        shell::run(fuzz.env("RUSTC_BOOTSTRAP", "1"))?;
    }
    Ok(())
}

/// Each folder of `finds` is named for a target. Given files, a target runs each once.
fn replay() -> anyhow::Result<()> {
    for folder in fs::read_dir(root().join("xtask/fuzz/finds"))? {
        let folder = folder?;
        let finds = fs::read_dir(folder.path())?.map(|find| find.map(|find| find.path()));
        let finds = finds.collect::<Result<Vec<_>, _>>()?;
        // Given none, it would fuzz for ever.
        ensure!(!finds.is_empty(), "{} is empty", folder.path().display());
        let mut target = cargo(&format!("run --quiet {MANIFEST} --bin"));
        shell::run(target.arg(folder.file_name()).arg("--").args(finds))?;
    }
    Ok(())
}

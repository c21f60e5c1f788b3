//! Runs the targets under `xtask/fuzz`.

use crate::shell::{self, cargo};

const TARGETS: [&str; 7] =
    ["chunking", "serde_json", "scanning", "selectors", "checkpoint", "typed", "around"];

#[derive(clap::Args)]
pub struct Arguments {
    /// How long to run each target
    #[arg(long, default_value_t = 180)]
    seconds: u32,
    /// Only build the targets; this does not need cargo-fuzz
    #[arg(long)]
    build: bool,
    /// The targets to run [default: all]
    #[arg(value_parser = TARGETS)]
    targets: Vec<String>,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    if arguments.build {
        return shell::run(&mut cargo("build --locked --manifest-path xtask/fuzz/Cargo.toml"));
    }
    anyhow::ensure!(
        shell::succeeds(&mut cargo("fuzz --version")),
        "run `cargo install cargo-fuzz` first"
    );
    let is_wanted = |target: &&str| {
        arguments.targets.is_empty() || arguments.targets.iter().any(|it| it == target)
    };
    for target in TARGETS.into_iter().filter(is_wanted) {
        // Only the scanner has `unsafe`, and the sanitizer would slow the others several times
        // over.
        let sanitizer = if target == "scanning" { "address" } else { "none" };
        let mut fuzz = cargo(&format!(
            "fuzz run --fuzz-dir xtask/fuzz --sanitizer {sanitizer} {target} --
             -max_total_time={} -max_len=400 -timeout=10 -dict=xtask/fuzz/json.dict",
            arguments.seconds
        ));
        shell::run(fuzz.env("RUSTC_BOOTSTRAP", "1"))?;
    }
    Ok(())
}

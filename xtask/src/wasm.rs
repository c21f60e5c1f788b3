//! Builds `xtask/wasm`, and runs it under Node.js.

use std::path::PathBuf;
use std::process::Command;

use crate::debian::{self, RUST_PACKAGES};
use crate::shell::{self, command, root};

/// The target of browsers. Debian 12's wasi-libc is years older than its Rust.
const TARGET: &str = "wasm32-unknown-unknown";

#[derive(clap::Args)]
pub struct Arguments {
    /// First install what is missing with apt-get (Debian, as root)
    #[arg(long)]
    install: bool,
    /// Time typed decoding against serde_json instead, with and without simd128
    #[arg(long)]
    speed: bool,
    /// Where the corpus is [default: ../shared/corpus]
    #[arg(long, value_name = "DIR", requires = "speed")]
    corpus: Option<PathBuf>,
    /// How often each contender is timed
    #[arg(long, default_value_t = 21, requires = "speed")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    // A Node.js from elsewhere will do.
    let node = if shell::succeeds(&mut command("node", "--version")) { "" } else { "nodejs" };
    debian::require(&format!("{RUST_PACKAGES} lld-22 {node}"), arguments.install)?;
    if arguments.speed { speed(arguments) } else { test() }
}

/// Each set of flags needs a `std` of its own, so each has a folder.
fn folder(simd128: bool) -> PathBuf {
    root().join("target/cross").join(if simd128 { "simd128" } else { "wasm" })
}

fn cargo(arguments: &str, simd128: bool) -> Command {
    let mut cargo = debian::cargo(&format!(
        "{arguments} --quiet --locked --manifest-path xtask/wasm/Cargo.toml
        --target {TARGET} -Zbuild-std=std,panic_abort"
    ));
    let feature = if simd128 { "-Ctarget-feature=+simd128" } else { "" };
    // Debian's rustc comes without rust-lld.
    cargo.env("RUSTFLAGS", format!("-Clinker=wasm-ld-22 {feature}"));
    cargo.env("RUSTC_BOOTSTRAP", "1").env("CARGO_TARGET_DIR", folder(simd128));
    cargo
}

/// A debug build takes less time, and catches an overflow of the 32-bit `usize`.
fn test() -> anyhow::Result<()> {
    let mut test = cargo("test --test node", true);
    shell::run(test.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER", "node test.mjs"))
}

fn speed(arguments: &Arguments) -> anyhow::Result<()> {
    let corpus = arguments.corpus.clone().unwrap_or_else(|| root().join("../shared/corpus"));
    anyhow::ensure!(corpus.is_dir(), "no corpus in {}; pass --corpus", corpus.display());
    // Or V8 would start with unoptimised code, and replace it during the timing.
    let mut node = command("node", "--no-liftoff xtask/wasm/speed.mjs");
    node.arg(std::path::absolute(corpus)?).arg(arguments.rounds.to_string());
    for simd128 in [true, false] {
        shell::run(&mut cargo("build --release --example speed", simd128))?;
        node.arg(folder(simd128).join(TARGET).join("release/examples/speed.wasm"));
    }
    shell::run(&mut node)
}

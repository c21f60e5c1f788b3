//! Checks what a plain `cargo test` on the host cannot.
//!
//! Other targets come from Debian's own Rust packages, so rustup needs no extra components.

use std::path::Path;
use std::process::Command;

use crate::shell::{self, cargo, command};

const PACKAGES: &str =
    "rustc-web cargo-web rust-web-src gcc-aarch64-linux-gnu libc6-dev-arm64-cross
    qemu-user libstd-rust-web-dev:arm64";

#[derive(clap::Args)]
pub struct Arguments {
    /// First install what is missing with apt-get (Debian, as root)
    #[arg(long)]
    install: bool,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    if !shell::succeeds(&mut command("dpkg", &format!("--status {PACKAGES}"))) {
        anyhow::ensure!(
            arguments.install,
            "pass --install, or install these Debian packages: {PACKAGES}"
        );
        shell::run(&mut command("dpkg", "--add-architecture arm64"))?;
        shell::run(&mut command("apt-get", "update -qq"))?;
        let mut install =
            command("apt-get", &format!("install -qq -y --no-install-recommends {PACKAGES}"));
        shell::run(install.env("DEBIAN_FRONTEND", "noninteractive"))?;
    }
    bare_targets()?;
    neon()?;
    buffering_decoder()?;
    address_sanitizer()
}

fn debian_cargo(arguments: &str) -> Command {
    let mut cargo = command("/usr/bin/cargo", arguments);
    cargo.env("RUSTC", "/usr/bin/rustc").env("RUSTDOC", "/usr/bin/rustdoc");
    in_own_folder(cargo, "debian")
}

/// Keeps builds with other flags from evicting the usual ones.
fn in_own_folder(mut cargo: Command, name: &str) -> Command {
    cargo.env("CARGO_TARGET_DIR", shell::root().join(Path::new("target/cross").join(name)));
    cargo
}

fn bare_targets() -> anyhow::Result<()> {
    let embedded = "--target thumbv7em-none-eabihf --no-default-features";
    let checks = [
        format!("-Zbuild-std=core {embedded} -p jsonrill-lexer"),
        format!("-Zbuild-std=core,alloc {embedded} -p jsonrill-pull -p jsonrill-sax -p jsonrill-dom"),
        format!("-Zbuild-std=core,alloc {embedded} -p jsonrill-dom --features serde"),
        "-Zbuild-std=std,panic_abort --target wasm32-unknown-unknown --workspace --exclude xtask --all-features".into(),
    ];
    checks.iter().try_for_each(|check| {
        shell::run(debian_cargo(&format!("check {check}")).env("RUSTC_BOOTSTRAP", "1"))
    })
}

fn neon() -> anyhow::Result<()> {
    let mut test =
        debian_cargo("test --quiet --workspace --lib --tests --target aarch64-unknown-linux-gnu");
    test.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", "qemu-aarch64");
    shell::run(&mut test)
}

fn buffering_decoder() -> anyhow::Result<()> {
    let mut test =
        in_own_folder(cargo("test --quiet -p jsonrill-serde-stream --tests"), "buffering");
    shell::run(test.env("RUSTFLAGS", "--cfg jsonrill_buffering -D warnings"))
}

/// The crates that have `unsafe`, and the pull layer, whose tests drive the lexer over chunks of
/// every size.
fn address_sanitizer() -> anyhow::Result<()> {
    let test = format!(
        "test --quiet -p jsonrill-lexer -p jsonrill-pull -p jsonrill-serde-stream
        --features corosensei/sanitizer --lib --tests --target {}",
        shell::host()?
    );
    let mut test = in_own_folder(cargo(&test), "sanitizer");
    shell::run(test.env("RUSTC_BOOTSTRAP", "1").env("RUSTFLAGS", "-Zsanitizer=address"))
}

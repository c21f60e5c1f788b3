//! Checks what a plain `cargo test` on the host cannot.
//!
//! Other targets come from Debian's own Rust packages, so rustup needs no extra components.

use std::path::Path;
use std::process::Command;

use anyhow::Context;

use crate::debian::{self, RUST_PACKAGES};
use crate::shell::{self, ONLY_LIBRARIES, cargo, command};

const PACKAGES: &str = "gcc-aarch64-linux-gnu libc6-dev-arm64-cross
    qemu-user libstd-rust-web-dev:arm64 binutils-arm-none-eabi qemu-system-arm rust-web-clippy";

/// The microcontroller that programs are linked for.
const TARGET: &str = "thumbv7em-none-eabihf";

/// Debian's rustc comes without rust-lld.
const LINKER: &str = "-Clinker=arm-none-eabi-ld -Clinker-flavor=ld";

/// A program that uses the `Checker` must take fewer bytes of flash than this.
const CHECKER_SIZE_LIMIT: u64 = 8 * 1024;

#[derive(clap::Args)]
pub struct Arguments {
    /// First install what is missing with apt-get (Debian, as root)
    #[arg(long)]
    install: bool,
    /// Only build, run and measure the programs for a microcontroller
    #[arg(long)]
    size: bool,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    debian::require(&format!("{RUST_PACKAGES} {PACKAGES}"), arguments.install)?;
    code_size()?;
    firmware()?;
    if arguments.size {
        return Ok(());
    }
    bare_targets()?;
    coroutine_targets()?;
    neon()?;
    buffering_decoder()?;
    address_sanitizer()
}

fn debian_cargo(arguments: &str) -> Command {
    in_own_folder(debian::cargo(arguments), "debian")
}

/// Keeps builds with other flags from evicting the usual ones. They run a tenth of each property's
/// cases, since the emulator and the sanitizer are slow.
fn in_own_folder(mut cargo: Command, name: &str) -> Command {
    cargo.env("CARGO_TARGET_DIR", shell::root().join(Path::new("target/cross").join(name)));
    cargo.env("JSONRILL_CASES", "0.1");
    cargo
}

/// Links the programs in `xtask/size`, whose manifest has the profile.
fn code_size() -> anyhow::Result<()> {
    let mut build = debian_cargo(&format!(
        "build --quiet --locked --release --manifest-path xtask/size/Cargo.toml
        --target {TARGET} -Zbuild-std=core"
    ));
    build.env("RUSTFLAGS", LINKER);
    shell::run(build.env("RUSTC_BOOTSTRAP", "1"))?;
    let (lexer, checker) = (measure("lexer")?, measure("checker")?);
    // A linker that finds no entry point drops all the code, and still succeeds.
    anyhow::ensure!(0 < lexer && lexer < checker, "the programs were not linked whole");
    anyhow::ensure!(
        checker < CHECKER_SIZE_LIMIT,
        "the Checker's program must stay under {CHECKER_SIZE_LIMIT} bytes"
    );
    Ok(())
}

fn path_of(program: &str) -> String {
    format!("target/cross/debian/{TARGET}/release/{program}")
}

/// Prints and gives the bytes of flash that a program takes.
fn measure(program: &str) -> anyhow::Result<u64> {
    let table = shell::output(&mut command("arm-none-eabi-size", &path_of(program)))?;
    // The first column, `text`, counts code and constants.
    let text = table.lines().nth(1).and_then(|row| row.split_whitespace().next()?.parse().ok());
    let size = text.with_context(|| format!("no size in {table:?}"))?;
    println!("{program:<7} {size:>6} bytes ({:.1} KiB) on {TARGET}", size as f64 / 1024.0);
    Ok(size)
}

/// Runs the programs in `xtask/firmware` on an emulated Cortex-M4. Each checks its own results.
fn firmware() -> anyhow::Result<()> {
    let arguments = format!(
        "--quiet --locked --release --manifest-path xtask/firmware/Cargo.toml --target {TARGET}
        -Zbuild-std=core,alloc"
    );
    // Cargo runs the linker in the package's folder, where `link.x` finds `memory.x`.
    let flags = format!("{LINKER} -Clink-arg=-Tlink.x");
    let lint = in_own_folder(debian::clippy(&format!("{arguments} -- -D warnings")), "debian");
    for mut step in [lint, debian_cargo(&format!("build {arguments}"))] {
        shell::run(step.env("RUSTFLAGS", &flags).env("RUSTC_BOOTSTRAP", "1"))?;
    }
    ["items", "others"].into_iter().try_for_each(|program| {
        measure(program)?;
        let qemu = format!(
            "120 qemu-system-arm -machine mps2-an386 -display none -monitor none -serial none -nic none
            -semihosting-config enable=on,target=native -kernel {}",
            path_of(program)
        );
        shell::run(&mut command("timeout", &qemu))
    })
}

fn bare_targets() -> anyhow::Result<()> {
    // The second has no atomic operations, and so no `Arc`.
    let embedded = ["thumbv7em-none-eabihf", "thumbv6m-none-eabi"].into_iter().flat_map(|target| {
        [
            "core -p jsonrill-lexer",
            "core,alloc -p jsonrill-pull -p jsonrill-sax -p jsonrill-dom",
            "core,alloc -p jsonrill-dom --features serde",
            "core,alloc -p jsonrill-serde-stream",
            "core,alloc -p jsonrill-serde-stream --all-features",
        ]
        .map(|crates| format!("--target {target} --no-default-features -Zbuild-std={crates}"))
    });
    let wasm = format!(
        "-Zbuild-std=std,panic_abort --target wasm32-unknown-unknown {ONLY_LIBRARIES} --all-features"
    );
    let checks: Vec<_> = embedded.chain([wasm]).collect();
    checks.iter().try_for_each(|check| {
        shell::run(debian_cargo(&format!("check {check}")).env("RUSTC_BOOTSTRAP", "1"))
    })
}

/// corosensei is brought in only where its own table of targets says that it works.
fn coroutine_targets() -> anyhow::Result<()> {
    let supported = "aarch64-apple-darwin x86_64-pc-windows-msvc armv7-unknown-linux-gnueabihf";
    let others = "armv7s-apple-ios i686-apple-darwin arm64_32-apple-watchos x86_64-pc-cygwin
        aarch64-pc-windows-msvc x86_64-unknown-linux-gnux32";
    for target in supported.split_whitespace().chain(others.split_whitespace()) {
        let tree = format!("tree -p jsonrill-serde-stream --edges normal --target {target}");
        let is_chosen = shell::output(&mut cargo(&tree))?.contains("corosensei");
        anyhow::ensure!(
            is_chosen == supported.contains(target),
            "corosensei is wrong for {target}"
        );
    }
    Ok(())
}

fn neon() -> anyhow::Result<()> {
    let mut test =
        debian_cargo("test --quiet --workspace --lib --tests --target aarch64-unknown-linux-gnu");
    test.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", "qemu-aarch64");
    // The emulator spends most of its time in these two. Optimising the rest too would add more
    // to the build than it saves.
    for package in ["jsonrill-lexer", "jsonrill-pull"] {
        test.args(["--config", &format!("profile.dev.package.{package}.opt-level=1")]);
    }
    // qemu 7.2 itself aborts when a forked child starts a thread.
    test.args(["--", "--skip", "a_child_never_waits_for_a_thread_of_its_parent"]);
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

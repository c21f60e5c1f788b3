//! Debian's own Rust, which has the source of `std`, and so builds for targets that rustup lacks.

use std::process::Command;

use crate::shell::{self, command};

pub const RUST_PACKAGES: &str = "rustc-web cargo-web rust-web-src";

const CARGO: &str = "/usr/bin/cargo";

/// Sees that the packages are there, and with `install` gets them if they are not.
pub fn require(packages: &str, install: bool) -> anyhow::Result<()> {
    if shell::succeeds(&mut command("dpkg", &format!("--status {packages}"))) {
        return Ok(());
    }
    anyhow::ensure!(install, "pass --install, or install these Debian packages: {packages}");
    if packages.contains(":arm64") {
        shell::run(&mut command("dpkg", "--add-architecture arm64"))?;
    }
    shell::run(&mut command("apt-get", "update -qq"))?;
    let mut apt = command("apt-get", &format!("install -qq -y --no-install-recommends {packages}"));
    shell::run(apt.env("DEBIAN_FRONTEND", "noninteractive"))
}

pub fn cargo(arguments: &str) -> Command {
    with_own_tools(command(CARGO, arguments))
}

/// Needs the package `rust-web-clippy`. As a subcommand of cargo, rustup's would be found first.
pub fn clippy(arguments: &str) -> Command {
    with_own_tools(command("/usr/bin/cargo-clippy", &format!("clippy {arguments}")))
}

fn with_own_tools(mut command: Command) -> Command {
    command.env("CARGO", CARGO).env("RUSTC", "/usr/bin/rustc").env("RUSTDOC", "/usr/bin/rustdoc");
    command
}

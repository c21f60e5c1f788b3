//! Debian's own Rust, which has the source of `std`, and so builds for targets that rustup lacks.

use std::process::Command;

use crate::shell::{self, command};

pub const RUST_PACKAGES: &str = "rustc-web cargo-web rust-web-src";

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
    let mut cargo = command("/usr/bin/cargo", arguments);
    cargo.env("RUSTC", "/usr/bin/rustc").env("RUSTDOC", "/usr/bin/rustdoc");
    cargo
}

//! Checks that the public API has only grown since the last release.

use crate::shell::{self, ONLY_LIBRARIES, cargo};

/// The commit of the last release.
const RELEASED: &str = "173b5463f689b5e825849e0e9a23b192546f60f1";

const ARROW: &str = "--manifest-path integrations/Cargo.toml --package jsonrill-arrow";

/// Pinned, since each version of cargo-semver-checks has other lints.
const TOOL_VERSION: &str = "0.51.0";

#[derive(clap::Args)]
pub struct Arguments {
    /// First install cargo-semver-checks, if its pinned version is missing
    #[arg(long)]
    install: bool,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    if !has_tool() {
        anyhow::ensure!(
            arguments.install,
            "pass --install, or install cargo-semver-checks {TOOL_VERSION}"
        );
        // Optimising the tool would take far longer than it saves. Its manifest asks for that even
        // in a debug build.
        let mut install =
            cargo(&format!("install --debug --locked cargo-semver-checks@{TOOL_VERSION}"));
        install.args(["--config", r#"profile.dev.package."*".opt-level=0"#]);
        shell::run(install.env("CARGO_PROFILE_DEV_DEBUG", "false"))?;
    }
    // A macro has no API that the tool can read.
    for packages in [&format!("{ONLY_LIBRARIES} --exclude jsonrill-derive"), ARROW] {
        // The release type is given, so that no change of version number can excuse a break.
        shell::run(&mut cargo(&format!(
            "semver-checks {packages} --all-features --baseline-rev {RELEASED} --release-type minor"
        )))?;
    }
    Ok(())
}

fn has_tool() -> bool {
    shell::output(&mut cargo("semver-checks --version"))
        .is_ok_and(|line| line.split_whitespace().any(|word| word == TOOL_VERSION))
}

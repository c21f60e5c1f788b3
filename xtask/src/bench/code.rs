//! What derived structs cost in code and in build time, in the programs of `xtask/bench/programs`.

use std::process::Command;

use anyhow::Context;

use crate::shell::{self, cargo, command, root};

const BUILDS: usize = 3;
const TARGET_DIR: &str = "xtask/bench/target/code";

struct Program {
    name: &'static str,
    title: &'static str,
}

const PEER: Program = Program { name: "peer", title: "`serde_json::from_slice`" };
const OURS: [Program; 3] = [
    Program { name: "slice", title: "`from_slice`" },
    Program { name: "decoder", title: "`Decoder`" },
    Program { name: "together", title: "`from_slice`, `from_reader`, `Items` and `Decoder`" },
];

/// What a program reads.
#[derive(Clone, Copy)]
enum Types {
    Trivial,
    Structs,
}

struct Build {
    kilobytes: f64,
    seconds: f64,
}

struct Cost {
    base: Build,
    full: Build,
}

pub fn table() -> anyhow::Result<String> {
    let mut table = String::from(
        "| 29 structs through | Base, KB | Added, KB | / serde_json \
         | Base build, s | Build, s | / serde_json |\n|---|--:|--:|--:|--:|--:|--:|\n",
    );
    let peer = PEER.cost()?;
    table += &peer.row(PEER.title, &peer);
    for program in OURS {
        table += &program.cost()?.row(program.title, &peer);
    }
    Ok(table)
}

impl Cost {
    fn added_kilobytes(&self) -> f64 {
        self.full.kilobytes - self.base.kilobytes
    }

    fn row(&self, title: &str, peer: &Self) -> String {
        format!(
            "| {title} | {:.0} | {:.0} | {:.2} | {:.1} | {:.1} | {:.2} |\n",
            self.base.kilobytes,
            self.added_kilobytes(),
            self.added_kilobytes() / peer.added_kilobytes(),
            self.base.seconds,
            self.full.seconds,
            self.full.seconds / peer.full.seconds,
        )
    }
}

impl Program {
    fn cost(&self) -> anyhow::Result<Cost> {
        eprintln!("Building the program for {}", self.title);
        Ok(Cost { base: self.build(Types::Trivial)?, full: self.build(Types::Structs)? })
    }

    /// Takes the least time, which also passes over a first build that made the dependencies.
    fn build(&self, types: Types) -> anyhow::Result<Build> {
        let package = format!(
            "--quiet --locked --release --manifest-path xtask/bench/programs/Cargo.toml \
             --package jsonrill-bench-programs --target-dir {TARGET_DIR}"
        );
        let features = match types {
            Types::Trivial => "--no-default-features",
            Types::Structs => "",
        };
        let build = format!("rustc {package} --bin {} {features} -- -C strip=symbols", self.name);
        let mut seconds = f64::INFINITY;
        for _ in 0..BUILDS {
            shell::output(&mut cargo(&format!("clean {package}")))?;
            seconds = seconds.min(cpu_seconds(&cargo(&build))?);
        }
        let executable = root().join(TARGET_DIR).join("release").join(self.name);
        let executable = executable.with_extension(std::env::consts::EXE_EXTENSION);
        Ok(Build { kilobytes: executable.metadata()?.len() as f64 / 1e3, seconds })
    }
}

/// User and system time of a build with all its children. The shell can tell it, and std cannot.
fn cpu_seconds(build: &Command) -> anyhow::Result<f64> {
    let mut timed = command("sh", "-c");
    timed.args([r#""$0" "$@" && times"#.as_ref(), build.get_program()]).args(build.get_args());
    // A compiler cache would hide the time, and flags would change the code.
    timed.env("RUSTC_WRAPPER", "").env("RUSTFLAGS", "").env("LC_ALL", "C");
    let output = shell::output(&mut timed)?;
    children_seconds(&output).with_context(|| format!("`times` printed {output:?}"))
}

/// The last line of `times` is for the children, as in `1m2.50s 0m0.25s`.
fn children_seconds(times: &str) -> Option<f64> {
    let parse = |time: &str| {
        let (minutes, seconds) = time.strip_suffix('s')?.split_once('m')?;
        Some(minutes.parse::<f64>().ok()? * 60.0 + seconds.parse::<f64>().ok()?)
    };
    times.lines().last()?.split_whitespace().map(parse).sum()
}

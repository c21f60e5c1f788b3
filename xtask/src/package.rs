//! Builds the packages, and uses each layer as somebody outside the checkout would.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::ensure;

use crate::shell::{self, ONLY_LIBRARIES, cargo, command, root};

struct Layer {
    /// The folder under `crates`, and the program under `xtask/programs`.
    name: &'static str,
    features: &'static [&'static str],
    /// Crates that its user must not have to compile.
    spared: &'static [&'static str],
}

const NO_SERDE: &[&str] = &["serde", "serde_core", "corosensei", "tokio"];

const LAYERS: [Layer; 5] = [
    Layer { name: "lexer", features: &["std"], spared: NO_SERDE },
    Layer { name: "pull", features: &["std"], spared: NO_SERDE },
    Layer { name: "sax", features: &["std"], spared: NO_SERDE },
    Layer { name: "dom", features: &["std", "serde"], spared: &["corosensei", "tokio"] },
    Layer {
        name: "serde-stream",
        features: &["futures", "tokio"],
        spared: &["tokio", "serde_json"],
    },
];

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Where a program's dependency comes from.
#[derive(Clone, Copy)]
enum Origin<'a> {
    Unpacked(&'a Path),
    Git,
}

pub fn run() -> anyhow::Result<()> {
    LAYERS.iter().try_for_each(check_features)?;
    // The programs below are the verification.
    let package =
        format!("package --quiet {ONLY_LIBRARIES} --allow-dirty --no-verify --target-dir target");
    shell::run(&mut cargo(&package))?;
    let outside = tempfile::tempdir()?;
    for Layer { name, .. } in &LAYERS {
        let archive = format!("target/package/jsonrill-{name}-{VERSION}.crate");
        shell::run(command("tar", &format!("-xzf {archive} -C")).arg(outside.path()))?;
        for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            let path = outside.path().join(format!("jsonrill-{name}-{VERSION}/{file}"));
            ensure!(
                fs::metadata(path).is_ok_and(|file| file.len() > 100),
                "the {name} package lacks {file}"
            );
        }
    }
    for origin in [Origin::Unpacked(outside.path()), Origin::Git] {
        LAYERS.iter().try_for_each(|layer| use_alone(layer, origin, outside.path()))?;
    }
    Ok(())
}

fn check_features(layer: &Layer) -> anyhow::Result<()> {
    let all = layer.features.join(",");
    for features in [""].iter().chain(layer.features).chain([&&*all]) {
        let check = format!(
            "check --quiet -p jsonrill-{} --no-default-features --features={features}",
            layer.name
        );
        shell::run(&mut cargo(&check))?;
    }
    Ok(())
}

fn use_alone(layer: &Layer, origin: Origin<'_>, outside: &Path) -> anyhow::Result<()> {
    let project = outside.join("program");
    if project.exists() {
        fs::remove_dir_all(&project)?;
    }
    fs::create_dir_all(project.join("src"))?;
    fs::copy(
        root().join(format!("xtask/programs/{}.rs", layer.name)),
        project.join("src/main.rs"),
    )?;
    fs::write(project.join("Cargo.toml"), manifest(layer, origin))?;
    let in_project = |arguments| -> Command {
        let mut cargo = cargo(arguments);
        cargo.current_dir(&project).env("CARGO_TARGET_DIR", outside.join("target"));
        cargo
    };
    shell::run(&mut in_project("run --quiet"))?;
    let tree = shell::output(&mut in_project("tree --quiet --edges normal,build --prefix none"))?;
    let intruder = tree
        .lines()
        .filter_map(|line| line.split(' ').next())
        .find(|name| layer.spared.contains(name));
    ensure!(intruder.is_none(), "a user of {} has to compile {intruder:?}", layer.name);
    Ok(())
}

fn manifest(layer: &Layer, origin: Origin<'_>) -> String {
    let start = "[package]\nname = 'program'\nedition = '2024'\n\n[dependencies]";
    match origin {
        Origin::Git => format!(
            "{start}\njsonrill-{} = {{ git = 'file://{}' }}\n",
            layer.name,
            root().display()
        ),
        Origin::Unpacked(folder) => {
            let patch = |Layer { name, .. }: &Layer| {
                format!(
                    "jsonrill-{name} = {{ path = '{}/jsonrill-{name}-{VERSION}' }}\n",
                    folder.display()
                )
            };
            let patches: String = LAYERS.iter().map(patch).collect();
            format!(
                "{start}\njsonrill-{} = '{VERSION}'\n\n[patch.crates-io]\n{patches}",
                layer.name
            )
        }
    }
}

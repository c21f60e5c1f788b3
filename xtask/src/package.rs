//! Builds the packages, and uses each layer as somebody outside the checkout would.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::ensure;

use crate::shell::{self, ONLY_LIBRARIES, cargo, command, root};

struct Library {
    /// The folder under `crates`, and the program under `xtask/programs`.
    name: &'static str,
    features: &'static [&'static str],
    /// Crates that its user must not have to compile.
    spared: &'static [&'static str],
}

const NO_SERDE: &[&str] = &["serde", "serde_core", "corosensei", "tokio"];

const LIBRARIES: [Library; 5] = [
    Library { name: "lexer", features: &["std"], spared: NO_SERDE },
    Library { name: "pull", features: &["std"], spared: NO_SERDE },
    Library { name: "sax", features: &["std"], spared: NO_SERDE },
    Library { name: "dom", features: &["std", "serde"], spared: &["corosensei", "tokio"] },
    Library {
        name: "serde-stream",
        features: &["derive", "embedded-io", "futures", "tokio"],
        spared: &["tokio", "serde_json", "jsonrill-derive", "embedded-io"],
    },
];

/// Every package has a name like `jsonrill-pull`. The macro's is used only through serde-stream.
fn packages() -> impl Iterator<Item = &'static str> {
    LIBRARIES.iter().map(|library| library.name).chain(["derive"])
}

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Where a program's dependency comes from.
#[derive(Clone, Copy)]
enum Supply<'a> {
    Unpacked(&'a Path),
    Git,
}

pub fn run() -> anyhow::Result<()> {
    LIBRARIES.iter().try_for_each(check_features)?;
    // The programs below are the verification.
    let package =
        format!("package --quiet {ONLY_LIBRARIES} --allow-dirty --no-verify --target-dir target");
    shell::run(&mut cargo(&package))?;
    let outside = tempfile::tempdir()?;
    for name in packages() {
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
    for supply in [Supply::Unpacked(outside.path()), Supply::Git] {
        LIBRARIES.iter().try_for_each(|library| use_alone(library, supply, outside.path()))?;
    }
    Ok(())
}

fn check_features(library: &Library) -> anyhow::Result<()> {
    let all = library.features.join(",");
    for features in [""].iter().chain(library.features).chain([&&*all]) {
        let check = format!(
            "check --quiet -p jsonrill-{} --no-default-features --features={features}",
            library.name
        );
        shell::run(&mut cargo(&check))?;
    }
    Ok(())
}

fn use_alone(library: &Library, supply: Supply<'_>, outside: &Path) -> anyhow::Result<()> {
    let project = outside.join("program");
    if project.exists() {
        fs::remove_dir_all(&project)?;
    }
    fs::create_dir_all(project.join("src"))?;
    fs::copy(
        root().join(format!("xtask/programs/{}.rs", library.name)),
        project.join("src/main.rs"),
    )?;
    fs::write(project.join("Cargo.toml"), manifest(library, supply))?;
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
        .find(|name| library.spared.contains(name));
    ensure!(intruder.is_none(), "a user of {} has to compile {intruder:?}", library.name);
    Ok(())
}

fn manifest(library: &Library, supply: Supply<'_>) -> String {
    let start = "[package]\nname = 'program'\nedition = '2024'\n\n[dependencies]";
    match supply {
        Supply::Git => format!(
            "{start}\njsonrill-{} = {{ git = 'file://{}' }}\n",
            library.name,
            root().display()
        ),
        Supply::Unpacked(folder) => {
            let patch = |name| {
                format!(
                    "jsonrill-{name} = {{ path = '{}/jsonrill-{name}-{VERSION}' }}\n",
                    folder.display()
                )
            };
            let patches: String = packages().map(patch).collect();
            format!(
                "{start}\njsonrill-{} = '{VERSION}'\n\n[patch.crates-io]\n{patches}",
                library.name
            )
        }
    }
}

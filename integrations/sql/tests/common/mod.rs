//! Runs the command in a folder of its own.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::{Command, Output};

pub struct Folder(pub tempfile::TempDir);

/// What a query has printed.
#[derive(Debug, PartialEq)]
pub struct Printed {
    pub is_success: bool,
    pub out: String,
    pub err: String,
}

impl From<Output> for Printed {
    fn from(output: Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Self { is_success: output.status.success(), out, err }
    }
}

impl Printed {
    pub fn notices(&self) -> Vec<&str> {
        self.err.lines().filter_map(|line| line.strip_prefix("notice: ")).collect()
    }

    /// With a space between them.
    pub fn sorted_rows(&self) -> String {
        sorted_lines(&self.out).join(" ")
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_jsonrill-sql"));
        command.current_dir(self.0.path()).args(arguments).env_remove("RUST_BACKTRACE");
        // No test may use the keys or the proxy of whoever runs it.
        for (name, _) in std::env::vars_os() {
            let upper = name.to_string_lossy().to_uppercase();
            if upper.starts_with("AWS_") || upper.ends_with("_PROXY") {
                command.env_remove(name);
            }
        }
        command
    }
}

/// Sorted, and none if there is no such folder.
pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let names: BTreeSet<_> = entries.map(|it| it.file_name().into_string().unwrap()).collect();
    names.into_iter().collect()
}

pub fn sorted_lines(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort_unstable();
    lines
}

//! What the command-line examples share: their input, and how they end.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::Context;

/// The file, or standard input for `-` or no file.
pub fn open(file: Option<&Path>) -> anyhow::Result<Box<dyn Read>> {
    Ok(match file.filter(|path| *path != Path::new("-")) {
        Some(path) => Box::new(
            File::open(path).with_context(|| format!("could not open {}", path.display()))?,
        ),
        None => Box::new(io::stdin()),
    })
}

pub fn report(error: &anyhow::Error) {
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(io::stderr(), "error: {error:#}");
}

/// Keeps a failure to write apart, so that a closed pipe can be told from bad input.
pub fn flatten(error: jsonrill_sax::Error<io::Error>) -> anyhow::Error {
    match error {
        jsonrill_sax::Error::Parse(error) => anyhow::anyhow!("{error}"),
        jsonrill_sax::Error::Handler(error) => error.into(),
    }
}

/// A closed pipe is no failure: whoever was reading has seen enough.
pub fn exit(result: anyhow::Result<()>) -> ExitCode {
    let is_closed_pipe = |error: &anyhow::Error| {
        error
            .downcast_ref::<io::Error>()
            .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    };
    match result {
        Err(error) if !is_closed_pipe(&error) => {
            report(&error);
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

//! Finds the answer in a language model's reply, and shows it growing.

use std::io::{self, Read, Write};
use std::process::ExitCode;

use jsonrill_dom::{Builder, Container, Options, Reply};
use serde::Deserialize;

/// Finds the answer in a language model's reply, and shows it growing.
#[derive(clap::Parser)]
#[command(name = "partial")]
struct Arguments {
    /// With `-`, the reply comes from standard input; without it, a sample is shown as a type
    #[arg(value_parser = ["-"])]
    input: Option<String>,
    /// The answer is an array, not an object
    #[arg(long, requires = "input")]
    array: bool,
}

#[derive(Deserialize)]
struct Recipe {
    title: String,
    /// With defaults for the later fields, the recipe shows from its title's first letter on.
    minutes: Option<u32>,
    #[serde(default)]
    steps: Vec<String>,
}

const SAMPLE: &str = r#"<think>Maybe {"title": "Toast"}? No.</think>
I filled in {title} for you:
```json
{"title": "Cr\u00eapes", "minutes": 25, "steps": ["Whisk the batter", "Rest it", "Fry thinly 🥞"]}
```"#;

/// Puts the value so far into words, if enough has arrived.
type View = fn(&mut Builder) -> anyhow::Result<Option<String>>;

fn as_recipe(builder: &mut Builder) -> anyhow::Result<Option<String>> {
    Ok(builder.partial_as()?.map(|Recipe { title, minutes, steps }| {
        format!("title: {title:?}, minutes: {minutes:?}, steps: {steps:?}")
    }))
}

fn as_json(builder: &mut Builder) -> anyhow::Result<Option<String>> {
    Ok(builder.partial().map(ToString::to_string))
}

/// Prints a line each time that the view changes, and at the end the whole answer.
fn show(mut input: impl Read, block: &mut [u8], kind: Container, view: View) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    let (mut reply, mut builder) = (Reply::new(kind), Builder::new(Options::new()));
    let mut shown = String::new();
    while let len @ 1.. = input.read(block)? {
        builder.feed(reply.feed(&block[..len])?)?;
        if let Some(line) = view(&mut builder)?.filter(|line| *line != shown) {
            writeln!(out, "{line}")?;
            shown = line;
        }
    }
    builder.feed(reply.finish()?)?;
    Ok(writeln!(out, "{:#}", builder.finish()?)?)
}

fn main() -> ExitCode {
    let Arguments { input, array } = clap::Parser::parse();
    let kind = if array { Container::Array } else { Container::Object };
    let result = match input {
        Some(_) => show(io::stdin(), &mut vec![0; 64 << 10], kind, as_json),
        // A few bytes at a time, as a model sends them.
        None => show(SAMPLE.as_bytes(), &mut [0; 7], kind, as_recipe),
    };
    let is_closed_pipe = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
    match result {
        Err(error) if !error.downcast_ref().is_some_and(is_closed_pipe) => {
            // With standard error closed there is nobody left to tell.
            let _ = writeln!(io::stderr(), "error: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

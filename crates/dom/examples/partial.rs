//! Feeds a document a few bytes at a time, as a language model would, and shows the typed value
//! growing.

use std::io::{self, Write};

use jsonrill_dom::{Builder, Options};
use serde::Deserialize;

/// Every field is optional, since any of them may not have arrived yet.
#[derive(Debug, Deserialize)]
struct Recipe<'a> {
    title: Option<&'a str>,
    minutes: Option<u32>,
    steps: Option<Vec<&'a str>>,
}

const REPLY: &str = r#"{"title": "Cr\u00eapes", "minutes": 25, "steps": ["Whisk the batter", "Rest it", "Fry thinly 🥞"]}"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut out = io::stdout().lock();
    let mut builder = Builder::new(Options::new());
    for chunk in REPLY.as_bytes().chunks(7) {
        builder.feed(chunk)?;
        if let Some(value) = builder.partial() {
            let Recipe { title, minutes, steps } = Recipe::deserialize(value)?;
            writeln!(out, "title: {title:?}, minutes: {minutes:?}, steps: {steps:?}")?;
        }
    }
    writeln!(out, "{:#}", builder.finish()?)?;
    Ok(())
}

//! Feeds a document a few bytes at a time, as a language model would, and shows the typed value
//! growing.

use std::io::{self, Write};

use jsonrill_dom::{Builder, Options};
use serde::Deserialize;

#[derive(Deserialize)]
struct Recipe {
    title: String,
    /// With defaults for the later fields, the recipe shows from its title's first letter on.
    minutes: Option<u32>,
    #[serde(default)]
    steps: Vec<String>,
}

const REPLY: &str = r#"{"title": "Cr\u00eapes", "minutes": 25, "steps": ["Whisk the batter", "Rest it", "Fry thinly 🥞"]}"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut out = io::stdout().lock();
    let mut builder = Builder::new(Options::new());
    for chunk in REPLY.as_bytes().chunks(7) {
        builder.feed(chunk)?;
        if let Some(Recipe { title, minutes, steps }) = builder.partial_as()? {
            writeln!(out, "title: {title:?}, minutes: {minutes:?}, steps: {steps:?}")?;
        }
    }
    writeln!(out, "{:#}", builder.finish()?)?;
    Ok(())
}

//! Decodes a page of tweets from small chunks, and prints one line for each.
//!
//! `tweets` reads a bundled, made-up sample; `tweets FILE` reads a file, and `tweets -` standard
//! input.

use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::process::ExitCode;

use anyhow::Context;
use jsonrill_serde_stream::Decoder;
use serde::Deserialize;

#[derive(Deserialize)]
struct Page {
    statuses: Vec<Tweet>,
}

#[derive(Deserialize)]
struct Tweet {
    created_at: String,
    text: String,
    user: User,
}

#[derive(Deserialize)]
struct User {
    screen_name: String,
}

fn main() -> ExitCode {
    match open().and_then(decode).and_then(|page| print(&page)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn open() -> anyhow::Result<Box<dyn Read>> {
    Ok(match std::env::args_os().nth(1) {
        None => Box::new(&include_bytes!("tweets.json")[..]),
        Some(path) if path == "-" => Box::new(io::stdin()),
        Some(path) => Box::new(BufReader::new(
            File::open(&path).with_context(|| format!("could not open {}", path.display()))?,
        )),
    })
}

fn decode(mut input: impl Read) -> anyhow::Result<Page> {
    let mut decoder = Decoder::<Page>::new();
    // Tiny, so that chunks end inside keys, numbers, escapes and characters.
    let mut chunk = [0; 61];
    loop {
        match input.read(&mut chunk).context("could not read the input")? {
            0 => return Ok(decoder.finish()?),
            len => decoder.feed(&chunk[..len])?,
        };
    }
}

fn print(page: &Page) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    let written = page.statuses.iter().try_for_each(|Tweet { created_at, text, user }| {
        let line = format!("{created_at}  @{}: {text}", user.screen_name);
        writeln!(out, "{}", line.replace(char::is_control, " "))
    });
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => Ok(written?),
    }
}

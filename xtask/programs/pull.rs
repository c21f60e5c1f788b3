//! Uses the pull layer alone.

use jsonrill_pull::{Event, Options, Parser};

fn main() -> Result<(), jsonrill_pull::Error> {
    let mut parser = Parser::new(Options::new().comments(true));
    assert_eq!(parser.feed(b"/* a */ [").next_event()?, Some(Event::StartArray));
    Ok(())
}

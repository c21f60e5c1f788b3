//! Filters, which write only the callbacks that they change.

use jsonrill_sax::{Filter, Filtered, Flow, Handler, Options, Parser, Text, Writer};

struct Reverse;

impl<H: Handler> Filter<H> for Reverse {
    fn string(&mut self, text: Text<'_>, next: &mut H) -> Result<Flow, H::Error> {
        next.string(text.unescape().chars().rev().collect::<String>().as_str().into())
    }
}

struct DropSecrets;

impl<H: Handler> Filter<H> for DropSecrets {
    fn key(&mut self, key: Text<'_>, next: &mut H) -> Result<Flow, H::Error> {
        if key == "secret" { Ok(Flow::Skip) } else { next.key(key) }
    }

    fn wants_fragments(&self) -> bool {
        true
    }
}

fn feed_bytewise<H: Handler<Error = std::fmt::Error>>(handler: H, input: &str) {
    let mut parser = Parser::new(handler, Options::new());
    input.as_bytes().chunks(1).for_each(|byte| _ = parser.feed(byte).unwrap());
}

#[test]
fn a_filter_that_knows_no_fragments_gets_whole_strings_also_behind_one_that_does() {
    let mut out = String::new();
    let handler = Filtered::new(DropSecrets, Filtered::new(Reverse, Writer::to_fmt(&mut out)));
    feed_bytewise(handler, r#"{"a": ["héllo", 1.50, null, true], "secret": {"b": "c"}}"#);
    assert_eq!(out, "{\"a\":[\"olléh\",1.50,null,true]}\n");
}

#[test]
fn a_filter_that_wants_fragments_passes_them_on_at_once() {
    let mut out = String::new();
    feed_bytewise(Filtered::new(DropSecrets, Writer::to_fmt(&mut out)), r#"["unfinish"#);
    assert_eq!(out, r#"["unfinish"#);
}

//! Contenders that need no model: events and skipping, and with them trees and selection.

use std::convert::Infallible;
use std::hint::black_box;

use jsonrill_pull::{Event, Events, Options, Parser, Step};
use jsonrill_sax::{Flow, Handler, Number, Text};

use crate::contest::{Contender, Contest};
use crate::documents::{Document, Shape};
use crate::{CHUNK_LEN, selection, trees};

pub fn contests(document: Document) -> Vec<Contest> {
    let bytes = document.bytes;
    let count =
        |name, count: fn(&[u8]) -> usize| Contender::new(name, move || count(black_box(bytes)));
    let events = vec![
        count("pull", pull_events),
        count("SAX", sax_events),
        count("bufjson", bufjson_events),
        count("json-event-parser", json_event_parser_events),
        count("actson", actson_events),
    ];
    let skips = vec![count("skip", pull_skip), count("jiter skip", jiter_skip)];
    if document.shape != Shape::Document {
        return Vec::new();
    }
    let own = [events, skips].map(|contenders| Contest { document, query: None, contenders });
    own.into_iter().chain(trees::contests(document)).chain(selection::contests(document)).collect()
}

fn feed_all(bytes: &[u8], mut take: impl FnMut(&mut Events<'_>)) -> Parser {
    let mut parser = Parser::new(Options::new());
    for chunk in bytes.chunks(CHUNK_LEN) {
        take(&mut parser.feed(chunk));
    }
    take(&mut parser.finish());
    parser
}

fn pull_events(bytes: &[u8]) -> usize {
    let mut count = 0;
    feed_all(bytes, |events| {
        while let Some(event) = events.next_event().unwrap() {
            count += usize::from(!matches!(event, Event::EndDocument));
        }
    });
    count
}

struct Counter(usize);

macro_rules! count_callbacks {
    ($($callback:ident($($type:ty)?))*) => {$(
        fn $callback(&mut self $(, _: $type)?) -> Result<Flow, Infallible> {
            self.0 += 1;
            Ok(Flow::Continue)
        }
    )*};
}

impl Handler for Counter {
    type Error = Infallible;

    count_callbacks! {
        start_object() end_object() start_array() end_array() null() bool(bool)
        key(Text<'_>) string(Text<'_>) number(Number<'_>)
    }
}

fn sax_events(bytes: &[u8]) -> usize {
    let mut parser = jsonrill_sax::Parser::new(Counter(0), Options::new());
    for chunk in bytes.chunks(CHUNK_LEN) {
        parser.feed(chunk).unwrap();
    }
    parser.finish().unwrap();
    parser.handler().0
}

fn bufjson_events(bytes: &[u8]) -> usize {
    use bufjson::lexical::Token;
    let mut parser = bufjson::lexical::fixed::FixedAnalyzer::new(bytes).into_parser();
    let mut count = 0;
    loop {
        match parser.next_meaningful() {
            Token::Eof => return count,
            Token::Err => panic!("{}", parser.err()),
            _ => count += 1,
        }
    }
}

fn json_event_parser_events(bytes: &[u8]) -> usize {
    json_event_parser::SliceJsonParser::new(bytes).map(Result::unwrap).count()
}

fn actson_events(bytes: &[u8]) -> usize {
    let mut parser = actson::JsonParser::new(actson::feeder::SliceJsonFeeder::new(bytes));
    std::iter::from_fn(|| parser.next_event().unwrap()).count()
}

/// Returns the bytes that were checked.
pub(crate) fn pull_skip(bytes: &[u8]) -> usize {
    feed_all(bytes, |events| while events.skip().unwrap() == Step::Ready(()) {}).offset() as usize
}

fn jiter_skip(bytes: &[u8]) -> usize {
    let mut jiter = jiter::Jiter::new(bytes);
    jiter.next_skip().unwrap();
    jiter.finish().unwrap();
    jiter.current_index()
}

//! The SAX layer, and the DOM that stands on it.

use jsonrill_dom::{Builder, Document, DocumentBuilder, Value, Values};
use jsonrill_sax::{Error, Filter, Filtered, Flow, FmtSink, Handler, Number, Parser, Text, Writer};

use super::{ChunkReader, Output, Rest, feeds};
use crate::job::Job;

/// Writes each document, and pauses after every key and every document.
struct Collector {
    text: Writer<FmtSink<String>>,
    outputs: Vec<Output>,
}

macro_rules! write_text {
    ($($callback:ident($($argument:ident: $type:ty)?))*) => {$(
        fn $callback(&mut self $(, $argument: $type)?) -> Result<Flow, Self::Error> {
            self.text.$callback($($argument)?)
        }
    )*};
}

impl Handler for Collector {
    type Error = std::fmt::Error;

    write_text! {
        start_object() end_object() start_array() end_array() null() bool(value: bool)
        string(text: Text<'_>) fragment(text: Text<'_>) number(number: Number<'_>)
    }

    fn key(&mut self, key: Text<'_>) -> Result<Flow, Self::Error> {
        self.text.key(key).map(|_| Flow::Pause)
    }

    fn end_document(&mut self) -> Result<Flow, Self::Error> {
        self.outputs.push(Output::Value(self.text.sink_mut().0.clone()));
        self.abandon_document();
        Ok(Flow::Pause)
    }

    fn abandon_document(&mut self) {
        self.text = Writer::to_fmt(String::new());
    }

    fn wants_fragments(&self) -> bool {
        true
    }
}

pub(super) fn write(job: &Job, chunks: &[&[u8]], rest: Rest<'_>) -> Vec<Output> {
    let collector = Collector { text: Writer::to_fmt(String::new()), outputs: Vec::new() };
    let mut parser = Parser::select(collector, job.selector.clone(), job.options.clone());
    let (mut parsed, mut reader) = match rest {
        Rest::Parsed(input) => (input, None),
        Rest::Read(chunks) => (&[][..], Some(ChunkReader::new(chunks))),
    };
    // A pause is not taken up before the next chunk, so unread bytes pile up on purpose.
    for chunk in feeds(chunks) {
        loop {
            let result = match (chunk, &mut reader) {
                (Some(chunk), _) => parser.feed(chunk),
                (None, Some(reader)) => parser.read(reader),
                (None, None) => parser.parse(std::mem::take(&mut parsed)),
            };
            match result {
                Err(Error::Parse(error)) => {
                    let is_fatal = error.is_fatal();
                    parser.handler_mut().outputs.push(error.into());
                    if is_fatal {
                        return parser.into_handler().outputs;
                    }
                }
                Err(Error::Handler(error)) => panic!("a string takes any text: {error}"),
                Ok(jsonrill_sax::Status::Paused) => {}
                Ok(_) => break,
            }
            if chunk.is_some() {
                break;
            }
        }
    }
    parser.into_handler().outputs
}

pub(super) fn build(job: &Job, chunks: &[&[u8]]) -> Result<Value, jsonrill_dom::Error> {
    let mut builder = Builder::new(job.options.clone());
    for chunk in chunks {
        builder.feed(chunk)?;
        builder.partial();
    }
    builder.finish()
}

/// What a `DocumentBuilder` makes of these chunks.
pub fn document(job: &Job, chunks: &[&[u8]]) -> Result<Document, jsonrill_dom::Error> {
    let mut builder = DocumentBuilder::new(job.options.clone());
    for chunk in chunks {
        builder.feed(chunk)?;
    }
    builder.finish()
}

pub(super) fn values(job: &Job, chunks: &[&[u8]]) -> Vec<Output> {
    let mut values = Values::new(job.selector.clone(), job.options.clone());
    let mut outputs = Vec::new();
    for chunk in chunks {
        outputs.extend(values.feed(chunk).map(Output::of));
        values.partial();
    }
    outputs.extend(values.finish().map(Output::of));
    outputs
}

/// Changes nothing.
struct PassOn;

impl<H: Handler> Filter<H> for PassOn {
    fn wants_fragments(&self) -> bool {
        true
    }
}

/// What a writer that holds back writes of these chunks, behind a filter.
pub fn write_filtered(job: &Job, chunks: &[&[u8]]) -> String {
    let mut text = String::new();
    let writer = Writer::to_fmt(&mut text).hold_back(true);
    let handler = Filtered::new(PassOn, writer);
    let mut parser = Parser::select(handler, job.selector.clone(), job.options.clone());
    let mut reader = ChunkReader::new(chunks);
    while matches!(parser.read(&mut reader), Err(Error::Parse(error)) if !error.is_fatal()) {}
    text
}

//! Runs a job through one layer, and gives its results in a form that all layers share.

mod lexer;
mod pull;
mod sax;
mod serde;

use std::io::{self, Read};

use jsonrill_pull::ErrorKind;

pub use self::lexer::lex;
pub use self::sax::{document, write_filtered};
pub use self::serde::{decode, decode_async, every_entry_point, items};
use crate::job::Job;

/// A way of reading JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    /// Pull events, with strings in fragments.
    Pull,
    /// The exact text of each value.
    Raw,
    /// Skipping each value.
    Skip,
    /// SAX, into the writer.
    Sax,
    /// The DOM's `Builder`, looked at after each chunk.
    Builder,
    /// The DOM's `DocumentBuilder`.
    Document,
    /// The DOM's `Values`.
    Values,
    /// serde's `Decoder`.
    Decoder,
    /// serde's `Decoder::buffering`.
    Buffering,
    /// serde's `AsyncDecoder`.
    Async,
    /// serde's `from_reader`.
    Reader,
    /// serde's `Items`.
    Items,
}

/// One thing that came out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Output {
    /// A value as JSON text. It is empty if the value was skipped.
    Value(String),
    /// An error.
    Error(Failure),
}

/// All that an error says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Failure {
    pub kind: ErrorKind,
    pub offset: u64,
    pub line: u64,
    pub column: u64,
    pub is_fatal: bool,
    pub message: String,
}

macro_rules! output_from_errors {
    ($($error:ty),*) => {$(
        impl From<$error> for Output {
            fn from(error: $error) -> Self {
                Self::Error(Failure {
                    kind: error.kind(),
                    offset: error.offset(),
                    line: error.line(),
                    column: error.column(),
                    is_fatal: error.is_fatal(),
                    message: error.to_string(),
                })
            }
        }
    )*};
}

output_from_errors!(jsonrill_pull::Error, jsonrill_serde_stream::Error);

impl Output {
    /// The output of a result whose value prints as JSON.
    pub fn of(result: Result<impl ToString, impl Into<Self>>) -> Self {
        result.map_or_else(Into::into, |value| Self::Value(value.to_string()))
    }

    /// The failure, if it is one.
    pub fn failure(&self) -> Option<&Failure> {
        if let Self::Error(failure) = self { Some(failure) } else { None }
    }
}

impl Layer {
    /// Every layer.
    pub const ALL: [Self; 12] = [
        Self::Pull,
        Self::Raw,
        Self::Skip,
        Self::Sax,
        Self::Builder,
        Self::Document,
        Self::Values,
        Self::Decoder,
        Self::Buffering,
        Self::Async,
        Self::Reader,
        Self::Items,
    ];

    /// The layers that can be fed, and then given the rest in another way.
    pub const MIXING: [Self; 3] = [Self::Sax, Self::Values, Self::Items];

    /// The layers that can do this job.
    pub fn able(job: &Job) -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|layer| job.is_single() || !layer.gives_one_result())
    }

    /// Whether it gives a value or an error, and never both.
    pub fn gives_one_result(self) -> bool {
        matches!(
            self,
            Self::Builder
                | Self::Document
                | Self::Decoder
                | Self::Buffering
                | Self::Async
                | Self::Reader
        )
    }

    /// Whether it goes through serde, which cannot carry a number such as `1e400`.
    pub fn is_typed(self) -> bool {
        matches!(self, Self::Decoder | Self::Buffering | Self::Async | Self::Reader | Self::Items)
    }

    /// Everything that comes out of these chunks, in order.
    pub fn run(self, job: &Job, chunks: &[&[u8]]) -> Vec<Output> {
        match self {
            Self::Pull => pull::run(job, chunks, pull::Taking::Events),
            Self::Raw => pull::run(job, chunks, pull::Taking::Raw),
            Self::Skip => pull::run(job, chunks, pull::Taking::Skip),
            Self::Sax => sax::write(job, chunks, Rest::Parsed(&[])),
            Self::Builder => vec![Output::of(sax::build(job, chunks))],
            Self::Document => vec![Output::of(document(job, chunks))],
            Self::Values => sax::values(job, chunks),
            Self::Decoder => vec![Output::of(decode::<jsonrill_dom::Value>(job, chunks))],
            Self::Buffering => {
                let decoder = jsonrill_serde_stream::Decoder::<jsonrill_dom::Value>::buffering(
                    job.options.clone(),
                );
                vec![Output::of(serde::feed_all(decoder, chunks))]
            }
            Self::Async => vec![Output::of(decode_async::<jsonrill_dom::Value>(job, chunks))],
            Self::Reader => {
                let value = jsonrill_serde_stream::from_reader_with(
                    ChunkReader::new(chunks),
                    job.options.clone(),
                );
                vec![Output::of(value.map(|value: jsonrill_dom::Value| value))]
            }
            Self::Items => {
                items::<jsonrill_dom::Value>(job, chunks).into_iter().map(Output::of).collect()
            }
        }
    }

    /// Feeds the `front`, taking at most one result of each chunk, and hands over the `back` in each
    /// of the other ways that the layer has. Only the layers in [`Self::MIXING`] have any.
    pub fn run_mixed(self, job: &Job, front: &[&[u8]], back: &[&[u8]]) -> Vec<Vec<Output>> {
        let (selector, options) = (job.selector.clone(), job.options.clone());
        let mut outputs = Vec::new();
        match self {
            Self::Sax => {
                let rests = [Rest::Parsed(&back.concat()), Rest::Read(back)];
                return rests.map(|rest| sax::write(job, front, rest)).into();
            }
            Self::Values => {
                let mut values = jsonrill_dom::Values::new(selector, options);
                for chunk in front {
                    outputs.extend(values.feed(chunk).next().map(Output::of));
                }
                outputs.extend(values.read(ChunkReader::new(back)).map(Output::of));
            }
            Self::Items => {
                let mut items =
                    jsonrill_serde_stream::Items::<jsonrill_dom::Value>::new(selector, options);
                for chunk in front {
                    outputs.extend(items.feed(chunk).next().map(Output::of));
                }
                outputs.extend(items.read(ChunkReader::new(back)).map(Output::of));
            }
            _ => panic!("{self:?} takes its input in one way only"),
        }
        vec![outputs]
    }
}

/// How the input goes on after the chunks that are fed.
#[derive(Clone, Copy)]
enum Rest<'a> {
    Parsed(&'a [u8]),
    Read(&'a [&'a [u8]]),
}

/// Gives one chunk for each read. An empty one is an interruption.
#[derive(Debug)]
pub struct ChunkReader<'a> {
    current: &'a [u8],
    later: std::slice::Iter<'a, &'a [u8]>,
}

impl<'a> ChunkReader<'a> {
    /// A reader at the first chunk.
    pub fn new(chunks: &'a [&'a [u8]]) -> Self {
        Self { current: &[], later: chunks.iter() }
    }

    /// How many chunks have not been begun.
    pub fn chunks_left(&self) -> usize {
        self.later.len()
    }
}

impl Read for ChunkReader<'_> {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        if self.current.is_empty() {
            match self.later.next() {
                Some([]) => return Err(io::ErrorKind::Interrupted.into()),
                Some(chunk) => self.current = chunk,
                None => {}
            }
        }
        self.current.read(block)
    }
}

/// Each chunk, then `None` for the end of the input.
fn feeds<'a>(chunks: &[&'a [u8]]) -> impl Iterator<Item = Option<&'a [u8]>> {
    chunks.iter().copied().map(Some).chain([None])
}

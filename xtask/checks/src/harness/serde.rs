//! The serde layer.

use jsonrill_pull::{Options, Parser, Reader};
use jsonrill_serde_stream::{
    AsyncDecoder, DecodeNext, DecodeValue, Decoder, Error, Items, from_reader, from_str,
};
use serde::de::DeserializeOwned;

use super::ChunkReader;
use crate::job::Job;

/// What a `Decoder` makes of these chunks.
pub fn decode<T: DeserializeOwned + 'static>(job: &Job, chunks: &[&[u8]]) -> Result<T, Error> {
    feed_all(Decoder::with_options(job.options.clone()), chunks)
}

pub(super) fn feed_all<T: DeserializeOwned>(
    mut decoder: Decoder<T>,
    chunks: &[&[u8]],
) -> Result<T, Error> {
    for chunk in chunks {
        decoder.feed(chunk)?;
    }
    decoder.finish()
}

/// What an `AsyncDecoder` makes of these chunks. A low `max_item_len` has it take a thread.
pub fn decode_async<T: DeserializeOwned + Send + 'static>(
    job: &Job,
    chunks: &[&[u8]],
) -> Result<T, Error> {
    pollster::block_on(async {
        let mut decoder = AsyncDecoder::new(job.options.clone());
        for chunk in chunks {
            decoder.feed(chunk).await?;
        }
        decoder.finish().await
    })
}

/// What `Items` makes of these chunks.
pub fn items<T: DeserializeOwned>(job: &Job, chunks: &[&[u8]]) -> Vec<Result<T, Error>> {
    let mut items = Items::new(job.selector.clone(), job.options.clone());
    let mut results = Vec::new();
    for chunk in chunks {
        results.extend(items.feed(chunk));
    }
    results.extend(items.finish());
    results
}

/// What each way of decoding one value makes of this text, under the name of that way.
pub fn every_entry_point<T: DeserializeOwned + Send + 'static>(
    text: &str,
) -> Vec<(&'static str, Result<T, Error>)> {
    let (whole, job) = (text.as_bytes(), Job::new(Options::new()));
    let bytes: Vec<_> = whole.chunks(1).collect();
    let only = |mut items: Vec<Result<T, Error>>| items.remove(0);
    let mut reader = Reader::from_reader(ChunkReader::new(&bytes), Options::new());
    let next = Parser::new(Options::new()).feed(whole).decode::<T>();
    vec![
        ("from_str", from_str(text)),
        ("from_reader", from_reader(ChunkReader::new(&bytes))),
        ("Decoder", decode(&job, &bytes)),
        ("Decoder::buffering", feed_all(Decoder::buffering(Options::new()), &bytes)),
        ("AsyncDecoder", decode_async(&job, &bytes)),
        ("its thread", decode_async(&Job::new(Options::new().max_item_len(1)), &bytes)),
        ("Items, whole", only(items(&job, &[whole]))),
        ("Items, cut", only(items(&job, &bytes))),
        ("DecodeValue", reader.value().map_err(Error::from).and_then(DecodeValue::decode)),
        ("DecodeNext", next.map(|step| step.ready().expect("the text is whole"))),
    ]
}

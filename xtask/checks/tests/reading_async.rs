//! `AsyncDecoder` has a loop of its own for input that it reads, rather than is fed.

use std::convert::Infallible;

use futures_util::stream;
use jsonrill_checks::harness::{Output, decode_async};
use jsonrill_checks::job::cut;
use jsonrill_checks::property::check;
use jsonrill_checks::trial::Single;
use jsonrill_dom::Value;
use jsonrill_serde_stream::AsyncDecoder;

#[test]
fn reading_a_stream_gives_what_feeding_does() {
    let property = |Single(trial), sizes: Vec<u8>| {
        let chunks = cut(&trial.bytes, &sizes);
        let fed = Output::of(decode_async::<Value>(&trial.job, &chunks));
        let body = stream::iter(chunks.into_iter().map(Ok::<_, Infallible>));
        let decoder = AsyncDecoder::<Value>::new(trial.job.options.clone());
        let read = Output::of(pollster::block_on(decoder.read_chunks(body)));
        anyhow::ensure!(read == fed, "{read:?} and {fed:?}");
        Ok(())
    };
    check(2000, property as fn(_, _) -> _);
}

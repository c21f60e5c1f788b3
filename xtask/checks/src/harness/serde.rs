//! The serde layer.

use jsonrill_serde_stream::{AsyncDecoder, Decoder, Error, Items};
use serde::de::DeserializeOwned;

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

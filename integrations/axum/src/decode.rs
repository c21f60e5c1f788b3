//! Decodes a body: a small one once it is whole, and a large one while it arrives.

use axum::body::Bytes;
use jsonrill_serde_stream::{AsyncDecoder, Encoding, Options, from_slice_with};
use serde::de::DeserializeOwned;

use crate::rejection::JsonRejection;
use crate::upload::Upload;

/// As near as options come to what `axum::Json` accepts. serde_json allows 127 levels, and only
/// the limit on the body bounds a length.
const OPTIONS: Options = Options::new()
    .encoding(Encoding::Utf8)
    .max_depth(127)
    .max_token_len(usize::MAX)
    .max_item_len(usize::MAX);

/// Up to here, setting up an `AsyncDecoder` and copying into it is a cost that shows. The
/// benchmark's small bodies measure this path.
const MAX_SMALL_LEN: usize = 64 << 10;

pub(crate) fn whole<T: DeserializeOwned>(text: &[u8]) -> Result<T, JsonRejection> {
    refuse_byte_order_mark(text)?;
    from_slice_with(text, OPTIONS).map_err(JsonRejection::of_decoding)
}

pub(crate) async fn arriving<T>(mut upload: Upload) -> Result<T, JsonRejection>
where
    T: DeserializeOwned + Send + 'static,
{
    let mut kept = Kept::Chunk(Bytes::new());
    while let Some(chunk) = upload.next_chunk().await? {
        if kept.text().len() + chunk.len() > MAX_SMALL_LEN {
            // The box keeps the decoder out of a small body's future.
            return Box::pin(large(kept, chunk, upload)).await;
        }
        kept.push(chunk);
    }
    whole(kept.text())
}

async fn large<T>(kept: Kept, next: Bytes, mut upload: Upload) -> Result<T, JsonRejection>
where
    T: DeserializeOwned + Send + 'static,
{
    let outcome = feed_decoder(kept, next, &mut upload).await;
    // The decoder is gone by now, and with it its thread and its text. axum reads all of a body
    // before it parses, so a body that fails or is too long outranks an error in its JSON.
    upload.drain().await?;
    outcome
}

async fn feed_decoder<T>(kept: Kept, next: Bytes, upload: &mut Upload) -> Result<T, JsonRejection>
where
    T: DeserializeOwned + Send + 'static,
{
    refuse_byte_order_mark(kept.text().iter().chain(&next))?;
    let mut decoder = AsyncDecoder::new(OPTIONS);
    for chunk in [kept.into_bytes(), next] {
        decoder.feed(&chunk).await.map_err(JsonRejection::of_decoding)?;
    }
    while let Some(chunk) = upload.next_chunk().await? {
        decoder.feed(&chunk).await.map_err(JsonRejection::of_decoding)?;
    }
    decoder.finish().await.map_err(JsonRejection::of_decoding)
}

/// Our parser would skip one at the start, where serde_json fails.
fn refuse_byte_order_mark<'t>(text: impl IntoIterator<Item = &'t u8>) -> Result<(), JsonRejection> {
    const MARK: &[u8] = "\u{feff}".as_bytes();
    let has_mark = text.into_iter().take(MARK.len()).eq(MARK);
    if has_mark { Err(JsonRejection::of_byte_order_mark()) } else { Ok(()) }
}

/// The start of a body that may turn out to be small. It is copied only if a second chunk comes.
enum Kept {
    Chunk(Bytes),
    Joined(Vec<u8>),
}

impl Kept {
    fn text(&self) -> &[u8] {
        match self {
            Self::Chunk(chunk) => chunk,
            Self::Joined(text) => text,
        }
    }

    fn push(&mut self, next: Bytes) {
        match self {
            _ if next.is_empty() => {}
            Self::Chunk(chunk) if chunk.is_empty() => *chunk = next,
            Self::Chunk(chunk) => *self = Self::Joined([&chunk[..], &next[..]].concat()),
            Self::Joined(text) => text.extend_from_slice(&next),
        }
    }

    fn into_bytes(self) -> Bytes {
        match self {
            Self::Chunk(chunk) => chunk,
            Self::Joined(text) => text.into(),
        }
    }
}

//! Decodes serde types from JSON that arrives in pieces.
//!
//! ```
//! use jsonrill_serde_stream::{Decoder, Status};
//!
//! #[derive(serde::Deserialize)]
//! struct Point {
//!     x: i32,
//!     y: i32,
//! }
//!
//! let mut decoder = Decoder::<Point>::new();
//! assert_eq!(decoder.feed(br#"{"x": 1"#)?, Status::NeedMore);
//! assert_eq!(decoder.feed(br#"2, "y": -3}"#)?, Status::Complete);
//! let point = decoder.finish()?;
//! assert_eq!((point.x, point.y), (12, -3));
//! # Ok::<(), jsonrill_serde_stream::Error>(())
//! ```
//!
//! [`Decoder`], [`AsyncDecoder`] and [`from_reader`] give one value, and [`Items`] each row or
//! record. In the source, `docs/serde-json.md` compares all the entry points. The features `tokio`
//! and `futures` add async input.
//!
//! # Where serde buffers
//!
//! This layer builds no tree on the way to a type, but serde does: for an untagged or internally
//! tagged enum, for the members of a `flatten` field, and for an adjacently tagged enum whose content
//! comes before its tag. Such a value is held whole, at many times the size of its text. A type error
//! in it waits for its end, and has no path inside it.

mod async_decoder;
mod de;
mod decode;
mod decoder;
mod deserializer;
mod error;
mod from;
mod items;
mod raw;
#[cfg(any(feature = "futures", feature = "tokio"))]
mod stream;
mod streamed;

pub use async_decoder::AsyncDecoder;
pub use decode::{DecodeNext, DecodeValue};
pub use decoder::{Decoder, Status};
pub use deserializer::Deserializer;
pub use error::{Error, Result};
pub use from::{
    from_reader, from_reader_with, from_slice, from_slice_with, from_str, from_str_with,
};
pub use items::{Checkpoint, Feed, ItemIter, ItemSeed, Items, Splits, plan_splits};
/// The layer below, for caller-driven reads with [`DecodeNext`] and [`DecodeValue`].
pub use jsonrill_pull as pull;
pub use jsonrill_pull::{
    Container, Documents, Encoding, ErrorKind, Options, Path, PathSegment, Selector, SelectorError,
    SelectorErrorKind,
};
pub use raw::RawValue;
#[cfg(any(feature = "futures", feature = "tokio"))]
pub use stream::{AsyncInput, ChunkInput, ItemStream, from_chunks};
#[cfg(feature = "futures")]
pub use stream::{FuturesInput, from_futures_reader};
#[cfg(feature = "tokio")]
pub use stream::{TokioInput, from_tokio_reader};
pub use streamed::{Streamed, StringSink};

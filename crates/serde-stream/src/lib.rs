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
//! | You have | You want | Use |
//! |---|---|---|
//! | a slice, a string or a reader | one value | [`from_slice`], [`from_str`], [`from_reader`] |
//! | chunks | one value | [`Decoder`] |
//! | an async body or reader | one value | [`AsyncDecoder`] |
//! | any of those | each element or record | [`Items`] |
//! | chunks | each element or record in a state of your own | [`ItemSeed`] |
//! | one large file | its items on all cores | [`plan_splits`], [`Items::split`] |
//! | a string too long for memory | it in a file or a hasher | [`Streamed`] |
//! | a caller-driven read | the next value as a type | [`DecodeNext`], [`DecodeValue`] |
//! | a `DeserializeSeed`, or a crate that wraps deserializers | | [`Deserializer`] |
//!
//! The features `tokio` and `futures` add async input. This layer builds no tree on the way to a
//! type.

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

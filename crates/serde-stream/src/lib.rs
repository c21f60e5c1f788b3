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
//! record. In the source, `docs/serde-json.md` compares all the entry points.
//!
//! | Feature | What it adds |
//! |---|---|
//! | `derive` | the macro `DeserializeTagged`, for tagged enums that stream |
//! | `tokio`, `futures` | async input |
//! | `embedded-io` | input from an `embedded_io::Read` |
//!
//! # Where serde buffers
//!
//! This layer builds no tree on the way to a type, but serde's derive does: for an untagged or
//! internally tagged enum, for the members of a `flatten` field, and for an adjacently tagged enum
//! whose content comes before its tag. Such a value is held whole, at many times the size of its text.
//! A type error in it waits for its end, and has no path inside it. For the tagged enums, derive
//! `DeserializeTagged` instead.
//!
//! # Without `std`
//!
//! On a target with no operating system (`target_os = "none"`), the crate needs only `alloc`, with no
//! feature to turn off. It then lacks all that takes a `std::io` type or a thread: [`from_reader`],
//! [`Items::read`], [`plan_splits`], [`Streamed`], [`AsyncDecoder`] and async input. Each [`Decoder`]
//! [buffers](Decoder::buffering).

#![cfg_attr(target_os = "none", no_std)]

extern crate alloc;

mod de;
mod decode;
mod decoder;
mod deserializer;
#[cfg(feature = "embedded-io")]
mod embedded;
mod error;
mod from;
mod items;
mod raw;
#[cfg(feature = "derive")]
mod tagged;

pub use decode::{DecodeNext, DecodeValue};
pub use decoder::{Decoder, Status};
pub use deserializer::Deserializer;
#[cfg(feature = "embedded-io")]
pub use embedded::{EmbeddedInput, from_embedded_reader};
pub use error::{Error, Result};
pub use from::{from_slice, from_slice_with, from_str, from_str_with};
#[cfg(any(not(target_os = "none"), feature = "embedded-io"))]
pub use items::ItemIter;
pub use items::{Checkpoint, Feed, ItemSeed, Items};
#[cfg(feature = "derive")]
pub use jsonrill_derive::DeserializeTagged;
/// The layer below, for caller-driven reads with [`DecodeNext`] and [`DecodeValue`].
pub use jsonrill_pull as pull;
pub use jsonrill_pull::{
    Container, Documents, Encoding, ErrorKind, Options, Path, PathSegment, Reply, Selector,
    SelectorError, SelectorErrorKind,
};
pub use raw::RawValue;

#[cfg(not(target_os = "none"))]
mod async_decoder;
#[cfg_attr(target_os = "none", path = "no_lookout.rs")]
mod lookout;
#[cfg(all(not(target_os = "none"), any(feature = "futures", feature = "tokio")))]
mod stream;
#[cfg(not(target_os = "none"))]
mod streamed;

#[cfg(all(not(target_os = "none"), any(feature = "futures", feature = "tokio")))]
pub use stream::{AsyncInput, ChunkInput, ItemStream, from_chunks};
#[cfg(all(not(target_os = "none"), feature = "futures"))]
pub use stream::{FuturesInput, from_futures_reader};
#[cfg(all(not(target_os = "none"), feature = "tokio"))]
pub use stream::{TokioInput, from_tokio_reader};
#[cfg(not(target_os = "none"))]
pub use {
    async_decoder::AsyncDecoder,
    from::{from_reader, from_reader_with},
    items::{Splits, plan_splits},
    streamed::{Streamed, StringSink},
};

/// What the code that `DeserializeTagged` writes stands on. Not part of the API.
#[cfg(feature = "derive")]
#[doc(hidden)]
pub mod __private {
    pub use serde;

    pub use crate::tagged::{Twin, adjacently_tagged, internally_tagged, refuse_own_enum};
}

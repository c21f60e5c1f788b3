//! A JSON value that is built from pieces, and can be read while it grows.
//!
//! ```
//! use jsonrill_dom::{Builder, Options};
//!
//! let mut builder = Builder::new(Options::new());
//! builder.feed(br#"{"tags": ["a"], "answer": "It dep"#)?;
//! assert_eq!(builder.partial().unwrap().to_string(), r#"{"tags":["a"],"answer":"It dep"}"#);
//!
//! builder.feed(br#"ends."}"#)?;
//! let value = builder.finish()?;
//! assert_eq!(value["answer"].as_str(), Some("It depends."));
//! # Ok::<(), jsonrill_dom::Error>(())
//! ```
//!
//! [`Builder::partial_as`] gives the value so far as a type. [`Reply`] finds the value in a language
//! model's reply.
//!
//! Use [`from_slice`], [`from_str`] or `from_reader` for input that is at hand, and [`Values`] for
//! the matches of a selector or the records of a stream.
//!
//! To only read a whole document, [`Document`] is quicker to build and to drop.
//!
//! Building, dropping, cloning, comparing and printing a [`Value`] are safe at any depth.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod assembler;
mod assembly;
mod builder;
mod document;
mod frame;
mod from;
mod key_bits;
mod partial;
mod print;
#[cfg(feature = "serde")]
mod serde;
mod tree;
mod value;
mod values;

#[cfg(feature = "serde")]
pub use self::serde::DeserializeError;
pub use builder::{Builder, Status};
pub use document::{ArrayRef, Document, DocumentBuilder, Elements, Members, ObjectRef, ValueRef};
#[cfg(feature = "std")]
pub use from::{from_reader, from_reader_with};
pub use from::{from_slice, from_slice_with, from_str, from_str_with};
pub use jsonrill_pull::{
    Container, Documents, Encoding, Error, ErrorKind, Kind, Options, Reply, Selector,
    SelectorError, SelectorErrorKind,
};
pub use value::{Array, Index, Number, Object, Value, object};
#[cfg(feature = "std")]
pub use values::ValueIter;
pub use values::{Feed, Values};

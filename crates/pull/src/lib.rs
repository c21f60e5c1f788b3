//! A pull parser for JSON that arrives in pieces.
//!
//! Feed a [`Parser`] whatever bytes you have and take the [`Event`]s that they complete.
//!
//! ```
//! use jsonrill_pull::{Event, Options, Parser};
//!
//! let mut parser = Parser::new(Options::new());
//! let mut keys = Vec::new();
//! for chunk in [&br#"{"na"#[..], br#"me": "Ada", "born": 18"#, b"15}"] {
//!     let mut events = parser.feed(chunk);
//!     while let Some(event) = events.next_event()? {
//!         if let Event::Key(key) = event {
//!             keys.push(key.to_string());
//!         }
//!     }
//! }
//! let mut events = parser.finish();
//! while events.next_event()?.is_some() {}
//! assert_eq!(keys, ["name", "born"]);
//! # Ok::<(), jsonrill_pull::Error>(())
//! ```
//!
//! - [`Events`] also has steps for callers who know the shape, and finds a [`Selector`]'s matches.
//! - [`Reader`] does the same over a slice or a `std::io::Read`.
//! - [`Options`] holds the extensions, encodings, limits and modes with many documents.
//! - [`Reply`] finds the answer in a language model's reply, for any parser.
//!
//! This layer never builds a tree and never calls back. Any split of the input gives the same
//! events and the same errors.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod checkpoint;
mod copy;
#[doc(hidden)]
mod cursor;
mod error;
mod event;
mod events;
mod grammar;
mod input;
mod options;
mod parser;
mod path;
mod position;
mod reader;
mod reply;
#[doc(hidden)]
mod search;
mod select;
mod text;
mod window;

pub use error::{Error, ErrorKind};
pub use event::{Container, Event, Kind, Spanned, Step};
pub use events::Events;
#[cfg(feature = "std")]
pub use input::IoSource;
pub use input::{SliceSource, Source};
pub use jsonrill_lexer::{FromNumber, Number, NumberError};
pub use options::{Documents, Encoding, Options};
pub use parser::Parser;
pub use path::{Path, PathSegment};
pub use reader::{ArrayReader, Member, ObjectReader, Reader, StringReader, ValueReader};
pub use reply::Reply;
pub use select::{Matcher, Selector, SelectorError, SelectorErrorKind, Verdict};
pub use text::Text;

/// What the other jsonrill crates stand on. Not part of the API.
#[doc(hidden)]
#[rustfmt::skip]
pub mod __private {
    // The whole steps, over any source and over chunks.
    pub use crate::cursor::{AnyCursor, ChunkCursor, Cursor, Seeking};
    // The steps for serde, and for a value that may have to be read twice.
    pub use crate::cursor::{NextElement, NextMember, Round, Typed};
    // What a look ahead for an enum's tag has found.
    pub use crate::cursor::{Found, Head, WayBack};
    /// A `DeserializeTagged` enum asks for its tag first as a newtype struct, whose name starts so and
    /// ends in the tag's key. The macro spells it too.
    pub const TAG_FIRST_REQUEST: &str = "$jsonrill::TagFirst::";
    // What steps take and give: whether strings come in fragments, why a step did not finish, and
    // text that may be borrowed.
    pub use crate::{grammar::Keep, cursor::{Halt, Held, Lent}};
    // Takes many tokens in one step, for the trees.
    pub use crate::grammar::TokenSink;
    // serde-stream adds typed steps to these two public readers.
    pub use crate::{events::cursor_of_events, reader::cursor_of_value};
    // How a `Decoder`'s feeds reach its suspended cursor.
    pub use crate::input::{Delivery, Feeds};
    // How blocks of input are copied.
    pub use crate::copy::append_bytes;
    // A reader, for a search.
    pub use crate::input::Blocks;
    // The search under `Items` and `Values`, at rest and in a feed, and the state that it stores.
    pub use crate::{search::{Search, FedSearch}, checkpoint::Saved};
    // Finds the splits that `Items` can resume from.
    #[cfg(feature = "std")]
    pub use crate::search::Planner;
    // What `Items` and `Values` make of a match.
    pub use crate::search::{Taken, Taker};
    // What items borrow from, and which part of an envelope is wanted.
    pub use crate::{cursor::{BorrowItem, Lender, Shelf}, search::Part};
    // The layers share one error type, so they make its errors, and quote input in them safely.
    pub use crate::error::{new_error, fatal, shorten, without_hint};
    #[cfg(feature = "std")]
    pub use crate::error::blame_io;
    // The layers heed some options themselves.
    pub use crate::options::settings;
    // Tests hold every layer to the plain path.
    pub use crate::options::without_shortcuts;
    // SAX patterns compile to selectors, and `Value::pointer` shares the pointer's parser.
    pub use crate::select::{Pick, Segment, selector_of, pointer_tokens};
}

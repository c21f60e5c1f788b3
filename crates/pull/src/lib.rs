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
//!
//! This layer never builds a tree and never calls back. Any split of the input gives the same
//! events and the same errors.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod checkpoint;
mod cursor;
mod error;
mod event;
mod events;
mod hints;
mod input;
mod machine;
mod options;
mod parser;
mod path;
mod position;
mod reader;
mod select;
mod stack;
mod text;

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
pub use reader::{ArrayReader, Member, ObjectReader, Reader, ValueReader};
pub use select::{Matcher, Selector, SelectorError, SelectorErrorKind, Verdict};
pub use text::Text;

/// What the other jsonrill crates need for speed. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::checkpoint::{Saved, restore, save};
    pub use crate::cursor::{Cursor, Lent, Replayed};
    pub use crate::error::{fatal, new_error, one_document_only, shorten, survivable};
    pub use crate::events::events_cursor;
    pub use crate::input::{Intake, Piece, Supply};
    pub use crate::machine::{Bookmark, Halt, Keep, Need, Next, Token, TokenKind};
    pub use crate::options::{Settings, settings};
    #[cfg(feature = "std")]
    pub use crate::parser::feed_read;
    pub use crate::parser::{
        READ_LEN, feed_last, finish_parked, parked_cursor, parser_for_split, parser_from,
    };
    pub use crate::reader::{reader_cursor, value_cursor};
    pub use crate::select::{Pick, PointerToken, Segment, pointer_tokens, selector_of};
}

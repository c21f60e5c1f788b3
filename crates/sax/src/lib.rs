//! SAX callbacks for JSON that arrives in pieces.
//!
//! Write the callbacks of [`Handler`] that you want, and feed a [`Parser`].
//!
//! ```
//! use jsonrill_sax::{Flow, Handler, Number, NumberError, Options, Parser};
//!
//! struct Sum(f64);
//!
//! impl Handler for Sum {
//!     type Error = NumberError;
//!
//!     fn number(&mut self, number: Number<'_>) -> Result<Flow, NumberError> {
//!         self.0 += number.parse::<f64>()?;
//!         Ok(Flow::Continue)
//!     }
//! }
//!
//! let mut parser = Parser::new(Sum(0.0), Options::new());
//! parser.feed(br#"{"a": [1, 2."#)?;
//! parser.feed(br#"5], "b": "x"}"#)?;
//! parser.finish()?;
//! assert_eq!(parser.handler().0, 3.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - [`Writer`] is a handler that writes JSON, and [`KeyFilter`] one that prunes it.
//! - A [`Filter`] changes some callbacks on their way to another handler.
//! - [`NodeHandler`] sees the stack of open nodes, and [`Patterns`] calls back for chosen ones.
//! - [`Parser::select`] hands a handler only the matches of a selector.
//!
//! This layer never looks at input bytes; `jsonrill-pull` does.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod driver;
mod filter;
mod handler;
mod key_filter;
mod node;
mod parser;
mod pattern;
mod sink;
mod with_nodes;
mod writer;

pub use filter::{Filter, Filtered};
pub use handler::{Flow, Handler};
pub use jsonrill_pull::{
    Container, Documents, Encoding, Error as ParseError, ErrorKind, FromNumber, Number,
    NumberError, Options, Selector, SelectorError, SelectorErrorKind, Text,
};
pub use key_filter::KeyFilter;
pub use node::{Node, NodeKind, Nodes};
pub use parser::{Error, Parser, Status};
pub use pattern::{Pattern, PatternError, Patterns};
#[cfg(feature = "std")]
pub use sink::IoSink;
pub use sink::{FmtSink, Sink};
pub use with_nodes::{NodeHandler, WithNodes};
pub use writer::Writer;

/// What `jsonrill-dom` needs for speed. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::driver::{Call, Driver, Skippable, call};
    pub use crate::key_filter::{set_keys, unfiltered};
    pub use crate::writer::write_scalar;
}

//! A JSON lexer for input that arrives in pieces. It needs neither `std` nor an allocator.
//!
//! ```
//! use jsonrill_lexer::{Lexer, Number, TokenKind};
//!
//! let mut lexer = Lexer::new();
//! let mut digits = [0; 32];
//! let mut len = 0;
//! let mut sum = 0;
//! for mut chunk in [&b"[10, 2"[..], b"00, 3000]"] {
//!     while let Some(token) = lexer.next_token(&mut chunk)? {
//!         if token.kind() == TokenKind::Integer {
//!             // A token that crosses the end of a chunk comes in fragments.
//!             digits[len..][..token.raw().len()].copy_from_slice(token.raw());
//!             len += token.raw().len();
//!             if token.is_last() {
//!                 sum += Number::from_bytes(&digits[..len])?.parse::<u32>()?;
//!                 len = 0;
//!             }
//!         }
//!     }
//! }
//! assert!(lexer.finish()?.is_none());
//! assert_eq!(sum, 3210);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Lexer`] checks each token, UTF-8 and escapes included, but not their order. A [`Checker`]
//! does that too, and tells keys from strings.

#![no_std]

#[cfg(any(feature = "std", test))]
extern crate std;

mod checker;
mod decimal;
mod error;
mod escape;
mod first;
mod lexeme;
mod lexer;
mod number;
mod order;
mod scale;
#[allow(unsafe_code)]
mod scan;
mod token;
mod utf8;
mod whole;

pub use checker::Checker;
pub use error::{Error, ErrorKind};
pub use escape::{Escapes, UnescapeError, unescape};
pub use lexer::Lexer;
pub use number::{FromNumber, Number, NumberError};
pub use token::{Token, TokenKind};

/// What the other jsonrill crates need for speed. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::decimal::{
        Numeric, Scanned, everyday_numeric_at, integer_at, numeric_at, rare_numeric_at,
        short_integer_at,
    };
    pub use crate::escape::{
        escape_at, push_unescaped, push_while_valid, unescaped_chars, write_escaped,
    };
    pub use crate::first::First;
    pub use crate::lexeme::{Controls, Dialect, Fault, Lexeme, Outcome, Progress};
    pub use crate::lexer::kind_starting_with;
    pub use crate::number::{Notation, checked_number, numeric};
    pub use crate::order::gaps::{Gaps, Track};
    pub use crate::order::shortcut::{InArray, InObject, Member, Need, Nest, Skipped, View};
    pub use crate::order::{Bracket, Expect, Role};
    pub use crate::scan::{
        LineFeeds, PlainStart, ahead, line_feeds, long_plain_end, plain_end, plain_start,
        spaces_end, whitespace_end,
    };
    pub use crate::utf8::{
        Utf8Prefix, Utf8Stop, char_count, floor_boundary, utf8_prefix, utf16_len,
    };
    pub use crate::whole::{NumberEnd, bool_at, last_token, null_at, number_end, string_end};
}

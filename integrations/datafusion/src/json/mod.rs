//! Columns of JSON in SQL.
//!
//! Such a column is text with the mark `arrow.json`. DataFusion neither heeds that mark nor always
//! passes it on, so `rewrite` puts one of the `functions` wherever a query would take it for text.

mod convert;
pub(crate) mod encode;
pub(crate) mod functions;
mod marks;
pub(crate) mod operators;
mod order;
pub(crate) mod rewrite;
pub(crate) mod types;
mod value;

pub use self::marks::{has_json, is_json};

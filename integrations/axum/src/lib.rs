#![doc = include_str!("../README.md")]

mod content_type;
mod decode;
mod json;
mod rejection;
mod upload;

pub use json::Json;
pub use rejection::{JsonDataError, JsonRejection, JsonSyntaxError};

/// Has the Rust in the manual's page run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/axum.md")]
pub struct Manual;

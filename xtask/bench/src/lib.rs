//! Documents, typed models and contenders for the benchmarks.

pub mod chart;
pub mod contest;
pub mod documents;
pub mod generate;
pub mod models;
pub mod page;
pub mod queries;
pub mod report;
pub mod selection;
pub mod simdjson;
pub mod trees;
pub mod typed;
pub mod untyped;

/// The size in which our streaming layers are fed, unless a contest says otherwise.
pub const CHUNK_LEN: usize = 64 << 10;

//! A DataFusion source for JSON: nested rows, bad lines, other encodings and mixed types.
//!
//! ```
//! use datafusion::prelude::SessionContext;
//!
//! # #[tokio::main]
//! # async fn main() -> datafusion::error::Result<()> {
//! let context = SessionContext::new();
//! jsonrill_datafusion::register(&context);
//! let query = "SELECT properties['place'] FROM read_json('../sql/quakes.json', '$.features[*]')
//!              WHERE properties['mag'] > 4";
//! assert_eq!(context.sql(query).await?.count().await?, 3);
//! # Ok(())
//! # }
//! ```
//!
//! Files come through the session's object stores. The manual's page on SQL has the options, and
//! says which files are read and how they are split. The feature `ballista` adds the codecs, and
//! makes a cluster give the local answer.

mod blocking;
#[cfg(feature = "ballista")]
mod cluster;
#[cfg(feature = "ballista")]
mod codec;
mod compression;
mod factory;
mod file;
mod folder_columns;
mod function;
mod json;
mod layout;
mod location;
mod notices;
mod opener;
mod options;
mod pipe;
mod repairs;
mod sample;
mod session;
mod source;
mod splits;
mod table;
mod version;
mod wording;
mod write;

#[cfg(feature = "ballista")]
pub use codec::{logical_codec, physical_codec};
pub use notices::{Notice, notices};
pub use repairs::with_repairs;
pub use session::register;

/// The name of a scan's metric that counts the rows left out under `'bad_rows' 'skip'`.
pub const SKIPPED_ROWS: &str = "skipped_rows";

/// The name of a scan's metric that counts the bytes taken from files, before decompression.
pub const BYTES_READ: &str = "bytes_read";

/// For jsonrill-sql alone. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::json::encode::{distinct_names, lines, texts};
    pub use crate::json::{has_json, is_json};
    pub use crate::location::{literal_url, refuse_secrets};
    pub use crate::notices::RowUse;
}

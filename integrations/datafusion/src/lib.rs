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

#[cfg(feature = "ballista")]
mod cluster;
#[cfg(feature = "ballista")]
mod codec;
mod file;
mod function;
mod layout;
mod location;
mod opener;
mod options;
mod repairs;
mod source;
mod splits;
mod table;
mod version;

use std::sync::Arc;

#[cfg(feature = "ballista")]
pub use codec::{logical_codec, physical_codec};
use datafusion::prelude::SessionContext;
pub use repairs::with_repairs;

/// The name of a scan's metric that counts the rows left out under `'bad_rows' 'skip'`.
pub const SKIPPED_ROWS: &str = "skipped_rows";

/// The name of a scan's metric that counts the bytes taken from files, before decompression.
pub const BYTES_READ: &str = "bytes_read";

/// Adds `read_json` and `STORED AS JSONRILL` to a session.
///
/// With the feature `ballista`, call it on the remote context. It then also takes over the planning:
/// only what is known to be right on a cluster is sent there, and the rest runs in this process.
pub fn register(context: &SessionContext) {
    #[cfg(feature = "ballista")]
    cluster::guard(context);
    context.register_udtf("read_json", Arc::new(function::ReadJson));
    let (state, factory) = (context.state_ref(), Arc::new(table::JsonTableFactory));
    state.write().table_factories_mut().insert("JSONRILL".into(), factory);
}

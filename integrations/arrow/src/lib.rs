//! Decodes JSON that arrives in pieces into Arrow record batches, with no tree on the way.
//!
//! ```
//! use jsonrill_arrow::{Batches, Inference, Options, Selector};
//!
//! let reply = br#"{"rows": [{"id": 1, "tags": ["a"]}, {"id": 2, "price": 9.5}]}"#;
//! let rows: Selector = "$.rows[*]".parse()?;
//!
//! let mut inference = Inference::new(1000);
//! inference.input(rows.clone(), Options::new()).read(&reply[..]);
//! let schema = inference.finish()?;
//!
//! let mut batches = Batches::new(schema, rows, Options::new())?.batch_size(1024);
//! for chunk in reply.chunks(16) {
//!     for batch in batches.feed(chunk) {
//!         assert_eq!(batch?.num_rows(), 1024);
//!     }
//! }
//! let last = batches.finish().next().unwrap()?;
//! assert_eq!((last.num_rows(), last.num_columns()), (2, 3));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Batches`] says what each type of column takes, and [`Inference`] which types it chooses.

mod batches;
mod column;
mod error;
mod infer;
mod number;
mod read;
mod rows;
mod watch;

pub use batches::{BadRows, Batches, Feed};
pub use error::{Error, InputError};
pub use infer::{Inference, Sample};
pub use jsonrill_serde_stream::{
    Checkpoint, Container, Documents, Encoding, ErrorKind, Options, Selector, plan_splits,
};
pub use read::BatchIter;
pub use rows::WHOLE_ROW;
/// The versions of arrow's crates that the API uses.
pub use {arrow_array, arrow_schema};

/// For jsonrill-datafusion alone. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::batches::{findings, put_other_rows_in, watch};
    pub use crate::infer::{Inferred, combine};
    pub use crate::number::any_text;
    pub use crate::watch::{Finding, KeyPath, Watch};
}

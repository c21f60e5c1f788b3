//! A local query, as a user runs it.

mod basics;
#[path = "../common/mod.rs"]
mod common;
mod copies;
mod files;
#[cfg(unix)]
mod links;
#[cfg(unix)]
mod pipes;
mod samples;

use common::{Folder, Printed};

impl Folder {
    fn run(&self, arguments: &[&str]) -> Printed {
        self.command(arguments).output().unwrap().into()
    }

    fn query(&self, sql: &str) -> Printed {
        self.run(&["query", "--format", "json", sql])
    }

    /// The rows of a query that ends well, and tells nothing but what it has written or skipped.
    #[track_caller]
    fn rows(&self, sql: &str) -> String {
        let printed = self.query(sql);
        assert!(printed.is_success && printed.notices().is_empty(), "{sql}: {printed:?}");
        printed.sorted_rows()
    }

    #[track_caller]
    fn error(&self, sql: &str) -> String {
        let printed = self.query(sql);
        assert!(!printed.is_success && printed.err.contains("error: "), "{sql}: {printed:?}");
        printed.err
    }
}

//! Where a value lies in its document.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Write};

/// The way from the root to a value. `Display` writes it as a JSON Pointer.
///
/// So that memory does not follow the input, a key longer than 4 KiB is cut and ends in `…`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Path(pub(crate) Vec<PathSegment>);

/// One step of a [`Path`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PathSegment {
    /// A member of an object.
    Key(String),
    /// An element of an array.
    Index(u64),
}

impl Path {
    /// The segments, outermost first.
    pub fn segments(&self) -> &[PathSegment] {
        &self.0
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|step| match step {
            PathSegment::Index(index) => write!(f, "/{index}"),
            PathSegment::Key(key) => {
                f.write_char('/')?;
                key.chars().try_for_each(|c| match c {
                    '~' => f.write_str("~0"),
                    '/' => f.write_str("~1"),
                    _ => f.write_char(c),
                })
            }
        })
    }
}

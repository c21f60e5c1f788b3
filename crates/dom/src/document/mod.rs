//! A read-only tree in two flat allocations.

mod builder;
mod containers;
mod node;
mod repeats;
mod spare;
mod tape;
mod view;

use alloc::string::String;
use alloc::vec::Vec;
use core::str::FromStr;

pub use builder::DocumentBuilder;
use builder::whole_input;
pub use containers::{ArrayRef, Elements, Members, ObjectRef};
use jsonrill_pull::__private::Cursor;
use jsonrill_pull::{Encoding, Error, Options};
use node::Node;
pub use view::ValueRef;

/// A whole document that can only be read. It is quicker to build and to drop than a
/// [`Value`](crate::Value), and reads the same values.
///
/// ```
/// use jsonrill_dom::Document;
///
/// let document = Document::from_slice(br#"{"user": {"name": "Ada", "langs": ["en", "fr"]}}"#)?;
/// let user = document.root().get("user").unwrap();
/// assert_eq!(user.get("name").and_then(|name| name.as_str()), Some("Ada"));
/// assert_eq!(user.pointer("/langs/1").unwrap().to_string(), r#""fr""#);
/// # Ok::<(), jsonrill_dom::Error>(())
/// ```
///
/// Stepping over a member or an element takes constant time, however much it holds; each repeat
/// of a key is a step too. There is no index, so looking one up steps over those before it. Choose
/// `Value` to change the tree, to look at it while it grows, or to look up many keys or indexes in
/// one large container.
///
/// Its indexes have 32 bits, so a document of 4 GiB or more is refused. `Display` writes compact
/// JSON, and `{:#}` indents it.
///
/// With the feature `std`, the memory of the last large `Document` that was dropped is kept, and the
/// next is built in it. That is at most 8 MiB for the whole process.
#[derive(Clone)]
pub struct Document {
    /// In document order, each container before its contents. The first is the root.
    nodes: Vec<Node>,
    /// The keys and strings, unescaped, with whatever short stretches of the input lay between them.
    text: String,
}

impl Document {
    /// Parses one document of strict JSON. A repeated key keeps its first place and its last value.
    ///
    /// # Errors
    ///
    /// If the input is not one JSON document, or passes a limit.
    pub fn from_slice(input: &[u8]) -> Result<Self, Error> {
        Self::from_slice_with(input, Options::new())
    }

    /// Reads and fails as [`from_slice`](Self::from_slice) does, with options. The modes with many
    /// documents are an error: they need [`Values`](crate::Values).
    pub fn from_slice_with(input: &[u8], options: Options) -> Result<Self, Error> {
        whole_input(&mut Cursor::over_slice(input, &builder::addressable(&options)), input.len())
    }

    /// As [`from_slice`](Self::from_slice), reading in large blocks: no `BufReader` is needed.
    ///
    /// # Errors
    ///
    /// As for `from_slice`, and if reading fails.
    #[cfg(feature = "std")]
    pub fn from_reader(reader: impl std::io::Read) -> Result<Self, Error> {
        Self::from_reader_with(reader, Options::new())
    }

    /// Reads and fails as [`from_reader`](Self::from_reader) does, with options.
    ///
    /// With [`Documents::First`](crate::Documents::First) this drops the bytes that were read
    /// ahead. To keep them, feed a [`DocumentBuilder`] and ask it for its `offset`.
    #[cfg(feature = "std")]
    pub fn from_reader_with(reader: impl std::io::Read, options: Options) -> Result<Self, Error> {
        whole_input(&mut Cursor::over_reader(reader, &builder::addressable(&options)), 0)
    }

    /// The document's value.
    #[inline]
    pub fn root(&self) -> ValueRef<'_> {
        ValueRef::at(self, 0)
    }
}

/// Parses one document of strict JSON.
impl FromStr for Document {
    type Err = Error;

    /// # Errors
    ///
    /// As [`Document::from_slice`].
    fn from_str(text: &str) -> Result<Self, Error> {
        Self::from_slice_with(text.as_bytes(), Options::new().encoding(Encoding::Utf8))
    }
}

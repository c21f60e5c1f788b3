//! Why a value does not fit a type.

use alloc::string::{String, ToString};
use core::fmt;

use jsonrill_pull::__private::shorten;
use serde::de::{Expected, Unexpected};

/// A [`Value`](crate::Value) that does not fit the type that it is read as.
///
/// ```text
/// invalid type: string "7", expected u64 at /statuses/3/id
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct DeserializeError {
    message: String,
    path: String,
}

impl DeserializeError {
    /// The JSON Pointer of the part that does not fit, from the value that was read. Long keys are
    /// cut.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Moves the error out of the member with this key.
    #[cold]
    pub(super) fn in_member(mut self, key: &str) -> Self {
        const MAX_KEY_LEN: usize = 64;
        let start = (0..=MAX_KEY_LEN).rev().find_map(|len| key.get(..len)).unwrap_or_default();
        let mark = if start.len() < key.len() { "…" } else { "" };
        let escaped = start.replace('~', "~0").replace('/', "~1");
        self.path = alloc::format!("/{escaped}{mark}{}", self.path);
        self
    }

    /// Moves the error out of the element at this index.
    #[cold]
    pub(super) fn in_element(mut self, index: usize) -> Self {
        self.path = alloc::format!("/{index}{}", self.path);
        self
    }
}

impl fmt::Display for DeserializeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MAX_PATH_CHARS: usize = 160;
        match &*self.path {
            "" => f.write_str(&self.message),
            path => write!(f, "{} at {}", self.message, shorten(path, MAX_PATH_CHARS)),
        }
    }
}

impl serde::de::Error for DeserializeError {
    fn custom<T: fmt::Display>(message: T) -> Self {
        // serde quotes the value, at any length and sometimes unescaped.
        const MAX_MESSAGE_CHARS: usize = 400;
        Self { message: shorten(&message.to_string(), MAX_MESSAGE_CHARS), path: String::new() }
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let found = if found == Unexpected::Unit { Unexpected::Other("null") } else { found };
        Self::custom(format_args!("invalid type: {found}, expected {expected}"))
    }
}

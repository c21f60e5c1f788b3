//! `Value` in serde's data model. serde recurses, so all of it stops at a fixed depth.

mod children;
mod deserialize;
mod deserializer;
mod error;
mod key;
mod partial;
mod serde_json;
mod serialize;
mod tag_first;

pub use error::DeserializeError;
pub(crate) use partial::read_partial;

/// How many containers enclose a value.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Depth(u16);

impl Depth {
    const MAX: u16 = 256;
    const PAST_MAX: Self = Self(Self::MAX + 1);

    fn count(self) -> usize {
        self.0.into()
    }

    /// The depth inside one more container.
    fn inside(self) -> Result<Self, &'static str> {
        if self.0 < Self::MAX {
            Ok(Self(self.0 + 1))
        } else {
            Err("the value is nested deeper than the 256 levels that serde is given")
        }
    }
}

const OUT_OF_RANGE: &str = "number out of range for serde's types";

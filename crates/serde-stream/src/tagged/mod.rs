//! What the code that `DeserializeTagged` writes stands on.
//!
//! The macro has serde derive a private *twin* of the enum, so every attribute keeps its meaning. This
//! module hands the twin its members in an order that needs no buffer.

mod adjacent;
mod internal;
mod kept;
mod key;
mod name;
mod one_member;
mod rest;

use core::any::TypeId;

pub use adjacent::adjacently_tagged;
pub use internal::{internally_tagged, refuse_own_enum};
use serde::de::{Deserializer, Visitor};

use crate::error::Error;

/// What the macro says of a twin.
pub trait Twin {
    /// The tag's key.
    const TAG: &'static str;
    /// The name of the newtype struct that asks our deserializer for that member first.
    const REQUEST: &'static str;
    /// What an error says was expected in place of an object.
    const EXPECTED: &'static str;
}

/// Asks our deserializer for a map with the tag first. With any other, `visit_newtype_struct` is called,
/// and must ask as serde's own derive would.
#[inline(always)]
fn ask_for_tag_first<'de, T: Twin, D: Deserializer<'de>, V: Visitor<'de>>(
    deserializer: D,
    visitor: V,
) -> Result<V::Value, D::Error> {
    // The error type shows through wrappers such as serde_path_to_error. Other formats must not be asked,
    // since one may want a newtype struct to be written as one.
    if typeid::of::<D::Error>() == TypeId::of::<Error>() {
        deserializer.deserialize_newtype_struct(T::REQUEST, visitor)
    } else {
        visitor.visit_newtype_struct(deserializer)
    }
}

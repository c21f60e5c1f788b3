//! Gives an object to a `DeserializeTagged` enum with its tag first, so that the enum keeps no copy of the
//! members before the tag, and their errors have a path.

use core::iter::once;

use jsonrill_pull::__private::TAG_FIRST_REQUEST;
use serde::de::Visitor;

use super::DeserializeError as Error;
use super::children::Members;
use super::deserializer::Nested;
use crate::tree::{Shape, Tree};

/// The tag's key, if a newtype struct of this name is such an enum's request.
pub(super) fn requested_tag(name: &'static str) -> Option<&'static str> {
    name.strip_prefix(TAG_FIRST_REQUEST)
}

pub(super) fn visit_tag_first<'de, T: Tree<'de>, V: Visitor<'de>>(
    nested: Nested<T>,
    tag_key: &str,
    visitor: V,
) -> Result<V::Value, Error> {
    let members = || match nested.value.shape() {
        Shape::Object(members) => Some(members).into_iter().flatten(),
        _ => None.into_iter().flatten(),
    };
    let Some(tag) = members().find(|&(key, _)| key == tag_key) else {
        return visitor.visit_newtype_struct(nested);
    };
    // A tree has each key once.
    let others = members().filter(|&(key, _)| key != tag_key);
    let mut members = Members::of(once(tag).chain(others), nested.depth)?;
    visitor.visit_map(&mut members).and_then(|read| members.end().map(|()| read))
}

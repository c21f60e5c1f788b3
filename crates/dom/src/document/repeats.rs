//! Gives a repeated key its first place and its last value, without moving any node.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem::replace;

use super::node::{Node, step_over};
use crate::key_bits::KeyShape;

/// By a key's bucket, the last object that had such a key. So most new keys need no search.
///
/// An object is named by its index plus one. Those inside it come later, so have greater names.
#[derive(Clone, Debug)]
pub(super) struct Sightings(Box<[u32; KeyShape::BUCKET_COUNT]>);

impl Sightings {
    pub(super) fn new() -> Self {
        Self(Box::new([0; KeyShape::BUCKET_COUNT]))
    }

    /// Notes a key of the object at this index, and answers whether that may have had it before.
    #[inline(always)]
    pub(super) fn insert(&mut self, shape: KeyShape, object: u32) -> bool {
        replace(&mut self.0[shape.bucket()], object + 1) > object
    }
}

/// The members of one object, each of whose values is whole.
pub(super) struct Keys<'t> {
    pub(super) nodes: &'t mut [Node],
    pub(super) text: &'t str,
    /// The indexes of the first key, and past the last value.
    pub(super) start: usize,
    pub(super) end: usize,
}

impl Keys<'_> {
    fn indexes(&self) -> impl Iterator<Item = usize> {
        let next = |&key: &usize| (key < self.end).then(|| step_over(self.nodes, key + 1));
        core::iter::successors(Some(self.start), next).take_while(|&key| key < self.end)
    }

    fn text_at(&self, index: usize) -> Option<&[u8]> {
        let Node::Key { text, .. } = self.nodes[index] else { return None };
        self.text.as_bytes().get(text.range())
    }

    fn merge(&mut self, first: usize, later: usize) {
        if let Node::Key { value, .. } = &mut self.nodes[first] {
            *value = later as u32 + 1;
        }
        self.nodes[later] = Node::RepeatedKey;
    }

    /// Whether one of them has this shape. That needs none of their text.
    pub(super) fn have_shape(&self, wanted: KeyShape) -> bool {
        self.indexes()
            .any(|key| matches!(self.nodes[key], Node::Key { shape, .. } if shape == wanted))
    }

    /// Whether the key that follows them is among them.
    pub(super) fn have_next(&self) -> bool {
        let next = self.text_at(self.end);
        self.indexes().any(|key| self.text_at(key) == next)
    }

    /// Merges all that repeat by sorting, so that no choice of keys is slow. Answers how many.
    pub(super) fn merge_all(mut self) -> usize {
        let mut keys: Vec<_> =
            self.indexes().filter_map(|key| Some((self.text_at(key)?, key))).collect();
        keys.sort_unstable_by_key(|&(text, index)| (text.len(), text, index));
        let alike = keys.chunk_by(|a, b| a.0 == b.0);
        let pairs: Vec<_> =
            alike.flat_map(|keys| keys[1..].iter().map(|later| [keys[0].1, later.1])).collect();
        pairs.iter().for_each(|&[first, later]| self.merge(first, later));
        pairs.len()
    }
}

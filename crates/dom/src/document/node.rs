//! One key or value of a document, in 16 bytes.

use core::ops::Range;

use crate::key_bits::KeyShape;

/// A document has no more nodes than bytes, and no more text. So its length bounds every index.
pub(super) const MAX_DOCUMENT_LEN: usize = u32::MAX as usize;

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Null,
    Bool(bool),
    Unsigned(u64),
    Negative(i64),
    Float(f64),
    /// A number that none of those three can hold.
    Long(Span),
    /// A number whose text `arbitrary_precision` keeps.
    Exact(Span),
    String(Span),
    Array(Contents),
    Object(Contents),
    /// Its own value is the next node. `value` is that, or the last one of a key that is repeated.
    Key {
        text: Span,
        value: u32,
        shape: KeyShape,
    },
    /// A key that its object has had before. Readers pass it, and the value after it.
    RepeatedKey,
}

/// A place in the document's text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    #[inline(always)]
    pub(super) fn of(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    #[inline(always)]
    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Contents {
    /// How many elements, or different keys, there are.
    pub(super) len: u32,
    /// The index past the last node inside.
    pub(super) end: u32,
}

/// The index past the value at `index`, and all that it holds.
#[inline(always)]
pub(super) fn step_over(nodes: &[Node], index: usize) -> usize {
    match nodes[index] {
        Node::Array(contents) | Node::Object(contents) => contents.end as usize,
        _ => index + 1,
    }
}

//! The stack of open nodes.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// The types of [`Node`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    /// The document, whose one child is its value.
    Root,
    /// An object, whose children are fields.
    Object,
    /// An array.
    Array,
    /// A member of an object, whose one child is its value.
    Field,
    /// A string.
    String,
    /// A number.
    Number,
    /// `true`
    True,
    /// `false`
    False,
    /// `null`
    Null,
}

impl NodeKind {
    pub(crate) const ALL: [Self; 9] = [
        Self::Root,
        Self::Object,
        Self::Array,
        Self::Field,
        Self::String,
        Self::Number,
        Self::True,
        Self::False,
        Self::Null,
    ];

    /// The name in lower case, as a [`Pattern`](crate::Pattern) spells it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Root => "root",
            Self::Object => "object",
            Self::Array => "array",
            Self::Field => "field",
            Self::String => "string",
            Self::Number => "number",
            Self::True => "true",
            Self::False => "false",
            Self::Null => "null",
        }
    }

    pub(crate) fn has_text(self) -> bool {
        matches!(self, Self::Field | Self::String | Self::Number)
    }
}

impl fmt::Display for NodeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// An open node, with a value of the handler's own type `D`.
#[derive(Clone, Debug)]
pub struct Node<D> {
    kind: NodeKind,
    text: String,
    index: u64,
    start: u64,
    end: Option<u64>,
    child_count: u64,
    data: D,
}

impl<D> Node<D> {
    /// The node's type.
    pub fn kind(&self) -> NodeKind {
        self.kind
    }

    /// A field's key or a string's text, unescaped, or a number as it was written.
    pub fn text(&self) -> Option<&str> {
        self.kind.has_text().then_some(&self.text)
    }

    /// Its place among its parent's children, from zero. For an element, its index.
    pub fn index(&self) -> u64 {
        self.index
    }

    /// The input offset of its first byte. For a field, that of the key's quote.
    pub fn start(&self) -> u64 {
        self.start
    }

    /// The input offset just past its last byte. It is known when the node closes.
    pub fn end(&self) -> Option<u64> {
        self.end
    }

    /// How many children have begun so far, skipped ones included.
    pub fn child_count(&self) -> u64 {
        self.child_count
    }

    /// The handler's value, which starts as the default.
    pub fn data(&self) -> &D {
        &self.data
    }

    /// The handler's value, to change.
    pub fn data_mut(&mut self) -> &mut D {
        &mut self.data
    }
}

/// The open nodes, from the root down to the one that is opening or closing.
#[derive(Clone, Debug)]
pub struct Nodes<D> {
    /// The root is always there.
    open: Vec<Node<D>>,
    /// The node that closed last.
    closed: Option<Node<D>>,
}

impl<D> Nodes<D> {
    /// The node that is opening or closing.
    pub fn current(&self) -> &Node<D> {
        &self.open[self.open.len() - 1]
    }

    /// As [`current`](Self::current), to change its data.
    pub fn current_mut(&mut self) -> &mut Node<D> {
        let last = self.open.len() - 1;
        &mut self.open[last]
    }

    /// The node so many levels above the current one: 1 is its parent.
    pub fn above(&self, levels: usize) -> Option<&Node<D>> {
        self.open.iter().nth_back(levels)
    }

    /// As [`above`](Self::above), to change its data.
    pub fn above_mut(&mut self, levels: usize) -> Option<&mut Node<D>> {
        self.open.iter_mut().nth_back(levels)
    }

    /// All the open nodes, the root first.
    pub fn as_slice(&self) -> &[Node<D>] {
        &self.open
    }

    /// The value of the field that is closing. For a scalar, that has its type and its text.
    pub fn field_value(&self) -> Option<&Node<D>> {
        let field = self.current();
        self.closed.as_ref().filter(|_| field.kind == NodeKind::Field && field.end.is_some())
    }

    pub(crate) fn end_current(&mut self, end: u64) {
        self.current_mut().end = Some(end);
    }

    pub(crate) fn pop(&mut self) {
        if self.open.len() > 1 {
            self.closed = self.open.pop();
        }
    }
}

impl<D: Default> Nodes<D> {
    pub(crate) fn new() -> Self {
        let mut nodes = Self { open: Vec::new(), closed: None };
        nodes.reset();
        nodes
    }

    /// Leaves only a new root.
    pub(crate) fn reset(&mut self) {
        self.open.clear();
        self.closed = None;
        self.push(NodeKind::Root, "", 0);
    }

    pub(crate) fn push(&mut self, kind: NodeKind, text: &str, start: u64) {
        const MAX_REUSED_LEN: usize = 4096;
        let mut index = 0;
        if let Some(parent) = self.open.last_mut() {
            index = parent.child_count;
            parent.child_count += 1;
            if parent.kind == NodeKind::Root {
                parent.start = start;
            }
        }
        let spare = self.closed.take().map(|node| node.text);
        let mut buffer = spare.filter(|text| text.capacity() <= MAX_REUSED_LEN).unwrap_or_default();
        buffer.replace_range(.., text);
        self.open.push(Node {
            kind,
            text: buffer,
            index,
            start,
            end: None,
            child_count: 0,
            data: D::default(),
        });
    }
}

//! One value of a document.

use alloc::borrow::Cow;

use jsonrill_pull::Kind;

use super::node::{Node, Span};
use super::{ArrayRef, Document, Elements, Members, ObjectRef};
use crate::assembler::Assembler;
use crate::tree::{Shape, Tree, replay};
use crate::value::{Index, Number, Repr, Value, pointer_steps};

/// A value in a [`Document`], with the reading methods of [`Value`]. It is two words, and `Copy`.
///
/// `Display` writes compact JSON, and `{:#}` indents it. With the feature `serde` it is `Serialize`,
/// and a `Deserializer` from which every string can be borrowed.
#[derive(Clone, Copy)]
pub struct ValueRef<'a> {
    document: &'a Document,
    index: usize,
}

impl<'a> ValueRef<'a> {
    #[inline]
    pub(super) fn at(document: &'a Document, index: usize) -> Self {
        Self { document, index }
    }

    #[inline]
    fn node(self) -> Node {
        self.document.nodes[self.index]
    }

    #[inline]
    fn text(self, span: Span) -> &'a str {
        &self.document.text[span.range()]
    }

    /// Which of the six kinds it is.
    #[inline]
    pub fn kind(self) -> Kind {
        match self.node() {
            Node::Bool(_) => Kind::Bool,
            Node::Unsigned(_)
            | Node::Negative(_)
            | Node::Float(_)
            | Node::Long(_)
            | Node::Exact(_) => Kind::Number,
            Node::String(_) => Kind::String,
            Node::Array(_) => Kind::Array,
            Node::Object(_) => Kind::Object,
            // No view stands at a key.
            Node::Null | Node::Key { .. } | Node::RepeatedKey => Kind::Null,
        }
    }

    /// The member with a key, or the element at an index. It steps over those before.
    pub fn get(self, index: impl Index) -> Option<Self> {
        index.find_ref(self)
    }

    /// The value that a JSON Pointer (RFC 6901) names.
    pub fn pointer(self, pointer: &str) -> Option<Self> {
        pointer_steps(pointer)?.try_fold(self, Self::get)
    }

    /// Whether it is `null`.
    #[inline]
    pub fn is_null(self) -> bool {
        matches!(self.node(), Node::Null)
    }

    /// Whether it is `true` or `false`.
    #[inline]
    pub fn is_boolean(self) -> bool {
        self.kind() == Kind::Bool
    }

    /// Whether it is a number.
    #[inline]
    pub fn is_number(self) -> bool {
        self.kind() == Kind::Number
    }

    /// Whether it is an integer that fits a `u64`.
    #[inline]
    pub fn is_u64(self) -> bool {
        self.as_u64().is_some()
    }

    /// Whether it is an integer that fits an `i64`.
    #[inline]
    pub fn is_i64(self) -> bool {
        self.as_i64().is_some()
    }

    /// Whether it is a number that is no integer, and is not too large for an `f64`.
    #[inline]
    pub fn is_f64(self) -> bool {
        self.as_number().is_some_and(|number| number.is_f64())
    }

    /// Whether it is a string.
    #[inline]
    pub fn is_string(self) -> bool {
        self.kind() == Kind::String
    }

    /// Whether it is an array.
    #[inline]
    pub fn is_array(self) -> bool {
        self.kind() == Kind::Array
    }

    /// Whether it is an object.
    #[inline]
    pub fn is_object(self) -> bool {
        self.kind() == Kind::Object
    }

    /// The boolean, if it is one.
    #[inline]
    pub fn as_bool(self) -> Option<bool> {
        if let Node::Bool(value) = self.node() { Some(value) } else { None }
    }

    /// The number, if it is one. Only one that is kept as text allocates.
    #[inline]
    pub fn as_number(self) -> Option<Number> {
        Some(Number(match self.node() {
            Node::Unsigned(value) => Repr::Unsigned(value),
            Node::Negative(value) => Repr::Negative(value),
            Node::Float(value) => Repr::Float(value),
            Node::Long(span) => Repr::Text(self.text(span).into()),
            Node::Exact(span) => Repr::Exact(self.text(span).into()),
            _ => return None,
        }))
    }

    /// The integer, if it is one that fits.
    #[inline]
    pub fn as_u64(self) -> Option<u64> {
        if let Node::Unsigned(value) = self.node() { Some(value) } else { None }
    }

    /// The integer, if it is one that fits.
    #[inline]
    pub fn as_i64(self) -> Option<i64> {
        match self.node() {
            Node::Unsigned(value) => value.try_into().ok(),
            Node::Negative(value) => Some(value),
            _ => None,
        }
    }

    /// The nearest `f64`, if it is a number that is not too large for one.
    #[inline]
    pub fn as_f64(self) -> Option<f64> {
        match self.node() {
            Node::Float(value) => Some(value),
            Node::Unsigned(value) => Some(value as f64),
            _ => self.as_number()?.as_f64(),
        }
    }

    /// The string, if it is one.
    #[inline]
    pub fn as_str(self) -> Option<&'a str> {
        if let Node::String(span) = self.node() { Some(self.text(span)) } else { None }
    }

    /// The array, if it is one.
    #[inline]
    pub fn as_array(self) -> Option<ArrayRef<'a>> {
        let Node::Array(contents) = self.node() else { return None };
        Some(ArrayRef::at(self.document, self.index, contents))
    }

    /// The object, if it is one.
    #[inline]
    pub fn as_object(self) -> Option<ObjectRef<'a>> {
        let Node::Object(contents) = self.node() else { return None };
        Some(ObjectRef::at(self.document, self.index, contents))
    }

    /// A copy that can be changed.
    pub fn to_value(self) -> Value {
        let mut assembler = Assembler::new();
        // An assembler fails only if it is told to deny repeated keys.
        let _ = replay(self.shape(), &mut assembler);
        assembler.take_value().unwrap_or_default()
    }
}

impl From<ValueRef<'_>> for Value {
    fn from(view: ValueRef<'_>) -> Self {
        view.to_value()
    }
}

impl<'a> Tree<'a> for ValueRef<'a> {
    type Elements = Elements<'a>;
    type Members = Members<'a>;

    #[inline]
    fn shape(self) -> Shape<'a, Self> {
        match self.node() {
            Node::Bool(value) => Shape::Bool(value),
            Node::String(span) => Shape::String(self.text(span)),
            Node::Array(contents) => {
                Shape::Array(ArrayRef::at(self.document, self.index, contents).iter())
            }
            Node::Object(contents) => {
                Shape::Object(ObjectRef::at(self.document, self.index, contents).iter())
            }
            _ => self.as_number().map_or(Shape::Null, |number| Shape::Number(Cow::Owned(number))),
        }
    }
}

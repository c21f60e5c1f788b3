//! What `Value` and `Document` have in common, so that printing and serde are written once.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use jsonrill_sax::Handler;

use crate::value::{Number, Value, object};

/// A borrowed value of either tree.
pub(crate) trait Tree<'a>: Copy {
    type Elements: ExactSizeIterator<Item = Self>;
    type Members: ExactSizeIterator<Item = (&'a str, Self)>;

    fn shape(self) -> Shape<'a, Self>;
}

pub(crate) enum Shape<'a, T: Tree<'a>> {
    Null,
    Bool(bool),
    Number(Cow<'a, Number>),
    String(&'a str),
    Array(T::Elements),
    Object(T::Members),
}

#[cfg(feature = "serde")]
impl<'a, T: Tree<'a>> Shape<'a, T> {
    pub(crate) fn kind(&self) -> jsonrill_pull::Kind {
        use jsonrill_pull::Kind;
        match self {
            Self::Null => Kind::Null,
            Self::Bool(_) => Kind::Bool,
            Self::Number(_) => Kind::Number,
            Self::String(_) => Kind::String,
            Self::Array(_) => Kind::Array,
            Self::Object(_) => Kind::Object,
        }
    }
}

impl<'a> Tree<'a> for &'a Value {
    type Elements = core::slice::Iter<'a, Value>;
    type Members = object::Iter<'a>;

    #[inline]
    fn shape(self) -> Shape<'a, Self> {
        match self {
            Value::Null => Shape::Null,
            Value::Bool(value) => Shape::Bool(*value),
            Value::Number(number) => Shape::Number(Cow::Borrowed(number)),
            Value::String(text) => Shape::String(text),
            Value::Array(array) => Shape::Array(array.iter()),
            Value::Object(object) => Shape::Object(object.iter()),
        }
    }
}

/// A handler that also takes numbers that have been converted.
pub(crate) trait TreeHandler: Handler {
    fn converted(&mut self, number: &Number) -> Result<(), Self::Error>;
}

/// Makes the callbacks for a value of any depth, on a bounded stack.
pub(crate) fn replay<'a, T: Tree<'a>, H: TreeHandler>(
    root: Shape<'a, T>,
    out: &mut H,
) -> Result<(), H::Error> {
    let (mut open, mut next) = (Vec::new(), Some(root));
    loop {
        match next.take() {
            Some(Shape::Null) => _ = out.null()?,
            Some(Shape::Bool(value)) => _ = out.bool(value)?,
            Some(Shape::Number(number)) => out.converted(&number)?,
            Some(Shape::String(text)) => _ = out.string(text.into())?,
            Some(array @ Shape::Array(_)) => out.start_array().map(|_| open.push(array))?,
            Some(object) => out.start_object().map(|_| open.push(object))?,
            None => {}
        }
        match open.last_mut() {
            Some(Shape::Array(elements)) => match elements.next() {
                Some(element) => next = Some(element.shape()),
                None => out.end_array().map(|_| drop(open.pop()))?,
            },
            Some(Shape::Object(members)) => match members.next() {
                Some((key, value)) => next = out.key(key.into()).map(|_| Some(value.shape()))?,
                None => out.end_object().map(|_| drop(open.pop()))?,
            },
            _ => return Ok(()),
        }
    }
}

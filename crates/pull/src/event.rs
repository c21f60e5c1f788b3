//! What the parser hands out.

use core::fmt;
use core::ops::Range;

use jsonrill_lexer::__private::{Bracket, First};
use jsonrill_lexer::Number;

use crate::text::Text;

/// One piece of a document. Text is borrowed from the chunk if it lies inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// `{`
    StartObject,
    /// `}`
    EndObject,
    /// `[`
    StartArray,
    /// `]`
    EndArray,
    /// A member's key. Its value comes next.
    Key(Text<'a>),
    /// A string, or the last part of one that came in fragments.
    String(Text<'a>),
    /// A part of a string, with more to come. Only given after
    /// [`Parser::fragments`](crate::Parser::fragments).
    Fragment(Text<'a>),
    /// A number.
    Number(Number<'a>),
    /// `true` or `false`.
    Bool(bool),
    /// `null`
    Null,
    /// The document's value is whole. What follows it has not been checked yet.
    EndDocument,
}

/// An event and its place in the input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spanned<'a> {
    /// The event.
    pub event: Event<'a>,
    /// Its bytes in the input, quotes included. For a fragment, those of the string so far.
    pub span: Range<u64>,
    /// How many containers are open after it.
    pub depth: usize,
}

/// The answer to a step that the caller asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step<T> {
    /// What was asked for.
    Ready(T),
    /// The container, the document or the input has nothing more.
    End,
    /// Feed more, then ask for the same step again.
    NeedMore,
}

impl<T> Step<T> {
    /// The value, if it is ready.
    pub fn ready(self) -> Option<T> {
        match self {
            Self::Ready(value) => Some(value),
            Self::End | Self::NeedMore => None,
        }
    }

    /// Transforms a ready value.
    pub fn map<U>(self, transform: impl FnOnce(T) -> U) -> Step<U> {
        match self {
            Self::Ready(value) => Step::Ready(transform(value)),
            Self::End => Step::End,
            Self::NeedMore => Step::NeedMore,
        }
    }
}

/// The six kinds of JSON value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// `null`
    Null,
    /// `true` or `false`.
    Bool,
    /// A number.
    Number,
    /// A string.
    String,
    /// An array.
    Array,
    /// An object.
    Object,
}

impl Kind {
    /// The kind of standard JSON value that starts with `byte`.
    #[inline(always)]
    pub(crate) fn starting_with(byte: u8) -> Option<Self> {
        // In the order of `First`'s variants. A `match` would become a jump that is hard to predict.
        const KINDS: [Kind; 7] = [
            Kind::String,
            Kind::Number,
            Kind::Bool,
            Kind::Bool,
            Kind::Null,
            Kind::Array,
            Kind::Object,
        ];
        KINDS.get(First::look_up(byte)? as usize).copied()
    }

    #[inline(always)]
    pub(crate) fn container(self) -> Option<Container> {
        match self {
            Self::Array => Some(Container::Array),
            Self::Object => Some(Container::Object),
            _ => None,
        }
    }
}

/// Writes the kind as a noun phrase, such as `an array`.
impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Null => "null",
            Self::Bool => "a boolean",
            Self::Number => "a number",
            Self::String => "a string",
            Self::Array => "an array",
            Self::Object => "an object",
        })
    }
}

/// A value that holds others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Container {
    /// An array.
    Array,
    /// An object.
    Object,
}

impl Container {
    #[inline(always)]
    pub(crate) fn of(bracket: Bracket) -> Self {
        if bracket == Bracket::Square { Self::Array } else { Self::Object }
    }

    #[inline(always)]
    pub(crate) fn starting_with(byte: u8) -> Option<Self> {
        Bracket::opened_by(byte).map(Self::of)
    }

    /// Its opening bracket.
    #[inline(always)]
    pub(crate) fn opener(self) -> u8 {
        if self == Self::Array { b'[' } else { b'{' }
    }

    #[inline(always)]
    pub(crate) fn bracket(self) -> Bracket {
        if self == Self::Array { Bracket::Square } else { Bracket::Curly }
    }
}

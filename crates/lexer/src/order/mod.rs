//! The order of tokens in a document. Every layer judges by this one table.

pub mod gaps;
pub mod shortcut;
mod skip;
#[cfg(test)]
mod tests;

use crate::first::First;
use crate::token::TokenKind;

/// What may come next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Expect {
    /// A value, and nothing else.
    Value,
    /// After `[`.
    FirstElement,
    /// After a comma in an array.
    NextElement,
    AfterElement,
    /// After `{`.
    FirstKey,
    /// After a comma in an object.
    NextKey,
    Colon,
    AfterMember,
    /// Nothing: no document is open.
    End,
}

/// The two kinds of container.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Bracket {
    Square,
    Curly,
}

impl Bracket {
    #[inline(always)]
    pub fn opened_by(byte: u8) -> Option<Self> {
        match First::of(byte)? {
            First::Array => Some(Self::Square),
            First::Object => Some(Self::Curly),
            _ => None,
        }
    }
}

/// What a token does where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Role {
    /// A whole value. [`Expect::after_value`] follows.
    Scalar,
    /// [`Expect::first_in`] follows.
    Open(Bracket),
    /// Ends a value, so [`Expect::after_value`] follows.
    Close(Bracket),
    /// [`Expect::Colon`] follows.
    Key,
    /// A comma or a colon, and what follows it.
    Separator(Expect),
}

impl Expect {
    /// The role of a token that comes now, or `None` if it may not. Comments are not judged.
    #[inline(always)]
    pub fn judge(self, token: TokenKind, allows_trailing_commas: bool) -> Option<Role> {
        use Expect::{
            AfterElement, AfterMember, FirstElement, FirstKey, NextElement, NextKey, Value,
        };
        use TokenKind as Is;
        Some(match (self, token) {
            (Value | FirstElement | NextElement, Is::StartArray) => Role::Open(Bracket::Square),
            (Value | FirstElement | NextElement, Is::StartObject) => Role::Open(Bracket::Curly),
            (
                Value | FirstElement | NextElement,
                Is::String | Is::Integer | Is::Float | Is::True | Is::False | Is::Null,
            ) => Role::Scalar,
            (FirstKey | NextKey, Is::String) => Role::Key,
            (Self::Colon, Is::Colon) => Role::Separator(Value),
            (AfterElement, Is::Comma) => Role::Separator(NextElement),
            (AfterMember, Is::Comma) => Role::Separator(NextKey),
            (FirstElement | AfterElement, Is::EndArray) => Role::Close(Bracket::Square),
            (FirstKey | AfterMember, Is::EndObject) => Role::Close(Bracket::Curly),
            (NextElement, Is::EndArray) if allows_trailing_commas => Role::Close(Bracket::Square),
            (NextKey, Is::EndObject) if allows_trailing_commas => Role::Close(Bracket::Curly),
            _ => return None,
        })
    }

    /// What follows an opening bracket.
    #[inline(always)]
    pub const fn first_in(container: Bracket) -> Self {
        match container {
            Bracket::Square => Self::FirstElement,
            Bracket::Curly => Self::FirstKey,
        }
    }

    /// What follows a value in a container, or outside any.
    #[inline(always)]
    pub const fn after_value(container: Option<Bracket>) -> Self {
        match container {
            Some(Bracket::Square) => Self::AfterElement,
            Some(Bracket::Curly) => Self::AfterMember,
            None => Self::End,
        }
    }
}

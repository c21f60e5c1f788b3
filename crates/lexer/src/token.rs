//! Tokens and their fragments.

use core::ops::Range;

/// The kinds of [`Token`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TokenKind {
    /// `{`
    StartObject,
    /// `}`
    EndObject,
    /// `[`
    StartArray,
    /// `]`
    EndArray,
    /// `:`
    Colon,
    /// `,`
    Comma,
    /// A string. A [`Lexer`](crate::Lexer) gives keys so too.
    String,
    /// A number with no fraction or exponent. Only a number's last fragment has its final kind.
    Integer,
    /// Any other number, `NaN` and the infinities included.
    Float,
    /// `true`
    True,
    /// `false`
    False,
    /// `null`
    Null,
    /// A comment, if [`Lexer::comments`](crate::Lexer::comments) allows them.
    Comment,
    /// A key. Only a [`Checker`](crate::Checker) tells it from a string.
    Key,
}

/// A token, or the fragment of one that lies in one chunk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    pub(crate) kind: TokenKind,
    pub(crate) text: &'a [u8],
    pub(crate) span: Range<u64>,
    pub(crate) is_first: bool,
    pub(crate) is_last: bool,
}

impl<'a> Token<'a> {
    /// The kind of token.
    pub fn kind(&self) -> TokenKind {
        self.kind
    }

    /// The text as it was written, without a string's quotes.
    ///
    /// A fragment may be empty, and may end inside a character or an escape. Join the fragments,
    /// then use [`unescape`](crate::unescape) or [`Number`](crate::Number).
    pub fn raw(&self) -> &'a [u8] {
        self.text
    }

    /// Where it lies in the whole input, quotes included.
    pub fn span(&self) -> Range<u64> {
        self.span.clone()
    }

    /// Whether the token starts here. A whole token is both first and last.
    pub fn is_first(&self) -> bool {
        self.is_first
    }

    /// Whether the token ends here.
    pub fn is_last(&self) -> bool {
        self.is_last
    }
}

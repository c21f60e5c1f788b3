//! The state of a token that is being read, which can be left and resumed at any byte.
//!
//! UTF-8 is not checked here; callers do that in bulk.

mod comment;
mod number;
mod string;

use comment::CommentState;
use number::NumberState;
use string::StringState;

use crate::error::ErrorKind;
use crate::first::First;
use crate::token::TokenKind;

/// The extensions to JSON that change what a token is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Dialect {
    pub comments: bool,
    pub non_finite: bool,
    pub lossy: bool,
    pub controls: Controls,
}

impl Dialect {
    pub const STRICT: Self =
        Self { comments: false, non_finite: false, lossy: false, controls: Controls::None };
}

/// Which of U+0000 to U+001F may stand unescaped in a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Controls {
    None,
    All,
    /// For JSON Lines, where these end the record.
    AllButLineBreaks,
    /// For RFC 7464, where this ends the record.
    AllButRecordSeparator,
}

impl Controls {
    fn allow(self, byte: u8) -> bool {
        match self {
            Self::None => false,
            Self::All => true,
            Self::AllButLineBreaks => !matches!(byte, b'\n' | b'\r'),
            Self::AllButRecordSeparator => byte != 0x1e,
        }
    }
}

/// How far [`Lexeme::resume`] got.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Progress {
    /// The bytes that belong to the token. After a fault, the next one revealed it.
    pub used: usize,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Outcome {
    More,
    Done,
    Fault(Fault),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Fault {
    pub kind: ErrorKind,
    /// How many bytes, all ASCII, before the revealing byte the offending escape starts.
    pub back: u8,
}

impl Progress {
    fn more(used: usize) -> Self {
        Self { used, outcome: Outcome::More }
    }

    fn done(used: usize) -> Self {
        Self { used, outcome: Outcome::Done }
    }

    fn fault(used: usize, kind: ErrorKind) -> Self {
        Self { used, outcome: Outcome::Fault(Fault { kind, back: 0 }) }
    }
}

/// A token of more than one byte, whose first byte has been read.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Lexeme(LexemeState);

#[derive(Clone, Copy, Debug)]
enum LexemeState {
    String(StringState),
    Number(NumberState),
    Word { word: Word, matched: u8 },
    Comment(CommentState),
}

#[derive(Clone, Copy, Debug)]
enum Word {
    True,
    False,
    Null,
    NaN,
    Infinity,
}

impl Word {
    fn spelling(self) -> &'static str {
        match self {
            Self::True => "true",
            Self::False => "false",
            Self::Null => "null",
            Self::NaN => "NaN",
            Self::Infinity => "Infinity",
        }
    }

    fn resume(self, matched: &mut u8, bytes: &[u8]) -> Progress {
        let wanted = &self.spelling().as_bytes()[usize::from(*matched)..];
        let used = wanted.iter().zip(bytes).take_while(|(wanted, found)| wanted == found).count();
        *matched += used as u8;
        if used == wanted.len() {
            Progress::done(used)
        } else if used == bytes.len() {
            Progress::more(used)
        } else {
            Progress::fault(used, ErrorKind::InvalidLiteral)
        }
    }
}

impl Lexeme {
    /// The token that `byte` starts, if there is one.
    #[inline(always)]
    pub fn start(byte: u8, dialect: Dialect) -> Option<Self> {
        let word = |word| LexemeState::Word { word, matched: 1 };
        Some(Self(match (First::of(byte), byte) {
            (Some(First::String), _) => LexemeState::String(StringState::default()),
            (Some(First::Number), _) => LexemeState::Number(NumberState::after_first(byte)),
            (Some(First::True), _) => word(Word::True),
            (Some(First::False), _) => word(Word::False),
            (Some(First::Null), _) => word(Word::Null),
            (None, b'N') if dialect.non_finite => word(Word::NaN),
            (None, b'I') if dialect.non_finite => word(Word::Infinity),
            (None, b'/') if dialect.comments => LexemeState::Comment(CommentState::Slash),
            _ => return None,
        }))
    }

    /// Reads on. After [`Outcome::More`], call it again with the bytes that follow.
    #[inline]
    pub fn resume(&mut self, bytes: &[u8], dialect: Dialect) -> Progress {
        if let LexemeState::Number(NumberState::Minus) = self.0
            && dialect.non_finite
            && bytes.first() == Some(&b'I')
        {
            self.0 = LexemeState::Word { word: Word::Infinity, matched: 0 };
        }
        match &mut self.0 {
            LexemeState::String(state) => state.resume(bytes, dialect),
            LexemeState::Number(state) => state.resume(bytes),
            LexemeState::Word { word, matched } => word.resume(matched, bytes),
            LexemeState::Comment(state) => state.resume(bytes),
        }
    }

    /// Whether the token is whole if nothing more follows.
    pub fn may_end(&self) -> bool {
        match self.0 {
            LexemeState::String(_) => false,
            LexemeState::Number(state) => state.may_end(),
            LexemeState::Word { word, matched } => usize::from(matched) == word.spelling().len(),
            LexemeState::Comment(state) => state == CommentState::Line,
        }
    }

    /// The kind of token, as far as it has been read.
    #[inline]
    pub fn kind(&self) -> TokenKind {
        match self.0 {
            LexemeState::String(_) => TokenKind::String,
            LexemeState::Number(state) => state.kind(),
            LexemeState::Word { word: Word::True, .. } => TokenKind::True,
            LexemeState::Word { word: Word::False, .. } => TokenKind::False,
            LexemeState::Word { word: Word::Null, .. } => TokenKind::Null,
            LexemeState::Word { word: Word::NaN | Word::Infinity, .. } => TokenKind::Float,
            LexemeState::Comment(_) => TokenKind::Comment,
        }
    }

    /// The word that is being matched, if this is one.
    pub fn spelling(&self) -> Option<&'static str> {
        match self.0 {
            LexemeState::Word { word, .. } => Some(word.spelling()),
            _ => None,
        }
    }

    /// Whether this is a string in which an escape has been met.
    #[inline]
    pub fn is_escaped(&self) -> bool {
        matches!(self.0, LexemeState::String(state) if state.escaped)
    }

    /// How many of the bytes read so far belong to an unfinished escape.
    pub fn unfinished_escape_len(&self) -> usize {
        match self.0 {
            LexemeState::String(state) => usize::from(state.escape_len),
            _ => 0,
        }
    }
}

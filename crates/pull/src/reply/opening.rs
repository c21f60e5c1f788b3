//! Tells a bracket that starts a value from one in prose, by the first word or two after it.

use alloc::vec;
use alloc::vec::Vec;

use jsonrill_lexer::__private::{Dialect, Lexeme, Outcome, whitespace_end};

use super::layout::Place;
use super::sequel::Last;
use crate::event::{Container, Kind};
use crate::position::Position;

/// A longer word is judged by its first byte.
const MAX_WORD_LEN: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    /// JSON, or a try at it, whose fault the parser will name: `{'a': 1}`, `{a: 1}`, `[10 20]`, `[True]`.
    Value,
    /// Prose that has the shape of data: `{key: value}`, `[a, b]`, `[3 items]`. It could be a broken
    /// value, so nothing inside it is the answer.
    Aside,
    /// Plain prose: `{score}`, `[the docs]`.
    Prose,
}

/// A bracket, and the text after it that has not settled what it starts.
#[derive(Clone, Debug)]
pub(super) struct Opening {
    pub(super) container: Container,
    pub(super) start: Position,
    pub(super) place: Place,
    pub(super) before: Last,
    text: Vec<u8>,
    /// In `[[{`, the last of them.
    innermost: Container,
    after: After,
    /// Where in the text the unfinished word starts.
    word_start: Option<usize>,
}

/// The last thing that has been read whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum After {
    Bracket,
    /// `[10`
    Scalar,
    /// `[the`
    Word,
    /// `{name`
    Key,
    /// `{name:`
    Colon,
    /// `{ /`, which may start a comment.
    Slash,
    /// `"{"`, which is either a bracket in quotes or the start of `"{"a": 1}"`.
    Quote,
}

impl Opening {
    pub(super) fn new(container: Container, start: Position, place: Place, before: Last) -> Self {
        let text = vec![container.opener()];
        let (innermost, after) = (container, After::Bracket);
        Self { container, start, place, before, text, innermost, after, word_start: None }
    }

    pub(super) fn text(&self) -> &[u8] {
        &self.text
    }

    /// Takes a byte, or gives the verdict and leaves the byte.
    pub(super) fn push(&mut self, byte: u8) -> Option<Verdict> {
        let verdict = match self.word_start.map(|start| &self.text[start..]) {
            None => self.judge(byte),
            Some(word) if ends_word(byte) => {
                let word = Word::of(word);
                self.end_word(word).or_else(|| self.judge(byte))
            }
            Some(word) if word.len() < MAX_WORD_LEN => None,
            Some(word) if Kind::starting_with(word[0]) == Some(Kind::Number) => {
                Some(Verdict::Value)
            }
            Some(_) => Some(Verdict::Prose),
        };
        if verdict.is_none() {
            self.text.push(byte);
        }
        verdict
    }

    /// The verdict if the reply ends here. A lone `{` may be a value that was cut off.
    pub(super) fn at_the_end(&mut self) -> Verdict {
        let word = self.word_start.map(|start| Word::of(&self.text[start..]));
        let verdict = word.and_then(|word| self.end_word(word));
        let is_prose = matches!(self.after, After::Word | After::Key);
        verdict.unwrap_or(if is_prose { Verdict::Prose } else { Verdict::Value })
    }

    fn end_word(&mut self, word: Word) -> Option<Verdict> {
        self.word_start = None;
        self.after = match (self.after, self.innermost, word) {
            (_, _, Word::OddlyQuoted) => return Some(Verdict::Value),
            (After::Bracket, Container::Object, _) => After::Key,
            (After::Bracket, Container::Array, Word::Scalar) => After::Scalar,
            (After::Bracket, Container::Array, Word::Other) => After::Word,
            (_, _, Word::Scalar) => return Some(Verdict::Value),
            (_, _, Word::Other) => return Some(Verdict::Aside),
        };
        None
    }

    fn would_be_quoted_by(&self, quote: u8) -> bool {
        self.text.len() == 1 && self.before.byte == quote && !self.before.has_space_after
    }

    /// For a byte outside any word.
    fn judge(&mut self, byte: u8) -> Option<Verdict> {
        use After::{Bracket, Colon, Key, Quote, Scalar, Slash, Word};
        use Verdict::{Aside, Prose, Value};
        match (self.after, byte) {
            (Slash, b'/' | b'*') => return Some(Value),
            (Quote, _) if !is_whitespace(byte) && !b",.;:)".contains(&byte) => return Some(Value),
            (Slash | Quote, _) => return Some(Prose),
            // Prose has no line that is just a bracket.
            (Bracket, b'\n' | b'\r') if self.place.may_start_document() => return Some(Value),
            _ if is_whitespace(byte) => {}
            (Word, b',') => return Some(Aside),
            (Key, b':') => self.after = Colon,
            (Word | Key, _) => return Some(Prose),
            (Bracket, b'"' | b'\'') if self.would_be_quoted_by(byte) => self.after = Quote,
            (_, b'"' | b'\'') | (Scalar, b',' | b']') => return Some(Value),
            (Bracket, b'[' | b'{') if self.innermost == Container::Array => {
                self.innermost = Container::starting_with(byte)?;
            }
            (Scalar | Colon, b'[' | b'{') => return Some(Value),
            (Bracket, b']') if self.innermost == Container::Array => return Some(Value),
            (Bracket, b'}') if self.innermost == Container::Object => return Some(Value),
            (Bracket | Scalar, b'/') => self.after = Slash,
            _ if !ends_word(byte) => self.word_start = Some(self.text.len()),
            (Bracket, _) => return Some(Prose),
            (Scalar | Colon, _) => return Some(Aside),
        }
        None
    }
}

#[derive(Clone, Copy)]
enum Word {
    /// A number or a literal, under any options or in Python's spelling.
    Scalar,
    /// It starts with a curly quote, or an escaped one.
    OddlyQuoted,
    Other,
}

impl Word {
    fn of(word: &[u8]) -> Self {
        if ["“", "‘", "\\\""].iter().any(|quote| word.starts_with(quote.as_bytes())) {
            Self::OddlyQuoted
        } else if matches!(word, b"True" | b"False" | b"None") || is_one_token(word) {
            Self::Scalar
        } else {
            Self::Other
        }
    }
}

fn is_one_token(word: &[u8]) -> bool {
    let dialect = Dialect { non_finite: true, ..Dialect::STRICT };
    let Some((&first, rest)) = word.split_first() else { return false };
    let Some(mut token) = Lexeme::start(first, dialect) else { return false };
    let progress = token.resume(rest, dialect);
    progress.used == rest.len() && !matches!(progress.outcome, Outcome::Fault(_)) && token.may_end()
}

fn ends_word(byte: u8) -> bool {
    is_whitespace(byte) || b",:[]{}()/<`".contains(&byte)
}

pub(super) fn is_whitespace(byte: u8) -> bool {
    whitespace_end(&[byte], 0) == 1
}

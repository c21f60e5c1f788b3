//! Turns chunks of bytes into tokens.

use crate::error::{Error, ErrorKind};
use crate::lexeme::{Dialect, Lexeme, Outcome};
use crate::scan::whitespace_end;
use crate::token::{Token, TokenKind};
use crate::utf8::Utf8Check;

/// Splits UTF-8 input into [`Token`]s. Its whole state is this small `Copy` value.
///
/// See the [crate's documentation](crate) for an example.
#[derive(Clone, Copy, Debug)]
pub struct Lexer {
    offset: u64,
    dialect: Dialect,
    open: Option<Lexeme>,
    utf8: Utf8Check,
    /// Once set, `offset` is where it lies.
    failure: Option<ErrorKind>,
}

impl Default for Lexer {
    fn default() -> Self {
        Self::new()
    }
}

impl Lexer {
    /// A lexer for strict JSON.
    pub const fn new() -> Self {
        Self {
            offset: 0,
            dialect: Dialect::STRICT,
            open: None,
            utf8: Utf8Check::NEW,
            failure: None,
        }
    }

    /// Whether to accept `//` and `/* */` comments, which then come as tokens.
    #[must_use]
    pub const fn comments(mut self, allow: bool) -> Self {
        self.dialect.comments = allow;
        self
    }

    /// Whether to accept `NaN`, `Infinity` and `-Infinity`.
    #[must_use]
    pub const fn non_finite(mut self, allow: bool) -> Self {
        self.dialect.non_finite = allow;
        self
    }

    /// Whether to let invalid UTF-8 and lone surrogate escapes by in strings and comments.
    #[must_use]
    pub const fn lossy(mut self, allow: bool) -> Self {
        self.dialect.lossy = allow;
        self
    }

    /// Takes the next token or fragment off the front of `chunk`.
    ///
    /// `None` means that the chunk is used up.
    ///
    /// # Errors
    ///
    /// If the bytes are no token. Every later call returns the error again.
    pub fn next_token<'a>(&mut self, chunk: &mut &'a [u8]) -> Result<Option<Token<'a>>, Error> {
        self.check()?;
        if self.open.is_none() {
            self.take(chunk, whitespace_end(chunk, 0));
        }
        let Some(&byte) = chunk.first() else { return Ok(None) };
        if let Some(kind) = punctuation(byte).filter(|_| self.open.is_none()) {
            let span = self.offset..self.offset + 1;
            let text = self.take(chunk, 1);
            return Ok(Some(Token { kind, text, span, is_first: true, is_last: true }));
        }
        match self.open.or_else(|| Lexeme::start(byte, self.dialect)) {
            Some(lexeme) => self.read(lexeme, chunk).map(Some),
            None => Err(self.fail(ErrorKind::UnexpectedCharacter, self.offset)),
        }
    }

    /// Says that the input has ended. Gives the empty last fragment of a number or a `//` comment
    /// that ran up to the end.
    ///
    /// # Errors
    ///
    /// If the input ends inside a token, or there has been an error before.
    pub fn finish(&mut self) -> Result<Option<Token<'static>>, Error> {
        self.check()?;
        let Some(lexeme) = self.open.take() else { return Ok(None) };
        if !lexeme.may_end() || self.utf8.finish(self.offset).is_err() {
            return Err(self.fail(ErrorKind::Eof, self.offset));
        }
        let span = self.offset..self.offset;
        Ok(Some(Token { kind: lexeme.kind(), text: &[], span, is_first: false, is_last: true }))
    }

    /// Passes whitespace, and gives the kind of token that starts there, if one does.
    pub(crate) fn upcoming(&mut self, chunk: &mut &[u8]) -> Result<Option<TokenKind>, Error> {
        self.check()?;
        if self.open.is_some() {
            return Ok(None);
        }
        self.take(chunk, whitespace_end(chunk, 0));
        Ok(chunk.first().and_then(|&byte| kind_starting_with(byte, self.dialect)))
    }

    pub(crate) fn fail_here(&mut self, kind: ErrorKind) -> Error {
        self.fail(kind, self.offset)
    }

    fn read<'a>(&mut self, mut lexeme: Lexeme, chunk: &mut &'a [u8]) -> Result<Token<'a>, Error> {
        let is_first = self.open.is_none();
        let progress = lexeme.resume(&chunk[usize::from(is_first)..], self.dialect);
        let start = self.offset;
        let mut text = self.take(chunk, usize::from(is_first) + progress.used);
        let kind = lexeme.kind();
        if matches!(kind, TokenKind::String | TokenKind::Comment) && !self.dialect.lossy {
            let mut checked = self.utf8.push(text, start);
            if progress.outcome != Outcome::More {
                checked = checked.and_then(|()| self.utf8.finish(self.offset));
            }
            checked.map_err(|offset| self.fail(ErrorKind::InvalidUtf8, offset))?;
        }
        if let Outcome::Fault(fault) = progress.outcome {
            return Err(self.fail(fault.kind, self.offset - u64::from(fault.back)));
        }
        let is_last = progress.outcome == Outcome::Done;
        self.open = (!is_last).then_some(lexeme);
        if kind == TokenKind::String {
            text = &text[usize::from(is_first)..text.len() - usize::from(is_last)];
        }
        Ok(Token { kind, text, span: start..self.offset, is_first, is_last })
    }

    fn take<'a>(&mut self, chunk: &mut &'a [u8], len: usize) -> &'a [u8] {
        let (taken, rest) = chunk.split_at(len);
        *chunk = rest;
        self.offset += len as u64;
        taken
    }

    fn check(&self) -> Result<(), Error> {
        self.failure.map_or(Ok(()), |kind| Err(Error { kind, offset: self.offset }))
    }

    #[cold]
    fn fail(&mut self, kind: ErrorKind, offset: u64) -> Error {
        self.failure = Some(kind);
        self.offset = offset;
        Error { kind, offset }
    }
}

/// The kind of token that `byte` starts, as far as one byte can tell.
#[inline(always)]
pub fn kind_starting_with(byte: u8, dialect: Dialect) -> Option<TokenKind> {
    punctuation(byte).or_else(|| Some(Lexeme::start(byte, dialect)?.kind()))
}

#[inline(always)]
fn punctuation(byte: u8) -> Option<TokenKind> {
    Some(match byte {
        b'{' => TokenKind::StartObject,
        b'}' => TokenKind::EndObject,
        b'[' => TokenKind::StartArray,
        b']' => TokenKind::EndArray,
        b':' => TokenKind::Colon,
        b',' => TokenKind::Comma,
        _ => return None,
    })
}

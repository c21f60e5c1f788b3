//! The order of tokens inside a document.

use jsonrill_lexer::__private::{Lexeme, whitespace_end};

use super::{Expect, Halt, Keep, Machine, Next, OpenToken, Token, TokenKind};
use crate::event::{Container, Kind};
use crate::options::Documents;

impl Machine {
    /// Passes whitespace, commas, colons and any pending skip, and says what stands there.
    #[inline]
    pub(crate) fn peek(&mut self, text: &str) -> Result<Next, Halt> {
        if let Some(kind) = self.captured_kind().filter(|_| self.failure.is_none()) {
            return Ok(Next::Value(kind));
        }
        self.catch_up(text)?;
        self.look(text)
    }

    /// Reports a held error, and finishes a pending skip.
    #[inline]
    pub(crate) fn catch_up(&mut self, text: &str) -> Result<(), Halt> {
        if self.failure.is_some() {
            return Err(Halt::Failed);
        }
        if self.skip.is_some() {
            self.run_skip(text)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn look(&mut self, text: &str) -> Result<Next, Halt> {
        match &self.open {
            Some(OpenToken { next: Some(next), .. }) if !self.is_exhausted => Ok(*next),
            _ => self.look_ahead(text),
        }
    }

    fn look_ahead(&mut self, text: &str) -> Result<Next, Halt> {
        loop {
            if let Some(next) = self.step(text)? {
                return Ok(next);
            }
        }
    }

    /// Passes one thing that gives no event, or else says what stands there. Only a comment may be
    /// open.
    #[inline(always)]
    pub(super) fn step(&mut self, text: &str) -> Result<Option<Next>, Halt> {
        match (self.expect, &self.open) {
            _ if self.is_exhausted => return Ok(Some(Next::EndInput)),
            (_, Some(_)) => return self.read_comment(text).map(|()| None),
            (Expect::DocumentEnd, _) => return Ok(Some(Next::EndDocument)),
            (Expect::Done, _) => return Ok(Some(Next::EndInput)),
            (Expect::Discard, _) => return self.discard(text).map(|()| None),
            _ => {}
        }
        let Some(byte) = self.pass_whitespace(text) else {
            self.meet_bound(text)?;
            return self.end_input(text).map(Some);
        };
        if byte == b'/'
            && let Some(comment) = Lexeme::start(byte, self.settings.dialect)
        {
            self.open_token(comment, None);
            return Ok(None);
        }
        match self.expect {
            Expect::Document | Expect::Trailer | Expect::Separator => self.between(text, byte),
            _ => self.judge(text, byte),
        }
    }

    /// Moves to the next byte that matters, and returns it.
    #[inline(always)]
    fn pass_whitespace(&mut self, text: &str) -> Option<u8> {
        let bytes = &text.as_bytes()[..self.bound(text)];
        let byte = *bytes.get(self.pos)?;
        if byte > b' ' {
            return Some(byte);
        }
        if self.settings.documents != Documents::Lines && self.expect != Expect::Trailer {
            self.pos = whitespace_end(bytes, self.pos);
            return bytes.get(self.pos).copied();
        }
        // Line breaks may end a record here.
        while let b' ' | b'\t' = bytes.get(self.pos)? {
            self.pos += 1;
        }
        bytes.get(self.pos).copied()
    }

    #[inline(always)]
    fn judge(&mut self, text: &str, byte: u8) -> Result<Option<Next>, Halt> {
        let may_trail = self.settings.trailing_commas;
        let close = |container| Ok(Some(Next::Close(container)));
        self.expect = match (self.expect, byte) {
            (Expect::AfterElement, b',') => {
                self.stack.pass_elements(1);
                Expect::NextElement
            }
            (Expect::AfterMember, b',') => Expect::NextKey,
            (Expect::Colon, b':') => Expect::Value,
            (Expect::FirstKey | Expect::NextKey, b'"') => return Ok(Some(Next::Key)),
            (Expect::FirstElement | Expect::AfterElement, b']') => return close(Container::Array),
            (Expect::FirstKey | Expect::AfterMember, b'}') => return close(Container::Object),
            (Expect::NextElement, b']') if may_trail => return close(Container::Array),
            (Expect::NextKey, b'}') if may_trail => return close(Container::Object),
            (Expect::Value | Expect::FirstElement | Expect::NextElement, _) => {
                let kind = self.value_kind(text, byte)?;
                self.expect = Expect::Value;
                return Ok(Some(Next::Value(kind)));
            }
            (Expect::RootScalar, _) => return Ok(Some(Next::Value(self.value_kind(text, byte)?))),
            _ => return Err(self.fail_unexpected(text)),
        };
        self.pos += 1;
        Ok(None)
    }

    #[inline]
    pub(super) fn value_kind(&mut self, text: &str, byte: u8) -> Result<Kind, Halt> {
        match Kind::starting_with(byte) {
            Some(kind) => Ok(kind),
            None if matches!(byte, b'N' | b'I') && self.settings.dialect.non_finite => {
                Ok(Kind::Number)
            }
            None => Err(self.fail_unexpected(text)),
        }
    }

    /// Takes what [`Self::peek`] has just answered.
    #[inline]
    pub(crate) fn take(&mut self, text: &str, next: Next, keep: Keep) -> Result<Token, Halt> {
        Ok(Token::bare(match next {
            Next::Value(kind) => match kind.container() {
                None => return self.read_token(text, next, keep),
                Some(_) if self.is_at_max_depth() => return Err(self.fail_too_deep(text)),
                Some(container) => self.open_container(container),
            },
            Next::Key => return self.read_token(text, next, keep),
            Next::Close(container) => self.close_container(container, self.pos),
            Next::EndDocument => self.end_document(),
            Next::EndInput => TokenKind::EndInput,
        }))
    }

    #[inline(always)]
    pub(super) fn is_at_max_depth(&self) -> bool {
        self.stack.depth() >= self.settings.max_depth
    }

    #[inline(always)]
    pub(super) fn open_container(&mut self, container: Container) -> TokenKind {
        self.pass_token(self.pos..self.pos + 1);
        self.expect = self.stack.push(container);
        match container {
            Container::Array => TokenKind::StartArray,
            Container::Object => TokenKind::StartObject,
        }
    }

    #[inline(always)]
    pub(super) fn close_container(&mut self, container: Container, at: usize) -> TokenKind {
        self.pass_token(at..at + 1);
        self.expect = self.stack.pop();
        match container {
            Container::Array => TokenKind::EndArray,
            Container::Object => TokenKind::EndObject,
        }
    }

    #[inline(always)]
    pub(super) fn pass_token(&mut self, token: core::ops::Range<usize>) {
        self.token_start = token.start;
        self.token_end = token.end;
        self.pos = token.end;
    }
}

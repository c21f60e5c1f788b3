//! The hot path: steps that take one whole, valid token, or answer `None` and change nothing.

use core::ops::Range;

use jsonrill_lexer::__private::{
    Notation, Numeric, integer_at, number_end, numeric_at, plain_end, spaces_end, string_end,
    whitespace_end,
};

use super::{Expect, Machine, Token, TokenKind};
use crate::event::{Container, Kind};
use crate::stack::floor_boundary;

/// A byte that is not whitespace, and its index.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) byte: u8,
    pub(super) at: usize,
}

/// The index past `word`, if it stands at `at`.
#[inline(always)]
pub(super) fn word_end<const N: usize>(bytes: &[u8], at: usize, word: &[u8; N]) -> Option<usize> {
    (bytes.get(at..)?.first_chunk() == Some(word)).then_some(at + N)
}

impl Machine {
    #[inline(always)]
    pub(crate) fn visible<'t>(&self, text: &'t str) -> Option<&'t [u8]> {
        text.as_bytes().get(..self.stop)
    }

    #[inline(always)]
    pub(crate) fn visible_text<'t>(&self, text: &'t str) -> Option<&'t str> {
        text.get(..floor_boundary(text, self.stop))
    }

    /// The first byte from `at` on that is not whitespace.
    #[inline(always)]
    pub(super) fn find(&self, bytes: &[u8], at: usize) -> Option<Found> {
        let byte = *bytes.get(at)?;
        if byte > b' ' {
            return Some(Found { byte, at });
        }
        // Nearly all whitespace is a space or a line break, and then spaces.
        let is_line_break_allowed = !self.tracker.is_told_of_lines;
        if byte == b' ' || byte == b'\n' && is_line_break_allowed {
            let at = spaces_end(bytes, at + 1);
            let byte = *bytes.get(at)?;
            if byte > b' ' {
                return Some(Found { byte, at });
            }
        }
        let at = is_line_break_allowed.then(|| whitespace_end(bytes, at))?;
        Some(Found { byte: *bytes.get(at)?, at })
    }

    /// The index past the colon that is due at `at`, and past one space after it.
    #[inline(always)]
    pub(super) fn pass_colon(&self, bytes: &[u8], at: usize) -> Option<usize> {
        match bytes.get(at..at + 2)? {
            b": " => Some(at + 2),
            [b':', _] => Some(at + 1),
            _ => self.pass_distant_colon(bytes, at),
        }
    }

    #[inline(never)]
    fn pass_distant_colon(&self, bytes: &[u8], at: usize) -> Option<usize> {
        let colon = self.find(bytes, at).filter(|found| found.byte == b':')?;
        Some(self.find(bytes, colon.at + 1)?.at)
    }

    /// The first byte of the value that is due.
    #[inline(always)]
    pub(crate) fn quick_byte(&self, text: &str) -> Option<u8> {
        self.visible(text)?.get(self.pos).copied().filter(|_| self.expect == Expect::Value)
    }

    #[inline(always)]
    fn pass_value(&mut self, end: usize) {
        self.pass_token(self.pos..end);
        self.expect = self.stack.after_value();
    }

    #[inline(always)]
    pub(crate) fn quick_open(&mut self, text: &str, container: Container) -> Option<TokenKind> {
        let bracket = if container == Container::Array { b'[' } else { b'{' };
        if self.quick_byte(text)? != bracket || self.is_at_max_depth() {
            return None;
        }
        Some(self.open_container(container))
    }

    /// The start of the string that is due, up to the first byte that is not plain. Takes nothing.
    #[inline(always)]
    pub(crate) fn quick_plain(&self, text: &str) -> Option<Range<usize>> {
        self.quick_byte(text).filter(|&byte| byte == b'"')?;
        Some(self.pos + 1..plain_end(self.visible(text)?, self.pos + 1))
    }

    /// Takes the string that is due and has been checked up to `at`, if it closes there.
    #[inline(always)]
    pub(crate) fn quick_quote(&mut self, text: &str, at: usize) -> bool {
        let is_closed = self.visible(text).and_then(|bytes| bytes.get(at)) == Some(&b'"');
        if is_closed {
            self.pass_value(at + 1);
        }
        is_closed
    }

    #[inline(always)]
    pub(crate) fn quick_numeric(&mut self, text: &str) -> Option<Numeric> {
        self.quick_byte(text)?;
        let number = numeric_at(self.visible(text)?, self.pos)?;
        self.pass_value(number.end);
        Some(number.value)
    }

    #[inline(always)]
    pub(crate) fn quick_integer(&mut self, text: &str) -> Option<Numeric> {
        self.quick_byte(text)?;
        let number = integer_at(self.visible(text)?, self.pos)?;
        self.pass_value(number.end);
        Some(number.value)
    }

    #[inline(always)]
    pub(crate) fn quick_word<const N: usize>(&mut self, text: &str, word: &[u8; N]) -> Option<()> {
        self.quick_byte(text)?;
        self.pass_value(word_end(self.visible(text)?, self.pos, word)?);
        Some(())
    }

    #[inline(always)]
    pub(crate) fn quick_value(&mut self, text: &str) -> Option<Token> {
        Some(Token::bare(match self.quick_byte(text)? {
            b'"' => {
                let start = self.pos + 1;
                let end = string_end(self.visible(text)?, start)?;
                self.pass_value(end.quote + 1);
                return Some(Token::in_window(TokenKind::String, start..end.quote, end.escaped));
            }
            b'{' => self.quick_open(text, Container::Object)?,
            b'[' => self.quick_open(text, Container::Array)?,
            b't' => self.quick_word(text, b"true").map(|()| TokenKind::True)?,
            b'f' => self.quick_word(text, b"false").map(|()| TokenKind::False)?,
            b'n' => self.quick_word(text, b"null").map(|()| TokenKind::Null)?,
            _ => {
                let start = self.pos;
                let number = number_end(self.visible(text)?, start)?;
                self.pass_value(number.end);
                let is_integer = number.notation == Notation::Integer;
                let kind = if is_integer { TokenKind::Integer } else { TokenKind::Float };
                return Some(Token::in_window(kind, start..number.end, false));
            }
        }))
    }

    /// Moves to the next element and answers `true`, or closes the array and answers `false`.
    #[inline(always)]
    pub(crate) fn quick_element(&mut self, text: &str) -> Option<bool> {
        let bytes = self.visible(text)?;
        let mut next = self.find(bytes, self.pos)?;
        match (self.expect, next.byte) {
            (Expect::AfterElement, b',') => {
                next = self.find(bytes, next.at + 1)?;
                Kind::starting_with(next.byte)?;
                self.stack.pass_elements(1);
            }
            (Expect::AfterElement | Expect::FirstElement, b']') => {
                self.close_container(Container::Array, next.at);
                return Some(false);
            }
            (Expect::FirstElement, byte) => Kind::starting_with(byte).map(drop)?,
            _ => return None,
        }
        self.pos = next.at;
        self.expect = Expect::Value;
        Some(true)
    }

    /// Takes the next key and its colon, or closes the object.
    #[inline(always)]
    pub(crate) fn quick_key(&mut self, text: &str) -> Option<Token> {
        let bytes = self.visible(text)?;
        let mut next = self.find(bytes, self.pos)?;
        match (self.expect, next.byte) {
            (Expect::AfterMember, b',') => next = self.find(bytes, next.at + 1)?,
            (Expect::AfterMember | Expect::FirstKey, b'}') => {
                return Some(Token::bare(self.close_container(Container::Object, next.at)));
            }
            (Expect::FirstKey, _) => {}
            _ => return None,
        }
        let start = (next.byte == b'"').then_some(next.at + 1)?;
        let end = string_end(bytes, start)?;
        self.pos = self.pass_colon(bytes, end.quote + 1)?;
        self.token_start = next.at;
        self.token_end = end.quote + 1;
        self.expect = Expect::Value;
        self.stack.note_key(start);
        Some(Token::in_window(TokenKind::Key, start..end.quote, end.escaped))
    }

    #[inline(always)]
    pub(crate) fn quick_next_numeric(&mut self, text: &str) -> Option<Numeric> {
        let rest = self.visible(text)?.get(self.pos..)?;
        if let (Expect::AfterElement, [b',', b'-' | b'0'..=b'9', ..]) = (self.expect, rest) {
            self.stack.pass_elements(1);
            self.pos += 1;
            self.expect = Expect::Value;
        } else if let Expect::AfterElement | Expect::FirstElement = self.expect {
            self.pos = self.find(self.visible(text)?, self.pos).map(|next| next.at)?;
            self.visible(text)?.get(self.pos).filter(|&&byte| byte != b']')?;
            self.quick_element(text)?;
        }
        self.quick_byte(text).filter(|byte| matches!(byte, b'-' | b'0'..=b'9'))?;
        self.quick_numeric(text)
    }

    /// Takes any token. On `None` it may have passed a comma.
    #[inline(always)]
    pub(crate) fn quick_token(&mut self, text: &str) -> Option<Token> {
        match self.expect {
            Expect::Value => {}
            Expect::AfterMember | Expect::FirstKey => return self.quick_key(text),
            _ => {
                if !self.quick_element(text)? {
                    return Some(Token::bare(TokenKind::EndArray));
                }
            }
        }
        self.quick_value(text)
    }
}

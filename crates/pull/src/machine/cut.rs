//! Tells when a quick step has failed only because the window ends.
//!
//! A window that can grow is then extended and the step tried again, which costs far less than
//! taking the token in two parts. These checks see to it that no value or error waits meanwhile.

use jsonrill_lexer::__private::{Lexeme, Outcome};

use super::{Edge, Expect, Machine};

/// How much of the next key or value a step must have to answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Need {
    FirstByte,
    Token,
}

impl Machine {
    /// Whether the rest of the window holds neither a fault nor what is needed.
    #[inline]
    pub(crate) fn is_cut(&self, text: &str, need: Need) -> bool {
        if !self.may_wait(text) {
            return false;
        }
        let bytes = text.as_bytes();
        let (needs_comma, needs_key) = match self.expect {
            Expect::Value | Expect::FirstElement => (false, false),
            Expect::AfterElement => (true, false),
            Expect::FirstKey => (false, true),
            Expect::AfterMember => (true, true),
            _ => return false,
        };
        let Some(mut next) = self.find(bytes, self.pos) else { return true };
        if needs_comma {
            if next.byte != b',' {
                return false;
            }
            let Some(after_comma) = self.find(bytes, next.at + 1) else { return true };
            next = after_comma;
        }
        need == Need::Token
            && (next.byte == b'"' || !needs_key)
            && self.goes_on(next.byte, &bytes[next.at + 1..])
    }

    /// As [`Self::is_cut`], for a string that has been read up to `at`.
    #[inline]
    pub(crate) fn is_string_cut(&self, text: &str, at: usize) -> bool {
        const MAX_ESCAPE_LEN: usize = br"\ud83d\ude42".len();
        let rest = &text.as_bytes()[at..];
        self.may_wait(text)
            && (rest.is_empty() || rest.len() < MAX_ESCAPE_LEN && self.goes_on(b'"', rest))
    }

    /// Whether nothing but the window's end is in the way: no limit, error or end of a record.
    #[inline(always)]
    fn may_wait(&self, text: &str) -> bool {
        self.edge == Edge::Open
            && self.open.is_none()
            && self.failure.is_none()
            && !self.settings.documents.has_records()
            && self.token_bound(text) == text.len()
    }

    /// Whether these bytes start a token, and do not finish it.
    #[inline(always)]
    fn goes_on(&self, first: u8, rest: &[u8]) -> bool {
        let dialect = self.settings.dialect;
        Lexeme::start(first, dialect)
            .is_some_and(|mut lexeme| lexeme.resume(rest, dialect).outcome == Outcome::More)
    }
}

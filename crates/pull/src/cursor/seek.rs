//! Moves from one match of a selector to the next, skipping what cannot match.

use super::Cursor;
use crate::event::{Container, Kind};
use crate::input::Supply;
use crate::machine::{Halt, Keep, Next, TokenKind};
use crate::select::{Matcher, Verdict};

impl<'a, S: Supply<'a>> Cursor<'a, S> {
    /// Stops before the next matching value. `None` at the end of the input.
    ///
    /// If the last match has not been read, this looks for matches inside it.
    pub fn seek(&mut self, matcher: &mut Matcher) -> Result<Option<Kind>, Halt> {
        loop {
            let kind = match self.next_value(matcher)? {
                Some(Next::Value(kind)) => kind,
                Some(_) => return Ok(None),
                None => continue,
            };
            let frame = self.machine.stack.top();
            match frame.container() {
                Some(Container::Array) => matcher.visit_index(self.depth(), frame.index()),
                Some(Container::Object) => matcher.visit(self.depth()),
                None => matcher.visit_root(),
            }
            if matcher.verdict() == Verdict::Match && matcher.report(self.machine.value_offset()) {
                return Ok(Some(kind));
            }
            if kind.container().is_some() && matcher.may_match_below() {
                self.next_token(Keep::Nothing)?;
            } else {
                self.skip()?;
            }
        }
    }

    /// Announces the next value or the end of the input, or else takes one token on the way to it.
    #[inline]
    fn next_value(&mut self, matcher: &mut Matcher) -> Result<Option<Next>, Halt> {
        self.machine.quick_document(&self.text);
        if self.quick_element() == Some(false) {
            return Ok(None);
        }
        if let Some(kind) = self.quick_byte().and_then(Kind::starting_with) {
            return Ok(Some(Next::Value(kind)));
        }
        let token = match self.quick_key() {
            Some(token) => token,
            None => match self.peek()? {
                next @ (Next::Value(_) | Next::EndInput) => return Ok(Some(next)),
                _ => self.take(Keep::Whole)?,
            },
        };
        if token.kind == TokenKind::Key {
            let depth = self.depth();
            matcher.visit_key(depth, self.string(token).as_str());
        }
        Ok(None)
    }
}

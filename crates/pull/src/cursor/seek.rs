//! Moves from one match of a selector to the next, skipping what cannot match.

use super::Cursor;
use crate::event::Kind;
use crate::input::Supply;
use crate::machine::{Halt, Keep, Next, TokenKind};
use crate::path::PathSegment;
use crate::select::{Matcher, Verdict};
use crate::stack::MAX_KEPT_KEY_LEN;

impl<'a, S: Supply<'a>> Cursor<'a, S> {
    /// Stops before the next matching value. `None` at the end of the input.
    ///
    /// If the last match is untouched, this looks for matches inside it. If a step has begun it and
    /// needs more input, it is announced again.
    #[inline]
    pub fn seek(&mut self, matcher: &mut Matcher) -> Result<Option<Kind>, Halt> {
        // For small records, moving the matcher would be a good part of the work.
        if matcher.wants_only_documents()
            && !self.is_capturing()
            && let Some(kind) = self.machine.quick_document(&self.text)
        {
            matcher.report(self.machine.text_offset());
            return Ok(Some(kind));
        }
        self.search(matcher)
    }

    #[inline(never)]
    fn search(&mut self, matcher: &mut Matcher) -> Result<Option<Kind>, Halt> {
        if let Some(kind) = self.machine.captured_kind().filter(|_| !self.has_failed()) {
            return Ok(Some(kind));
        }
        loop {
            let kind = match self.next_value(matcher)? {
                Some(Next::Value(kind)) => kind,
                Some(_) => return Ok(None),
                None => continue,
            };
            self.bring_along(matcher, self.depth());
            if matcher.verdict() == Verdict::Match
                && (matcher.report(self.machine.value_offset()) || self.is_in_token())
            {
                return Ok(Some(kind));
            }
            if kind.container().is_some() && matcher.may_match_below() {
                self.next_token(Keep::Nothing)?;
            } else {
                self.skip()?;
            }
        }
    }

    /// Moves the matcher to the current value at `depth`, by whatever steps that was reached.
    #[inline]
    fn bring_along(&mut self, matcher: &mut Matcher, depth: usize) {
        let known = self.machine.stack.matched_depth().min(depth).min(matcher.depth());
        matcher.truncate(known);
        for level in known + 1..depth + 1 {
            match self.machine.stack.segment(&self.text, level, MAX_KEPT_KEY_LEN) {
                PathSegment::Index(index) => matcher.enter_index(index),
                PathSegment::Key(key) => matcher.enter_key(&key),
            }
            self.machine.stack.mark_matched(level);
        }
    }

    /// Announces the next value or the end of the input, or else takes one token on the way to it.
    #[inline]
    fn next_value(&mut self, matcher: &mut Matcher) -> Result<Option<Next>, Halt> {
        self.machine.quick_document(&self.text);
        if self.quick_element() == Some(false) {
            return Ok(None);
        }
        if let Some(kind) = self.quick_kind() {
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
            self.bring_along(matcher, depth - 1);
            // The token has the whole key, where the stack may have only its start.
            matcher.enter_key(self.string(token).as_str());
            self.machine.stack.mark_matched(depth);
        }
        Ok(None)
    }
}

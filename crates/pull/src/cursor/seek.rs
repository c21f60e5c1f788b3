//! Moves from one match of a selector to the next, skipping what cannot match.

use super::{Cursor, Halt};
use crate::event::{Event, Kind};
use crate::grammar::shortcuts::Reached;
use crate::grammar::{EventKind, Keep, MAX_KEPT_KEY_LEN, Next, RawEvent};
use crate::input::Supply;
use crate::path::PathSegment;
use crate::select::{Matcher, Verdict};

/// Is told of all that a search passes on the way to its matches.
pub(crate) trait Trail {
    /// Whether it wants the tokens of this document. If so, nothing is skipped.
    fn is_kept(&self) -> bool;
    fn begin_document(&mut self);
    fn leave_out_match(&mut self);
    /// Answers whether there was room for it. If not, the search halts as if it had run dry.
    fn add(&mut self, event: Event<'_>) -> bool;
}

struct NoTrail;

impl Trail for NoTrail {
    fn is_kept(&self) -> bool {
        false
    }

    fn begin_document(&mut self) {}

    fn leave_out_match(&mut self) {}

    fn add(&mut self, _: Event<'_>) -> bool {
        true
    }
}

impl<'a, S: Supply<'a>> Cursor<'a, S> {
    /// Stops before the next matching value. `None` at the end of the input.
    ///
    /// If the last match is untouched, this looks for matches inside it. If a step has begun it and
    /// needs more input, it is found again.
    #[inline]
    pub fn seek(&mut self, matcher: &mut Matcher) -> Result<Option<Kind>, Halt> {
        // For small records, moving the matcher would be a good part of the work.
        if matcher.wants_only_documents()
            && self.captured_kind().is_none()
            && let Some(kind) = shortcut!(self.framing.document())
        {
            matcher.report(self.window.text_offset());
            return Ok(Some(kind));
        }
        self.seek_with(matcher, &mut NoTrail)
    }

    /// As [`Self::seek`], and tells `trail` of the way there.
    #[inline(never)]
    pub(crate) fn seek_with(
        &mut self,
        matcher: &mut Matcher,
        trail: &mut impl Trail,
    ) -> Result<Option<Kind>, Halt> {
        if let Some(kind) = self.captured_kind().filter(|_| !self.has_failed()) {
            return Ok(Some(kind));
        }
        loop {
            if !trail.is_kept()
                && let Some(kind) = self.seek_by_shortcut(matcher)?
            {
                matcher.report(self.window.text_offset());
                return Ok(Some(kind));
            }
            let kind = match self.towards_value(matcher, trail)? {
                Some(Next::Value(kind)) => kind,
                Some(_) => return Ok(None),
                None => continue,
            };
            self.bring_along(matcher, self.depth());
            let begun_at = self.grammar.token.start();
            if self.depth() == 0 && begun_at.is_none() {
                trail.begin_document();
            }
            if matcher.verdict() == Verdict::Match
                && (matcher.report(begun_at.unwrap_or(self.window.text_offset()))
                    || begun_at.is_some())
            {
                trail.leave_out_match();
                return Ok(Some(kind));
            }
            if trail.is_kept() {
                let event = self.next_raw_event(Keep::Fragments)?;
                self.add_to(trail, event)?;
            } else if kind.container().is_some() && matcher.may_match_below() {
                self.next_raw_event(Keep::Nothing)?;
            } else {
                self.skip()?;
            }
        }
    }

    /// Goes on from between two children of a container, as far as the shortcut can.
    #[inline(always)]
    fn seek_by_shortcut(&mut self, matcher: &mut Matcher) -> Result<Option<Kind>, Halt> {
        let is_in_view = self.window.visible().is_some_and(|bytes| self.window.pos() < bytes.len());
        if !is_in_view || !self.grammar.stack.is_between_children() {
            return Ok(None);
        }
        let outer_depth = self.depth() - 1;
        if self.grammar.stack.is_matched(outer_depth) && matcher.depth() >= outer_depth {
            matcher.truncate(outer_depth);
        } else {
            self.bring_along(matcher, outer_depth);
        }
        let Some(matcher) = matcher.narrow() else { return Ok(None) };
        Ok(match shortcut!(self.seek(matcher)) {
            Reached::Match => shortcut!(self.kind()),
            Reached::PartOfSkip { depth } => self.skip_slowly(depth).map(|_| None)?,
            Reached::Obstacle => None,
        })
    }

    #[inline(always)]
    fn add_to(&self, trail: &mut impl Trail, event: RawEvent) -> Result<(), Halt> {
        let has_room = !trail.is_kept() || self.event(event).is_none_or(|event| trail.add(event));
        if has_room { Ok(()) } else { Err(Halt::Dry) }
    }

    /// Moves the matcher to the current value at `depth`, by whatever steps that was reached.
    #[inline]
    fn bring_along(&mut self, matcher: &mut Matcher, depth: usize) {
        let stack = &mut self.grammar.stack;
        let known = stack.matched_depth().min(depth).min(matcher.depth());
        matcher.truncate(known);
        for depth in known + 1..depth + 1 {
            match stack.segment(self.window.text(), depth, MAX_KEPT_KEY_LEN) {
                PathSegment::Index(index) => matcher.enter_index(index),
                PathSegment::Key(key) => matcher.enter_key(&key),
            }
            stack.mark_matched(depth);
        }
    }

    /// Finds the next value or the end of the input, or else takes one token on the way to it.
    #[inline]
    fn towards_value(
        &mut self,
        matcher: &mut Matcher,
        trail: &mut impl Trail,
    ) -> Result<Option<Next>, Halt> {
        shortcut!(self.framing.line_end());
        shortcut!(self.framing.document());
        let event = match shortcut!(self.up_to_value()) {
            Some(event) => event,
            None => match shortcut!(self.kind())
                .map_or_else(|| self.peek(), |kind| Ok(Next::Value(kind)))?
            {
                next @ (Next::Value(_) | Next::EndInput) => return Ok(Some(next)),
                _ => self.take(Keep::Whole)?,
            },
        };
        if event.kind == EventKind::Key {
            let depth = self.depth();
            self.bring_along(matcher, depth - 1);
            // The event has the whole key, where the stack may have only its start.
            matcher.enter_key(self.unescaped(event).as_str());
            self.grammar.stack.mark_matched(depth);
        }
        self.add_to(trail, event).map(|()| None)
    }
}

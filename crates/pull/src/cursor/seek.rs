//! Moves from one match of a selector to the next, skipping what cannot match.

use super::{Cursor, Halt};
use crate::event::{Event, Kind};
use crate::grammar::shortcuts::{self, Reached};
use crate::grammar::{EventKind, Keep, Next, RawEvent};
use crate::input::Supply;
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

/// A cursor, and the matcher that goes along with it.
#[derive(Debug)]
pub struct Seeking<'c, 'a, S> {
    cursor: &'c mut Cursor<'a, S>,
    matcher: &'c mut Matcher,
}

impl<'c, 'a, S: Supply<'a>> Seeking<'c, 'a, S> {
    #[inline(always)]
    pub fn new(cursor: &'c mut Cursor<'a, S>, matcher: &'c mut Matcher) -> Self {
        Self { cursor, matcher }
    }

    /// Stops before the next matching value. `None` at the end of the input.
    ///
    /// If the last match is untouched, this looks for matches inside it. If a step has begun it and
    /// needs more input, it is found again.
    #[inline]
    pub fn next_match(self) -> Result<Option<Kind>, Halt> {
        // For short lines of JSON Lines, moving the matcher would be a good part of the work.
        if self.matcher.wants_only_documents()
            && self.cursor.captured_kind().is_none()
            && let Some(kind) = self.cursor.shortcut(shortcuts::document)
        {
            self.matcher.report(self.cursor.window.text_offset());
            return Ok(Some(kind));
        }
        self.next_match_with(&mut NoTrail)
    }

    /// As [`Self::next_match`], and tells `trail` of the way there.
    #[inline(never)]
    pub(crate) fn next_match_with(mut self, trail: &mut impl Trail) -> Result<Option<Kind>, Halt> {
        if let Some(kind) = self.cursor.captured_kind().filter(|_| !self.cursor.has_failed()) {
            return Ok(Some(kind));
        }
        loop {
            if !trail.is_kept()
                && let Some(kind) = self.by_shortcut()?
            {
                self.matcher.report(self.cursor.window.text_offset());
                return Ok(Some(kind));
            }
            let kind = match self.towards_value(trail)? {
                Some(Next::Value(kind)) => kind,
                Some(_) => return Ok(None),
                None => continue,
            };
            let Self { cursor, matcher } = &mut self;
            cursor.grammar.bring_along(&cursor.window, matcher, cursor.grammar.depth());
            let begun_at = cursor.grammar.token_start();
            if cursor.depth() == 0 && begun_at.is_none() {
                trail.begin_document();
            }
            if matcher.verdict() == Verdict::Match
                && (matcher.report(begun_at.unwrap_or(cursor.window.text_offset()))
                    || begun_at.is_some())
            {
                trail.leave_out_match();
                return Ok(Some(kind));
            }
            if trail.is_kept() {
                let event = cursor.next_raw_event(Keep::Fragments)?;
                self.add_to(trail, event)?;
            } else if kind.container().is_some() && matcher.may_match_below() {
                cursor.next_raw_event(Keep::Nothing)?;
            } else {
                cursor.skipping().value()?;
            }
        }
    }

    /// Goes on from between two children of a container, as far as the shortcut can.
    #[inline(always)]
    fn by_shortcut(&mut self) -> Result<Option<Kind>, Halt> {
        let Self { cursor, matcher } = self;
        cursor.assert_invariants();
        Ok(match shortcuts::seek(&mut cursor.window, &mut cursor.grammar, matcher) {
            Some(Reached::Match) => cursor.shortcut(shortcuts::kind),
            Some(Reached::PartOfSkip { depth }) => {
                cursor.skipping().rest_of_value(depth).map(|_| None)?
            }
            None => None,
        })
    }

    #[inline(always)]
    fn add_to(&self, trail: &mut impl Trail, event: RawEvent) -> Result<(), Halt> {
        let has_room = !trail.is_kept() || self.cursor.event(event).is_none_or(|it| trail.add(it));
        if has_room { Ok(()) } else { Err(Halt::Dry) }
    }

    /// Finds the next value or the end of the input, or else takes one token on the way to it.
    #[inline]
    fn towards_value(&mut self, trail: &mut impl Trail) -> Result<Option<Next>, Halt> {
        let Self { cursor, matcher } = self;
        cursor.shortcut(shortcuts::document_end);
        cursor.shortcut(shortcuts::document);
        let event = match cursor.shortcut(shortcuts::up_to_value) {
            Some(event) => event,
            None => match cursor.shortcut(shortcuts::kind).map(Next::Value) {
                Some(next) => return Ok(Some(next)),
                None => match cursor.peek()? {
                    next @ (Next::Value(_) | Next::EndInput) => return Ok(Some(next)),
                    _ => cursor.take(Keep::Whole)?,
                },
            },
        };
        if event.kind == EventKind::Key {
            cursor.grammar.bring_along(&cursor.window, matcher, cursor.grammar.depth() - 1);
            // The event has the whole key, where the stack may have only its start.
            matcher.enter_key(cursor.unescaped(event).as_str());
            cursor.grammar.note_key_is_matched();
        }
        self.add_to(trail, event).map(|()| None)
    }
}

//! Decides which of a reply's values is the answer.

use alloc::vec::Vec;
use core::mem::take;

use super::errors::{self, Break};
use super::extent::{Closer, Extent, Holds};
use super::layout::Place;
use super::opening::{Opening, Verdict};
use super::sequel::{GoesOn, Last, Sequel};
use crate::error::Error;
use crate::event::Container;
use crate::position::Position;

/// A value or an aside that has begun.
#[derive(Clone, Copy, Debug)]
pub(super) struct Found {
    pub(super) role: Role,
    pub(super) place: Place,
    container: Container,
    start: Position,
    before: Last,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It is set apart, and passed on as it arrives.
    Answer,
    /// It is the first in prose, and the answer unless another turns up.
    Kept,
    /// It is in prose, and not the reply's first.
    Rival,
    /// It is an array where an object is wanted, or the other way round.
    OtherKind,
    Aside,
}

#[derive(Clone, Debug)]
pub(super) struct Choice {
    wanted: Container,
    answer: Option<Answer>,
    /// Where the first value in prose starts.
    in_prose: Option<Position>,
    /// Its text, unless there is an answer.
    kept: Vec<u8>,
    /// Why no value in prose may be the answer.
    veto: Option<Error>,
    /// What has come closest to an answer, in case there is none.
    near_miss: Option<Error>,
    /// Watches the answer, or until there is one, the kept value.
    sequel: Sequel,
}

#[derive(Clone, Copy, Debug)]
struct Answer {
    start: Position,
    /// It is outside a fence, and like `[3]`.
    may_be_citation: bool,
}

impl Choice {
    pub(super) fn new(wanted: Container) -> Self {
        Self {
            wanted,
            answer: None,
            in_prose: None,
            kept: Vec::new(),
            veto: None,
            near_miss: None,
            sequel: Sequel::default(),
        }
    }

    pub(super) fn wanted(&self) -> Container {
        self.wanted
    }

    pub(super) fn last_in_prose(&self) -> Last {
        self.sequel.last()
    }

    /// Rules out every value in prose. The first reason is the one that is reported.
    pub(super) fn veto(&mut self, reason: impl FnOnce() -> Error) {
        self.veto.get_or_insert_with(reason);
    }

    pub(super) fn pass_prose(&mut self, byte: u8, at: Position) -> Result<(), Error> {
        let Err(GoesOn) = self.sequel.push(byte) else { return Ok(()) };
        if let Some(answer) = self.answer {
            return Err(errors::goes_on(answer.start, at));
        }
        if let Some(start) = self.in_prose {
            self.veto(|| errors::goes_on(start, at));
        }
        Ok(())
    }

    /// Takes an opening that has had its verdict. Gives `None` for plain prose.
    pub(super) fn meet(
        &mut self,
        opening: &Opening,
        verdict: Verdict,
    ) -> Result<Option<Found>, Error> {
        let &Opening { container, start, place, before, .. } = opening;
        let role = match verdict {
            Verdict::Value => self.role_of(opening)?,
            Verdict::Aside => {
                self.note_miss(opening, verdict);
                Role::Aside
            }
            Verdict::Prose => {
                self.note_miss(opening, verdict);
                opening.text().iter().try_for_each(|&byte| self.pass_prose(byte, start))?;
                return Ok(None);
            }
        };
        self.sequel.pass_value(container);
        Ok(Some(Found { role, place, container, start, before }))
    }

    fn role_of(&mut self, opening: &Opening) -> Result<Role, Error> {
        let (wanted, start) = (self.wanted, opening.start);
        if opening.container != wanted {
            return Ok(Role::OtherKind);
        }
        Ok(match (opening.place.is_set_apart(), self.answer, self.in_prose) {
            (true, Some(first), _) => return Err(errors::two(wanted, first.start, start)),
            (true, None, _) => {
                self.answer = Some(Answer { start, may_be_citation: false });
                self.kept = Vec::new();
                Role::Answer
            }
            (false, None, None) => {
                self.in_prose = Some(start);
                Role::Kept
            }
            (false, ..) => Role::Rival,
        })
    }

    /// Notes a bracket that starts no JSON, if it may have been meant to.
    fn note_miss(&mut self, opening: &Opening, verdict: Verdict) {
        let &Opening { container, start, place, .. } = opening;
        if container != self.wanted {
            return;
        }
        let fault = || errors::fault_in(opening.text(), start);
        // A line may well start with `[12:30]`, but hardly with `{name: Ada}`.
        let is_like_object = verdict == Verdict::Aside && container == Container::Object;
        if place.may_start_document() && (place.fence.is_some() || is_like_object) {
            self.veto(fault);
        } else if verdict == Verdict::Aside {
            self.near_miss.get_or_insert_with(fault);
        }
    }

    pub(super) fn keep(&mut self, found: Found, bytes: &[u8], max_len: usize) -> Result<(), Error> {
        if bytes.len() > max_len - self.kept.len().min(max_len) {
            return Err(errors::too_long(found.start, max_len));
        }
        self.kept.extend_from_slice(bytes);
        Ok(())
    }

    pub(super) fn close(&mut self, found: Found, extent: &Extent, closer: Closer) {
        let wanted = self.wanted;
        match found.role {
            Role::Answer => {
                let may_be_citation = found.place.fence.is_none() && extent.is_like_citation();
                self.answer = Some(Answer { start: found.start, may_be_citation });
                self.sequel.watch();
            }
            Role::Kept if closer == Closer::Parenthesis => {
                self.in_prose = None;
                self.kept.clear();
            }
            Role::Kept if self.sequel.is_in_remark(found.before) => {}
            Role::Kept => self.sequel.watch(),
            Role::Rival if closer == Closer::Parenthesis => {}
            Role::Rival => self.count_rival(found.start),
            Role::Aside if found.container == wanted => {}
            Role::OtherKind | Role::Aside => {
                let wraps = extent.holds() > Holds::Nowhere;
                let other_kind = || errors::other_kind(wanted, found.start);
                // The model has answered `[{"a": 2}]`, so a `{"a": 1}` in its prose is not the answer.
                if found.place.must_be_json() || wraps && found.place.is_set_apart() {
                    self.veto(other_kind);
                } else if wraps || found.role == Role::OtherKind && found.place.is_set_apart() {
                    self.near_miss.get_or_insert_with(other_kind);
                }
            }
        }
    }

    fn count_rival(&mut self, start: Position) {
        let wanted = self.wanted;
        match self.in_prose {
            Some(first) => self.veto(|| errors::two(wanted, first, start)),
            None => self.in_prose = Some(start),
        }
    }

    /// Ends a value or an aside whose brackets are still open.
    pub(super) fn break_off(
        &mut self,
        found: Found,
        extent: &Extent,
        cause: Break,
    ) -> Result<(), Error> {
        let unclosed = || errors::unclosed(found.container, found.start, cause);
        match (found.role, extent.holds()) {
            (Role::Answer, _) => return Err(unclosed()),
            // It may have swallowed a second answer.
            (_, Holds::AtLineStart) if self.answer.is_some() => return Err(unclosed()),
            (Role::Kept, _) => {
                let text = take(&mut self.kept);
                self.veto(|| errors::fault_in(&text, found.start));
            }
            (Role::Rival, _) => self.count_rival(found.start),
            (_, Holds::InLine | Holds::AtLineStart) => self.veto(unclosed),
            (_, Holds::Nowhere) => {}
        }
        Ok(())
    }

    /// Takes a closing tag that shows all the text so far to have been thinking.
    pub(super) fn forget_all(&mut self, at: Position) -> Result<(), Error> {
        if let Some(answer) = self.answer {
            return Err(errors::was_draft(answer.start, at));
        }
        *self = Self::new(self.wanted);
        Ok(())
    }

    /// Gives what is left to pass on when the reply ends.
    pub(super) fn conclude(
        &mut self,
        end: Position,
        has_json_fence: bool,
    ) -> Result<Vec<u8>, Error> {
        let Self { wanted, in_prose, .. } = *self;
        if let Some(Answer { start, may_be_citation }) = self.answer {
            // As in "[3] shows that the ids are [10, 20]", or with a footnote after the ids.
            let is_citation = may_be_citation && self.sequel.text_follows_on_line();
            return match in_prose.filter(|_| is_citation) {
                Some(other) => Err(errors::two(wanted, start, other)),
                None => Ok(Vec::new()),
            };
        }
        if has_json_fence {
            self.veto(|| errors::none_in_fence(wanted, end));
        }
        match (self.veto.take(), in_prose) {
            (Some(veto), _) => Err(veto),
            (None, Some(_)) => Ok(take(&mut self.kept)),
            (None, None) => Err(self.near_miss.take().unwrap_or_else(|| errors::none(wanted, end))),
        }
    }
}

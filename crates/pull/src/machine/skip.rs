//! Passes values with every check, keeping nothing.

use jsonrill_lexer::__private::{number_end, string_end};

use super::quick::word_end;
use super::{Expect, Halt, Keep, Machine, Next};
use crate::event::Container;

/// A skip that has been asked for. Every step finishes it first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Skip {
    /// It ends after a value at this depth.
    pub(super) floor: usize,
    pub(super) goal: SkipGoal,
    /// How many more of the caller's skips and leaves wait behind it. They alternate, since two
    /// alike in a row are one step that is being repeated.
    queued: usize,
}

/// Who asked for a skip, so that a repeated step carries it on rather than starting another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SkipGoal {
    /// The next value or member, if there proves to be one.
    Upcoming,
    /// A value that has been seen to start.
    Value,
    /// The rest of the innermost container.
    Leave,
    /// What a reader left behind.
    Abandon,
}

/// The containers that a run of quick skipping has opened, one bit each under a marker bit.
/// They reach the real stack only if the run stops inside them.
#[derive(Clone, Copy)]
struct Nest(u64);

impl Nest {
    const EMPTY: Self = Self(1);
    const CAPACITY: usize = 63;

    #[inline(always)]
    fn depth(self) -> usize {
        Self::CAPACITY - self.0.leading_zeros() as usize
    }

    #[inline(always)]
    fn with(self, container: Container) -> Self {
        Self(self.0 << 1 | u64::from(container == Container::Object))
    }

    /// The container that is `steps` outside the innermost.
    #[inline(always)]
    fn container(self, steps: usize) -> Container {
        if self.0 >> steps & 1 == 1 { Container::Object } else { Container::Array }
    }
}

/// How far a run of quick skipping got.
struct Run {
    pos: usize,
    nest: Nest,
    /// `None` means that a value has just ended.
    expect: Option<Expect>,
}

impl Machine {
    #[inline]
    pub(crate) fn begin_skip(&mut self, floor: usize, goal: SkipGoal) {
        self.skip = Some(Skip { floor, goal, queued: 0 });
        self.stop = 0;
    }

    #[inline]
    pub(crate) fn skip_goal(&self) -> Option<SkipGoal> {
        self.skip.map(|skip| skip.goal)
    }

    /// Has the next step first pass whatever is left of a value that began at `depth`.
    #[cold]
    pub(crate) fn abandon(&mut self, depth: usize) {
        if self.stack.depth() > depth {
            let floor = self.skip.map_or(depth, |skip| skip.floor.min(depth));
            self.begin_skip(floor, SkipGoal::Abandon);
        }
    }

    /// Starts the caller's skip (`Upcoming`) or leave, or queues it behind those that are pending.
    pub(crate) fn request(&mut self, goal: SkipGoal) {
        match &mut self.skip {
            Some(pending) => {
                let is_last_a_leave =
                    (pending.goal == SkipGoal::Leave) == (pending.queued % 2 == 0);
                pending.queued += usize::from(is_last_a_leave != (goal == SkipGoal::Leave));
            }
            None if goal != SkipGoal::Leave => self.begin_skip(self.stack.depth(), goal),
            None => self.begin_skip(self.stack.depth().saturating_sub(1), goal),
        }
    }

    /// Carries on the pending skips. Answers whether there was anything for the last to pass.
    pub(crate) fn run_skip(&mut self, text: &str) -> Result<bool, Halt> {
        loop {
            let Some(Skip { goal, queued, .. }) = self.skip else { return Ok(false) };
            let has_passed = self.run_first_skip(text)?;
            if queued == 0 {
                return Ok(has_passed);
            }
            self.skip = None;
            self.request(if goal == SkipGoal::Leave {
                SkipGoal::Upcoming
            } else {
                SkipGoal::Leave
            });
            self.skip = self.skip.map(|next| Skip { queued: queued - 1, ..next });
        }
    }

    fn run_first_skip(&mut self, text: &str) -> Result<bool, Halt> {
        let Some(skip @ Skip { floor, goal, .. }) = self.skip else { return Ok(false) };
        let is_anything_there = match goal {
            SkipGoal::Upcoming => self.reach_value_or_end(text)?,
            SkipGoal::Leave => self.stack.depth() > floor,
            SkipGoal::Value | SkipGoal::Abandon => true,
        };
        if !is_anything_there {
            self.skip = None;
            return Ok(false);
        }
        if goal == SkipGoal::Upcoming {
            self.skip = Some(Skip { goal: SkipGoal::Value, ..skip });
        }
        while !self.skip_quickly(text, floor) {
            if !self.skip_token(text, floor)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Answers whether a value or member comes next. If not, its container has been closed.
    fn reach_value_or_end(&mut self, text: &str) -> Result<bool, Halt> {
        loop {
            let next = self.look(text)?;
            if let Next::Value(_) | Next::Key = next {
                return Ok(true);
            }
            self.take(text, next, Keep::Nothing)?;
            if next != Next::EndDocument {
                return Ok(false);
            }
        }
    }

    /// Passes one token of the pending skip. Answers `false` at the end of the input.
    #[inline]
    pub(crate) fn skip_token(&mut self, text: &str, floor: usize) -> Result<bool, Halt> {
        let next = self.look(text)?;
        // A skipped member's own key is part of the path.
        let is_own_key = next == Next::Key && self.stack.depth() == floor;
        self.take(text, next, if is_own_key { Keep::Whole } else { Keep::Nothing })?;
        Ok(next != Next::EndInput)
    }

    /// The depth of the value that [`Self::quick_skip`] has begun, or found due.
    #[inline]
    pub(crate) fn value_skip_floor(&self) -> Option<usize> {
        match self.skip {
            _ if self.has_failed() => None,
            Some(skip) => (skip.goal == SkipGoal::Value).then_some(skip.floor),
            None => (self.expect == Expect::Value).then_some(self.stack.depth()),
        }
    }

    /// Takes the pending skip as far as quick steps can, and answers whether that ended it.
    pub(crate) fn skip_quickly(&mut self, text: &str, floor: usize) -> bool {
        self.stop = match self.open {
            Some(_) => 0,
            None if self.keeps_skipped_text() => self.token_bound(text),
            None => self.bound(text),
        };
        while self.stack.depth() > floor || self.expect != self.stack.after_value() {
            let has_moved = match self.expect {
                Expect::Value => self.skip_on(&text.as_bytes()[..self.stop], floor),
                Expect::AfterElement | Expect::FirstElement => self.quick_element(text).is_some(),
                // This key will be remembered, so it is held to the limit of those that are kept.
                _ if self.stack.depth() == floor => false,
                _ => self.quick_key(text).is_some(),
            };
            if !has_moved {
                return false;
            }
        }
        self.pass_token(self.pos..self.pos);
        self.skip = None;
        true
    }

    /// Skips the value that is due, if it is whole and valid in the window. Otherwise it goes as
    /// far as it can, and leaves the rest pending.
    #[inline]
    pub(crate) fn quick_skip(&mut self, text: &str) -> bool {
        let Some(bytes) = text.as_bytes().get(..self.stop) else { return false };
        let floor = self.stack.depth();
        let has_moved = self.expect == Expect::Value && self.skip_in(bytes, Nest::EMPTY);
        if self.stack.depth() > floor {
            self.begin_skip(floor, SkipGoal::Value);
            return false;
        }
        has_moved
    }

    /// As [`Self::skip_in`], and on through the rest of the container if that is being skipped.
    #[inline]
    fn skip_on(&mut self, bytes: &[u8], floor: usize) -> bool {
        match self.stack.top().container() {
            Some(container) if self.stack.depth() > floor => {
                self.stack.pop();
                self.skip_in(bytes, Nest::EMPTY.with(container))
            }
            _ => self.skip_in(bytes, Nest::EMPTY),
        }
    }

    /// Goes as far as it can through the value that is due, and through the rest of `nest`.
    /// Answers whether it moved.
    fn skip_in(&mut self, bytes: &[u8], nest: Nest) -> bool {
        let mut run = Run { pos: self.pos, nest, expect: Some(Expect::Value) };
        let is_whole = self.run(bytes, &mut run).is_some();
        if !is_whole {
            for steps in (0..run.nest.depth()).rev() {
                self.stack.push(run.nest.container(steps));
            }
        }
        if run.pos == self.pos {
            return false;
        }
        self.pass_token(run.pos..run.pos);
        self.expect = run.expect.unwrap_or(self.stack.after_value());
        true
    }

    /// Keeps `run` up to date token by token, and answers `None` at the first obstacle.
    #[inline(always)]
    fn run(&self, bytes: &[u8], run: &mut Run) -> Option<()> {
        let room = self.settings.max_depth.saturating_sub(self.stack.depth()).min(Nest::CAPACITY);
        let full = 1 << room;
        let mut value = self.find(bytes, run.pos).filter(|found| found.at == run.pos)?;
        loop {
            let mut container = None;
            run.pos = match value.byte {
                b'"' => string_end(bytes, value.at + 1)?.quote + 1,
                b't' => word_end(bytes, value.at, b"true")?,
                b'f' => word_end(bytes, value.at, b"false")?,
                b'n' => word_end(bytes, value.at, b"null")?,
                b'[' | b'{' if run.nest.0 < full => {
                    container =
                        Some(if value.byte == b'[' { Container::Array } else { Container::Object });
                    value.at + 1
                }
                _ => number_end(bytes, value.at)?.end,
            };
            run.expect = None;
            let mut next = None;
            if let Some(container) = container {
                run.nest = run.nest.with(container);
                let is_array = container == Container::Array;
                run.expect = Some(if is_array { Expect::FirstElement } else { Expect::FirstKey });
                // In ASCII, each closing bracket is two after its opening one.
                next =
                    Some(self.find(bytes, run.pos)?).filter(|first| first.byte != value.byte + 2);
            }
            value = loop {
                if let Some(next) = next {
                    break next;
                }
                if run.nest.0 == Nest::EMPTY.0 {
                    return Some(());
                }
                let found = self.find(bytes, run.pos)?;
                match (run.nest.container(0), found.byte) {
                    (_, b',') => next = Some(self.find(bytes, found.at + 1)?),
                    (Container::Array, b']') | (Container::Object, b'}') => {
                        *run = Run { pos: found.at + 1, nest: Nest(run.nest.0 >> 1), expect: None };
                    }
                    _ => return None,
                }
            };
            if run.nest.container(0) == Container::Object {
                let start = (value.byte == b'"').then_some(value.at + 1)?;
                let key = string_end(bytes, start)?;
                run.pos = self.pass_colon(bytes, key.quote + 1)?;
                run.expect = Some(Expect::Value);
                value = self.find(bytes, run.pos)?;
            }
        }
    }
}

//! Passes values with every check, keeping nothing. A skip stays pending until it has ended.

use jsonrill_lexer::__private::{Expect, Nest, Skipped};

use super::{Grammar, Keep, Next, Result, shortcuts};
use crate::window::Window;

#[derive(Clone, Copy, Debug)]
pub(super) struct Skip {
    /// It ends after a value at this depth.
    pub(super) depth: usize,
    goal: SkipGoal,
    /// How many more steps wait behind it: two, after `skip`, `leave` and `skip` have all run dry.
    /// They alternate, since `skip` after `skip` only repeats the step.
    queued: usize,
}

/// What a skip is for, so that a repeated step carries it on rather than starting another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SkipGoal {
    /// The next value or member, or else the container's closing bracket.
    Upcoming,
    /// A value that has been seen to start.
    Value,
    /// The rest of the innermost container.
    Leave,
    /// What a reader left behind.
    Abandoned,
}

impl Grammar {
    #[inline]
    pub(crate) fn begin_skip(&mut self, window: &mut Window, depth: usize, goal: SkipGoal) {
        self.skip = Some(Skip { depth, goal, queued: 0 });
        window.hide();
    }

    #[inline]
    pub(crate) fn skip_goal(&self) -> Option<SkipGoal> {
        self.skip.map(|skip| skip.goal)
    }

    /// Has the next step first pass whatever is left of a value that began at `depth`.
    #[cold]
    pub(crate) fn abandon(&mut self, window: &mut Window, depth: usize) {
        if self.stack.depth() > depth || self.token.has_given_fragment() {
            let depth = self.skip.map_or(depth, |skip| skip.depth.min(depth));
            self.begin_skip(window, depth, SkipGoal::Abandoned);
        }
    }

    /// Starts the caller's skip (`Upcoming`) or leave, or queues it behind those that are pending.
    pub(crate) fn request_skip(&mut self, window: &mut Window, goal: SkipGoal) {
        let is_leave = goal == SkipGoal::Leave;
        if let Some(pending) = &mut self.skip {
            let is_last_a_leave = (pending.goal == SkipGoal::Leave) == (pending.queued % 2 == 0);
            pending.queued += usize::from(is_last_a_leave != is_leave);
        } else {
            self.begin_skip(window, self.stack.depth().saturating_sub(is_leave.into()), goal);
        }
    }

    /// Moves to where the lexer's skipping loop has got.
    #[inline(always)]
    pub(crate) fn follow_skip(&mut self, window: &mut Window, skipped: Skipped) {
        window.pass_token(skipped.pos..skipped.pos);
        self.stack.end_value();
        if skipped.expect != Expect::End {
            self.stack.push_all(skipped);
        }
    }

    /// Carries on the pending skips. Answers whether there was anything for the last to pass.
    pub(crate) fn run_skips(&mut self, window: &mut Window) -> Result<bool> {
        while let Some(skip) = self.skip {
            let has_passed = self.run_skip(window, skip)?;
            let Some(queued) = skip.queued.checked_sub(1) else { return Ok(has_passed) };
            self.skip = None;
            let was_leave = skip.goal == SkipGoal::Leave;
            self.request_skip(window, if was_leave { SkipGoal::Upcoming } else { SkipGoal::Leave });
            self.skip = self.skip.map(|next| Skip { queued, ..next });
        }
        Ok(false)
    }

    #[inline]
    fn run_skip(&mut self, window: &mut Window, skip: Skip) -> Result<bool> {
        let is_anything_there = match skip.goal {
            SkipGoal::Upcoming => self.reach_value_or_close(window)?,
            SkipGoal::Leave => self.stack.depth() > skip.depth,
            SkipGoal::Value | SkipGoal::Abandoned => true,
        };
        if !is_anything_there {
            self.skip = None;
            return Ok(false);
        }
        if skip.goal == SkipGoal::Upcoming {
            self.skip = Some(Skip { goal: SkipGoal::Value, ..skip });
        }
        while !self.stack.has_ended_value_at(skip.depth) {
            if !self.skip_by_shortcut(window, skip.depth) && !self.skip_token(window, skip.depth)? {
                return Ok(false);
            }
        }
        window.pass_token(window.pos()..window.pos());
        self.skip = None;
        Ok(true)
    }

    /// Answers whether a value or member comes next. If not, its container has been closed.
    fn reach_value_or_close(&mut self, window: &mut Window) -> Result<bool> {
        loop {
            match self.look(window)? {
                Next::Value(_) | Next::Key => return Ok(true),
                next @ Next::EndDocument => self.take(window, next, Keep::Nothing)?,
                next => return self.take(window, next, Keep::Nothing).map(|_| false),
            };
        }
    }

    /// Passes one token of a value that began at `depth`. Answers `false` at the input's end.
    #[inline]
    fn skip_token(&mut self, window: &mut Window, depth: usize) -> Result<bool> {
        let next = self.look(window)?;
        // A skipped member's own key is part of the path.
        let is_own_key = next == Next::Key && self.stack.depth() == depth;
        self.take(window, next, if is_own_key { Keep::Whole } else { Keep::Nothing })?;
        Ok(next != Next::EndInput)
    }

    /// Passes what it can of a value that began at `depth`, up to the end of the innermost container
    /// in it. Answers whether it got there.
    fn skip_by_shortcut(&mut self, window: &mut Window, depth: usize) -> bool {
        let inner = self.stack.container().filter(|_| self.stack.depth() > depth);
        // The skipped member's own key is part of the path, so the grammar must take it.
        if self.is_busy() || inner.is_none() && self.stack.expect != Expect::Value {
            return false;
        }
        window.show_for_skipping();
        let nest = inner.map_or(Nest::EMPTY, |container| Nest::EMPTY.with(container.bracket()));
        let from = Skipped { pos: window.pos(), nest, expect: self.stack.expect };
        inner.inspect(|_| self.stack.pop());
        let skipped = shortcuts::skip_from(window.visible_view(), from, self);
        if (skipped.pos, skipped.expect) == (from.pos, from.expect) {
            self.stack.push_all(from);
        } else {
            self.follow_skip(window, skipped);
        }
        skipped.expect == Expect::End
    }
}

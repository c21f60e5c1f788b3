//! Runs the machine's resumable steps, refilling the window whenever they run dry.

use super::Cursor;
use crate::input::{Piece, Supply};
use crate::machine::{Halt, Keep, Machine, Next, SkipGoal, Token};

impl<'a, S: Supply<'a>> Cursor<'a, S> {
    /// Runs a step of the machine, refilling the window for as long as the source allows.
    #[inline(always)]
    pub(super) fn drive<T>(
        &mut self,
        step: impl Fn(&mut Machine, &str) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let result = loop {
            match step(&mut self.machine, &self.text) {
                Err(Halt::Dry) if !self.machine.is_pinned() => match self.refill() {
                    Ok(()) => {}
                    Err(halt) => break Err(halt),
                },
                result => break result,
            }
        };
        self.machine.release(&self.text);
        result
    }

    #[inline(never)]
    fn refill(&mut self) -> Result<(), Halt> {
        if self.can_extend() && self.extend() {
            return Ok(());
        }
        self.drop_window();
        match self.source.next_piece(&mut self.spare) {
            Ok(Piece::Text(window)) => {
                self.machine.load(window.width);
                self.text = window.text;
                // Knowing this early saves retiring the last window.
                if self.source.is_used_up() {
                    self.machine.meet_end();
                }
            }
            Ok(Piece::Bad(bad)) => self.machine.meet_bad_bytes(bad),
            Ok(Piece::Warning(hidden)) => self.machine.heed(hidden),
            Ok(Piece::End) => self.machine.meet_end(),
            Ok(Piece::Dry) => return Err(Halt::Dry),
            Err(error) => return Err(self.hold_at_end(error)),
        }
        Ok(())
    }

    /// Says what comes next, without taking it.
    #[inline(never)]
    pub fn peek(&mut self) -> Result<Next, Halt> {
        self.drive(Machine::peek)
    }

    /// Takes whatever comes next.
    #[inline(never)]
    pub fn take(&mut self, keep: Keep) -> Result<Token, Halt> {
        self.drive(|machine, text| {
            let next = machine.peek(text)?;
            if machine.is_capturing() {
                return Err(machine.refuse_other_step(text));
            }
            machine.take(text, next, keep)
        })
    }

    /// Takes whatever comes next, if that starts a value.
    #[inline(never)]
    pub fn take_value(&mut self) -> Result<Option<Token>, Halt> {
        self.take_if(|next| matches!(next, Next::Value(_)))
    }

    /// Takes whatever comes next, unless that starts a value.
    #[inline(never)]
    pub fn take_unless_value(&mut self) -> Result<Option<Token>, Halt> {
        self.take_if(|next| !matches!(next, Next::Value(_)))
    }

    #[inline(always)]
    fn take_if(&mut self, is_wanted: impl Fn(Next) -> bool) -> Result<Option<Token>, Halt> {
        self.drive(|machine, text| match machine.peek(text)? {
            next if is_wanted(next) => machine.take(text, next, Keep::Whole).map(Some),
            _ => Ok(None),
        })
    }

    /// As [`Self::take`], trying the quick steps first.
    #[inline(always)]
    pub fn next_token(&mut self, keep: Keep) -> Result<Token, Halt> {
        match self.machine.quick_token(&self.text) {
            Some(token) => Ok(token),
            None => self.take(keep),
        }
    }

    /// Skips the next value, or member. If there is none, closes the container and answers `false`.
    ///
    /// After [`Halt::Dry`], any step finishes the skip first.
    #[inline]
    pub fn skip(&mut self) -> Result<bool, Halt> {
        if self.machine.quick_skip(&self.text) { Ok(true) } else { self.skip_slowly() }
    }

    #[inline(never)]
    fn skip_slowly(&mut self) -> Result<bool, Halt> {
        if self.is_capturing() {
            self.machine.cancel_capture();
            return self.catch_up().map(|()| true);
        }
        if let Some(floor) = self.machine.value_skip_floor().filter(|_| S::EXTENDS) {
            return self.skip_across_cuts(floor);
        }
        self.request(SkipGoal::Upcoming)
    }

    /// Skips the rest of the innermost container. Answers `false` if there is none.
    pub fn leave(&mut self) -> Result<bool, Halt> {
        self.machine.cancel_capture();
        self.request(SkipGoal::Leave)
    }

    fn request(&mut self, goal: SkipGoal) -> Result<bool, Halt> {
        if self.has_failed() || self.machine.skip_goal() == Some(SkipGoal::Abandon) {
            self.catch_up()?;
        }
        self.machine.request(goal);
        self.drive(
            |machine, text| {
                if machine.has_failed() { Err(Halt::Failed) } else { machine.run_skip(text) }
            },
        )
    }

    /// Finishes any pending skip.
    #[inline]
    pub fn catch_up(&mut self) -> Result<(), Halt> {
        if self.machine.has_failed() || self.machine.skip_goal().is_some() {
            self.catch_up_slowly()
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn catch_up_slowly(&mut self) -> Result<(), Halt> {
        self.drive(Machine::catch_up)
    }

    /// Checks what follows a document's value, up to the end of its record or of the only
    /// document's input. Does nothing unless the value is whole.
    #[inline]
    pub fn end_record(&mut self) -> Result<(), Halt> {
        if self.machine.quick_line_end(&self.text) { Ok(()) } else { self.end_record_slowly() }
    }

    #[inline(never)]
    fn end_record_slowly(&mut self) -> Result<(), Halt> {
        self.drive(Machine::end_record)
    }
}

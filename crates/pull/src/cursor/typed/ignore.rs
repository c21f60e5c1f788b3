//! The typed step for a value that the caller does not want.

use jsonrill_lexer::__private::{Expect, Need, Nest, Skipped};

use super::Typed;
use crate::error::Error;
use crate::grammar::shortcuts;

impl Typed<'_, '_, '_> {
    /// Checks and passes a value of any kind.
    #[inline]
    pub fn ignore(&mut self) -> Result<(), Error> {
        match shortcuts::skip_value(self.view(), self.pos(), &self.cursor.grammar) {
            Some(Skipped { pos, expect: Expect::End, .. }) => {
                self.follow_skip(Skipped { expect: Expect::End, ..Skipped::nothing(pos) });
                Ok(())
            }
            Some(Skipped { pos, nest, expect }) => self.ignore_from(pos, nest, expect),
            None => self.ignore_slowly(),
        }
    }

    #[inline(always)]
    fn follow_skip(&mut self, mut skipped: Skipped) {
        self.move_to(skipped.pos);
        skipped.pos += self.excerpt.start;
        self.cursor.grammar.follow_skip(&mut self.cursor.window, skipped);
    }

    #[cold]
    fn ignore_slowly(&mut self) -> Result<(), Error> {
        self.kind()?;
        self.ignore_from(self.pos(), Nest::EMPTY, Expect::Value)
    }

    /// Skips on for as long as waiting helps, and leaves the rest to the cursor. It takes the parts of
    /// a [`Skipped`], since a whole one would be built on the hot path too.
    #[cold]
    fn ignore_from(&mut self, pos: usize, nest: Nest, expect: Expect) -> Result<(), Error> {
        let (depth, mut reached) = (self.depth(), Skipped { pos, nest, expect });
        while reached.expect != Expect::End {
            let from = reached.pos;
            let may_be_cut = self.wait_while_cut(from, reached.expect, Need::Value);
            reached = shortcuts::skip_from(self.view(), reached, &self.cursor.grammar);
            if reached.pos == from && !may_be_cut {
                break;
            }
        }
        // A wait that met a limit has settled, before the value.
        if !self.bytes().is_empty() && reached.pos > self.pos() {
            self.follow_skip(reached);
            if reached.expect == Expect::End {
                return Ok(());
            }
        }
        self.try_by_cursor(|cursor| cursor.skipping().rest_of_value(depth).map(drop))
    }
}

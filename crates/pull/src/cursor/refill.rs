//! What a step does when its shortcut has failed: runs the grammar, and gets more text for it.

use jsonrill_lexer::__private::Need;

use super::{Cursor, Halt};
use crate::error::{Obstacle, Problem};
use crate::grammar::{Grammar, Stack};
use crate::input::{Piece, Supply};
use crate::position::Width;
use crate::text::trim;
use crate::window::{Edge, ItemText, Window};

/// Dropping text costs as much as parsing hundreds of bytes, so it waits until there is this much.
const WORTH_DROPPING_LEN: usize = 16 << 10;

/// A window of this length is replaced rather than grown.
const MAX_GROWN_LEN: usize = 2 * WORTH_DROPPING_LEN;

impl<'a, S: Supply<'a>> Cursor<'a, S> {
    /// Runs the grammar, refilling the window for as long as the source allows.
    #[inline(always)]
    pub(super) fn drive<T>(
        &mut self,
        run: impl Fn(&mut Grammar, &mut Window<'a>) -> Result<T, Obstacle>,
    ) -> Result<T, Halt> {
        let result = loop {
            match run(&mut self.grammar, &mut self.window) {
                Ok(done) => break Ok(done),
                Err(Obstacle::Dry) if self.refill() => {}
                Err(obstacle) => break Err(self.halt_for(obstacle)),
            }
        };
        self.grammar.allow_shortcuts(&mut self.window);
        self.assert_invariants();
        result
    }

    fn halt_for(&mut self, obstacle: Obstacle) -> Halt {
        match obstacle {
            Obstacle::Problem(problem) => self.fail(problem),
            _ if self.has_failed() => Halt::Failed,
            _ => Halt::Dry,
        }
    }

    /// Answers whether the grammar has something new to look at.
    #[inline(never)]
    fn refill(&mut self) -> bool {
        if self.window.item_text() == ItemText::InPlace {
            return false;
        }
        if self.can_grow() && self.grow() {
            return true;
        }
        self.drop_read_text();
        match self.source.next_piece(self.window.clear()) {
            Ok(Piece::Text(text, width)) => {
                self.window.load(text, width);
                // Knowing this early saves dropping the last window.
                if self.source.is_used_up() {
                    self.window.set_edge(Edge::End);
                }
            }
            Ok(Piece::Bad(bad)) => self.window.set_edge(Edge::Bad(bad)),
            Ok(Piece::Change { from, hidden }) => self.change_decoding(from, hidden),
            Ok(Piece::End) => self.window.set_edge(Edge::End),
            Ok(Piece::Dry) => return false,
            Err(error) => self.hold_at_end(error),
        }
        !self.has_failed()
    }

    /// Tries a shortcut once more, if it lacked only text that the window can grow by. That costs
    /// far less than taking a token in two parts. It is tried once, since each try scans the token
    /// from its start.
    #[inline(always)]
    pub(super) fn retry<T>(
        &mut self,
        need: Need,
        shortcut: impl FnOnce(&mut Window<'a>, &mut Stack) -> Option<T>,
    ) -> Option<T> {
        if self.can_grow() && self.grow_if_cut(need) {
            self.assert_invariants();
            return shortcut(&mut self.window, &mut self.grammar.stack);
        }
        None
    }

    #[inline(never)]
    fn grow_if_cut(&mut self, need: Need) -> bool {
        let Self { window, grammar, .. } = self;
        let (view, dialect) = (window.view(window.text().as_bytes()), grammar.settings.dialect);
        if !grammar.may_wait(window)
            || !view.is_cut(window.pos(), grammar.stack.expect, need, dialect)
        {
            return false;
        }
        if self.window.text().len() >= WORTH_DROPPING_LEN {
            self.drop_read_text();
        }
        self.grow()
    }

    #[inline(always)]
    pub(super) fn can_grow(&self) -> bool {
        S::EXTENDS
            && self.settings().shortcuts.are_on()
            && self.window.text().len() < MAX_GROWN_LEN
            && self.window.width() == Width::Utf8
    }

    /// Waits for the window to grow, and answers whether it did.
    #[inline(always)]
    pub(super) fn grow(&mut self) -> bool {
        let has_grown = self.window.grow(|text| self.source.extend(text));
        self.grammar.allow_shortcuts(&mut self.window);
        has_grown
    }
}

impl<S> Cursor<'_, S> {
    /// Drops the text that has been read, once all that is still needed of it has been copied.
    #[inline]
    pub(super) fn drop_read_text(&mut self) {
        if self.window.pos() > 0 {
            self.drop_some_read_text();
        }
    }

    fn drop_some_read_text(&mut self) {
        self.grammar.outlive(&self.window);
        let has_room = self.capture.outlive(&self.window);
        self.window.drop_read_text();
        trim(&mut self.scratch);
        if !has_room {
            self.fail(Problem::OutOfMemory);
        }
    }
}

//! How a step gets on: by a shortcut, or else by the grammar, with more text for it as needed.

use jsonrill_lexer::__private::Need;

use super::{Cursor, Halt, Held};
use crate::error::Problem;
use crate::grammar::{Grammar, shortcuts};
use crate::input::{Piece, Supply};
use crate::position::Width;
use crate::text::trim;
use crate::window::{Edge, ItemText, Window};

/// Dropping text costs as much as parsing hundreds of bytes, so it waits until there is this much.
const WORTH_DROPPING_LEN: usize = 16 << 10;

/// A window of this length is replaced rather than grown.
const MAX_GROWN_LEN: usize = 2 * WORTH_DROPPING_LEN;

impl<'a, S: Supply<'a> + ?Sized> Cursor<'a, S> {
    /// Runs the grammar, refilling the window for as long as the source allows.
    #[inline(always)]
    pub(super) fn drive<T>(
        &mut self,
        run: impl Fn(&mut Grammar, &mut Window<'a>) -> Result<T, Halt<Problem>>,
    ) -> Result<T, Halt> {
        let result = loop {
            if self.has_failed() {
                break Err(Halt::Failed(Held));
            }
            match run(&mut self.grammar, &mut self.window) {
                Ok(done) => break Ok(done),
                Err(Halt::Dry) if self.refill() || self.has_failed() => {}
                Err(Halt::Dry) => break Err(Halt::Dry),
                Err(Halt::Failed(problem)) => break Err(self.fail(problem)),
            }
        };
        self.grammar.allow_shortcuts(&mut self.window);
        self.assert_invariants();
        result
    }

    /// Fails if an error is held, and finishes any pending skip.
    #[inline]
    pub(crate) fn catch_up(&mut self) -> Result<(), Halt> {
        if self.grammar.is_behind() { self.run_skips().map(drop) } else { Ok(()) }
    }

    #[inline(never)]
    pub(super) fn run_skips(&mut self) -> Result<bool, Halt> {
        self.drive(|grammar, window| grammar.run_skips(window))
    }

    /// Answers whether the source had anything new.
    #[inline(never)]
    fn refill(&mut self) -> bool {
        if self.window.item_text() == ItemText::InPlace {
            return false;
        }
        if self.can_grow() && self.grow() {
            return true;
        }
        self.drop_read_text();
        self.load()
    }

    /// Fills an empty window, and answers whether the source had anything.
    #[inline(always)]
    fn load(&mut self) -> bool {
        match self.source.next_piece(self.window.clear()) {
            Ok(Piece::Text(text, width)) => {
                self.window.load(text, width);
                // Knowing this early saves dropping the last window.
                if self.source.is_used_up() {
                    self.window.set_edge(Edge::End);
                }
            }
            Ok(Piece::Bad(bad)) => self.window.set_edge(Edge::Bad(bad)),
            Ok(Piece::Change { from, hidden }) => {
                self.grammar.change_decoding(self.capture.start(), from, hidden);
            }
            Ok(Piece::End) => self.window.set_edge(Edge::End),
            Ok(Piece::Dry) => return false,
            Err(error) => self.hold_at_end(error),
        }
        true
    }

    /// Tries a shortcut. If all that it lacks is text that the window can grow by, it waits for that
    /// and tries again, which costs far less than taking a token in two parts. It does so only once,
    /// since each try scans the token from its start.
    #[inline(always)]
    pub(super) fn shortcut_or_wait<T>(
        &mut self,
        need: Need,
        shortcut: impl Fn(&mut Window<'a>, &mut Grammar) -> Option<T>,
    ) -> Option<T> {
        self.grow_if_cut(need);
        self.shortcut(shortcut)
    }

    /// Goes to the start of the input's first document, if that is plainly a container. It spares a
    /// small message the grammar.
    #[inline(always)]
    pub fn start(&mut self) {
        if self.settings().documents.is_single() && self.load() {
            self.grammar.allow_shortcuts(&mut self.window);
            self.shortcut(shortcuts::document);
        }
    }

    #[inline(never)]
    pub(super) fn grow_if_cut(&mut self, need: Need) {
        if self.may_wait() && self.grammar.is_cut(&self.window, need) {
            if self.window.text().len() >= WORTH_DROPPING_LEN {
                self.drop_read_text();
            }
            self.grow();
        }
    }

    /// Whether the window can grow, and its end is all that is in the way of the shortcuts.
    #[inline(always)]
    pub(super) fn may_wait(&self) -> bool {
        self.grammar.may_wait(&self.window) && self.can_grow()
    }

    #[inline(always)]
    fn can_grow(&self) -> bool {
        self.settings().shortcuts.are_on()
            && self.window.text().len() < MAX_GROWN_LEN
            && self.window.width() == Width::Utf8
            && self.source.can_extend()
    }

    /// Waits for the window to grow, and answers whether it did.
    #[inline(always)]
    pub(super) fn grow(&mut self) -> bool {
        let has_grown = self.window.grow(|text| self.source.extend(text));
        self.grammar.allow_shortcuts(&mut self.window);
        has_grown
    }
}

impl<S: ?Sized> Cursor<'_, S> {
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

//! How a step gets on: by a shortcut, or else by the grammar, with more text for it as needed.

use super::{Cursor, Halt, Held};
use crate::error::Problem;
use crate::grammar::{Grammar, shortcuts};
use crate::input::{Piece, Supply};
use crate::position::Width;
use crate::text::trim;
use crate::window::{Edge, ItemText, Window};

/// Dropping text costs as much as parsing hundreds of bytes, so a window grows up to this length. A
/// microcontroller has more time than memory.
const MAX_GROWN_LEN: usize = if cfg!(target_os = "none") { 256 } else { 16 << 10 };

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
        let can_grow = self.can_grow(self.window.text().len());
        if can_grow && self.window.grow(|text| self.source.extend(text)) {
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

    /// Goes to the start of the input's first document, if that is plainly a container. It spares a
    /// small message the grammar.
    #[inline(always)]
    pub fn start(&mut self) {
        if self.settings().documents.is_single() && self.load() {
            self.grammar.allow_shortcuts(&mut self.window);
            self.shortcut(shortcuts::document);
        }
    }

    /// Whether the source may add to the window's text, which has this length.
    #[inline(always)]
    pub(super) fn can_grow(&self, len: usize) -> bool {
        self.settings().shortcuts.are_on()
            && len < MAX_GROWN_LEN
            && self.window.width() == Width::Utf8
            && self.window.edge() == Edge::Open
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

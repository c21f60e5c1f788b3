//! Holding errors, handing them out, and tying them to a place.

use super::{Cursor, Halt, Held};
use crate::error::{Error, ErrorKind, Problem, fatal, new_error};
use crate::event::Step;
use crate::position::Position;
use crate::window::ItemText;

impl<S: ?Sized> Cursor<'_, S> {
    #[inline(always)]
    pub fn has_failed(&self) -> bool {
        self.grammar.held_error().is_some()
    }

    #[cold]
    pub(super) fn fail(&mut self, problem: Problem) -> Halt {
        let mut error = self.grammar.diagnose(&mut self.window, problem);
        if !matches!(problem, Problem::OtherStep | Problem::OutOfMemory) {
            error.0.path += &self.capture.path_to_error(&mut self.window, &self.grammar);
        }
        self.grammar.hold(&mut self.window, error);
        Halt::Failed(Held)
    }

    /// Treats a caller's error as one of the input's own.
    pub fn hold(&mut self, mut error: Error) {
        self.locate(&mut error);
        self.grammar.hold(&mut self.window, error);
    }

    /// Holds an error that concerns no token, such as a failure to read.
    pub(super) fn hold_at_end(&mut self, mut error: Error) {
        self.window.count_to_token();
        self.place(&mut error, self.window.position());
        self.hold(error);
    }

    /// The error behind [`Halt::Failed`]. If it is not fatal, the cursor then goes on.
    #[cold]
    pub fn take_error(&mut self) -> Error {
        let error = self.grammar.recover(&mut self.window).unwrap_or_else(|| self.held_error());
        if self.grammar.is_in_bad_record() {
            self.capture.clear();
        }
        error
    }

    fn held_error(&self) -> Error {
        let nothing_held = || new_error(ErrorKind::Usage, "the parser needs more input".into());
        self.grammar.held_error().cloned().unwrap_or_else(nothing_held)
    }

    /// Turns a halt into what a caller who can repeat the step sees.
    #[inline]
    pub fn halted<T>(&mut self, halt: Halt) -> Result<Step<T>, Error> {
        match halt {
            Halt::Dry => Ok(Step::NeedMore),
            Halt::Failed(Held) => Err(self.take_error()),
        }
    }

    /// Turns a halt into an error that stays held, for a caller who cannot repeat the step.
    #[cold]
    #[inline(never)]
    pub fn stuck(&mut self, halt: Halt) -> Error {
        if halt == Halt::Dry {
            debug_assert_eq!(self.window.item_text(), ItemText::InPlace, "other callers wait");
            // Nobody sees this once the attempt has been undone, so any position will do.
            let mut error =
                new_error(ErrorKind::Usage, "the rest of the item has not arrived".into());
            error.0.position = Position::START;
            self.hold(error);
        }
        self.escalate(self.held_error())
    }

    /// Makes a reader's `WouldBlock` fatal, for a caller who cannot repeat the step.
    pub fn escalate(&mut self, mut error: Error) -> Error {
        if error.kind() == ErrorKind::Io {
            error = fatal(error);
            self.grammar.hold_instead(&mut self.window, error.clone());
        }
        error
    }

    /// Ties an error to the last token, unless it has a place already.
    #[cold]
    pub fn locate(&mut self, error: &mut Error) {
        if error.line() == 0 {
            let position = self.window.count_to_token();
            self.place(error, position);
        }
    }

    /// Ties an error to the key or value that comes next.
    #[cold]
    pub fn locate_next(&mut self, error: &mut Error) {
        let last_token = self.window.count_to_token();
        let is_begun = self.grammar.token_start().is_some();
        self.place(error, if is_begun { last_token } else { self.window.position() });
    }

    fn place(&self, error: &mut Error, position: Position) {
        (error.0.position, error.0.path) = (position, self.grammar.error_path(&self.window));
    }
}

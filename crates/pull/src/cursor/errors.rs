//! Holding errors, handing them out, and tying them to a place.

use super::Cursor;
use crate::error::{Error, ErrorKind, fatal, new_error};
use crate::machine::Halt;
use crate::position::Position;

impl<S> Cursor<'_, S> {
    #[inline(always)]
    pub fn has_failed(&self) -> bool {
        self.machine.has_failed()
    }

    /// The error behind [`Halt::Failed`]. If it is not fatal, the cursor then goes on.
    pub fn take_error(&mut self) -> Error {
        self.machine.take_error()
    }

    /// A copy of the error behind [`Halt::Failed`], which stays held.
    pub fn held_error(&self) -> Error {
        self.machine.held_error()
    }

    /// Ties an error to the last token, unless it has a place already.
    pub fn locate(&mut self, error: Error) -> Error {
        self.machine.locate(&self.text, error)
    }

    pub fn locate_in_place(&mut self, error: &mut Error) {
        self.machine.locate_in_place(&self.text, error);
    }

    /// Treats a caller's error as one of the input's own.
    pub fn hold(&mut self, error: Error) -> Halt {
        let error = self.locate(error);
        self.machine.hold(error)
    }

    /// Fails an attempt in place that has run dry. Nobody sees the error once the attempt has been
    /// undone, so its true place is not worked out.
    pub fn spoil_attempt(&mut self) {
        let mut error = new_error(ErrorKind::Usage, "the rest of the item has not arrived".into());
        error.0.position = Position::START;
        self.machine.hold(error);
    }

    /// Makes a reader's `WouldBlock` fatal, for a caller that could not carry on after it.
    pub fn escalate(&mut self, error: Error) -> Error {
        if error.kind() != ErrorKind::Io {
            return error;
        }
        self.machine.replace_failure(fatal(error))
    }

    /// Holds an error that concerns no token, such as a failure to read.
    pub(crate) fn hold_at_end(&mut self, error: Error) -> Halt {
        let error = self.machine.locate_at_end(&self.text, error);
        self.machine.hold(error)
    }
}

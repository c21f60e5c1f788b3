//! Puts a problem into words, holds the error, and goes on after it.

use super::{Grammar, Stage};
use crate::error::{Error, ErrorKind, Problem, Situation, Wanted};
use crate::window::{ItemLimit, Window};

impl Grammar {
    #[inline(always)]
    pub(crate) fn held_error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    #[cold]
    pub(crate) fn diagnose(&self, window: &mut Window, problem: Problem) -> Error {
        let situation = Situation {
            settings: self.settings,
            wanted: match self.framing.stage {
                _ if self.is_in_value() => Wanted::Token(self.stack.expect),
                Stage::BeforeSeparator => Wanted::RecordSeparator,
                Stage::AfterDocument => Wanted::End,
                _ => Wanted::Document,
            },
            token: self.token.lexeme(),
            container: self.stack.container(),
            found: window.text()[window.pos()..].chars().next().unwrap_or_default(),
            token_position: window.count_to_token(),
            position: window.position(),
            width: window.width(),
            is_split: self.framing.split_end.is_some(),
        };
        let mut error = situation.diagnose(problem);
        error.0.path = self.error_path(window);
        error
    }

    /// Holds an error, unless one is held already. In a mode with records, it spoils only the
    /// record, unless it is about I/O or about the call.
    #[cold]
    pub(crate) fn hold(&mut self, window: &mut Window, mut error: Error) {
        if !matches!(error.kind(), ErrorKind::Io | ErrorKind::Usage) {
            let is_of_whole_input = error.is_eof() && self.framing.lacks_document();
            error.0.is_fatal = is_of_whole_input || !self.settings.documents.has_records();
            self.framing.hidden_records.inspect(|hidden| hidden.take_blame(&mut error));
        }
        self.error.get_or_insert(error);
        window.hide();
    }

    /// Holds this error in place of any other.
    pub(crate) fn hold_instead(&mut self, window: &mut Window, error: Error) {
        self.error = None;
        self.hold(window, error);
    }

    /// Gives up the held error if it is not fatal, and gets ready to go on after it.
    #[cold]
    pub(crate) fn recover(&mut self, window: &mut Window) -> Option<Error> {
        let error = self.error.take_if(|error| !error.is_fatal())?;
        match error.kind() {
            ErrorKind::Io | ErrorKind::Usage => {}
            ErrorKind::Eof => self.framing.is_exhausted = true,
            _ => {
                self.drop_work(0);
                window.end_item(ItemLimit::NONE);
                self.framing.end_document(window);
                self.framing.stage = Stage::InBadRecord;
            }
        }
        Some(error)
    }
}

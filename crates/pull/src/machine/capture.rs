//! Keeps the text of one value, and lets one be tried in place first.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Expect, Halt, Keep, Machine, Next, SkipGoal, trim};
use crate::error::Error;
use crate::event::{Container, Kind};
use crate::options::Documents;
use crate::path::Path;
use crate::position::{Position, Tracker, Width};

#[derive(Clone, Debug, Default)]
pub(super) struct Capture {
    pub(super) value: Option<CapturedValue>,
    /// The part of its text that lay in earlier windows.
    text: String,
    /// Each U+FFFD in `text` that stands for fewer bytes of input than its own three.
    replacements: Vec<Replacement>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct CapturedValue {
    pub(super) start: Position,
    pub(super) text_start: u64,
    pub(super) depth: usize,
    kind: Kind,
    width: Width,
    outer_item_limit: u64,
    /// The part of it in the window that has not been copied. `to` is known once it is whole.
    from: usize,
    to: Option<usize>,
    end_offset: u64,
}

#[derive(Clone, Copy, Debug)]
struct Replacement {
    index: usize,
    shortfall: u8,
}

impl Capture {
    pub(super) fn clear(&mut self) {
        self.value = None;
        trim(&mut self.text);
        self.replacements = Vec::new();
    }
}

/// What it takes to undo an attempt.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Bookmark {
    pos: usize,
    expect: Expect,
    depth: usize,
    tracker: Tracker,
    document_limit: u64,
}

/// A captured value, ready to be read again.
pub(crate) struct Replay<'t> {
    pub(crate) machine: Machine,
    pub(crate) text: &'t str,
    pub(crate) span: Range<u64>,
}

impl Machine {
    /// Skipped tokens are held to `max_token_len` if their text is, or may have to be, kept.
    #[inline]
    pub(super) fn keeps_skipped_text(&self) -> bool {
        self.is_pinned || self.is_capturing()
    }

    #[inline]
    pub(crate) fn is_capturing(&self) -> bool {
        self.capture.value.is_some() && !self.is_exhausted
    }

    /// The kind of value that is being captured. It is still the next value, however far it has
    /// been read.
    #[inline]
    pub(crate) fn captured_kind(&self) -> Option<Kind> {
        self.capture.value.as_ref().filter(|_| !self.is_exhausted).map(|value| value.kind)
    }

    pub(crate) fn is_capturing_member(&self) -> bool {
        let holder = self.capture.value.as_ref().map(|value| self.stack.frame(value.depth));
        holder.is_some_and(|frame| frame.container() == Some(Container::Object))
    }

    #[inline]
    pub(crate) fn is_pinned(&self) -> bool {
        self.is_pinned
    }

    /// Whether part of the next token has been read already.
    pub(crate) fn is_in_token(&self) -> bool {
        self.open.is_some()
    }

    /// Starts an attempt to read the value that is due without leaving the window.
    #[inline(always)]
    pub(crate) fn pin(&mut self, text: &str) -> Bookmark {
        if self.tracker.width != Width::Utf8 {
            self.tracker.advance(text, self.pos);
        }
        self.is_pinned = true;
        self.limit_item();
        self.release(text);
        let Self { pos, expect, tracker, document_limit, .. } = *self;
        Bookmark { pos, expect, depth: self.stack.depth(), tracker, document_limit }
    }

    #[inline]
    pub(crate) fn unpin(&mut self) {
        self.is_pinned = false;
        self.unlimit_item();
    }

    /// Undoes an attempt.
    pub(crate) fn rewind(&mut self, bookmark: Bookmark) {
        self.unpin();
        self.pass_token(bookmark.pos..bookmark.pos);
        self.stack.truncate(bookmark.depth);
        self.expect = bookmark.expect;
        self.tracker = bookmark.tracker;
        self.document_limit = bookmark.document_limit;
        (self.open, self.skip, self.failure) = (None, None, None);
        self.capture.clear();
    }

    /// Starts to capture the value that is due.
    pub(crate) fn begin_capture(&mut self, text: &str) {
        self.tracker.advance(text, self.pos);
        self.capture.clear();
        self.capture.value = Some(CapturedValue {
            start: self.tracker.position,
            text_start: self.text_offset(),
            depth: self.stack.depth(),
            // Only `NaN` and `Infinity` start otherwise.
            kind: text
                .as_bytes()
                .get(self.pos)
                .copied()
                .and_then(Kind::starting_with)
                .unwrap_or(Kind::Number),
            width: self.tracker.width,
            outer_item_limit: self.item_limit,
            from: self.pos,
            to: None,
            end_offset: 0,
        });
        self.limit_item();
        self.begin_skip(self.stack.depth(), SkipGoal::Value);
    }

    /// Reads to the end of the captured value.
    pub(crate) fn run_capture(&mut self, text: &str) -> Result<(), Halt> {
        self.catch_up(text)?;
        let offset = self.offset(text);
        if let Some(value) = self.capture.value.as_mut().filter(|value| value.to.is_none()) {
            value.to = Some(self.pos);
            value.end_offset = offset;
            self.item_limit = value.outer_item_limit;
        }
        // A value that crossed windows is wanted in one piece.
        if !self.capture.text.is_empty() {
            self.copy_capture(text);
        }
        self.catch_up(text)
    }

    /// Copies what the window holds of the captured value, as the text read is about to go.
    #[inline]
    pub(super) fn flush_capture(&mut self, text: &str) {
        if self.capture.value.is_none() {
            return trim(&mut self.capture.text);
        }
        self.copy_capture(text);
        if let Some(value) = &mut self.capture.value {
            value.from = 0;
            value.to = value.to.map(|_| 0);
        }
    }

    fn copy_capture(&mut self, text: &str) {
        let Capture { value: Some(value), text: kept, replacements } = &mut self.capture else {
            return;
        };
        let end = value.to.unwrap_or(self.pos);
        let part = &text[core::mem::replace(&mut value.from, end)..end];
        if let Width::Replacement(len @ ..3) = self.tracker.width
            && !part.is_empty()
        {
            replacements.push(Replacement { index: kept.len(), shortfall: 3 - len });
        }
        match kept.try_reserve(part.len()) {
            Ok(()) => kept.push_str(part),
            Err(_) => self.fail_out_of_memory(text),
        }
    }

    /// Turns a capture into a skip.
    #[inline]
    pub(crate) fn cancel_capture(&mut self) {
        if let Some(value) =
            self.capture.value.as_ref().filter(|_| self.failure.is_none() && !self.is_exhausted)
        {
            self.item_limit = value.outer_item_limit;
            self.capture.clear();
        }
    }

    /// Ends the capture. Its text stays where it is until the window is retired.
    pub(crate) fn end_capture(&mut self) -> Range<usize> {
        let value = self.capture.value.take();
        value.map_or(0..0, |value| value.from..value.to.unwrap_or(value.from))
    }

    /// The input offset at which the captured value starts.
    pub(crate) fn captured_offset(&self) -> u64 {
        self.capture.value.map_or(0, |value| value.start.offset)
    }

    /// The captured text, given what [`Self::end_capture`] returned.
    pub(crate) fn captured<'t>(&'t self, text: &'t str, in_window: Range<usize>) -> &'t str {
        if self.capture.text.is_empty() { &text[in_window] } else { &self.capture.text }
    }

    /// A machine that reads the captured value again, giving the same positions.
    pub(crate) fn replay<'t>(&'t self, text: &'t str) -> Option<Replay<'t>> {
        let value = self.capture.value?;
        let mut machine = Machine::new(self.settings);
        machine.settings.documents = Documents::First;
        machine.expect = Expect::Document;
        machine.tracker.position = value.start;
        machine.tracker.width = value.width;
        let text = self.captured(text, value.from..value.to?);
        Some(Replay { machine, text, span: value.start.offset..value.end_offset })
    }

    /// The path from the captured value to the place reached in it. A capture notes no keys or
    /// indexes on its way, so its text is read again for them.
    #[cold]
    pub(super) fn path_in_capture(&self, text: &str, max_key_len: usize) -> Path {
        let Some(value) = self.capture.value.filter(|value| value.to.is_none()) else {
            return Path::default();
        };
        let mut again = Machine::new(self.settings);
        again.settings.documents = Documents::First;
        again.settings.max_token_len = usize::MAX;
        again.expect = Expect::Document;
        let mut read = |part| {
            while let Ok(next @ (Next::Value(_) | Next::Key | Next::Close(_))) = again.peek(part) {
                let keep = if next == Next::Key { Keep::Whole } else { Keep::Nothing };
                if again.take(part, next, keep).is_err() {
                    break;
                }
            }
            again.retire(part);
        };
        read(&self.capture.text);
        read(&text[value.from..self.pos]);
        let levels = self.entered_levels().saturating_sub(value.depth).min(again.stack.depth());
        again.stack.path("", levels, max_key_len)
    }

    /// Moves an error of the replay into the enclosing document.
    #[cold]
    pub(crate) fn adopt(&self, text: &str, mut error: Error) -> Error {
        let index = error.offset().saturating_sub(self.captured_offset());
        let passed = self.capture.replacements.iter().take_while(|it| (it.index as u64) < index);
        error.0.position.offset -= passed.map(|it| u64::from(it.shortfall)).sum::<u64>();
        error.0.path.insert_str(0, &self.error_path(text));
        error
    }
}

//! A machine, its window and the source that refills it. Every layer above drives one of these.

mod capture;
mod quick;
mod seek;
mod steps;

use alloc::borrow::Cow;
use alloc::string::String;
use core::ops::Range;

pub use capture::Replayed;
pub use quick::Lent;

use crate::error::{Error, ErrorKind, fatal};
use crate::event::Event;
use crate::input::{Intake, Piece, SliceSource, Supply};
use crate::machine::{Halt, Keep, Machine, Next, SkipGoal, Token, UnfinishedString, trim};
use crate::options::{Options, Settings};
use crate::path::Path;
use crate::stack::MAX_KEPT_KEY_LEN;
use crate::text::Text;

#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Cursor<'a, S> {
    text: Cow<'a, str>,
    pub(crate) machine: Machine,
    /// The allocation of the last owned window.
    spare: String,
    /// Where escapes are decoded.
    scratch: String,
    pub source: S,
}

impl<'a> Cursor<'a, SliceSource<'a>> {
    #[inline]
    pub fn over_slice(input: &'a [u8], options: &Options) -> Self {
        Self::new(SliceSource::whole(input, options), options)
    }

    #[inline]
    pub(crate) fn unfed(options: &Options) -> Self {
        Self::new(SliceSource::chunk(Intake::new(options), &[]), options)
    }

    /// Moves everything into `parked`, copying whatever of the chunk has not been read.
    pub(crate) fn park_in(&mut self, parked: &mut Cursor<'static, SliceSource<'static>>) {
        let is_wanted = !self.machine.is_over();
        if let Cow::Borrowed(text) = self.text {
            let unread = &text[self.machine.retire(text)..];
            self.spare.clear();
            self.spare.push_str(if is_wanted { unread } else { "" });
            self.text = Cow::Owned(core::mem::take(&mut self.spare));
            self.machine.release(&self.text);
        } else {
            self.machine.count_lines(&self.text);
        }
        if is_wanted {
            self.source.intake.keep(self.source.rest);
        }
        parked.text = Cow::Owned(core::mem::take(&mut self.text).into_owned());
        core::mem::swap(&mut parked.machine, &mut self.machine);
        core::mem::swap(&mut parked.spare, &mut self.spare);
        core::mem::swap(&mut parked.scratch, &mut self.scratch);
        core::mem::swap(&mut parked.source.intake, &mut self.source.intake);
    }
}

impl<'a, S> Cursor<'a, S> {
    #[inline]
    pub fn new(source: S, options: &Options) -> Self {
        let machine = Machine::new(options.0);
        Self {
            text: Cow::Borrowed(""),
            machine,
            spare: String::new(),
            scratch: String::new(),
            source,
        }
    }

    #[inline]
    pub fn with_source<T>(self, source: T) -> Cursor<'a, T> {
        let Self { text, machine, spare, scratch, .. } = self;
        Cursor { text, machine, spare, scratch, source }
    }

    #[inline]
    pub(crate) fn window(&self) -> &str {
        &self.text
    }

    /// Drops the window, unread text and all.
    pub(crate) fn drop_window(&mut self) {
        self.machine.retire(&self.text);
        if let Cow::Owned(text) = core::mem::take(&mut self.text)
            && text.capacity() > self.spare.capacity()
        {
            self.spare = text;
        }
        trim(&mut self.spare);
        trim(&mut self.scratch);
    }

    #[inline(always)]
    pub fn settings(&self) -> &Settings {
        &self.machine.settings
    }

    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.machine.stack.depth()
    }

    /// As [`Self::depth`], but a record that the input's end cut short no longer counts as open.
    #[inline]
    pub(crate) fn open_depth(&self) -> usize {
        if self.machine.is_exhausted() { 0 } else { self.depth() }
    }

    /// The input offsets of the last token.
    #[inline]
    pub fn span(&mut self) -> Range<u64> {
        self.machine.span(&self.text)
    }

    /// The input offset of the first byte that has not been read.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.machine.offset(&self.text)
    }

    pub fn path(&self) -> Path {
        self.machine.path(&self.text, MAX_KEPT_KEY_LEN)
    }

    #[inline(always)]
    pub fn text(&self, token: Token) -> Text<'_> {
        self.machine.text_of(&self.text, token)
    }

    /// `None` at the end of the input.
    #[inline(always)]
    pub fn event(&self, token: Token) -> Option<Event<'_>> {
        self.machine.event(&self.text, token)
    }

    pub fn unfinished_string(&self) -> Option<UnfinishedString<'_>> {
        self.machine.unfinished_string()
    }

    /// Whether no more input will be looked at.
    #[inline]
    pub fn is_over(&self) -> bool {
        self.machine.is_over()
    }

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

    /// Has the next step first pass whatever is left of a value that began at `depth`.
    pub fn abandon(&mut self, depth: usize) {
        self.machine.abandon(depth);
    }
}

impl<'a, S: Supply<'a>> Cursor<'a, S> {
    /// Runs a step of the machine, refilling the window for as long as the source allows.
    #[inline(always)]
    fn drive<T>(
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
        // Retiring a window costs as much as parsing a hundred bytes, so small ones are joined.
        const MAX_EXTENDED_LEN: usize = 16 << 10;
        if let Cow::Owned(window) = &mut self.text
            && window.len() < MAX_EXTENDED_LEN
            && self.machine.is_window_verbatim()
            && self.source.extend(window)
        {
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

    /// Skips the next value, or member. Answers `false`, taking nothing, if there is none.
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
        if !matches!(self.machine.skip_goal(), Some(SkipGoal::Upcoming | SkipGoal::Value)) {
            self.catch_up()?;
            self.machine.begin_skip(self.depth(), SkipGoal::Upcoming);
        }
        self.drive(
            |machine, text| {
                if machine.has_failed() { Err(Halt::Failed) } else { machine.run_skip(text) }
            },
        )
    }

    /// Skips the rest of the innermost container. Answers `false` if there is none.
    pub fn leave(&mut self) -> Result<bool, Halt> {
        self.machine.cancel_capture();
        if self.machine.skip_goal() != Some(SkipGoal::Leave) {
            self.catch_up()?;
            let Some(floor) = self.depth().checked_sub(1) else { return Ok(false) };
            self.machine.begin_skip(floor, SkipGoal::Leave);
        }
        self.catch_up().map(|()| !self.machine.is_exhausted())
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

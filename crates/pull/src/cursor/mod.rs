//! A machine, its window and the source that refills it. Every layer above drives one of these.

mod capture;
mod drive;
mod errors;
mod extend;
mod quick;
mod seek;
mod steps;
mod string;

use alloc::borrow::Cow;
use alloc::string::String;
use core::ops::Range;

pub use capture::Replayed;
pub use string::Lent;

use crate::event::Event;
use crate::input::{Intake, SliceSource};
use crate::machine::{Machine, Token, UnfinishedString, trim};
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
    pub(crate) fn map_source<T>(self, map: impl FnOnce(S) -> T) -> Cursor<'a, T> {
        let Self { text, machine, spare, scratch, source } = self;
        Cursor { text, machine, spare, scratch, source: map(source) }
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

    /// Has the next step first pass whatever is left of a value that began at `depth`.
    pub fn abandon(&mut self, depth: usize) {
        self.machine.abandon(depth);
    }
}

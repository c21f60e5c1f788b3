//! Keeps the text of one value while it is skipped, so that it can be handed out or read again.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::{ChunkCursor, Cursor, Halt, Lent};
use crate::copy::append_text;
use crate::error::{Error, Problem};
use crate::event::Kind;
use crate::grammar::{Grammar, Keep, SkipGoal, ValueStart};
use crate::input::Supply;
use crate::options::{Documents, Settings};
use crate::position::Width;
use crate::text::trim;
use crate::window::{Edge, ItemLimit, ItemText, Window};

/// Rules:
///
/// - The value's text is `copy`, and then what lies `in_window`. All of that has been read.
/// - While a skip is passing the value, the window holds it to the limits of an item.
#[derive(Clone, Debug, Default)]
pub(super) struct Capture {
    value: Option<CapturedValue>,
    /// The part of its text that has been copied out of windows.
    copy: String,
    /// Each U+FFFD in `copy` that stands for fewer bytes of input than its own three.
    replacements: Vec<Replacement>,
}

#[derive(Clone, Debug)]
struct CapturedValue {
    start: ValueStart,
    kind: Kind,
    width: Width,
    outer_item: ItemLimit,
    /// The part of it in the window that has not been copied. The end is known once it is whole.
    in_window: Range<usize>,
    /// The input offset of its end, once it is whole.
    end: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
struct Replacement {
    index: usize,
    shortfall: u8,
}

impl Capture {
    pub(super) fn assert_invariants(&self, window: &Window, grammar: &Grammar) {
        let Some(value) = &self.value else { return };
        let Range { start, end } = value.in_window;
        assert!(start <= end && end <= window.pos(), "captured text that has not been read");
        if value.end.is_none() && grammar.skip_goal().is_some() {
            assert!(window.item_text() >= ItemText::Captured, "a capture with no limit");
        }
    }

    pub(super) fn start(&self) -> Option<ValueStart> {
        self.value.as_ref().map(|value| value.start)
    }

    pub(super) fn clear(&mut self) {
        self.value = None;
        trim(&mut self.copy);
        self.replacements = Vec::new();
    }

    /// Ends the capture. Its text stays where it is until the window drops some.
    pub(super) fn end(&mut self) {
        self.value = None;
    }

    /// Copies what the window is about to drop. Answers whether there was memory for that.
    #[inline]
    pub(super) fn outlive(&mut self, window: &Window) -> bool {
        if self.value.is_none() {
            trim(&mut self.copy);
            return true;
        }
        self.copy_from(window)
    }

    fn copy_from(&mut self, window: &Window) -> bool {
        let Some(value) = &mut self.value else { return true };
        let end = if value.end.is_some() { value.in_window.end } else { window.pos() };
        let part = &window.text()[core::mem::take(&mut value.in_window).start..end];
        if let Width::Replacement(len @ ..3) = window.width()
            && !part.is_empty()
        {
            self.replacements.push(Replacement { index: self.copy.len(), shortfall: 3 - len });
        }
        self.copy.try_reserve(part.len()).map(|()| append_text(&mut self.copy, part)).is_ok()
    }

    /// Takes the value to end at the window's position, and gets its text into one piece. Answers
    /// whether there was memory for that.
    fn close(&mut self, window: &mut Window) -> bool {
        let Some(value) = self.value.as_mut().filter(|value| value.end.is_none()) else {
            return true;
        };
        (value.in_window.end, value.end) = (window.pos(), Some(window.offset()));
        window.end_item(value.outer_item);
        self.copy.is_empty() || self.copy_from(window)
    }

    /// The text of a value that has been closed.
    pub(super) fn text<'t>(&'t self, window: &'t Window) -> &'t str {
        match &self.value {
            Some(value) if self.copy.is_empty() => &window.text()[value.in_window.clone()],
            _ => &self.copy,
        }
    }

    /// As [`Self::text`], but it gives its own copy away.
    pub(super) fn take_text(&mut self, window: &Window) -> String {
        if self.copy.is_empty() {
            self.text(window).into()
        } else {
            core::mem::take(&mut self.copy)
        }
    }
}

/// Reading a closed capture again.
impl Capture {
    /// A cursor over its text, which gives the same positions.
    fn replay<'t>(&self, text: Cow<'t, str>, settings: Settings) -> ChunkCursor<'t> {
        let alone = Settings { documents: Documents::First, embedded: None, ..settings };
        let mut replay: ChunkCursor<'_> = ChunkCursor::unfed(alone);
        if let Some(value) = &self.value {
            replay.window = Window::new(&settings, value.start.position, 0);
            replay.window.load(text, value.width);
        }
        replay
    }

    /// As [`Self::replay`], for text that will grow no more, and that `outer` has read.
    pub(super) fn replay_inside<'t>(
        &self,
        text: Cow<'t, str>,
        outer: &Grammar,
        window: &Window,
    ) -> ChunkCursor<'t> {
        let mut replay = self.replay(text, *outer.settings());
        replay.window.set_edge(Edge::End);
        // A type may catch an error and look at it, so it needs its whole path from the start.
        replay.grammar.put_inside(outer, window, self.start().map_or(0, |start| start.depth));
        replay
    }

    /// The input offsets of a value that is whole.
    pub(super) fn span(&self) -> Option<Range<u64>> {
        self.value.as_ref().and_then(|value| Some(value.start.position.offset..value.end?))
    }

    /// Corrects the offset of an error of the replay, which knows nothing of replaced bytes.
    #[cold]
    pub(super) fn adopt(&self, mut error: Error) -> Error {
        let start = self.start().map_or(0, |start| start.position.offset);
        let index = error.offset().saturating_sub(start);
        let passed = self.replacements.iter().take_while(|it| (it.index as u64) < index);
        error.0.position.offset -= passed.map(|it| u64::from(it.shortfall)).sum::<u64>();
        error
    }

    /// The path from the captured value to an error in it. A skip notes no keys or indexes on its
    /// way, so the text is read again for them.
    #[cold]
    pub(super) fn path_to_error(&mut self, window: &mut Window, grammar: &Grammar) -> String {
        let unfinished = self.value.as_ref().filter(|value| value.end.is_none());
        let Some(depth) = unfinished.map(|value| value.start.depth) else { return String::new() };
        self.close(window);
        let settings = Settings { max_token_len: usize::MAX, ..*grammar.settings() };
        let mut replay = self.replay(Cow::Borrowed(self.text(window)), settings);
        while let Ok(Some(_)) = replay.next_event(Keep::Fragments) {}
        replay.grammar.path_as_deep_as(&replay.window, grammar, depth)
    }
}

impl<S: ?Sized> Cursor<'_, S> {
    /// The kind of value that is being captured. It is still the next value, however far it has
    /// been read.
    #[inline]
    pub fn captured_kind(&self) -> Option<Kind> {
        let value = self.capture.value.as_ref()?;
        (!self.grammar.is_exhausted()).then_some(value.kind)
    }
}

/// The steps that capture.
pub(crate) struct Capturing<'c, 'a, S: ?Sized>(pub(super) &'c mut Cursor<'a, S>);

impl<'c, 'a, S: Supply<'a> + ?Sized> Capturing<'c, 'a, S> {
    /// Captures the value that comes next and has not been begun, or carries on doing so.
    pub(super) fn value(mut self) -> Result<(), Halt> {
        if self.0.captured_kind().is_none() {
            self.begin();
            let depth = self.0.depth();
            self.0.grammar.begin_skip(&mut self.0.window, depth, SkipGoal::Value);
        }
        self.0.catch_up()?;
        self.close()
    }

    /// Takes the captured text to end here.
    pub(super) fn close(self) -> Result<(), Halt> {
        if !self.0.capture.close(&mut self.0.window) {
            return Err(self.0.fail(Problem::OutOfMemory));
        }
        self.0.grammar.allow_shortcuts(&mut self.0.window);
        Ok(())
    }

    /// Keeps all that is read from here on, where a value starts.
    pub(super) fn begin(&mut self) {
        let Cursor { window, grammar, capture, .. } = self.0;
        let (pos, depth) = (window.pos(), grammar.depth());
        let first_byte = window.text().as_bytes().get(pos).copied();
        window.pass_token(pos..pos);
        capture.clear();
        let (position, text_offset) = (window.count_to(pos), window.text_offset());
        capture.value = Some(CapturedValue {
            start: ValueStart { position, text_offset, depth },
            // Only `NaN` and `Infinity` start otherwise.
            kind: first_byte.and_then(Kind::starting_with).unwrap_or(Kind::Number),
            width: window.width(),
            outer_item: window.begin_item(grammar.settings().max_item_len, ItemText::Captured),
            in_window: pos..pos,
            end: None,
        });
    }

    /// Turns any capture into a skip, and answers whether there was one.
    #[inline]
    pub(super) fn cancel(self) -> bool {
        let is_capturing = self.0.captured_kind().is_some();
        if is_capturing && !self.0.has_failed() {
            self.0.capture.value.as_ref().inspect(|value| self.0.window.end_item(value.outer_item));
            self.0.capture.clear();
        }
        is_capturing
    }

    /// Ends a capture that is whole, and gives its text.
    pub(crate) fn take_text(self) -> Lent<'a, 'c> {
        let (value, cursor) = (self.0.capture.value.take(), &*self.0);
        match value {
            Some(value) if cursor.capture.copy.is_empty() => cursor.window.lend(value.in_window),
            _ => {
                cursor.relend(&cursor.capture.copy, value.map_or(0, |it| it.start.position.offset))
            }
        }
    }
}

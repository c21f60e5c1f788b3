//! Looks ahead in an object for one member, so that a reader can have that before the others.
//!
//! In `{"width": 3, "type": "image"}`, only `type` tells what `width` is. So the members before it are
//! skipped and captured. Mostly the window still has them afterwards, and the cursor simply goes back.

use alloc::borrow::Cow;
use alloc::boxed::Box;

use jsonrill_lexer::__private::Expect;

use super::capture::Capture;
use super::mark::Mark;
use super::{AnyCursor, ChunkCursor, Halt, Lent};
use crate::error::Error;
use crate::grammar::{EventKind, Next, SkipGoal, shortcuts};

/// Where the member is, and so where the cursor stands.
#[derive(Debug)]
pub enum Found<'a> {
    /// The cursor stands at its value.
    First,
    /// The cursor stands at its value, and can go back once that has been read.
    Later(WayBack),
    /// The window has dropped the object's start. The cursor stands after the member.
    Passed(Box<Head<'a>>),
    /// The object has closed without it.
    Nowhere,
}

/// The way back to the object's start.
#[derive(Clone, Copy, Debug)]
pub struct WayBack {
    pub(super) start: Mark,
    /// How many members come before the one that was looked for.
    pub earlier_count: usize,
}

/// The object up to the member's end, to be read again.
#[derive(Debug)]
pub struct Head<'a> {
    /// It has all that text in its window, and gives the positions and paths of the first reading.
    pub cursor: ChunkCursor<'a>,
    capture: Capture,
}

impl Head<'_> {
    /// Corrects the offset of an error of its cursor.
    pub fn adopt(&self, error: Error) -> Error {
        self.capture.adopt(error)
    }
}

/// The steps that look ahead.
pub(super) struct Ahead<'s, 'c, 'a>(pub(super) &'s mut AnyCursor<'c, 'a>);

impl<'a> Ahead<'_, '_, 'a> {
    /// Enters the object that comes next, and looks for the first member with this key. The text up to
    /// that is held to the limits of an item.
    pub(super) fn find(mut self, key: &str) -> Result<Found<'a>, Halt> {
        self.0.capturing().begin();
        self.0.grammar.allow_shortcuts(&mut self.0.window);
        let (start, window_start) = (self.0.mark(), self.0.window.start());
        let earlier_count = match self.reach(key)? {
            None => return Ok(self.without_capture(Found::Nowhere)),
            Some(0) => return Ok(self.without_capture(Found::First)),
            Some(count) => count,
        };
        // The value is passed too, or reading it might still make the window drop text.
        let value = self.0.mark();
        self.pass_value()?;
        if self.0.window.start() != window_start {
            return self.head().map(Found::Passed);
        }
        self.go_back(value);
        Ok(self.without_capture(Found::Later(WayBack { start, earlier_count })))
    }

    /// Goes to the member's value, and answers how many members that has passed.
    fn reach(&mut self, key: &str) -> Result<Option<usize>, Halt> {
        if self.0.shortcut(shortcuts::value).is_none() {
            self.0.take_if(|next| matches!(next, Next::Value(_)))?;
        }
        let mut count = 0;
        loop {
            let token = match self.0.shortcut(shortcuts::key) {
                None => self.0.take_unless_value()?,
                token => token,
            };
            let Some(token) = token.filter(|token| token.kind == EventKind::Key) else {
                return Ok(None);
            };
            let is_wanted = self.0.unescaped(token).as_str() == key;
            if self.0.shortcut(shortcuts::kind).is_none() {
                self.0.drive(|grammar, window| grammar.peek(window))?;
            }
            if is_wanted {
                return Ok(Some(count));
            }
            self.pass_value()?;
            count += 1;
        }
    }

    /// The usual step for this would end the capture.
    fn pass_value(&mut self) -> Result<(), Halt> {
        let depth = self.0.depth();
        if self.0.shortcut(shortcuts::skip) != Some(Expect::End) {
            self.0.grammar.begin_skip(&mut self.0.window, depth, SkipGoal::Value);
            self.0.run_skips()?;
        }
        Ok(())
    }

    pub(super) fn go_back(&mut self, mark: Mark) {
        self.0.go_back(mark);
        self.0.grammar.allow_shortcuts(&mut self.0.window);
    }

    fn without_capture(self, found: Found<'a>) -> Found<'a> {
        self.0.capturing().cancel();
        self.0.grammar.allow_shortcuts(&mut self.0.window);
        found
    }

    #[cold]
    fn head(self) -> Result<Box<Head<'a>>, Halt> {
        self.0.capturing().close()?;
        let mut capture = core::mem::take(&mut self.0.capture);
        let text = capture.take_text(&self.0.window);
        let text = match self.0.relend(&text, capture.span().map_or(0, |span| span.start)) {
            Lent::Input(original) => Cow::Borrowed(original),
            Lent::Transient(_) => Cow::Owned(text),
        };
        let cursor = capture.replay_inside(text, &self.0.grammar, &self.0.window);
        Ok(Box::new(Head { cursor, capture }))
    }
}

//! The open containers, and the key or index reached in each.
//!
//! Reading a key only notes where it starts in the window. Keys are copied when the window goes.

use alloc::string::String;
use alloc::vec::Vec;

use jsonrill_lexer::__private::string_end;
use smallvec::SmallVec;

use crate::event::Container;
use crate::machine::Expect;
use crate::path::{Path, PathStep};
use crate::text::push_decoded;

/// How much of a key's raw text is remembered.
pub(crate) const MAX_KEPT_KEY_LEN: usize = 4096;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// An array's current index, or where an object's current key starts in the window.
    pub(crate) mark: u64,
    /// What follows a value here. This also tells the kind of container.
    pub(crate) after_value: Expect,
    key: KeyPlace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum KeyPlace {
    Window,
    /// In `Stack::keys`, if there is a key at all.
    Elsewhere,
    /// As `Elsewhere`, and so it is for every outer frame.
    Settled,
}

impl Frame {
    const ROOT: Self = Self { mark: 0, after_value: Expect::DocumentEnd, key: KeyPlace::Settled };

    #[inline(always)]
    pub(crate) fn container(self) -> Option<Container> {
        match self.after_value {
            Expect::AfterElement => Some(Container::Array),
            Expect::AfterMember => Some(Container::Object),
            _ => None,
        }
    }
}

/// Level 0 is the document, and level `n` the `n`th open container.
#[derive(Clone, Debug)]
pub(crate) struct Stack {
    pub(crate) top: Frame,
    outer: SmallVec<[Frame; 8]>,
    /// Raw keys by level, each at most a character longer than `MAX_KEPT_KEY_LEN`.
    keys: Vec<String>,
}

impl Stack {
    #[inline]
    pub(crate) fn new() -> Self {
        Self { top: Frame::ROOT, outer: SmallVec::new(), keys: Vec::new() }
    }

    #[inline(always)]
    pub(crate) fn depth(&self) -> usize {
        self.outer.len()
    }

    /// Opens a container, and says what may come first in it.
    #[inline(always)]
    pub(crate) fn push(&mut self, container: Container) -> Expect {
        let (first, after_value) = match container {
            Container::Array => (Expect::FirstElement, Expect::AfterElement),
            Container::Object => (Expect::FirstKey, Expect::AfterMember),
        };
        self.outer.push(self.top);
        self.top = Frame { mark: 0, after_value, key: KeyPlace::Elsewhere };
        first
    }

    /// Closes a container, and says what may follow it.
    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Expect {
        self.top = self.outer.pop().unwrap_or(Frame::ROOT);
        self.top.after_value
    }

    pub(crate) fn truncate(&mut self, depth: usize) {
        self.top = self.frame(depth);
        self.outer.truncate(depth);
    }

    pub(crate) fn frame(&self, level: usize) -> Frame {
        self.outer.get(level).copied().unwrap_or(self.top)
    }

    /// Notes a key whose text starts at `start`, and which [`string_end`] accepts.
    #[inline(always)]
    pub(crate) fn note_key(&mut self, start: usize) {
        self.top.mark = start as u64;
        self.top.key = KeyPlace::Window;
    }

    pub(crate) fn copy_key(&mut self, raw: &str) {
        self.top.key = KeyPlace::Elsewhere;
        store(&mut self.keys, self.outer.len(), raw);
    }

    /// Copies the keys that lie in the window. Visits only frames changed since the last call.
    pub(crate) fn settle(&mut self, text: &str) {
        let depth = self.depth();
        let frames = core::iter::once(&mut self.top).chain(self.outer.iter_mut().rev());
        for (frame, level) in frames.zip((0..=depth).rev()) {
            match frame.key {
                KeyPlace::Settled => break,
                KeyPlace::Window => store(&mut self.keys, level, key_in(text, *frame)),
                KeyPlace::Elsewhere => {}
            }
            frame.key = KeyPlace::Settled;
        }
    }

    /// The remembered part of the raw key at `level`.
    pub(crate) fn raw_key<'a>(&'a self, text: &'a str, level: usize) -> &'a str {
        let frame = self.frame(level);
        match frame.key {
            KeyPlace::Window => kept_part(key_in(text, frame)),
            _ => self.keys.get(level).map_or("", String::as_str),
        }
    }

    /// The path through the outermost `levels` containers, with keys cut to `max_key_len`.
    pub(crate) fn path(&self, text: &str, levels: usize, max_key_len: usize) -> Path {
        let step = |level| match self.frame(level) {
            frame if frame.container() == Some(Container::Array) => PathStep::Index(frame.mark),
            _ => PathStep::Key(cut_key(self.raw_key(text, level), max_key_len)),
        };
        Path((1..=levels).map(step).collect())
    }
}

fn key_in(text: &str, frame: Frame) -> &str {
    let start = frame.mark as usize;
    string_end(text.as_bytes(), start).and_then(|end| text.get(start..end.quote)).unwrap_or("")
}

/// A little more than is ever shown, so that a cut can be told.
fn kept_part(raw: &str) -> &str {
    &raw[..floor_boundary(raw, MAX_KEPT_KEY_LEN + 4)]
}

fn store(keys: &mut Vec<String>, level: usize, raw: &str) {
    if keys.len() <= level {
        keys.resize(level + 1, String::new());
    }
    keys[level].clear();
    keys[level].push_str(kept_part(raw));
}

fn cut_key(raw: &str, max_len: usize) -> String {
    let mut key = String::new();
    push_decoded(raw, &mut key);
    if key.len() > max_len || raw.len() > MAX_KEPT_KEY_LEN {
        key.truncate(floor_boundary(&key, max_len));
        key.push('…');
    }
    key
}

/// The last character boundary at or before `index`.
#[inline]
pub(crate) fn floor_boundary(text: &str, index: usize) -> usize {
    let mut index = index.min(text.len());
    while !text.is_char_boundary(index) {
        index -= 1;
    }
    index
}

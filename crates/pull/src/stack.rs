//! The open containers, and the key or index reached in each.
//!
//! Reading a key only notes where it starts in the window. Keys are copied when the window goes.

use alloc::string::String;
use alloc::vec::Vec;

use jsonrill_lexer::__private::{push_unescaped, string_end};
use smallvec::SmallVec;

use crate::event::Container;
use crate::machine::Expect;
use crate::path::{Path, PathSegment};

/// How much of a key's raw text is remembered.
pub(crate) const MAX_KEPT_KEY_LEN: usize = 4096;

/// One open container, in a word. Copying fields that were written one by one would stall the CPU.
///
/// Above the flags lies an array's current index, or where an object's current key starts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame(u64);

impl Frame {
    const ARRAY: u64 = 1;
    const OBJECT: u64 = 2;
    /// Otherwise the key is in `Stack::keys`, if there is one at all.
    const KEY_IN_WINDOW: u64 = 4;
    /// Neither this frame nor an outer one has a key in the window.
    const SETTLED: u64 = 8;
    /// The matcher has been told of the current key or index.
    const MATCHED: u64 = 16;
    const FLAG_BITS: u32 = 5;
    const ROOT: Self = Self(Self::SETTLED | Self::MATCHED);

    #[inline(always)]
    fn has(self, flag: u64) -> bool {
        self.0 & flag != 0
    }

    #[inline(always)]
    pub(crate) fn container(self) -> Option<Container> {
        [None, Some(Container::Array), Some(Container::Object), None][(self.0 & 3) as usize]
    }

    #[inline(always)]
    fn after_value(self) -> Expect {
        use Expect::{AfterElement, AfterMember, DocumentEnd};
        [DocumentEnd, AfterElement, AfterMember, DocumentEnd][(self.0 & 3) as usize]
    }

    #[inline(always)]
    pub(crate) fn index(self) -> u64 {
        self.0 >> Self::FLAG_BITS
    }
}

/// Level 0 is the document, and level `n` the `n`th open container.
#[derive(Clone, Debug)]
pub(crate) struct Stack {
    top: Frame,
    /// What follows a value in `top`, and the length of `outer`, both kept at hand.
    after_value: Expect,
    depth: usize,
    outer: SmallVec<[Frame; 12]>,
    /// Raw keys by level, each at most a character longer than `MAX_KEPT_KEY_LEN`.
    keys: Vec<String>,
}

impl Stack {
    #[inline]
    pub(crate) fn new() -> Self {
        let after_value = Frame::ROOT.after_value();
        Self { top: Frame::ROOT, after_value, depth: 0, outer: SmallVec::new(), keys: Vec::new() }
    }

    #[inline(always)]
    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    #[inline(always)]
    pub(crate) fn top(&self) -> Frame {
        self.top
    }

    /// What may follow a value in the innermost container.
    #[inline(always)]
    pub(crate) fn after_value(&self) -> Expect {
        self.after_value
    }

    #[inline(always)]
    fn set_top(&mut self, frame: Frame) {
        self.top = frame;
        self.after_value = frame.after_value();
    }

    /// Opens a container, and says what may come first in it.
    #[inline(always)]
    pub(crate) fn push(&mut self, container: Container) -> Expect {
        self.outer.push(self.top);
        self.depth += 1;
        let is_array = container == Container::Array;
        self.set_top(Frame(if is_array { Frame::ARRAY } else { Frame::OBJECT }));
        if is_array { Expect::FirstElement } else { Expect::FirstKey }
    }

    /// Closes a container, and says what may follow it.
    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Expect {
        if let Some(frame) = self.outer.pop() {
            self.depth -= 1;
            self.set_top(frame);
        }
        self.after_value
    }

    pub(crate) fn truncate(&mut self, depth: usize) {
        self.set_top(self.frame(depth));
        self.outer.truncate(depth);
        self.depth = self.outer.len();
    }

    #[inline]
    pub(crate) fn frame(&self, level: usize) -> Frame {
        self.outer.get(level).copied().unwrap_or(self.top)
    }

    /// Moves the innermost array's index on.
    #[inline(always)]
    pub(crate) fn pass_elements(&mut self, count: u64) {
        self.top.0 = (self.top.0 + (count << Frame::FLAG_BITS)) & !Frame::MATCHED;
    }

    /// Notes a key whose text starts at `start`, and which [`string_end`] accepts.
    #[inline(always)]
    pub(crate) fn note_key(&mut self, start: usize) {
        self.top = Frame((start as u64) << Frame::FLAG_BITS | Frame::OBJECT | Frame::KEY_IN_WINDOW);
    }

    pub(crate) fn copy_key(&mut self, raw: &str) {
        self.top.0 &= !(Frame::KEY_IN_WINDOW | Frame::MATCHED);
        store(&mut self.keys, self.depth, raw);
    }

    #[inline]
    pub(crate) fn mark_matched(&mut self, level: usize) {
        self.outer.get_mut(level).unwrap_or(&mut self.top).0 |= Frame::MATCHED;
    }

    /// The innermost level that has not moved since it was marked. No outer one has, then.
    #[inline]
    pub(crate) fn matched_depth(&self) -> usize {
        (0..self.depth + 1).rfind(|&level| self.frame(level).has(Frame::MATCHED)).unwrap_or(0)
    }

    /// Copies the keys that lie in the window. Visits only frames changed since the last call.
    #[inline]
    pub(crate) fn settle(&mut self, text: &str) {
        let frames = core::iter::once(&mut self.top).chain(self.outer.iter_mut().rev());
        for (frame, level) in frames.zip((0..self.depth + 1).rev()) {
            if frame.has(Frame::SETTLED) {
                break;
            }
            if frame.has(Frame::KEY_IN_WINDOW) {
                store(&mut self.keys, level, key_in(text, *frame, MAX_KEPT_KEY_LEN));
            }
            frame.0 = frame.0 & !Frame::KEY_IN_WINDOW | Frame::SETTLED;
        }
    }

    /// The raw key at `level`, or a little more than `max_len` bytes of it.
    pub(crate) fn raw_key<'a>(&'a self, text: &'a str, level: usize, max_len: usize) -> &'a str {
        let frame = self.frame(level);
        if frame.has(Frame::KEY_IN_WINDOW) {
            return key_in(text, frame, max_len);
        }
        self.keys.get(level).map_or("", |key| start_of(key, max_len))
    }

    /// The path through the outermost `levels` containers, with keys cut to `max_key_len`.
    pub(crate) fn path(&self, text: &str, levels: usize, max_key_len: usize) -> Path {
        Path((1..=levels).map(|level| self.segment(text, level, max_key_len)).collect())
    }

    #[inline]
    pub(crate) fn segment(&self, text: &str, level: usize, max_key_len: usize) -> PathSegment {
        match self.frame(level) {
            frame if frame.container() == Some(Container::Array) => {
                PathSegment::Index(frame.index())
            }
            _ => {
                // An escape takes at most six bytes for each that it gives.
                let max_raw_len = MAX_KEPT_KEY_LEN.min(6 * (max_key_len + 4));
                PathSegment::Key(cut_key(self.raw_key(text, level, max_raw_len), max_key_len))
            }
        }
    }
}

/// The key that a frame points to, as [`start_of`] cuts it.
fn key_in(text: &str, frame: Frame, max_len: usize) -> &str {
    let enough = start_of(text.get(frame.index() as usize..).unwrap_or(""), max_len);
    string_end(enough.as_bytes(), 0).map_or(enough, |end| &enough[..end.quote])
}

/// Keeps a little more than `max_len` bytes, so that a cut can be told.
fn start_of(raw: &str, max_len: usize) -> &str {
    &raw[..floor_boundary(raw, max_len + 4)]
}

fn store(keys: &mut Vec<String>, level: usize, raw: &str) {
    if keys.len() <= level {
        keys.resize(level + 1, String::new());
    }
    keys[level].clear();
    keys[level].push_str(start_of(raw, MAX_KEPT_KEY_LEN));
}

fn cut_key(raw: &str, max_len: usize) -> String {
    let mut key = String::new();
    push_unescaped(raw, &mut key);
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

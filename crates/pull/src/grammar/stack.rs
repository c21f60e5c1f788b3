//! The open containers, the key or index reached in each, and what may come next.
//!
//! Reading a key only notes where it starts in the window. Keys are copied when that text goes.

use alloc::string::String;
use alloc::vec::Vec;

use jsonrill_lexer::__private::{
    Bracket, Expect, Skipped, floor_boundary, push_unescaped, string_end,
};

use super::RawEvent;
use crate::event::Container;
use crate::path::{Path, PathSegment};
use crate::window::Window;

/// How much of a key's raw text is remembered.
pub(crate) const MAX_KEPT_KEY_LEN: usize = 4096;

const SHALLOW_LEN: usize = 12;

/// One open container, in a word. Copying fields that were written one by one would stall the CPU.
///
/// Above the flags lies an array's current index, or where to look for an object's current key.
#[derive(Clone, Copy, Debug)]
pub(super) struct Level(u64);

impl Level {
    const ARRAY: u64 = 1;
    const OBJECT: u64 = 2;
    /// Otherwise the key is in `Stack::keys`, if there is one at all.
    const KEY_IN_WINDOW: u64 = 4;
    /// Neither this level nor an outer one has a key in the window.
    const KEYS_COPIED: u64 = 8;
    /// The matcher has been told of the current key or index.
    const MATCHED: u64 = 16;
    const FLAG_BITS: u32 = 5;
    const ROOT: Self = Self(Self::KEYS_COPIED | Self::MATCHED);

    #[inline(always)]
    fn has(self, flag: u64) -> bool {
        self.0 & flag != 0
    }

    #[inline(always)]
    pub(super) fn container(self) -> Option<Container> {
        [None, Some(Container::Array), Some(Container::Object), None][(self.0 & 3) as usize]
    }

    #[inline(always)]
    fn after_value(self) -> Expect {
        const AFTER_VALUE: [Expect; 4] = [
            Expect::after_value(None),
            Expect::after_value(Some(Bracket::Square)),
            Expect::after_value(Some(Bracket::Curly)),
            Expect::End,
        ];
        (&AFTER_VALUE)[(self.0 & 3) as usize]
    }

    #[inline(always)]
    pub(super) fn index(self) -> u64 {
        self.0 >> Self::FLAG_BITS
    }
}

/// Depth 0 is the document, and depth `n` the `n`th open container.
///
/// Rules:
///
/// - The first `SHALLOW_LEN` levels outside `top` are in `shallow`, and just the others in `deep`.
/// - `top` is a container unless the depth is zero, and `expect` fits it.
/// - A key in the window has been read, and only a comma and whitespace come before its quote.
#[derive(Clone, Debug)]
pub(super) struct Stack {
    pub(super) expect: Expect,
    top: Level,
    depth: usize,
    max_depth: usize,
    /// The levels outside `top`. The first few need no allocation, and are quick to reach.
    shallow: [Level; SHALLOW_LEN],
    deep: Vec<Level>,
    /// Raw keys by depth, each at most a character longer than `MAX_KEPT_KEY_LEN`.
    keys: Vec<String>,
}

impl Stack {
    #[inline]
    pub(super) fn new(max_depth: usize) -> Self {
        let (expect, top) = (Expect::End, Level::ROOT);
        let (shallow, deep, keys) = ([top; SHALLOW_LEN], Vec::new(), Vec::new());
        Self { expect, top, depth: 0, max_depth, shallow, deep, keys }
    }

    pub(super) fn assert_invariants(&self, window: &Window) {
        use Expect::{AfterElement, End, FirstElement, NextElement, Value};
        assert!(self.deep.len() == self.depth.saturating_sub(SHALLOW_LEN), "levels are astray");
        assert!(self.container().is_some() == (self.depth > 0), "the top is not at the depth");
        let container = match self.expect {
            Value => self.container(),
            End => None,
            FirstElement | NextElement | AfterElement => Some(Container::Array),
            _ => Some(Container::Object),
        };
        assert!(container == self.container(), "`expect` is for another container");
        if self.top.has(Level::KEY_IN_WINDOW) {
            let from = window.text()[..window.pos()].get(self.top.index() as usize..).unwrap_or("");
            let key = from.trim_start_matches([',', ' ', '\t', '\n', '\r']);
            assert!(key.starts_with('"'), "a key that is no longer in the window");
        }
    }

    #[inline(always)]
    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    /// How many more containers may be opened.
    #[inline(always)]
    pub(super) fn room(&self) -> usize {
        self.max_depth.saturating_sub(self.depth)
    }

    #[inline(always)]
    pub(super) fn container(&self) -> Option<Container> {
        self.top.container()
    }

    /// Whether a child or an opening bracket has just been passed, and no comma after it.
    #[inline(always)]
    pub(super) fn is_between_children(&self) -> bool {
        use Expect::{AfterElement, AfterMember, FirstElement, FirstKey};
        matches!(self.expect, FirstElement | AfterElement | FirstKey | AfterMember)
    }

    /// Whether a value has just ended at this depth.
    #[inline(always)]
    pub(super) fn has_ended_value_at(&self, depth: usize) -> bool {
        self.depth <= depth && self.expect == self.top.after_value()
    }

    #[inline(always)]
    pub(super) fn end_value(&mut self) {
        self.expect = self.top.after_value();
    }

    #[inline(always)]
    pub(super) fn push(&mut self, container: Container) {
        match self.shallow.get_mut(self.depth) {
            Some(slot) => *slot = self.top,
            None => self.push_deep(),
        }
        self.depth += 1;
        let flag = if container == Container::Array { Level::ARRAY } else { Level::OBJECT };
        self.top = Level(flag);
        self.expect = Expect::first_in(container.bracket());
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) {
        self.pop_level();
        self.end_value();
    }

    /// As [`Self::pop`], but leaves `expect` behind.
    #[inline(always)]
    pub(super) fn pop_level(&mut self) {
        let outer = self.shallow.get(self.depth.wrapping_sub(1)).copied();
        if let Some(level) = outer.or_else(|| self.deep.pop()) {
            (self.depth, self.top) = (self.depth - 1, level);
        }
    }

    #[cold]
    fn push_deep(&mut self) {
        self.deep.push(self.top);
    }

    /// Opens the container that starts at the window's position, unless that would be too deep.
    #[inline(always)]
    pub(super) fn open(&mut self, window: &mut Window, container: Container) -> Option<RawEvent> {
        (self.room() > 0).then(|| {
            window.pass_token(window.pos()..window.pos() + 1);
            self.push(container);
            RawEvent::start_of(container)
        })
    }

    /// Takes the closing bracket `at` this index.
    #[inline(always)]
    pub(super) fn close(
        &mut self,
        window: &mut Window,
        container: Container,
        at: usize,
    ) -> RawEvent {
        window.pass_token(at..at + 1);
        self.pop();
        RawEvent::end_of(container)
    }

    /// Opens the containers that a skip has stopped in.
    #[cold]
    pub(super) fn push_all(&mut self, skipped: Skipped) {
        skipped.nest.brackets().for_each(|bracket| self.push(Container::of(bracket)));
        self.expect = skipped.expect;
    }

    pub(super) fn truncate(&mut self, depth: usize) {
        self.top = self.level(depth);
        self.depth = self.depth.min(depth);
        self.deep.truncate(self.depth.saturating_sub(SHALLOW_LEN));
        self.end_value();
    }

    #[inline]
    pub(super) fn level(&self, depth: usize) -> Level {
        match self.shallow.get(depth) {
            _ if depth >= self.depth => self.top,
            Some(level) => *level,
            None => self.deep[depth - SHALLOW_LEN],
        }
    }

    #[inline]
    fn level_mut(&mut self, depth: usize) -> &mut Level {
        match self.shallow.get_mut(depth) {
            _ if depth >= self.depth => &mut self.top,
            Some(level) => level,
            None => &mut self.deep[depth - SHALLOW_LEN],
        }
    }

    /// The innermost array's index.
    #[inline(always)]
    pub(super) fn index(&self) -> u64 {
        self.top.index()
    }

    /// Moves the innermost array's index on.
    #[inline(always)]
    pub(super) fn pass_elements(&mut self, count: u64) {
        self.top.0 = (self.top.0 + (count << Level::FLAG_BITS)) & !Level::MATCHED;
    }

    /// Notes a key, which is the first string from `start` on. [`string_end`] must accept it.
    #[inline(always)]
    pub(super) fn note_key(&mut self, start: usize) {
        self.top = Level((start as u64) << Level::FLAG_BITS | Level::OBJECT | Level::KEY_IN_WINDOW);
    }

    pub(super) fn copy_key(&mut self, raw: &str) {
        self.top.0 &= !(Level::KEY_IN_WINDOW | Level::MATCHED);
        store(&mut self.keys, self.depth, raw);
    }

    /// Notes that the matcher has been told of the current key or index at `depth`.
    #[inline]
    pub(super) fn mark_matched(&mut self, depth: usize) {
        self.level_mut(depth).0 |= Level::MATCHED;
    }

    /// As [`Self::mark_matched`], for the innermost container.
    #[inline(always)]
    pub(super) fn mark_child_matched(&mut self) {
        self.top.0 |= Level::MATCHED;
    }

    /// Whether the matcher has been told of the current key or index at `depth`.
    #[inline(always)]
    pub(super) fn is_matched(&self, depth: usize) -> bool {
        self.level(depth).has(Level::MATCHED)
    }

    /// How much of the path the matcher knows. Moving on to another key or index takes a level's
    /// mark away, and a container can only move on once those inside it have closed.
    #[inline]
    pub(super) fn matched_depth(&self) -> usize {
        (0..self.depth + 1).rfind(|&depth| self.is_matched(depth)).unwrap_or(0)
    }

    /// Copies the keys that lie in the window. Visits only levels changed since the last call.
    #[inline]
    pub(super) fn copy_keys(&mut self, text: &str) {
        for depth in (0..self.depth + 1).rev() {
            let level = self.level(depth);
            if level.has(Level::KEYS_COPIED) {
                break;
            }
            if level.has(Level::KEY_IN_WINDOW) {
                store(&mut self.keys, depth, key_in(text, level, MAX_KEPT_KEY_LEN));
            }
            self.level_mut(depth).0 = level.0 & !Level::KEY_IN_WINDOW | Level::KEYS_COPIED;
        }
    }

    /// How many of the open containers have a current key or index.
    pub(super) fn entered_depth(&self) -> usize {
        let is_between =
            matches!(self.expect, Expect::FirstElement | Expect::FirstKey | Expect::NextKey);
        self.depth - usize::from(is_between)
    }

    /// The raw key at `depth`, or a little more than `max_len` bytes of it.
    pub(super) fn raw_key<'a>(&'a self, text: &'a str, depth: usize, max_len: usize) -> &'a str {
        let level = self.level(depth);
        if level.has(Level::KEY_IN_WINDOW) {
            return key_in(text, level, max_len);
        }
        self.keys.get(depth).map_or("", |key| start_of(key, max_len))
    }

    /// The path through the outermost `count` containers, with keys cut to `max_key_len`.
    pub(super) fn path(&self, text: &str, count: usize, max_key_len: usize) -> Path {
        Path((1..=count).map(|depth| self.segment(text, depth, max_key_len)).collect())
    }

    #[inline]
    pub(super) fn segment(&self, text: &str, depth: usize, max_key_len: usize) -> PathSegment {
        match self.level(depth) {
            level if level.container() == Some(Container::Array) => {
                PathSegment::Index(level.index())
            }
            _ => {
                // An escape takes at most six bytes for each that it gives.
                let max_raw_len = MAX_KEPT_KEY_LEN.min(6 * (max_key_len + 4));
                PathSegment::Key(cut_key(self.raw_key(text, depth, max_raw_len), max_key_len))
            }
        }
    }
}

/// The key that a level points to, as [`start_of`] cuts it.
fn key_in(text: &str, level: Level, max_len: usize) -> &str {
    let around_quote = text.get(level.index() as usize..).and_then(|from| from.split_once('"'));
    let enough = start_of(around_quote.map_or("", |(_, key)| key), max_len);
    string_end(enough.as_bytes(), 0).map_or(enough, |end| &enough[..end.quote])
}

/// Keeps a little more than `max_len` bytes, so that a cut can be told.
fn start_of(raw: &str, max_len: usize) -> &str {
    &raw[..floor_boundary(raw, max_len + 4)]
}

fn store(keys: &mut Vec<String>, depth: usize, raw: &str) {
    if keys.len() <= depth {
        keys.resize(depth + 1, String::new());
    }
    keys[depth].clear();
    keys[depth].push_str(start_of(raw, MAX_KEPT_KEY_LEN));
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

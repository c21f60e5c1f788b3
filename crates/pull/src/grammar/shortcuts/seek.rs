//! The shortcut that passes members and elements until a selector matches one.

use alloc::string::String;
use core::ops::Range;

use jsonrill_lexer::__private::{Nest, Skipped, View, push_unescaped};

use super::walk::{Walker, walk};
use super::{follow_skip, skip_ahead};
use crate::event::Container;
use crate::grammar::Stack;
use crate::select::{NarrowMatcher, States, Word};
use crate::window::Window;

/// Where [`seek`] has stopped.
pub(crate) enum Reached {
    Match,
    /// Inside a value that began at this depth, and whose skip has yet to be finished.
    PartOfSkip {
        depth: usize,
    },
    /// Before something that only the grammar can take.
    Obstacle,
}

/// The matcher must stand at the innermost container, and the window after a child or the opening
/// bracket. If this stops at a child, the matcher stands at that.
#[inline(always)]
pub(crate) fn seek(window: &mut Window, stack: &mut Stack, matcher: NarrowMatcher) -> Reached {
    let mut seeker = Seeker { parent: matcher.current(), child: 0, skipped: None, matcher };
    let trip = walk(window, stack, &mut seeker);
    trip.move_window(window);
    if trip.value.is_none() {
        return Reached::Obstacle;
    }
    seeker.enter_child(stack);
    let depth = stack.depth();
    match seeker.skipped {
        Some(skipped) => {
            follow_skip(window, stack, skipped);
            Reached::PartOfSkip { depth }
        }
        None if seeker.matcher.word.accepts(seeker.child) => Reached::Match,
        None => Reached::Obstacle,
    }
}

struct Seeker<'m> {
    matcher: NarrowMatcher<'m>,
    /// The states of the innermost container, and of its child in hand.
    parent: States,
    child: States,
    /// How far that child has been skipped, if not to its end.
    skipped: Option<Skipped>,
}

impl Seeker<'_> {
    #[inline(always)]
    fn enter_child(&mut self, stack: &mut Stack) {
        self.matcher.enter(self.child);
        stack.mark_child_matched();
        self.parent = self.child;
    }
}

impl Walker for Seeker<'_> {
    #[inline(always)]
    fn key(&mut self, view: View<'_>, text: Range<usize>, is_escaped: bool) -> bool {
        let (word, Some(key)) = (self.matcher.word, view.bytes.get(text)) else { return false };
        let picking = match is_escaped {
            true => picking_escaped_key(word, self.parent, key),
            false => word.picking_key(self.parent, key),
        };
        self.child = word.of_child(self.parent, picking);
        true
    }

    #[inline(always)]
    fn element(&mut self, index: u64) {
        let word = self.matcher.word;
        self.child = word.of_child(self.parent, word.picking_index(self.parent, index));
    }

    #[inline(always)]
    fn pass(&mut self, view: View<'_>, at: usize, first: u8, stack: &Stack) -> Option<usize> {
        match first {
            _ if self.matcher.word.accepts(self.child) => None,
            b'[' | b'{' if self.child != 0 => None,
            b'[' | b'{' => {
                match skip_ahead(view.bytes, view.is_json_lines, at, Nest::EMPTY, stack.room()) {
                    Skipped { pos, nest: Nest::EMPTY, expect: None } => Some(pos),
                    part => {
                        self.skipped = Some(part);
                        None
                    }
                }
            }
            _ => view.scalar_end(at, first),
        }
    }

    #[inline(always)]
    fn enter(&mut self, _: Container, stack: &mut Stack) -> bool {
        let may_hold_match = self.child != 0 && !self.matcher.word.accepts(self.child);
        if may_hold_match {
            self.enter_child(stack);
        }
        may_hold_match
    }

    #[inline(always)]
    fn leave(&mut self, _: Container, stack: &Stack) -> bool {
        let is_in_document = stack.depth() > 0;
        if is_in_document {
            self.matcher.leave();
            self.parent = self.matcher.current();
        }
        is_in_document
    }
}

#[cold]
#[inline(never)]
fn picking_escaped_key(word: &Word, parent: States, raw: &[u8]) -> States {
    let mut key = String::new();
    push_unescaped(core::str::from_utf8(raw).unwrap_or_default(), &mut key);
    word.picking_key(parent, key.as_bytes())
}

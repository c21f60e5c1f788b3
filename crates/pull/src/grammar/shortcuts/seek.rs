//! The shortcut that passes members and elements until a selector matches one.

use alloc::string::String;
use core::ops::Range;

use jsonrill_lexer::__private::{Expect, Skipped, View, push_unescaped};

use super::skip_on;
use super::walk::{Walker, walk};
use crate::event::Container;
use crate::grammar::{Grammar, Stack};
use crate::select::{Matcher, NarrowMatcher, States, Word};
use crate::window::Window;

/// Where [`seek`] has stopped.
pub(crate) enum Reached {
    Match,
    /// Inside a value that began at this depth, and whose skip has yet to be finished.
    PartOfSkip {
        depth: usize,
    },
}

/// Goes on from between two children of a container. If it stops at a child, the matcher stands at
/// that. `None` if it has stopped before something that only the grammar can take.
#[inline(always)]
pub(crate) fn seek(
    window: &mut Window,
    grammar: &mut Grammar,
    matcher: &mut Matcher,
) -> Option<Reached> {
    if !window.shows_unread_text() || !grammar.stack.is_between_children() {
        return None;
    }
    let outer_depth = grammar.depth() - 1;
    if grammar.stack.is_matched(outer_depth) && matcher.depth() >= outer_depth {
        matcher.truncate(outer_depth);
    } else {
        grammar.bring_along(window, matcher, outer_depth);
    }
    let (matcher, stack) = (matcher.narrow()?, &mut grammar.stack);
    let mut seeker = Seeker { parent: matcher.current(), child: 0, skipped: None, matcher };
    let trip = walk(window, stack, &mut seeker);
    trip.move_window(window);
    trip.value?;
    seeker.enter_child(stack);
    let Some(skipped) = seeker.skipped else {
        return seeker.matcher.word.accepts(seeker.child).then_some(Reached::Match);
    };
    let depth = stack.depth();
    grammar.follow_skip(window, skipped);
    Some(Reached::PartOfSkip { depth })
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
        match Container::starting_with(first) {
            _ if self.matcher.word.accepts(self.child) => return None,
            None => return view.scalar_end(at, first),
            // A match may lie inside it.
            Some(_) if self.child != 0 => return None,
            Some(_) => {}
        }
        let skipped = skip_on(view.bytes, view.is_json_lines, Skipped::nothing(at), stack.room());
        if skipped.expect == Expect::End {
            return Some(skipped.pos);
        }
        self.skipped = (skipped.pos != at).then_some(skipped);
        None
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

//! Goes from child to child through containers, for the shortcuts that take many tokens at a time.
//!
//! The place stays in local variables until the walk stops, which is where its speed comes from.

use core::ops::Range;

use jsonrill_lexer::__private::{Expect, InArray, InObject, View};

use crate::event::Container;
use crate::grammar::Stack;
use crate::window::Window;

/// Decides what becomes of each child.
pub(super) trait Walker {
    /// A key lies at `text`, and its value comes next. Answers `false` to stop before the key.
    fn key(&mut self, view: View<'_>, text: Range<usize>, is_escaped: bool) -> bool;
    fn element(&mut self, index: u64);
    /// Passes the value that starts `at`, with the byte `first`, and gives the index past it.
    fn pass(&mut self, view: View<'_>, at: usize, first: u8, stack: &Stack) -> Option<usize>;
    /// Whether to open a container that it has not passed.
    fn enter(&mut self, container: Container, stack: &mut Stack) -> bool;
    /// The stack has just closed this container. Answers whether to go on.
    fn leave(&mut self, container: Container, stack: &Stack) -> bool;
}

/// How a run of one container's children has ended.
enum Turn {
    Closed,
    /// At a value that starts here, and has not been passed.
    AtValue(usize),
}

/// Where a walk has stopped.
pub(super) struct Trip {
    /// The last token that it has passed.
    token: Range<usize>,
    /// The index of a value, if it has stopped before one.
    pub(super) value: Option<usize>,
}

impl Trip {
    #[inline(always)]
    pub(super) fn move_window(&self, window: &mut Window) {
        if self.token.end != window.pos() {
            window.pass_token(self.token.clone());
        }
        if let Some(at) = self.value {
            window.move_to(at);
        }
    }
}

/// Starts after a child or an opening bracket.
#[inline(always)]
pub(super) fn walk(window: &Window, stack: &mut Stack, walker: &mut impl Walker) -> Trip {
    let view = window.visible_view();
    let mut place = Place { token: window.pos()..window.pos(), expect: stack.expect };
    let value = place.go(view, stack, walker);
    stack.expect = if value.is_some() { Expect::Value } else { place.expect };
    Trip { token: place.token, value }
}

struct Place {
    token: Range<usize>,
    expect: Expect,
}

impl Place {
    #[inline(always)]
    fn go(&mut self, view: View<'_>, stack: &mut Stack, walker: &mut impl Walker) -> Option<usize> {
        loop {
            let (turn, container) = match self.expect {
                Expect::FirstKey | Expect::AfterMember => {
                    (self.members(view, stack, walker)?, Container::Object)
                }
                _ => (self.elements(view, stack, walker)?, Container::Array),
            };
            if let Turn::AtValue(at) = turn {
                let Some(inner) = view.bytes.get(at).copied().and_then(Container::starting_with)
                else {
                    return Some(at);
                };
                if stack.room() == 0 || !walker.enter(inner, stack) {
                    return Some(at);
                }
                stack.push(inner);
                *self = Self { token: at..at + 1, expect: Expect::first_in(inner.bracket()) };
            } else {
                stack.pop();
                self.expect = stack.expect;
                walker.leave(container, stack).then_some(())?;
            }
        }
    }

    #[inline(always)]
    fn members(
        &mut self,
        view: View<'_>,
        stack: &mut Stack,
        walker: &mut impl Walker,
    ) -> Option<Turn> {
        let mut found = view.in_object(self.token.end, self.expect)?;
        loop {
            let (at, end, first) = match found {
                InObject::Key { at, end, first } => (at, end, first),
                InObject::Close { at } => return Some(self.close(at)),
            };
            walker.key(view, at + 1..end.quote, end.escaped).then(|| stack.note_key(at))?;
            let Some(end) = walker.pass(view, first.at, first.byte, stack) else {
                self.token = at..end.quote + 1;
                return Some(Turn::AtValue(first.at));
            };
            *self = Self { token: end..end, expect: Expect::AfterMember };
            found = view.in_object(end, Expect::AfterMember)?;
        }
    }

    #[inline(always)]
    fn elements(
        &mut self,
        view: View<'_>,
        stack: &mut Stack,
        walker: &mut impl Walker,
    ) -> Option<Turn> {
        let mut found = view.in_array(self.token.end, self.expect)?;
        loop {
            let at = match found {
                InArray::FirstElement { at } => at,
                InArray::NextElement { at } => {
                    stack.pass_elements(1);
                    at
                }
                InArray::Close { at } => return Some(self.close(at)),
            };
            walker.element(stack.index());
            let first = view.bytes.get(at);
            let Some(end) = first.and_then(|&first| walker.pass(view, at, first, stack)) else {
                return Some(Turn::AtValue(at));
            };
            *self = Self { token: end..end, expect: Expect::AfterElement };
            found = view.in_array(end, Expect::AfterElement)?;
        }
    }

    #[inline(always)]
    fn close(&mut self, at: usize) -> Turn {
        self.token = at..at + 1;
        Turn::Closed
    }
}

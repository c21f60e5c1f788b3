//! Typed steps into, through and out of arrays and objects.

use jsonrill_lexer::__private::{Expect, InArray};

use super::Typed;
use crate::error::Error;
use crate::event::Container;
use crate::grammar::{EventKind, shortcuts};

/// What comes next in an array that a caller has entered. The caller keeps it from step to step.
#[derive(Clone, Copy, Debug)]
pub struct NextElement(Expect);

impl NextElement {
    pub const FIRST: Self = Self(Expect::FirstElement);

    #[inline(always)]
    fn after(&mut self, has_element: bool) -> bool {
        self.0 = if has_element { Expect::AfterElement } else { Expect::End };
        has_element
    }
}

impl Typed<'_, '_, '_> {
    /// How many containers are open.
    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.cursor.depth()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter(&mut self, container: Container) -> Option<()> {
        let start: &[_] = match container {
            Container::Array => &[EventKind::StartArray],
            Container::Object => &[EventKind::StartObject],
        };
        (self.open(container) || self.token_of(start).is_some()).then_some(())
    }

    /// Opens an object or, as is rarer, an array.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter_either(&mut self) -> Option<Container> {
        use EventKind::{StartArray, StartObject};
        let is_object = self.open(Container::Object)
            || self.token_of(&[StartObject, StartArray])?.kind == StartObject;
        Some(if is_object { Container::Object } else { Container::Array })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open(&mut self, container: Container) -> bool {
        let (pos, first) = (self.pos(), self.first_byte().and_then(Container::starting_with));
        let has_opened = first == Some(container) && self.cursor.grammar.note_opening(container);
        if has_opened {
            self.move_to(pos + 1);
        }
        has_opened
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close(&mut self, at: usize) {
        self.cursor.grammar.note_closing();
        self.move_to(at + 1);
    }

    /// Moves to the array's next element, and answers whether there is one. If not, it is closed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn element(&mut self, next: &mut NextElement) -> Result<bool, Error> {
        // Given a view of only two bytes, the compiler leaves out the code that would pass whitespace.
        if let Some(bytes) = self.ahead::<2>()
            && let Some(found) = self.cursor.window.view(bytes).hasty().in_array(0, next.0)
        {
            let has_element = self.take_element(self.pos(), found);
            return Ok(next.after(has_element));
        }
        match self.spaced_element(next.0) {
            Some(has_element) => Ok(next.after(has_element)),
            None => Ok(next.after(next.0 != Expect::End && self.element_by_cursor()?)),
        }
    }

    #[inline(never)]
    fn spaced_element(&mut self, expect: Expect) -> Option<bool> {
        match self.view().hasty().in_array(self.pos(), expect) {
            Some(found) => Some(self.take_element(0, found)),
            None => self.other_element(expect),
        }
    }

    #[inline(never)]
    fn other_element(&mut self, expect: Expect) -> Option<bool> {
        let found = self.patiently(expect, |view, at| view.in_array(at, expect))?;
        Some(self.take_element(0, found))
    }

    /// Takes what has been `found`, whose indexes count from `base`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_element(&mut self, base: usize, found: InArray) -> bool {
        match found {
            InArray::Close { at } => self.close(base + at),
            InArray::FirstElement { at } | InArray::NextElement { at } => {
                self.cursor.grammar.note_element(found);
                self.move_to(base + at);
            }
        }
        !matches!(found, InArray::Close { .. })
    }

    /// As [`Self::element`], for a caller who expects the end and no longer has its [`NextElement`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn surplus_element(&mut self) -> Result<bool, Error> {
        // What came before need not be known, since `[]` and `[1]` are both valid.
        if self.first_byte() != Some(b']') {
            return self.spaced_surplus();
        }
        self.close(self.pos());
        Ok(false)
    }

    fn spaced_surplus(&mut self) -> Result<bool, Error> {
        match self.view().in_array(self.pos(), Expect::FirstElement) {
            Some(found @ InArray::Close { .. }) => Ok(self.take_element(0, found)),
            _ => self.element_by_cursor(),
        }
    }

    #[cold]
    fn element_by_cursor(&mut self) -> Result<bool, Error> {
        self.try_by_cursor(|cursor| {
            if let Some(has_element) = cursor.shortcut(shortcuts::element) {
                return Ok(has_element);
            }
            if cursor.has_failed() {
                return Ok(false);
            }
            if cursor.grammar.expects_value() {
                cursor.skipping().unread()?;
            }
            Ok(cursor.take_unless_value()?.is_none())
        })
    }

    /// Has the next step first pass whatever is left of a value that began at `depth`.
    #[cold]
    pub fn abandon(&mut self, depth: usize) {
        self.by_cursor(|cursor| cursor.abandon(depth));
    }
}

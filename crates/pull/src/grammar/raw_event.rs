//! Events that borrow nothing, so that a loop can hold one while it moves the cursor on.

use core::ops::Range;

use jsonrill_lexer::__private::Notation;

use crate::event::Container::{self, Array};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EventKind {
    StartObject,
    EndObject,
    StartArray,
    EndArray,
    Key,
    String,
    Fragment,
    Integer,
    Float,
    True,
    False,
    Null,
    EndDocument,
    EndInput,
}

/// Its text can be fetched until the next step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RawEvent {
    pub(crate) kind: EventKind,
    pub(crate) escaped: bool,
    /// The text crossed windows, and the indexes are into its copy.
    pub(crate) is_copied: bool,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl RawEvent {
    #[inline(always)]
    pub(super) fn bare(kind: EventKind) -> Self {
        Self::in_window(kind, 0..0, false)
    }

    #[inline(always)]
    pub(crate) fn in_window(kind: EventKind, text: Range<usize>, escaped: bool) -> Self {
        Self { kind, escaped, is_copied: false, start: text.start, end: text.end }
    }

    #[inline(always)]
    pub(crate) fn notation(self) -> Notation {
        if self.kind == EventKind::Integer { Notation::Integer } else { Notation::Float }
    }

    #[inline(always)]
    pub(crate) fn start_of(container: Container) -> Self {
        Self::bare(if container == Array { EventKind::StartArray } else { EventKind::StartObject })
    }

    #[inline(always)]
    pub(super) fn end_of(container: Container) -> Self {
        Self::bare(if container == Array { EventKind::EndArray } else { EventKind::EndObject })
    }
}

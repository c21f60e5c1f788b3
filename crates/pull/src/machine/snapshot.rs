//! The machine's logical state at a token boundary, as a checkpoint holds it.

use alloc::string::String;
use alloc::vec::Vec;

use super::{Expect, Machine, RETIRED, SkipGoal, UNLIMITED};
use crate::event::Container;
use crate::position::Position;
use crate::stack::MAX_KEPT_KEY_LEN;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Snapshot {
    pub(crate) position: Position,
    pub(crate) text_offset: u64,
    /// The text offset at which the open document began, or zero if none is open.
    pub(crate) document_start: u64,
    pub(crate) expect: Expect,
    pub(crate) levels: Vec<Level>,
    /// The depth of a value that is being skipped.
    pub(crate) skip_floor: Option<usize>,
    pub(crate) follows_cr: bool,
    pub(crate) last_line_start: Option<u64>,
}

/// An open container. Inside a skipped value, the index and the key are left at zero and empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Array { index: u64 },
    Object { raw_key: String },
}

impl Snapshot {
    pub(crate) fn is_between_records(&self) -> bool {
        matches!(self.expect, Expect::Document | Expect::Separator)
    }

    /// Whether a machine could have been in this state.
    pub(crate) fn is_coherent(&self) -> bool {
        use Expect::{
            AfterElement, AfterMember, Colon, FirstElement, FirstKey, NextElement, NextKey,
        };
        let fits_container = match self.expect {
            Expect::Value => !self.levels.is_empty(),
            FirstElement | NextElement | AfterElement => {
                matches!(self.levels.last(), Some(Level::Array { .. }))
            }
            FirstKey | NextKey | Colon | AfterMember => {
                matches!(self.levels.last(), Some(Level::Object { .. }))
            }
            _ => self.levels.is_empty() && self.skip_floor.is_none(),
        };
        fits_container
            && self.skip_floor.is_none_or(|floor| floor <= self.levels.len())
            && self.document_start <= self.text_offset
            && self.position.line > 0
            && self.position.column > 0
    }
}

impl Machine {
    /// Steps back to the start of the item or the token in hand.
    pub(crate) fn snapshot(&self, text: &str) -> Snapshot {
        let mut depth = self.stack.depth();
        let mut known_levels = self.path_levels();
        let mut expect = self.expect;
        let mut skip_floor = self.skip.map(|skip| skip.floor);
        let (position, text_offset) = match (self.capture.value, self.open) {
            (Some(item), _) => {
                (depth, known_levels, expect, skip_floor) =
                    (item.depth, item.depth, Expect::Value, None);
                (item.start, item.text_start)
            }
            (None, Some(open)) if self.token_start == RETIRED => (self.retired_token, open.start),
            (None, Some(open)) => (self.tracker.position_at(text, self.token_start), open.start),
            (None, None) => (self.tracker.position_at(text, self.pos), self.text_offset()),
        };
        if depth == 0 {
            skip_floor = None;
            if matches!(expect, Expect::Value | Expect::RootScalar) {
                expect = Expect::Document;
            }
        }
        let level = |level| {
            let (frame, is_known) = (self.stack.frame(level), level <= known_levels);
            match frame.container() {
                Some(Container::Array) => {
                    Level::Array { index: if is_known { frame.index() } else { 0 } }
                }
                _ if is_known => Level::Object {
                    raw_key: self.stack.raw_key(text, level, MAX_KEPT_KEY_LEN).into(),
                },
                _ => Level::Object { raw_key: String::new() },
            }
        };
        Snapshot {
            position,
            text_offset,
            document_start: if depth > 0 { self.document_start } else { 0 },
            expect,
            levels: (1..=depth).map(level).collect(),
            skip_floor,
            follows_cr: self.after_cr == text_offset,
            last_line_start: self.last_line_start,
        }
    }

    /// Puts a new machine in a coherent state.
    pub(crate) fn restore(&mut self, snapshot: &Snapshot) {
        self.tracker.position = snapshot.position;
        self.window_offset = snapshot.text_offset;
        self.expect = snapshot.expect;
        for level in &snapshot.levels {
            match level {
                Level::Array { index } => {
                    self.stack.push(Container::Array);
                    self.stack.pass_elements(*index);
                }
                Level::Object { raw_key } => {
                    self.stack.push(Container::Object);
                    self.stack.copy_key(raw_key);
                }
            }
        }
        // An innermost array may have passed a comma since the matcher last looked.
        let is_in_array = matches!(snapshot.levels.last(), Some(Level::Array { .. }));
        (0..=snapshot.levels.len() - usize::from(is_in_array))
            .for_each(|level| self.stack.mark_matched(level));
        if !snapshot.levels.is_empty() {
            self.begin_document(snapshot.document_start);
            // A limit that has been lowered since is passed by the very next byte.
            self.document_limit = self.document_limit.max(snapshot.text_offset);
        }
        if let Some(floor) = snapshot.skip_floor {
            self.begin_skip(floor, SkipGoal::Abandon);
        }
        self.after_cr = if snapshot.follows_cr { snapshot.text_offset } else { UNLIMITED };
        self.last_line_start = snapshot.last_line_start;
    }
}

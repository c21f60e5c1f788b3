//! The state at a token boundary, as a checkpoint holds it.

use alloc::string::String;
use alloc::vec::Vec;

use jsonrill_lexer::__private::Expect;

use super::{Grammar, MAX_KEPT_KEY_LEN, Seen, SkipGoal, Stage};
use crate::event::Container;
use crate::options::Documents;
use crate::position::Position;
use crate::window::Window;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Snapshot {
    pub(crate) position: Position,
    pub(crate) text_offset: u64,
    /// The text offset at which the open document began, or zero if none is open.
    pub(crate) document_start: u64,
    pub(crate) phase: Phase,
    pub(crate) containers: Vec<Opened>,
    /// The depth of a value that is being skipped.
    pub(crate) skip_depth: Option<usize>,
    pub(crate) follows_cr: bool,
    pub(crate) split_end: Option<u64>,
    /// Under `embedded`, what has been read, if that is something but not yet a document.
    pub(crate) preamble: Option<Seen>,
}

/// What comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    InValue(Expect),
    Outside(Stage),
}

/// An open container. Inside a skipped value, the index and the key are left at zero and empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Opened {
    Array { index: u64 },
    Object { raw_key: String },
}

impl Snapshot {
    /// How many containers, from the outermost on, have a child in hand that is not being skipped.
    pub(crate) fn awaited_child_count(&self) -> usize {
        let depth = self.containers.len();
        match (self.skip_depth, self.phase) {
            (Some(skip_depth), _) => skip_depth.saturating_sub(1),
            (None, Phase::InValue(Expect::Colon | Expect::Value)) => depth,
            (None, _) => depth.saturating_sub(1),
        }
    }

    /// Whether nothing has been read, and no error has been given for the first byte either.
    fn is_at_start(&self) -> bool {
        self.position.offset == 0 && self.phase != Phase::Outside(Stage::InBadRecord)
    }

    /// Under `embedded`, the most that the input has had before this place.
    fn seen(&self, documents: Documents) -> Seen {
        let is_at_start = self.is_at_start() && self.split_end.is_none();
        let awaits_the_one =
            documents.is_single() && self.phase == Phase::Outside(Stage::BeforeDocument);
        let implied = if is_at_start || awaits_the_one { Seen::Whitespace } else { Seen::Document };
        self.preamble.unwrap_or(implied)
    }

    /// Whether a grammar could have been in this state.
    pub(crate) fn is_coherent(&self) -> bool {
        use Expect::{AfterElement, FirstElement, NextElement, Value};
        let fits_container = match (self.phase, self.containers.last()) {
            (Phase::Outside(_), innermost) => innermost.is_none() && self.skip_depth.is_none(),
            (Phase::InValue(_), None) => false,
            (Phase::InValue(Value), _) => true,
            (Phase::InValue(expect), Some(innermost)) => {
                matches!(expect, FirstElement | NextElement | AfterElement)
                    == matches!(innermost, Opened::Array { .. })
            }
        };
        fits_container
            && self.skip_depth.is_none_or(|depth| depth <= self.containers.len())
            && self.document_start <= self.text_offset
            && self.position.line > 0
            && self.position.column > 0
    }
}

/// Where a value starts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ValueStart {
    pub(crate) position: Position,
    pub(crate) text_offset: u64,
    pub(crate) depth: usize,
}

impl Grammar {
    /// Steps back to the start of this item, or else of the token in hand.
    pub(crate) fn snapshot(&self, window: &Window, item: Option<ValueStart>) -> Snapshot {
        let (mut depth, mut known_depth) = (self.stack.depth(), self.known_depth());
        let (mut expect, mut skip_depth) = (self.stack.expect, self.skip.map(|skip| skip.depth));
        let (position, text_offset) = match (item, self.token.start()) {
            (Some(item), _) => {
                (depth, known_depth, expect, skip_depth) =
                    (item.depth, item.depth, Expect::Value, None);
                (item.position, item.text_offset)
            }
            (None, Some(start)) => (window.token_position(), start),
            (None, None) => (window.position(), window.text_offset()),
        };
        let opened = |depth| {
            let (level, is_known) = (self.stack.level(depth), depth <= known_depth);
            if level.container() == Some(Container::Array) {
                return Opened::Array { index: if is_known { level.index() } else { 0 } };
            }
            let key = is_known.then(|| self.stack.raw_key(window.text(), depth, MAX_KEPT_KEY_LEN));
            Opened::Object { raw_key: key.unwrap_or_default().into() }
        };
        let mut snapshot = Snapshot {
            position,
            text_offset,
            document_start: if depth > 0 { self.framing.document_start } else { 0 },
            phase: match expect {
                Expect::End => Phase::Outside(self.framing.stage),
                _ if depth == 0 => Phase::Outside(Stage::BeforeDocument),
                _ => Phase::InValue(expect),
            },
            containers: (1..=depth).map(opened).collect(),
            skip_depth: skip_depth.filter(|_| depth > 0),
            follows_cr: self.framing.after_cr == Some(text_offset),
            split_end: self.framing.split_end,
            preamble: None,
        };
        let seen = self.framing.surroundings.map(|surroundings| surroundings.seen);
        snapshot.preamble = seen.filter(|&seen| seen < Seen::Document && !snapshot.is_at_start());
        snapshot
    }

    /// Puts a new grammar in a coherent state, and gives the window to go on in.
    pub(crate) fn restore(&mut self, snapshot: &Snapshot) -> Window<'static> {
        let mut window = Window::new(&self.settings, snapshot.position, snapshot.text_offset);
        for opened in &snapshot.containers {
            match opened {
                Opened::Array { index } => {
                    self.stack.push(Container::Array);
                    self.stack.pass_elements(*index);
                }
                Opened::Object { raw_key } => {
                    self.stack.push(Container::Object);
                    self.stack.copy_key(raw_key);
                }
            }
        }
        // An innermost array may have passed a comma since the matcher last looked.
        let is_in_array = self.stack.container() == Some(Container::Array);
        (0..=self.stack.depth() - usize::from(is_in_array))
            .for_each(|depth| self.stack.mark_matched(depth));
        if let Some(surroundings) = &mut self.framing.surroundings {
            surroundings.seen = snapshot.seen(self.settings.documents);
        }
        self.framing.record_start = snapshot.position.offset;
        self.framing.document_start = snapshot.document_start;
        self.framing.after_cr = snapshot.follows_cr.then_some(snapshot.text_offset);
        self.framing.split_end = snapshot.split_end;
        match snapshot.phase {
            Phase::Outside(stage) => self.framing.stage = stage,
            Phase::InValue(expect) => {
                (self.stack.expect, self.framing.stage) = (expect, Stage::InDocument);
                self.framing.limit_document(&mut window);
            }
        }
        if let Some(depth) = snapshot.skip_depth {
            self.begin_skip(&mut window, depth, SkipGoal::Abandoned);
        }
        window
    }
}

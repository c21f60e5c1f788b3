//! The grammar, as a state machine over one window of text at a time. It does no I/O.
//!
//! There are two ways to move it:
//!
//! - [`Machine::peek`] and [`Machine::take`] handle everything, and can be left and resumed at any
//!   byte. Every error comes from them, which is why errors cannot depend on the chunking.
//! - The `quick_*` steps take a whole, valid, everyday token inside the window, or change nothing.
//!   They see the window only up to `stop`, so limits and unfinished work cost them no checks.

mod capture;
mod cut;
mod diagnose;
mod grammar;
mod quick;
mod records;
mod skip;
mod snapshot;
mod token;
mod window;

use alloc::string::String;

pub use capture::Bookmark;
use capture::Capture;
pub use cut::Need;
use skip::Skip;
pub(crate) use skip::SkipGoal;
pub(crate) use snapshot::{Level, Snapshot};
use token::OpenToken;
pub use token::{Keep, Token, TokenKind, UnfinishedString};
use window::Edge;
pub(crate) use window::trim;

use crate::error::Error;
use crate::event::{Container, Kind};
use crate::input::HiddenRecords;
use crate::options::{Documents, Settings};
use crate::position::{Position, Tracker, Width};
use crate::stack::Stack;

/// Why a step did not finish.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Halt {
    /// The text ran out. Repeat the step when there is more.
    Dry,
    /// The machine holds an error.
    Failed,
}

/// What comes next, having been allowed by the grammar but not yet taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Next {
    Value(Kind),
    Key,
    Close(Container),
    EndDocument,
    EndInput,
}

/// What the grammar allows next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expect {
    Value,
    FirstElement,
    NextElement,
    AfterElement,
    FirstKey,
    NextKey,
    Colon,
    AfterMember,
    /// A document, or the end of the input.
    Document,
    /// A document that is one scalar. Whatever follows it needs a check, so no quick step takes it.
    RootScalar,
    /// The document's end has yet to be reported.
    DocumentEnd,
    /// Whitespace, up to the end of the record or of the only document's input.
    Trailer,
    /// The record separator of RFC 7464.
    Separator,
    /// Anything, up to the end of a bad record.
    Discard,
    /// Nothing: the rest of the input is not ours.
    Done,
}

/// `token_start` of a token that began in an earlier window.
const RETIRED: usize = usize::MAX;

/// A limit that is never reached.
const UNLIMITED: u64 = u64::MAX;

/// Indexes are into the current window. Text offsets count the UTF-8 of all windows.
#[derive(Clone, Debug)]
pub(crate) struct Machine {
    pos: usize,
    stop: usize,
    expect: Expect,
    token_start: usize,
    token_end: usize,
    pub(crate) stack: Stack,
    pub(crate) settings: Settings,

    /// What follows the window.
    edge: Edge,
    window_offset: u64,
    tracker: Tracker,
    /// Where the last token began, if `token_start` is `RETIRED`.
    retired_token: Position,

    open: Option<OpenToken>,
    /// The text of a token that crosses windows.
    buffer: String,
    skip: Option<Skip>,
    capture: Capture,
    /// An item is being tried in place, so the window must stay.
    is_pinned: bool,

    /// Text offsets, of the document's first byte and of the first bytes past the limits.
    document_start: u64,
    document_limit: u64,
    item_limit: u64,
    /// The text offset just past the last CR, so that CRLF counts as one line break.
    after_cr: u64,
    /// In a split of JSON Lines, the last input offset at which a line of ours may start.
    last_line_start: Option<u64>,
    hidden_records: Option<HiddenRecords>,

    failure: Option<Error>,
    /// The input's end has been reported, and the state before it is kept for a checkpoint.
    is_exhausted: bool,
}

impl Machine {
    #[inline]
    pub(crate) fn new(settings: Settings) -> Self {
        let documents = settings.documents;
        Self {
            pos: 0,
            stop: 0,
            expect: match documents {
                Documents::Sequence => Expect::Separator,
                _ => Expect::Document,
            },
            token_start: 0,
            token_end: 0,
            stack: Stack::new(),
            settings,
            edge: Edge::Open,
            window_offset: 0,
            tracker: Tracker {
                at: 0,
                position: Position::START,
                width: Width::Utf8,
                is_told_of_lines: documents == Documents::Lines,
            },
            retired_token: Position::START,
            open: None,
            buffer: String::new(),
            skip: None,
            capture: Capture::default(),
            is_pinned: false,
            document_start: 0,
            document_limit: UNLIMITED,
            item_limit: UNLIMITED,
            after_cr: UNLIMITED,
            last_line_start: None,
            hidden_records: None,
            failure: None,
            is_exhausted: false,
        }
    }

    /// Starts over, keeping buffers of a modest size.
    pub(crate) fn reset(&mut self) {
        let old = core::mem::replace(self, Self::new(self.settings));
        (self.stack, self.buffer, self.capture) = (old.stack, old.buffer, old.capture);
        self.drop_document();
    }

    /// Forgets the document in hand.
    fn drop_document(&mut self) {
        self.stack.truncate(0);
        self.open = None;
        self.skip = None;
        self.capture.clear();
        trim(&mut self.buffer);
        self.document_limit = UNLIMITED;
        self.item_limit = UNLIMITED;
    }

    /// Goes on inside these containers, before an element or a key of the innermost.
    pub(crate) fn start_inside(&mut self, containers: &[Container]) {
        for (level, &container) in containers.iter().enumerate() {
            if level == 0 {
                self.begin_document(self.text_offset());
            }
            self.expect = self.stack.push(container);
            self.stack.copy_key("");
        }
    }

    /// Whether no more input will be looked at.
    #[inline]
    pub(crate) fn is_over(&self) -> bool {
        self.expect == Expect::Done || self.failure.as_ref().is_some_and(Error::is_fatal)
    }

    #[inline]
    pub(crate) fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    #[inline(always)]
    pub(crate) fn expects_value(&self) -> bool {
        matches!(self.expect, Expect::Value | Expect::RootScalar)
    }

    /// The text offset of the value that has been announced.
    #[inline]
    pub(crate) fn value_offset(&self) -> u64 {
        self.open.as_ref().map_or(self.text_offset(), |open| open.start)
    }

    #[inline]
    pub(crate) fn text_offset(&self) -> u64 {
        self.window_offset + self.pos as u64
    }
}

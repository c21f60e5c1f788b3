//! What stands between documents: byte-order marks, line breaks, record separators, bad records.

use jsonrill_lexer::__private::{Expect, whitespace_end};

use super::Result;
use super::surroundings::Surroundings;
use crate::error::{Halt, HiddenRecords, Problem};
use crate::event::Kind;
use crate::options::{Documents, Encoding, Settings};
use crate::window::{Edge, Window};

pub(super) const RECORD_SEPARATOR: u8 = 0x1e;
pub(super) const BYTE_ORDER_MARK: &str = "\u{feff}";

/// How far a record has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// The record separator of RFC 7464 must come.
    BeforeSeparator,
    BeforeDocument,
    /// From a document's first byte until its end has been reported.
    InDocument,
    /// In a document that is one number or word, whose end needs a check of its own.
    InBareScalar,
    /// Only whitespace may come, up to the end of the record or of the only document's input.
    AfterDocument,
    /// Anything may come, up to the end of the record.
    InBadRecord,
    /// The rest of the input is not ours.
    Done,
}

/// How the input was decoded at the start of an item or a token in which that has changed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EarlierDecoding {
    /// The text offset of that start.
    pub(crate) start: u64,
    pub(crate) encoding: Encoding,
    pub(crate) hidden_records: Option<HiddenRecords>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Framing {
    pub(super) stage: Stage,
    /// The input's end has been reported. The state before it is kept, for a checkpoint.
    pub(super) is_exhausted: bool,
    /// In a split of JSON Lines, the last input offset at which a line of ours may start.
    pub(super) split_end: Option<u64>,
    /// The input offset just past what ended the last record, or else where reading began.
    pub(super) record_start: u64,
    pub(super) hidden_records: Option<HiddenRecords>,
    pub(super) earlier_decoding: Option<EarlierDecoding>,
    pub(super) surroundings: Option<Surroundings>,
    /// A document may start at either bracket, and has no limit to be set.
    pub(super) is_plain: bool,
    /// The text offset of the document's first byte.
    pub(super) document_start: u64,
    /// The text offset just past the last CR, so that CRLF counts as one line break.
    pub(super) after_cr: Option<u64>,
    documents: Documents,
    max_document_len: Option<usize>,
}

impl Framing {
    #[inline]
    pub(super) fn new(settings: &Settings) -> Self {
        let Settings { documents, embedded, max_document_len, .. } = *settings;
        let is_sequence = documents == Documents::Sequence;
        Self {
            stage: if is_sequence { Stage::BeforeSeparator } else { Stage::BeforeDocument },
            is_exhausted: false,
            split_end: None,
            record_start: 0,
            hidden_records: None,
            earlier_decoding: None,
            surroundings: embedded.map(Surroundings::new),
            is_plain: embedded.is_none() && max_document_len.is_none(),
            document_start: 0,
            after_cr: None,
            documents,
            max_document_len,
        }
    }

    /// Which tokens may come while no value is open.
    #[inline(always)]
    pub(super) fn expect(&self) -> Expect {
        if self.stage == Stage::BeforeDocument { Expect::Value } else { Expect::End }
    }

    /// Starts a document of this kind at the window's position.
    #[inline(always)]
    pub(super) fn begin_document(&mut self, window: &mut Window, kind: Kind) {
        let is_bare = matches!(kind, Kind::Null | Kind::Bool | Kind::Number);
        self.stage = if is_bare { Stage::InBareScalar } else { Stage::InDocument };
        self.document_start = window.text_offset();
        self.limit_document(window);
    }

    #[inline(always)]
    pub(super) fn limit_document(&self, window: &mut Window) {
        if let Some(len) = self.max_document_len {
            // A limit that has been lowered since a checkpoint is passed by the very next byte.
            let end = self.document_start.saturating_add(len as u64).max(window.text_offset());
            window.limit_document(Some(end));
        }
    }

    #[inline]
    pub(super) fn end_document(&mut self, window: &mut Window) {
        window.pass_token(window.pos()..window.pos());
        window.limit_document(None);
        self.stage = match self.documents {
            Documents::First => Stage::Done,
            Documents::Many => Stage::BeforeDocument,
            Documents::One | Documents::Lines | Documents::Sequence => Stage::AfterDocument,
        };
    }

    /// Under `embedded`, passes the text up to the next document or the end of the record.
    #[inline(never)]
    pub(super) fn pass_surroundings(&mut self, window: &mut Window) -> Result<()> {
        let Some(surroundings) = &mut self.surroundings else { return Ok(()) };
        let end = surroundings.end(window, self.documents, self.stage);
        // Records in another encoding look like text, and would be passed in silence.
        if self.hidden_records.is_some() {
            window.move_to(whitespace_end(&window.text().as_bytes()[..end], window.pos()));
            if window.pos() < end {
                return Err(Problem::Unexpected.into());
            }
        }
        surroundings.pass(window, end);
        Ok(())
    }

    /// Says that the input is being read from the middle, where no document need be left.
    pub(super) fn begin_midway(&mut self) {
        self.surroundings.iter_mut().for_each(Surroundings::expect_no_document);
    }

    /// Whether there has been text around documents, but no document.
    pub(super) fn lacks_document(&self) -> bool {
        self.surroundings.is_some_and(Surroundings::lack_document)
    }

    /// Passes a byte outside any document that is no token's, if it may stand there.
    #[inline]
    pub(super) fn pass_separator(&mut self, window: &mut Window, byte: u8) -> Result<()> {
        self.stage = match (self.documents, byte) {
            (Documents::Lines, b'\n' | b'\r') => {
                self.end_line(window, byte);
                return Ok(());
            }
            (Documents::Sequence, b'\n') => Stage::BeforeSeparator,
            (Documents::Sequence, RECORD_SEPARATOR) => Stage::BeforeDocument,
            (_, b'\n' | b'\r') => self.stage,
            _ => return self.pass_byte_order_mark(window),
        };
        window.move_to(window.pos() + 1);
        if self.documents == Documents::Sequence && byte != b'\r' {
            self.record_start = window.counted_offset();
        }
        Ok(())
    }

    fn pass_byte_order_mark(&self, window: &mut Window) -> Result<()> {
        let may_stand_here = match self.stage {
            _ if self.documents.is_single() => window.text_offset() == 0,
            stage => stage != Stage::AfterDocument,
        };
        if !may_stand_here || !window.text()[window.pos()..].starts_with(BYTE_ORDER_MARK) {
            return Err(Problem::Unexpected.into());
        }
        window.pass_invisible(BYTE_ORDER_MARK.len());
        Ok(())
    }

    /// Passes the LF or CR that ends a line of JSON Lines.
    #[inline(always)]
    pub(super) fn end_line(&mut self, window: &mut Window, byte: u8) {
        let ends_crlf = byte == b'\n' && self.after_cr == Some(window.text_offset());
        window.pass_line_break(u64::from(!ends_crlf));
        if byte == b'\r' {
            self.after_cr = Some(window.text_offset());
        }
        self.record_start = window.offset();
        let is_ours = self.split_end.is_none_or(|end| self.record_start <= end);
        self.stage = if is_ours { Stage::BeforeDocument } else { Stage::Done };
    }

    /// Checks that the input may end here.
    pub(super) fn end_input(&mut self) -> Result<()> {
        if self.lacks_document() {
            return Err(Problem::NoDocument.into());
        }
        self.is_exhausted = match self.stage {
            Stage::BeforeDocument => !self.documents.is_single(),
            stage => matches!(stage, Stage::AfterDocument | Stage::BeforeSeparator),
        };
        if self.is_exhausted { Ok(()) } else { Err(Problem::Eof.into()) }
    }

    /// Checks that a token that has just ended does not run into other text, if it is a number or
    /// a word and a whole document.
    #[inline]
    pub(super) fn check_token_end(&self, window: &Window) -> Result<()> {
        if self.stage != Stage::InBareScalar {
            return Ok(());
        }
        // RFC 7464 demands whitespace, since `12` may be what is left of `123`.
        let is_sequence = self.documents == Documents::Sequence;
        match window.text().as_bytes().get(window.pos()) {
            None if window.edge() == Edge::Open => Err(Halt::Dry),
            None if is_sequence => window.check_bound().and(Err(Problem::Eof.into())),
            Some(&RECORD_SEPARATOR) if is_sequence => Err(Problem::Unexpected.into()),
            Some(byte) if byte.is_ascii_alphanumeric() || b"+-._".contains(byte) => {
                Err(Problem::Unexpected.into())
            }
            _ => Ok(()),
        }
    }

    /// Passes some of a bad record.
    pub(super) fn discard(&mut self, window: &mut Window) -> Result<()> {
        if self.hidden_records.is_some() {
            return Err(Problem::Unexpected.into());
        }
        let rest = &window.text().as_bytes()[window.pos()..];
        let end = record_end(self.documents, rest);
        window.move_to(window.pos() + end.unwrap_or(rest.len()));
        match window.edge() {
            _ if end.is_some() => self.stage = Stage::AfterDocument,
            Edge::Open => return Err(Halt::Dry),
            Edge::End if self.lacks_document() => return Err(Problem::NoDocument.into()),
            Edge::End => self.is_exhausted = true,
            Edge::Bad(bad) => window.pass_bad_bytes(bad),
        }
        Ok(())
    }
}

/// The index of the first byte that ends a record, wherever it stands.
pub(super) fn record_end(documents: Documents, bytes: &[u8]) -> Option<usize> {
    match documents {
        Documents::Lines => memchr::memchr2(b'\n', b'\r', bytes),
        Documents::Sequence => memchr::memchr(RECORD_SEPARATOR, bytes),
        _ => None,
    }
}

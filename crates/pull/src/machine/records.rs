//! What stands between documents: byte-order marks, line breaks, record separators, bad records.

use core::ops::Range;

use super::{Edge, Expect, Halt, Machine, Next, TokenKind, UNLIMITED};
use crate::error::{Error, ErrorKind, new_error};
use crate::event::Kind;
use crate::input::Flaw;
use crate::options::Documents;
use crate::position::Position;

pub(super) const RECORD_SEPARATOR: u8 = 0x1e;
const BYTE_ORDER_MARK: &str = "\u{feff}";

impl Machine {
    /// Judges a byte outside any document.
    #[inline]
    pub(super) fn between(&mut self, text: &str, byte: u8) -> Result<Option<Next>, Halt> {
        match (self.settings.documents, byte) {
            (Documents::Lines, b'\n' | b'\r') => self.end_line(text, byte),
            (Documents::Sequence, b'\n') => self.pass_to(Expect::Separator),
            (Documents::Sequence, RECORD_SEPARATOR) => self.pass_to(Expect::Document),
            (_, b'\n' | b'\r') => self.pass_to(self.expect),
            (_, 0xef) if self.is_at_byte_order_mark(text) => {
                self.tracker.advance(text, self.pos);
                let column = self.tracker.position.column;
                self.pos += BYTE_ORDER_MARK.len();
                self.tracker.advance(text, self.pos);
                self.tracker.position.column = column;
            }
            _ if self.expect == Expect::Document => {
                let kind = self.value_kind(text, byte)?;
                self.begin_document(self.text_offset());
                self.expect = kind.container().map_or(Expect::RootScalar, |_| Expect::Value);
                // Under a limit of zero even this byte is too much, as the next step will find.
                return Ok((self.pos < self.bound(text)).then_some(Next::Value(kind)));
            }
            _ => return Err(self.fail_unexpected(text)),
        }
        Ok(None)
    }

    fn pass_to(&mut self, expect: Expect) {
        self.pos += 1;
        self.expect = expect;
    }

    fn is_at_byte_order_mark(&self, text: &str) -> bool {
        let may_stand_here = match self.expect {
            _ if self.settings.documents.is_single() => self.text_offset() == 0,
            expect => expect != Expect::Trailer,
        };
        may_stand_here && text[self.pos..].starts_with(BYTE_ORDER_MARK)
    }

    #[inline(always)]
    fn end_line(&mut self, text: &str, byte: u8) {
        let ends_crlf = byte == b'\n' && self.after_cr == self.text_offset();
        self.pos += 1;
        if byte == b'\r' {
            self.after_cr = self.text_offset();
        }
        let line = self.tracker.position.line + u64::from(!ends_crlf);
        self.tracker.position = Position { offset: self.offset(text), line, column: 1 };
        self.tracker.at = self.pos;
        let is_ours = self.last_line_start.is_none_or(|last| self.tracker.position.offset <= last);
        self.expect = if is_ours { Expect::Document } else { Expect::Done };
    }

    #[inline]
    pub(super) fn end_document(&mut self) -> TokenKind {
        self.pass_token(self.pos..self.pos);
        self.document_limit = UNLIMITED;
        self.expect = match self.settings.documents {
            Documents::First => Expect::Done,
            Documents::Many => Expect::Document,
            Documents::One | Documents::Lines | Documents::Sequence => Expect::Trailer,
        };
        TokenKind::EndDocument
    }

    pub(super) fn end_input(&mut self, text: &str) -> Result<Next, Halt> {
        match self.expect {
            Expect::Document if self.settings.documents.is_single() => Err(self.fail_eof(text)),
            Expect::Document | Expect::Trailer | Expect::Separator => {
                self.is_exhausted = true;
                Ok(Next::EndInput)
            }
            _ => Err(self.fail_eof(text)),
        }
    }

    /// Checks what follows a document's value, up to the end of its record or of the only
    /// document's input. Does nothing unless the value is whole.
    #[inline]
    pub(crate) fn end_record(&mut self, text: &str) -> Result<(), Halt> {
        self.catch_up(text)?;
        if self.expect == Expect::DocumentEnd {
            self.end_document();
        }
        while self.expect == Expect::Trailer && self.step(text)?.is_none() {}
        Ok(())
    }

    /// As [`Self::end_record`], for a line whose LF follows its value at once.
    #[inline(always)]
    pub(crate) fn quick_line_end(&mut self, text: &str) -> bool {
        let is_there = self.expect == Expect::DocumentEnd
            && self.tracker.is_told_of_lines
            && self.visible(text).is_some_and(|bytes| bytes.get(self.pos) == Some(&b'\n'));
        if is_there {
            self.document_limit = UNLIMITED;
            self.end_line(text, b'\n');
        }
        is_there
    }

    /// Announces a document that is a container and starts right here.
    #[inline(always)]
    pub(crate) fn quick_document(&mut self, text: &str) -> Option<Kind> {
        if self.expect != Expect::Document || self.settings.max_document_len.is_some() {
            return None;
        }
        let kind = match self.visible(text)?.get(self.pos)? {
            b'{' => Kind::Object,
            b'[' => Kind::Array,
            _ => return None,
        };
        self.document_start = self.text_offset();
        self.expect = Expect::Value;
        Some(kind)
    }

    /// Whether a document's value has begun, and is not whole.
    pub(crate) fn is_in_value(&self) -> bool {
        self.stack.depth() > 0 || self.expects_value()
    }

    /// Whether the only document has yet to begin.
    pub(crate) fn awaits_only_document(&self) -> bool {
        self.expect == Expect::Document && self.settings.documents.is_single()
    }

    /// The index of the first byte in `bytes` that ends a record, wherever it stands.
    pub(super) fn find_record_end(&self, bytes: &[u8]) -> Option<usize> {
        match self.settings.documents {
            Documents::Lines => memchr::memchr2(b'\n', b'\r', bytes),
            Documents::Sequence => memchr::memchr(RECORD_SEPARATOR, bytes),
            _ => None,
        }
    }

    /// Passes some of a bad record.
    pub(super) fn discard(&mut self, text: &str) -> Result<(), Halt> {
        if self.hidden_records.is_some() {
            return Err(self.fail_unexpected(text));
        }
        if let Some(len) = self.find_record_end(&text.as_bytes()[self.pos..]) {
            self.pos += len;
            self.expect = Expect::Trailer;
            return Ok(());
        }
        self.pos = text.len();
        match self.edge {
            Edge::Open => return Err(Halt::Dry),
            Edge::End => self.is_exhausted = true,
            Edge::Bad(bad) => {
                self.tracker.position.offset += u64::from(bad.len);
                // What is left of a torn record counts as the UTF-8 that follows it.
                let text_len = if bad.flaw == Flaw::Torn { bad.len.into() } else { 1 };
                self.tracker.position.column += text_len;
                self.window_offset += text_len;
                self.edge = Edge::Open;
            }
        }
        Ok(())
    }

    /// The error behind [`Halt::Failed`]. If it is not fatal, the machine then goes on.
    #[cold]
    pub(crate) fn take_error(&mut self) -> Error {
        let Some(error) = self.failure.take_if(|error| !error.is_fatal()) else {
            return self.held_error();
        };
        match error.kind() {
            ErrorKind::Io | ErrorKind::Usage => {}
            ErrorKind::Eof => self.is_exhausted = true,
            _ => {
                self.drop_document();
                // Or a run of bad records would have its lines counted from the last good token.
                self.pass_token(self.pos..self.pos);
                self.expect = Expect::Discard;
            }
        }
        error
    }

    /// A copy of the error behind [`Halt::Failed`], which stays held.
    #[cold]
    pub(crate) fn held_error(&self) -> Error {
        let nothing_held = || new_error(ErrorKind::Usage, "the parser needs more input".into());
        self.failure.clone().unwrap_or_else(nothing_held)
    }

    #[inline(always)]
    pub(crate) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Reads only the lines that start after the first offset in `range`, and no later than its
    /// end. The input's first line belongs to the split that starts at zero.
    pub(crate) fn split(&mut self, range: Range<u64>) {
        self.tracker.position.offset = range.start.min(Position::MAX_OFFSET);
        self.last_line_start = Some(range.end);
        if range.is_empty() || range.start > Position::MAX_OFFSET {
            self.expect = Expect::Done;
        } else if range.start > 0 {
            self.expect = Expect::Discard;
        }
    }

    /// Forgets everything but the line, and takes the next byte to lie at `offset`.
    pub(crate) fn resync(&mut self, offset: u64) {
        let reached = self.tracker.position;
        self.reset();
        self.window_offset = offset;
        self.tracker.position.offset = offset;
        self.tracker.position.line = reached.line;
        self.tracker.position.column =
            reached.column.saturating_add(offset.saturating_sub(reached.offset));
    }
}

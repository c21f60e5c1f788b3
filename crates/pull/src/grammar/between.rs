//! Starting, stopping and restarting, and what else a cursor asks about the input as a whole.

use core::ops::Range;

use super::framing::{EarlierDecoding, Framing};
use super::{Grammar, Stage, ValueStart};
use crate::error::{Error, HiddenRecords};
use crate::event::{Container, Kind};
use crate::options::Encoding;
use crate::position::Position;
use crate::window::Window;

impl Grammar {
    /// Starts over at this input offset, keeping buffers of a modest size.
    pub(crate) fn restart_at(&mut self, offset: u64) {
        self.drop_work(0);
        (self.framing, self.error) = (Framing::new(&self.settings), None);
        self.framing.record_start = offset;
    }

    /// Goes on inside these containers, before an element or a key of the innermost.
    pub(crate) fn start_inside(&mut self, window: &mut Window, containers: &[Container]) {
        self.framing.begin_midway();
        for &container in containers {
            self.framing.begin_document(window, Kind::Array);
            self.stack.push(container);
            self.stack.copy_key("");
        }
    }

    /// Reads only the lines that start in this range of input offsets. Unless that starts at zero,
    /// its first line is the end of one that belongs to the split before.
    pub(crate) fn start_split(&mut self, range: Range<u64>) {
        self.framing.begin_midway();
        self.framing.split_end = Some(range.end);
        self.framing.stage = match range.start {
            start if start >= range.end || start > Position::MAX_OFFSET => Stage::Done,
            0 => Stage::BeforeDocument,
            _ => Stage::InBadRecord,
        };
    }

    /// Forgets all that is pending, an error too, and looks at no more input.
    pub(crate) fn stop_here(&mut self) {
        self.restart_at(0);
        self.framing.stage = Stage::Done;
    }

    /// Whether no more input will be looked at.
    #[inline]
    pub(crate) fn is_over(&self) -> bool {
        self.framing.stage == Stage::Done || self.error.as_ref().is_some_and(Error::is_fatal)
    }

    /// Whether the input's end has been reached and dealt with.
    #[inline(always)]
    pub(crate) fn is_exhausted(&self) -> bool {
        self.framing.is_exhausted
    }

    pub(crate) fn is_in_bad_record(&self) -> bool {
        self.framing.stage == Stage::InBadRecord
    }

    /// Whether a document's value is not whole, or the only document has yet to begin.
    pub(crate) fn has_unread_value(&self) -> bool {
        self.is_in_value()
            || self.framing.stage == Stage::BeforeDocument && self.settings.documents.is_single()
    }

    /// The input offset at which the record in hand starts, in a mode that has records.
    pub(crate) fn record_start(&self) -> Option<u64> {
        self.settings.documents.has_records().then_some(self.framing.record_start)
    }

    /// Notes that the text from here on is no longer decoded as `encoding`. A checkpoint steps back to
    /// the start of the `item` or the token in hand, so how that was decoded is remembered.
    #[cold]
    pub(crate) fn change_decoding(
        &mut self,
        item: Option<ValueStart>,
        encoding: Encoding,
        hidden: Option<HiddenRecords>,
    ) {
        let start = item.map(|it| it.text_offset).or(self.token.start());
        let hidden_records = core::mem::replace(&mut self.framing.hidden_records, hidden);
        if start != self.framing.earlier_decoding.map(|earlier| earlier.start) {
            self.framing.earlier_decoding =
                start.map(|start| EarlierDecoding { start, encoding, hidden_records });
        }
    }

    /// How the input was decoded at the start of the item or the token in hand, which lies at this
    /// text offset, if that has changed since.
    pub(crate) fn decoding_at(&self, start: u64) -> Option<EarlierDecoding> {
        self.framing.earlier_decoding.filter(|earlier| earlier.start == start)
    }

    pub(crate) fn hidden_records(&self) -> Option<HiddenRecords> {
        self.framing.hidden_records
    }
}

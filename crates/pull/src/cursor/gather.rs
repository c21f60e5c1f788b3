//! Gathers an item that crosses small chunks, so that it can be read in place after all.
//!
//! With packet-sized chunks most items cross an edge, and a vain attempt, a capture and a replay
//! would cost more than reading them. So an item near the window's end is left unread, and the next
//! chunk is added to it. What has arrived is looked through meanwhile, so that no error is late.

use core::ops::Range;

use jsonrill_lexer::__private::{Expect, Need, Skipped};

use super::ChunkCursor;
use crate::grammar::shortcuts;
use crate::position::Width;

/// Larger chunks have few edges, and are not worth copying.
const MAX_CHUNK_LEN: usize = 16 << 10;

/// Larger items are captured.
const MAX_ITEM_LEN: usize = 32 << 10;

#[derive(Clone, Debug, Default)]
pub(crate) struct Gathering {
    /// The length that few of the recent items have passed.
    usual_len: usize,
    waiting: Option<Waiting>,
}

/// An item that waits for the next chunk. Its indexes count from its start.
///
/// The window stands at that start and keeps all `len` bytes, and no more than those are checked.
#[derive(Clone, Copy, Debug)]
struct Waiting {
    len: usize,
    checked: Skipped,
}

impl Gathering {
    /// Notes the input offsets of an item that has been read.
    #[inline(always)]
    pub(crate) fn learn(&mut self, span: &Range<u64>) {
        let len = span.end.wrapping_sub(span.start) as usize;
        self.usual_len = len.max(self.usual_len - self.usual_len / 8);
    }

    /// How much has been checked of an item that waits.
    pub(crate) fn waiting_len(&self) -> usize {
        self.waiting.map_or(0, |waiting| waiting.len)
    }
}

impl ChunkCursor<'_> {
    /// Whether to read the item that has been found now. If not, ask again in the next feed.
    #[inline(always)]
    pub(crate) fn gather(&mut self, gathering: &mut Gathering) -> bool {
        gathering.waiting.is_none() && self.rest().len() > gathering.usual_len
            || self.gather_near_edge(gathering)
    }

    /// Goes to the end of what has arrived of an item that waits, as a capture does.
    #[cfg(feature = "std")]
    pub(crate) fn stop_gathering(&mut self, gathering: &mut Gathering) {
        if gathering.waiting.take().is_some() {
            // It runs dry, and the next step carries it on.
            let _ = self.capture();
        }
    }

    /// Adds a small chunk to an item that waits, and gives what is left of the chunk.
    #[inline]
    pub(crate) fn add_to_item<'c>(
        &mut self,
        gathering: &Gathering,
        mut chunk: &'c [u8],
    ) -> &'c [u8] {
        let is_wanted = gathering.waiting.is_some() && chunk.len() <= MAX_CHUNK_LEN;
        if is_wanted && self.is_small_utf8() && self.source.intake.is_caught_up() {
            self.drop_read_text();
            self.window.grow(|text| self.source.intake.extend(&mut chunk, text));
            self.grammar.allow_shortcuts(&mut self.window);
        }
        chunk
    }

    #[inline(always)]
    fn is_small_utf8(&self) -> bool {
        self.window.text().len() <= MAX_CHUNK_LEN + MAX_ITEM_LEN
            && self.window.width() == Width::Utf8
    }

    #[inline(always)]
    fn rest(&self) -> &[u8] {
        self.window.text().as_bytes().get(self.window.pos()..).unwrap_or_default()
    }

    #[inline(never)]
    fn gather_near_edge(&mut self, gathering: &mut Gathering) -> bool {
        let earlier = gathering.waiting.take();
        if !self.is_small_utf8() || !self.tries_in_place() {
            return true;
        }
        let Waiting { len: old_len, checked } =
            earlier.unwrap_or(Waiting { len: 0, checked: Skipped::nothing(0) });
        debug_assert!(checked.pos <= old_len && old_len <= self.rest().len());
        if !self.source.is_dry() || self.seems_whole(old_len, gathering.usual_len) {
            return true;
        }
        // A token that is cut is scanned again, which must stay in proportion to what is new.
        let len = self.rest().len();
        if len > old_len && old_len - checked.pos > 4 * (len - old_len) + 64 {
            return true;
        }
        let checked = if len == old_len { Some(checked) } else { self.check_cut_item(checked) };
        gathering.waiting = checked.map(|checked| Waiting { len, checked });
        gathering.waiting.is_none()
    }

    /// Whether the item is likely to end in the window, though not in its first `old_len` bytes.
    #[inline(always)]
    fn seems_whole(&self, old_len: usize, usual_len: usize) -> bool {
        match self.window.is_json_lines() && self.depth() == 0 {
            true => memchr::memchr(b'\n', &self.rest()[old_len..]).is_some(),
            false => self.rest().len() > usual_len && self.rest().len() > old_len,
        }
    }

    /// Goes on checking the item. `None` unless all that it lacks is more text.
    fn check_cut_item(&self, checked: Skipped) -> Option<Skipped> {
        let (start, len, settings) = (self.window.pos(), self.rest().len(), self.settings());
        let is_within_limits =
            len < MAX_ITEM_LEN.min(settings.max_item_len).min(settings.max_token_len);
        if !is_within_limits || !self.window.shows_all() {
            return None;
        }
        self.assert_invariants();
        let from = Skipped { pos: start + checked.pos, ..checked };
        let reached = shortcuts::look_ahead(&self.window, &self.grammar.stack, from);
        let view = self.window.view(self.window.text().as_bytes());
        let is_cut = match reached.next() {
            Expect::End => {
                reached.pos == start + len && self.depth() == 0 && settings.documents.has_records()
            }
            next => view.is_cut(reached.pos, next, Need::Value, settings.dialect),
        };
        is_cut.then_some(Skipped { pos: reached.pos - start, ..reached })
    }
}

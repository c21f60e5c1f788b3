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
use crate::window::Window;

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

/// Deciding whether to wait.
impl Gathering {
    /// Whether to read the item that has been found now. If not, ask again in the next feed.
    #[inline(always)]
    pub(crate) fn is_ready(&mut self, cursor: &ChunkCursor<'_>) -> bool {
        self.waiting.is_none() && cursor.window.unread().len() > self.usual_len
            || self.is_ready_near_edge(cursor)
    }

    /// Goes to the end of what has arrived of an item that waits, as a capture does.
    pub(crate) fn stop(&mut self, cursor: &mut ChunkCursor<'_>) {
        if self.waiting.take().is_some() {
            // It runs dry, and the next step carries it on.
            let _ = cursor.capturing().value();
        }
    }

    /// Adds a small chunk to an item that waits, and gives what is left of the chunk.
    #[inline]
    pub(crate) fn add<'c>(&self, cursor: &mut ChunkCursor<'_>, mut chunk: &'c [u8]) -> &'c [u8] {
        let is_wanted = self.waiting.is_some() && chunk.len() <= MAX_CHUNK_LEN;
        if is_wanted && is_small_utf8(&cursor.window) && cursor.source.intake.is_caught_up() {
            cursor.drop_read_text();
            cursor.window.grow(|text| cursor.source.intake.extend(&mut chunk, text));
            cursor.grammar.allow_shortcuts(&mut cursor.window);
        }
        chunk
    }

    #[inline(never)]
    fn is_ready_near_edge(&mut self, cursor: &ChunkCursor<'_>) -> bool {
        let earlier = self.waiting.take();
        if !is_small_utf8(&cursor.window) || !cursor.tries_in_place() {
            return true;
        }
        let Waiting { len: old_len, checked } =
            earlier.unwrap_or(Waiting { len: 0, checked: Skipped::nothing(0) });
        let len = cursor.window.unread().len();
        debug_assert!(checked.pos <= old_len && old_len <= len);
        if !cursor.source.is_dry() || self.seems_whole(cursor, old_len) {
            return true;
        }
        // A token that is cut is scanned again, which must stay in proportion to what is new.
        if len > old_len && old_len - checked.pos > 4 * (len - old_len) + 64 {
            return true;
        }
        let checked = if len == old_len { Some(checked) } else { check_cut_item(cursor, checked) };
        self.waiting = checked.map(|checked| Waiting { len, checked });
        self.waiting.is_none()
    }

    /// Whether the item is likely to end in the window, though not in its first `old_len` bytes.
    #[inline(always)]
    fn seems_whole(&self, cursor: &ChunkCursor<'_>, old_len: usize) -> bool {
        let unread = cursor.window.unread();
        match cursor.window.is_json_lines() && cursor.depth() == 0 {
            true => memchr::memchr(b'\n', &unread[old_len..]).is_some(),
            false => unread.len() > self.usual_len.max(old_len),
        }
    }
}

#[inline(always)]
fn is_small_utf8(window: &Window) -> bool {
    window.text().len() <= MAX_CHUNK_LEN + MAX_ITEM_LEN && window.width() == Width::Utf8
}

/// Goes on checking the item. `None` unless all that it lacks is more text.
fn check_cut_item(cursor: &ChunkCursor<'_>, checked: Skipped) -> Option<Skipped> {
    let (window, settings) = (&cursor.window, cursor.settings());
    let (start, len) = (window.pos(), window.unread().len());
    let max_len = MAX_ITEM_LEN.min(settings.max_item_len).min(settings.max_token_len);
    if len >= max_len || !window.shows_all() {
        return None;
    }
    cursor.assert_invariants();
    let from = Skipped { pos: start + checked.pos, ..checked };
    let reached = shortcuts::skip_from(window.visible_view(), from, &cursor.grammar);
    let is_cut = match reached.expect {
        // A record that is whole still waits for its line break.
        Expect::End => {
            reached.pos == start + len && cursor.depth() == 0 && settings.documents.has_records()
        }
        next => window.visible_view().is_cut(reached.pos, next, Need::Value, settings.dialect),
    };
    is_cut.then_some(Skipped { pos: reached.pos - start, ..reached })
}

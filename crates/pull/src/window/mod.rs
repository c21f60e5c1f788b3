//! The stretch of text in hand, and all that depends on a place in it.
//!
//! An *index* counts from the window's start. A *text offset* counts the UTF-8 of the whole input,
//! and an *input offset* the input's own bytes.

mod excerpt;
mod invariants;
mod limits;
mod lines;

use alloc::borrow::Cow;
use alloc::string::String;
use core::ops::Range;

pub(crate) use excerpt::Excerpt;
use jsonrill_lexer::__private::{View, floor_boundary};
use limits::UNLIMITED;
pub(crate) use limits::{ItemLimit, ItemText};
use lines::LineCount;

use crate::copy::append_text;
use crate::error::{BadBytes, Flaw, Halt, Problem};
use crate::input::ends_in_break;
use crate::options::{Documents, Settings, Shortcuts};
use crate::position::{Position, Width};
use crate::text::{Lent, trim};

/// What follows the window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    /// More text, perhaps.
    Open,
    Bad(BadBytes),
    End,
}

/// The start of a token whose first byte has been dropped.
const DROPPED: usize = usize::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Window<'a> {
    text: Cow<'a, str>,
    /// The allocation of the last text that was owned.
    spare: String,
    place: Place,
}

/// Rules:
///
/// - `lines.at` and the last token do not lie past `pos`, nor that past the text's end.
/// - Shortcuts check no limit. So if `stop` shows them any text, that is within the limits of the
///   document and the item, and no longer than `max_token_len`. Only the skipping loop is shown
///   more, for as long as it runs.
///
/// A `stop` that is too low costs only time: the step falls back to the grammar, which sets it anew.
/// Whatever lowers a limit, or moves back, must set it too.
#[derive(Clone, Copy, Debug)]
struct Place {
    /// The index of the first byte that has not been read.
    pos: usize,
    /// Shortcuts see the text up to this index.
    stop: usize,
    shortcuts: Shortcuts,
    /// The last token.
    token_start: usize,
    token_end: usize,
    /// Where it began, if its start is `DROPPED`.
    dropped_token: Position,
    /// The text offset of index zero.
    start: u64,
    lines: LineCount,
    /// Whether index zero follows a line break. Is kept up only for transcoded text.
    follows_break: bool,
    edge: Edge,
    max_token_len: usize,
    /// The text offset of the first byte past `max_document_len`.
    document_end: u64,
    item: ItemLimit,
}

/// A place that the window can go back to, as long as it keeps its text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bookmark {
    pos: usize,
    lines: LineCount,
    document_end: u64,
}

impl Bookmark {
    #[inline]
    pub(crate) fn pos(&self) -> usize {
        self.pos
    }
}

/// Reading.
impl<'a> Window<'a> {
    /// An empty window. Its first byte will lie at this position and text offset.
    #[inline]
    pub(crate) fn new(settings: &Settings, position: Position, start: u64) -> Self {
        let is_json_lines = settings.documents == Documents::Lines;
        let place = Place {
            pos: 0,
            stop: 0,
            shortcuts: settings.shortcuts,
            token_start: 0,
            token_end: 0,
            dropped_token: position,
            start,
            lines: LineCount { at: 0, position, width: Width::Utf8, is_json_lines },
            follows_break: true,
            edge: Edge::Open,
            max_token_len: settings.max_token_len,
            document_end: UNLIMITED,
            item: ItemLimit::NONE,
        };
        Self { text: Cow::Borrowed(""), spare: String::new(), place }
    }

    #[inline(always)]
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The text, if it is borrowed from the input.
    #[inline(always)]
    pub(crate) fn borrowed(&self) -> Option<&'a str> {
        if let Cow::Borrowed(text) = self.text { Some(text) } else { None }
    }

    /// The text of a token, for as long as it can be had.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn lend(&self, range: Range<usize>) -> Lent<'a, '_> {
        Lent::part_of(&self.text, range)
    }

    /// What shortcuts may look at, from index zero.
    #[inline(always)]
    pub(crate) fn visible(&self) -> Option<&[u8]> {
        // The mask changes nothing, but tells the compiler that no index here can overflow.
        let stop = self.place.stop & isize::MAX as usize;
        Some(self.text.as_bytes().split_at_checked(stop)?.0)
    }

    #[inline(always)]
    pub(crate) fn view<'v>(&'v self, bytes: &'v [u8]) -> View<'v> {
        View::new(bytes, &self.place.lines.is_json_lines)
    }

    #[inline(always)]
    pub(crate) fn visible_view(&self) -> View<'_> {
        self.view(self.visible().unwrap_or_default())
    }

    #[inline(always)]
    pub(crate) fn unread(&self) -> &[u8] {
        self.text.as_bytes().get(self.place.pos..).unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn visible_text(&self) -> Option<&str> {
        self.text.get(..floor_boundary(&self.text, self.place.stop))
    }

    /// What lies within the document's and the item's limit, from index zero.
    #[inline]
    pub(crate) fn allowed(&self) -> &[u8] {
        &self.text.as_bytes()[..self.bound()]
    }

    #[inline(always)]
    pub(crate) fn pos(&self) -> usize {
        self.place.pos
    }

    #[inline(always)]
    pub(crate) fn width(&self) -> Width {
        self.place.lines.width
    }

    #[inline(always)]
    pub(crate) fn edge(&self) -> Edge {
        self.place.edge
    }

    /// If so, a line break ends a record, and is no mere whitespace.
    #[inline(always)]
    pub(crate) fn is_json_lines(&self) -> bool {
        self.place.lines.is_json_lines
    }

    #[inline(always)]
    pub(crate) fn move_to(&mut self, pos: usize) {
        self.place.pos = pos;
    }

    #[inline(always)]
    pub(crate) fn pass_token(&mut self, token: Range<usize>) {
        self.place.token_start = token.start;
        self.pass_more_of_token(token.end);
    }

    #[inline(always)]
    pub(crate) fn pass_more_of_token(&mut self, end: usize) {
        (self.place.token_end, self.place.pos) = (end, end);
    }

    /// Passes a byte that ends a line of JSON Lines, and so many lines with it.
    #[inline(always)]
    pub(crate) fn pass_line_break(&mut self, lines: u64) {
        self.place.pos += 1;
        let line = self.place.lines.position.line + lines;
        self.place.lines.position = Position { offset: self.offset(), line, column: 1 };
        self.place.lines.at = self.place.pos;
    }

    /// Passes a byte-order mark, which takes no column.
    pub(crate) fn pass_invisible(&mut self, len: usize) {
        let column = self.count_to(self.place.pos).column;
        self.place.pos += len;
        self.count_to(self.place.pos);
        self.place.lines.position.column = column;
    }

    /// Passes the bad bytes at the edge.
    pub(crate) fn pass_bad_bytes(&mut self, bad: BadBytes) {
        // What is left of a torn record counts as the UTF-8 that follows it.
        let text_len = if bad.flaw == Flaw::Torn { bad.len.into() } else { 1 };
        self.place.lines.position.offset += u64::from(bad.len);
        self.place.lines.position.column += text_len;
        self.place.start += text_len;
        self.place.follows_break = false;
        self.place.edge = Edge::Open;
    }

    #[inline(always)]
    pub(crate) fn bookmark(&mut self) -> Bookmark {
        self.count_if_transcoded();
        self.bookmark_at(self.place.pos)
    }

    /// For this place or a later one in its document. It reads no text, so that may have been lent.
    #[inline(always)]
    pub(crate) fn bookmark_at(&self, pos: usize) -> Bookmark {
        Bookmark { pos, lines: self.place.lines, document_end: self.place.document_end }
    }

    pub(crate) fn go_back(&mut self, bookmark: Bookmark) {
        self.pass_token(bookmark.pos..bookmark.pos);
        self.place.lines = bookmark.lines;
        self.place.document_end = bookmark.document_end;
    }
}

/// The stop and the limits.
impl Window<'_> {
    /// Lets no shortcut take anything.
    #[inline(always)]
    pub(crate) fn hide(&mut self) {
        self.place.stop = 0;
    }

    /// Shows the shortcuts as much as they can take without passing any limit.
    #[inline]
    pub(crate) fn show(&mut self) {
        self.show_up_to(self.token_bound());
    }

    /// As [`Self::show`], for tokens that are skipped.
    #[inline]
    pub(crate) fn show_for_skipping(&mut self) {
        let is_kept = self.item_text() != ItemText::Dropped;
        self.show_up_to(if is_kept { self.token_bound() } else { self.bound() });
    }

    #[inline(always)]
    fn show_up_to(&mut self, stop: usize) {
        self.place.stop = if self.place.shortcuts.are_on() { stop } else { 0 };
    }

    /// Whether shortcuts see all the text, and more may follow it.
    #[inline(always)]
    pub(crate) fn shows_all(&self) -> bool {
        self.place.edge == Edge::Open && !self.hides_some()
    }

    #[inline(always)]
    pub(crate) fn hides_some(&self) -> bool {
        self.place.stop < self.text.len()
    }

    /// No token that ends before this index can be too long.
    #[inline]
    fn token_bound(&self) -> usize {
        self.bound().min(self.place.pos.saturating_add(self.place.max_token_len))
    }

    /// The length of [`Self::allowed`].
    #[inline]
    pub(crate) fn bound(&self) -> usize {
        let (room, len) = (self.room(), self.text.len());
        if room >= len as u64 { len } else { floor_boundary(&self.text, room as usize) }
    }

    /// How long the text may be within the document's and the item's limit.
    #[inline(always)]
    fn room(&self) -> u64 {
        self.place.item.end.min(self.place.document_end).saturating_sub(self.place.start)
    }

    /// Explains why reading has reached [`Self::bound`]. `Ok` means that the input has ended.
    #[inline]
    pub(crate) fn check_bound(&self) -> Result<(), Halt<Problem>> {
        match self.place.edge {
            _ if self.place.pos < self.text.len() => Err(self.passed_limit().into()),
            Edge::Open => Err(Halt::Dry),
            Edge::Bad(bad) => Err(Problem::BadBytes(bad).into()),
            Edge::End => Ok(()),
        }
    }

    /// The limit that [`Self::bound`] stands for.
    pub(crate) fn passed_limit(&self) -> Problem {
        let is_item = self.place.item.end <= self.place.document_end;
        if is_item { Problem::ItemTooLong } else { Problem::DocumentTooLong }
    }

    /// Sets the text offset of the first byte past the document's limit, if it has one.
    #[inline]
    pub(crate) fn limit_document(&mut self, end: Option<u64>) {
        self.place.document_end = end.unwrap_or(UNLIMITED);
    }

    /// Starts an item here. Gives the limit of the one around it, for [`Self::end_item`].
    #[inline]
    pub(crate) fn begin_item(&mut self, max_len: usize, text: ItemText) -> ItemLimit {
        let outer = self.place.item;
        let end = self.text_offset().saturating_add(max_len as u64);
        self.place.item = ItemLimit { end: end.min(outer.end), text: text.max(outer.text) };
        outer
    }

    /// Starts an item that is read in place, and lies in no other.
    #[inline(always)]
    pub(crate) fn begin_item_in_place(&mut self, max_len: usize) {
        let end = self.text_offset().saturating_add(max_len as u64);
        self.place.item = ItemLimit { end, text: ItemText::InPlace };
        self.place.stop = self.place.stop.min(self.place.pos.saturating_add(max_len));
    }

    #[inline]
    pub(crate) fn end_item(&mut self, outer: ItemLimit) {
        self.place.item = outer;
    }

    #[inline(always)]
    pub(crate) fn item_text(&self) -> ItemText {
        self.place.item.text
    }
}

/// Positions.
impl Window<'_> {
    #[inline]
    pub(crate) fn text_offset(&self) -> u64 {
        self.place.start + self.place.pos as u64
    }

    /// The text offset of index zero.
    #[inline(always)]
    pub(crate) fn start(&self) -> u64 {
        self.place.start
    }

    /// The input offset of the first byte that has not been read.
    #[inline]
    pub(crate) fn offset(&self) -> u64 {
        self.place.lines.offset_at(&self.text, self.place.pos)
    }

    /// As [`Self::offset`], for use between tokens and again and again.
    #[inline]
    pub(crate) fn counted_offset(&mut self) -> u64 {
        self.count_if_transcoded();
        self.offset()
    }

    /// Offsets in transcoded text are counted, which must not start from far behind each time.
    #[inline(always)]
    fn count_if_transcoded(&mut self) {
        if self.width() != Width::Utf8 {
            self.count_to(self.place.pos);
        }
    }

    pub(crate) fn position(&self) -> Position {
        self.place.lines.position_at(&self.text, self.place.pos)
    }

    /// Whether the transcoded text that has been read [ends in a break](ends_in_break).
    #[cold]
    pub(crate) fn follows_break(&self) -> bool {
        ends_in_break(&self.text[..self.place.pos]).unwrap_or(self.place.follows_break)
    }

    /// Says what stands before a window that has just been made.
    pub(crate) fn set_follows_break(&mut self, follows_break: bool) {
        self.place.follows_break = follows_break;
    }

    /// Where the last token began.
    pub(crate) fn token_position(&self) -> Position {
        match self.place.token_start {
            DROPPED => self.place.dropped_token,
            start => self.place.lines.position_at(&self.text, start),
        }
    }

    /// Counts up to the last token, so that later positions need not count from far behind.
    #[inline]
    pub(crate) fn count_to_token(&mut self) -> Position {
        match self.place.token_start {
            DROPPED => self.place.dropped_token,
            start => self.count_to(start),
        }
    }

    /// Keeps [`Self::offset`] cheap, also inside a token.
    #[inline]
    pub(crate) fn count_to_token_if_transcoded(&mut self) {
        if self.width() != Width::Utf8 {
            self.count_to_token();
        }
    }

    /// Counts up to an index, which must not be past the start of a token that may be asked about.
    #[inline]
    pub(crate) fn count_to(&mut self, index: usize) -> Position {
        self.place.lines.advance(&self.text, index);
        self.place.lines.position
    }

    /// The input offsets of the last token.
    #[inline]
    pub(crate) fn span(&mut self) -> Range<u64> {
        let start = match (self.width(), self.place.token_start) {
            (Width::Utf8, start @ ..DROPPED) => self.place.lines.offset_at(&self.text, start),
            _ => self.count_to_token().offset,
        };
        start..self.place.lines.offset_at(&self.text, self.place.token_end)
    }
}

/// Changing the text.
impl<'a> Window<'a> {
    /// Drops what has been read. Indexes then count from the first byte that has not.
    pub(crate) fn drop_read_text(&mut self) {
        let read = self.place.pos;
        self.place.dropped_token = self.count_to_token();
        self.count_to(read);
        if self.width() != Width::Utf8 {
            self.place.follows_break = self.follows_break();
        }
        match &mut self.text {
            Cow::Borrowed(text) => *text = &text[read..],
            Cow::Owned(text) if text.len() == read => text.clear(),
            Cow::Owned(text) => drop(text.drain(..read)),
        }
        let place = &mut self.place;
        place.start += read as u64;
        (place.pos, place.stop, place.lines.at) = (0, 0, 0);
        (place.token_start, place.token_end) = (DROPPED, 0);
    }

    /// Drops the text, of which none may have been read, and lends an allocation for the next.
    #[inline]
    pub(crate) fn clear(&mut self) -> &mut String {
        if let Cow::Owned(text) = core::mem::replace(&mut self.text, Cow::Borrowed(""))
            && text.capacity() > self.spare.capacity()
        {
            self.spare = text;
        }
        trim(&mut self.spare);
        &mut self.spare
    }

    #[inline]
    pub(crate) fn load(&mut self, text: Cow<'a, str>, width: Width) {
        (self.text, self.place.lines.width) = (text, width);
    }

    #[inline]
    pub(crate) fn set_edge(&mut self, edge: Edge) {
        self.place.edge = edge;
    }

    /// Lets `append` add to text that is owned. Indexes stay valid.
    #[inline(always)]
    pub(crate) fn grow(&mut self, append: impl FnOnce(&mut String) -> bool) -> bool {
        if let Cow::Owned(text) = &mut self.text { append(text) } else { false }
    }

    /// Becomes a window that has just been made, but keeps its own allocation.
    pub(crate) fn restart(&mut self, new: Window<'_>) {
        self.clear();
        self.place = new.place;
    }

    /// Moves into a window that outlives the input, copying any text that is borrowed.
    #[inline]
    pub(crate) fn move_into(&mut self, home: &mut Window<'static>) {
        home.text = Cow::Owned(match core::mem::replace(&mut self.text, Cow::Borrowed("")) {
            Cow::Owned(text) => text,
            Cow::Borrowed(text) => {
                self.spare.clear();
                append_text(&mut self.spare, text);
                core::mem::take(&mut self.spare)
            }
        });
        core::mem::swap(&mut home.spare, &mut self.spare);
        home.place = self.place;
    }
}

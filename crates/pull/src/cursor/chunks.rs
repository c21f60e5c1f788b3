//! A cursor that is lent one chunk after another.

use alloc::vec::Vec;
use core::ops::{Deref, DerefMut, Range};

use super::{Cursor, Decoding};
use crate::error::{Error, ErrorKind, new_error};
use crate::event::Container;
use crate::grammar::Snapshot;
use crate::input::{Blocks, Intake, SliceSource};
use crate::options::{Documents, Encoding, Options, Settings};
use crate::position::Position;
use crate::window::Window;

/// A cursor over chunks. Between feeds it borrows nothing, and can go on through what it has kept.
pub type ChunkCursor<'a> = Cursor<'a, SliceSource<'a>>;

/// A cursor while it is lent a chunk. Dropping this copies whatever of that has not been read.
#[derive(Debug)]
pub struct Fed<'a> {
    /// Moved out of its home, so that the hot path has all its state behind one pointer.
    cursor: ChunkCursor<'a>,
    home: &'a mut ChunkCursor<'static>,
}

impl<'a> Deref for Fed<'a> {
    type Target = ChunkCursor<'a>;

    #[inline(always)]
    fn deref(&self) -> &ChunkCursor<'a> {
        &self.cursor
    }
}

impl<'a> DerefMut for Fed<'a> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut ChunkCursor<'a> {
        &mut self.cursor
    }
}

impl Drop for Fed<'_> {
    fn drop(&mut self) {
        let Self { cursor, home } = self;
        if cursor.window.borrowed().is_some() {
            cursor.drop_read_text();
            if cursor.grammar.is_over() {
                cursor.window.clear();
            }
            cursor.grammar.allow_shortcuts(&mut cursor.window);
        } else {
            // Or a checkpoint after each item would count lines from far back.
            cursor.window.count_to_token();
        }
        if !cursor.grammar.is_over() {
            cursor.source.intake.keep(cursor.source.rest);
        }
        cursor.window.move_into(&mut home.window);
        core::mem::swap(&mut home.grammar, &mut cursor.grammar);
        core::mem::swap(&mut home.capture, &mut cursor.capture);
        core::mem::swap(&mut home.scratch, &mut cursor.scratch);
        core::mem::swap(&mut home.gaps, &mut cursor.gaps);
        core::mem::swap(&mut home.source.intake, &mut cursor.source.intake);
    }
}

impl ChunkCursor<'_> {
    /// Whether no more input will be looked at.
    #[inline]
    pub(crate) fn is_over(&self) -> bool {
        self.grammar.is_over()
    }

    /// The encoding, as far as it is known.
    pub(crate) fn encoding(&self) -> Encoding {
        self.source.intake.encoding()
    }
}

impl ChunkCursor<'static> {
    #[inline]
    pub fn new(options: &Options) -> Self {
        Self::unfed(options.0)
    }

    #[inline]
    pub(super) fn unfed(settings: Settings) -> Self {
        Self::with_source(SliceSource::unfed(Intake::new(&settings)), settings)
    }

    pub fn feed<'a>(&'a mut self, chunk: &'a [u8]) -> Fed<'a> {
        if self.source.intake.is_closed && !chunk.is_empty() && !self.is_over() {
            self.hold(new_error(ErrorKind::Usage, "input was fed after `finish`".into()));
        }
        let stand_in = Self::unfed(*self.settings());
        let mut cursor: ChunkCursor<'a> = core::mem::replace(self, stand_in);
        cursor.source.rest = chunk;
        Fed { cursor, home: self }
    }

    /// Feeds a chunk that is known to be the last.
    #[inline]
    pub fn feed_last<'a>(&'a mut self, chunk: &'a [u8]) -> Fed<'a> {
        let mut fed = self.feed(chunk);
        fed.source.intake.close();
        fed
    }

    /// Says that no chunk will follow.
    #[inline]
    pub fn close(&mut self) {
        self.source.intake.close();
    }

    /// Feeds the result of a read, once all earlier input has been parsed. No bytes means the end.
    pub(crate) fn feed_result<'a>(&'a mut self, read: Result<&'a [u8], Error>) -> Fed<'a> {
        match read {
            Ok([]) => self.feed_last(&[]),
            Ok(chunk) => self.feed(chunk),
            Err(error) => {
                self.hold_at_end(error);
                self.feed(&[])
            }
        }
    }

    /// Reads once into `block`, which may start out empty, and feeds the result.
    pub fn feed_from<'a>(
        &'a mut self,
        reader: &mut impl Blocks,
        block: &'a mut Vec<u8>,
    ) -> Fed<'a> {
        self.feed_result(reader.next_block(block))
    }

    /// Starts over on a new input, keeping the buffers.
    pub(crate) fn reset(&mut self) {
        self.restart_at(Position::START, 0);
        let settings = self.grammar.settings();
        self.source.intake.restart(settings, settings.encoding);
    }

    /// Forgets all but the line and the encoding. The next byte lies at `offset`, inside the `open`
    /// containers.
    pub(crate) fn resync(&mut self, offset: u64, open: &[Container]) {
        let reached = self.window.position();
        let column = reached.column.saturating_add(offset.saturating_sub(reached.offset));
        self.restart_at(Position { offset, column, ..reached }, offset);
        self.grammar.start_inside(&mut self.window, open);
        self.source.intake.jump(open.is_empty());
    }

    fn restart_at(&mut self, position: Position, text_offset: u64) {
        self.window.restart(Window::new(self.settings(), position, text_offset));
        self.grammar.restart_at(position.offset);
        self.capture.clear();
    }

    /// A cursor that goes on from a coherent snapshot.
    pub(crate) fn restored(options: &Options, decoding: Decoding, snapshot: &Snapshot) -> Self {
        let mut cursor = Self::new(options);
        cursor.window = cursor.grammar.restore(snapshot);
        cursor.restore_decoding(decoding, snapshot);
        cursor
    }

    /// A cursor for the lines of UTF-8 that start after the first offset in `range`, and no later
    /// than its end. The input's first line belongs to the split that starts at zero.
    pub(crate) fn for_split(options: Options, range: Range<u64>) -> Self {
        let is_utf8 = matches!(options.0.encoding, Encoding::Auto | Encoding::Utf8);
        let mut cursor = Self::new(&options.documents(Documents::Lines).encoding(Encoding::Utf8));
        let offset = range.start.min(Position::MAX_OFFSET);
        cursor.restart_at(Position { offset, ..Position::START }, 0);
        cursor.grammar.start_split(range);
        if !is_utf8 {
            cursor
                .hold(new_error(ErrorKind::Usage, "only UTF-8 can be split by byte range".into()));
        }
        cursor
    }
}

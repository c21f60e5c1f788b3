//! The part of a search that stays where it is during a feed, and the way from match to match.

use alloc::boxed::Box;
use core::ops::Range;

use super::envelope::{self, Envelope, Part};
use super::rejects::Rejects;
use super::{Taken, Taker};
use crate::checkpoint::Saved;
use crate::cursor::{
    BorrowItem, ChunkCursor, Gathering, Halt, Held, Item, Lender, Records, Seeking,
};
use crate::error::{Error, ErrorKind};
use crate::select::{Matcher, Selector};

#[derive(Clone, Debug)]
pub struct SearchState {
    pub selector: Selector,
    pub span: Range<u64>,
    pub is_done: bool,
    pub(super) is_resumed: bool,
    /// The input offset past the last chunk whose feed has ended.
    pub(super) fed: u64,
    pub(super) gathering: Gathering,
    matcher: Matcher,
    is_in_match: bool,
    /// Behind one pointer, so that a plain search pays one test for them all.
    extras: Option<Box<Extras>>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Extras {
    pub(super) envelope: Option<Envelope>,
    pub(super) rejects: Option<Rejects>,
    planned_end: Option<u64>,
}

/// How a match is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    AsItem,
    BySteps,
}

impl SearchState {
    pub(super) fn new(selector: Selector, offset: u64) -> Self {
        Self {
            matcher: Matcher::from(selector.clone()),
            selector,
            span: 0..0,
            is_done: false,
            is_resumed: false,
            fed: offset,
            gathering: Gathering::default(),
            is_in_match: false,
            extras: None,
        }
    }

    pub(super) fn resume(&mut self, saved: &Saved) {
        saved.restore_matcher(&mut self.matcher);
        self.is_resumed = true;
        if saved.planned_end.is_some() {
            self.extras().planned_end = saved.planned_end;
        }
    }

    pub(super) fn save(&self, cursor: &ChunkCursor<'_>) -> Saved {
        let waiting = self.rejects().and_then(Rejects::place_before_error).cloned();
        let mut saved = waiting.unwrap_or_else(|| Saved::of(cursor, &self.selector, &self.matcher));
        saved.planned_end = self.extras.as_ref().and_then(|extras| extras.planned_end);
        saved
    }

    pub(super) fn extras(&mut self) -> &mut Extras {
        self.extras.get_or_insert_default()
    }

    fn rejects(&self) -> Option<&Rejects> {
        self.extras.as_ref()?.rejects.as_ref()
    }

    pub fn rejected(&self) -> &[u8] {
        self.rejects().map_or(&[], Rejects::text)
    }

    /// Has `read` take this part of the envelope as one document.
    pub fn read_envelope<T>(
        &self,
        part: Part,
        read: impl FnOnce(&mut ChunkCursor<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        match self.extras.as_ref().and_then(|extras| extras.envelope.as_ref()) {
            Some(envelope) => envelope.read(part, read),
            None if self.is_resumed => Err(envelope::missing(envelope::RESUMED)),
            None => Err(envelope::missing(envelope::NOT_KEPT)),
        }
    }

    /// `chunk` is the one that `cursor` is lent. A search that has ended counts as dry here.
    pub(super) fn next(
        &mut self,
        cursor: &mut ChunkCursor<'_>,
        chunk: &[u8],
        taker: &mut Taker<'_>,
    ) -> Taken {
        let way = if matches!(taker, Taker::Item(_)) { Way::AsItem } else { Way::BySteps };
        self.next_by(cursor, chunk, way, |cursor, span| taker.take(cursor, span))
    }

    /// As [`Self::next`], for an item that borrows.
    pub(super) fn lend_next<'a: 's, 's>(
        &mut self,
        cursor: &mut ChunkCursor<'a>,
        chunk: &[u8],
        lender: &mut Lender<'s>,
        read: &mut BorrowItem<'_, 's>,
    ) -> Taken {
        self.next_by(cursor, chunk, Way::AsItem, |cursor, span| {
            Item { cursor, span }.lend(lender, read)
        })
    }

    #[inline(always)]
    fn next_by<'a>(
        &mut self,
        cursor: &mut ChunkCursor<'a>,
        chunk: &[u8],
        way: Way,
        take: impl FnOnce(&mut ChunkCursor<'a>, &mut Range<u64>) -> Taken,
    ) -> Taken {
        if self.is_done {
            return None;
        }
        if (!self.is_in_match || cursor.has_failed())
            && let Err(halt) = self.find(cursor, chunk)
        {
            return halt.cause().map(Err);
        }
        if way == Way::AsItem && !self.gathering.is_ready(cursor) {
            self.is_in_match = true;
            return None;
        }
        // If the taker panics, its match is over.
        self.is_in_match = false;
        let taken = take(cursor, &mut self.span);
        match taken {
            Some(Ok(_)) => self.gathering.learn(&self.span),
            Some(Err(_)) => self.note_refusal(cursor, chunk),
            None => return self.pause_in_match(cursor, chunk).cause().map(Err),
        }
        if let Some(envelope) = self.extras.as_mut().and_then(|extras| extras.envelope.as_mut()) {
            envelope.note_item();
        }
        taken
    }

    #[inline(always)]
    fn find(&mut self, cursor: &mut ChunkCursor<'_>, chunk: &[u8]) -> Result<(), Halt<Error>> {
        if self.extras.is_some() {
            return self.find_with_extras(cursor, chunk);
        }
        match Seeking::new(cursor, &mut self.matcher).next_match() {
            Ok(Some(_)) => Ok(()),
            other => Err(self.stop(cursor, chunk, other.err())),
        }
    }

    #[inline(never)]
    fn find_with_extras(
        &mut self,
        cursor: &mut ChunkCursor<'_>,
        chunk: &[u8],
    ) -> Result<(), Halt<Error>> {
        if self.rejects().is_some_and(Rejects::is_waiting) {
            return Err(self.end_bad_record(cursor, chunk));
        }
        let Extras { envelope, rejects, planned_end } = &mut **self.extras.get_or_insert_default();
        let found = match envelope {
            Some(envelope) => Seeking::new(cursor, &mut self.matcher).next_match_with(envelope),
            None => Seeking::new(cursor, &mut self.matcher).next_match(),
        };
        if planned_end.is_some_and(|end| Records(cursor).end_if_at(end)) {
            self.is_done = true;
            return Err(Halt::Dry);
        }
        let overflow = envelope.as_mut().and_then(|envelope| envelope.take_overflow(cursor));
        if let Some(rejects) =
            rejects.as_mut().filter(|_| found != Err(Halt::Dry) || overflow.is_some())
        {
            rejects.clear_text();
        }
        match (overflow, found) {
            (Some(error), _) => Err(self.hand_out(error)),
            (None, Ok(Some(_))) => Ok(()),
            (None, other) => Err(self.stop(cursor, chunk, other.err())),
        }
    }

    /// Notes that the taker has given an error.
    #[cold]
    fn note_refusal(&mut self, cursor: &ChunkCursor<'_>, chunk: &[u8]) {
        // Only a fatal error is still held once it has been given out.
        self.is_done = cursor.has_failed();
        if let Some(rejects) = self.extras.as_mut().and_then(|extras| extras.rejects.as_mut()) {
            rejects.keep_item(self.span.clone(), chunk);
        }
    }

    #[inline(never)]
    fn pause_in_match(&mut self, cursor: &mut ChunkCursor<'_>, chunk: &[u8]) -> Halt<Error> {
        self.is_in_match = true;
        if cursor.has_failed() {
            self.stop(cursor, chunk, Some(Halt::Failed(Held)))
        } else {
            Halt::Dry
        }
    }

    /// Notes a halt, or else the end of the input.
    #[cold]
    fn stop(
        &mut self,
        cursor: &mut ChunkCursor<'_>,
        chunk: &[u8],
        halt: Option<Halt>,
    ) -> Halt<Error> {
        if halt != Some(Halt::Failed(Held)) {
            (self.is_in_match, self.is_done) = (false, halt.is_none());
            return Halt::Dry;
        }
        let spoils_record = |kind| !matches!(kind, ErrorKind::Io | ErrorKind::Usage);
        if self.rejects().is_some() && Records(cursor).survivable_error().is_some_and(spoils_record)
        {
            let place = self.save(cursor);
            if let Some(rejects) = &mut self.extras().rejects {
                rejects.wait(cursor, place);
            }
            self.is_in_match = false;
            return self.end_bad_record(cursor, chunk);
        }
        self.hand_out_held_error(cursor)
    }

    /// Hands out the error that waits, if its record has ended or can never end.
    fn end_bad_record(&mut self, cursor: &mut ChunkCursor<'_>, chunk: &[u8]) -> Halt<Error> {
        match Records(cursor).pass_bad_record() {
            Err(Halt::Dry) => return Halt::Dry,
            // The reader would block.
            Err(_) if Records(cursor).survivable_error() == Some(ErrorKind::Io) => {
                return self.hand_out_held_error(cursor);
            }
            _ => {}
        }
        let rejects = self.extras.as_mut().and_then(|extras| extras.rejects.as_mut());
        let error = rejects.and_then(|rejects| rejects.keep_record(cursor, chunk, &mut self.span));
        error.map_or(Halt::Dry, Halt::Failed)
    }

    fn hand_out_held_error(&mut self, cursor: &mut ChunkCursor<'_>) -> Halt<Error> {
        let error = cursor.take_error();
        self.is_in_match &= error.kind() == ErrorKind::Io;
        self.is_done = cursor.has_failed();
        self.hand_out(error)
    }

    fn hand_out(&mut self, error: Error) -> Halt<Error> {
        self.span = error.offset()..error.offset();
        Halt::Failed(error)
    }

    /// Copies what is still needed of a chunk whose feed ends.
    #[inline]
    pub(super) fn outlive(&mut self, cursor: &ChunkCursor<'_>, chunk: &[u8]) {
        self.fed += chunk.len() as u64;
        if let Some(rejects) = self.extras.as_mut().and_then(|extras| extras.rejects.as_mut()) {
            rejects.outlive(cursor, chunk);
        }
    }
}

//! Saves and restores a cursor that is looking for one selector's matches.

mod format;

use alloc::format;
use alloc::vec::Vec;

use crate::cursor::{ChunkCursor, Decoding};
use crate::error::{Error, ErrorKind, new_error, shorten};
use crate::event::Container;
use crate::grammar::Snapshot;
use crate::options::{Documents, Encoding, Options, Settings};
use crate::select::{Matcher, Selector};

/// The contents of a checkpoint.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Saved {
    reading: Reading,
    decoding: Decoding,
    selector: Selector,
    snapshot: Snapshot,
    /// For the current child of each open container, how many of the selector's segments may have
    /// been matched on the way to it, in rising order.
    progress: Vec<Vec<usize>>,
    /// In a planned split, the input offset of the first item that belongs to the next.
    pub(crate) planned_end: Option<u64>,
}

/// The options that change how bytes are read. Limits do not, so they may be changed on resuming.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Reading {
    comments: bool,
    trailing_commas: bool,
    non_finite: bool,
    lossy: bool,
    documents: Documents,
    encoding: Encoding,
    control_characters: bool,
    embedded: Option<Container>,
}

impl Reading {
    fn of(settings: &Settings) -> Self {
        Self {
            comments: settings.dialect.comments,
            trailing_commas: settings.trailing_commas,
            non_finite: settings.dialect.non_finite,
            lossy: settings.dialect.lossy,
            documents: settings.documents,
            encoding: settings.encoding,
            control_characters: settings.allows_controls(),
            embedded: settings.embedded,
        }
    }
}

impl Saved {
    pub fn offset(&self) -> u64 {
        self.snapshot.position.offset
    }

    /// Where a planned split ends, unless that is with the input.
    pub fn end(&self) -> Option<u64> {
        self.planned_end.filter(|&end| end != u64::MAX)
    }

    fn is_split(&self) -> bool {
        let Snapshot { split_end, text_offset, position, .. } = self.snapshot;
        // Stored splits may lack their end, if it is `u64::MAX`. Their text began past offset zero.
        let began_late = self.reading.documents == Documents::Lines
            && self.reading.encoding == Encoding::Utf8
            && text_offset < position.offset;
        split_end.is_some() || began_late
    }

    /// The name of an option that would read the bytes differently.
    fn conflict(&self, given: Reading) -> Option<&'static str> {
        let saved = self.reading;
        // A split sets these two itself.
        let is_split = self.is_split();
        let same_encoding = [saved.encoding, self.decoding.encoding].contains(&given.encoding)
            || is_split && given.encoding == Encoding::Auto;
        let options = [
            ("comments", given.comments == saved.comments),
            ("trailing_commas", given.trailing_commas == saved.trailing_commas),
            ("non_finite", given.non_finite == saved.non_finite),
            ("lossy", given.lossy == saved.lossy),
            ("control_characters", given.control_characters == saved.control_characters),
            ("embedded", given.embedded == saved.embedded),
            ("documents", given.documents == saved.documents || is_split),
            ("encoding", same_encoding),
        ];
        options.into_iter().find(|&(_, is_same)| !is_same).map(|(name, _)| name)
    }

    pub(crate) fn of(cursor: &ChunkCursor<'_>, selector: &Selector, matcher: &Matcher) -> Self {
        let (snapshot, reading) = (cursor.snapshot(), Reading::of(cursor.settings()));
        let decoding = cursor.decoding_at(&snapshot);
        // Whether the matcher has been told of any other child depends on the chunks.
        let child_count = snapshot.awaited_child_count();
        let level = |depth| if depth <= child_count { matcher.level(depth) } else { Vec::new() };
        let progress = (1..=snapshot.containers.len()).map(level).collect();
        Self {
            reading,
            decoding,
            selector: selector.clone(),
            snapshot,
            progress,
            planned_end: None,
        }
    }

    /// The cursor as it was, if this is the same job.
    pub(crate) fn cursor(
        &self,
        selector: &Selector,
        options: Options,
    ) -> Result<ChunkCursor<'static>, Error> {
        let message = if *selector != self.selector {
            let saved = shorten(self.selector.as_str(), 80);
            format!("the checkpoint is for another selector, `{saved}`")
        } else if let Some(option) = self.conflict(Reading::of(&options.0)) {
            format!("the checkpoint was made with another value of the `{option}` option")
        } else {
            let options = options.documents(self.reading.documents).encoding(self.reading.encoding);
            return Ok(ChunkCursor::restored(&options, self.decoding, &self.snapshot));
        };
        Err(new_error(ErrorKind::Checkpoint, message))
    }

    /// `matcher` must be new, and for the same selector alone.
    pub(crate) fn restore_matcher(&self, matcher: &mut Matcher) {
        self.progress.iter().for_each(|states| matcher.restore_level(states));
    }
}

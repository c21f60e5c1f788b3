//! Saves and restores a parser that is looking for one selector's matches.

mod format;

use alloc::format;
use alloc::vec::Vec;

use crate::error::{Error, ErrorKind, new_error};
use crate::machine::Snapshot;
use crate::options::{Documents, Encoding, Options, Settings};
use crate::parser::Parser;
use crate::select::{Matcher, Selector};

/// The contents of a checkpoint.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Saved {
    reading: Reading,
    /// `Auto` only while nothing has been read.
    found_encoding: Encoding,
    selector: Selector,
    snapshot: Snapshot,
    /// For the current child of each open container, how many of the selector's segments may have
    /// been matched on the way to it, in rising order.
    progress: Vec<Vec<usize>>,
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
        }
    }
}

impl Saved {
    pub fn offset(&self) -> u64 {
        self.snapshot.position.offset
    }

    fn is_split(&self) -> bool {
        let Snapshot { last_line_start, text_offset, position, .. } = self.snapshot;
        // Stored splits may lack their end, if it is `u64::MAX`. Their text began past offset zero.
        let began_late = self.reading.documents == Documents::Lines
            && self.reading.encoding == Encoding::Utf8
            && text_offset < position.offset;
        last_line_start.is_some() || began_late
    }

    /// The name of an option that would read the bytes differently.
    fn conflict(&self, given: Reading) -> Option<&'static str> {
        let saved = self.reading;
        // A split sets these two itself.
        let is_split = self.is_split();
        let same_encoding = [saved.encoding, self.found_encoding].contains(&given.encoding)
            || is_split && given.encoding == Encoding::Auto;
        let options = [
            ("comments", given.comments == saved.comments),
            ("trailing_commas", given.trailing_commas == saved.trailing_commas),
            ("non_finite", given.non_finite == saved.non_finite),
            ("lossy", given.lossy == saved.lossy),
            ("documents", given.documents == saved.documents || is_split),
            ("encoding", same_encoding),
        ];
        options.into_iter().find(|&(_, is_same)| !is_same).map(|(name, _)| name)
    }
}

#[doc(hidden)]
pub fn save(parser: &Parser, selector: &Selector, matcher: &Matcher) -> Saved {
    let cursor = &parser.cursor;
    let snapshot = cursor.machine.snapshot(cursor.window());
    let has_read = snapshot.position.offset > 0;
    Saved {
        reading: Reading::of(cursor.settings()),
        found_encoding: if has_read {
            cursor.source.intake.encoding()
        } else {
            cursor.settings().encoding
        },
        selector: selector.clone(),
        progress: (1..=snapshot.levels.len()).map(|depth| matcher.level(depth).to_vec()).collect(),
        snapshot,
    }
}

/// The parser as it was. `matcher` must be new, and for `selector` alone.
pub fn restore(
    saved: &Saved,
    selector: &Selector,
    options: Options,
    matcher: &mut Matcher,
) -> Result<Parser, Error> {
    if *selector != saved.selector {
        let stored = crate::error::shorten(saved.selector.as_str(), 80);
        return Err(new_error(
            ErrorKind::Checkpoint,
            format!("the checkpoint is for another selector, `{stored}`"),
        ));
    }
    if let Some(option) = saved.conflict(Reading::of(&options.0)) {
        let message =
            format!("the checkpoint was made with another value of the `{option}` option");
        return Err(new_error(ErrorKind::Checkpoint, message));
    }
    let mut parser =
        Parser::new(options.documents(saved.reading.documents).encoding(saved.reading.encoding));
    let settings = *parser.cursor.settings();
    parser.cursor.source.intake.restart(&settings, saved.found_encoding);
    parser.cursor.source.intake.jump(saved.snapshot.is_between_records());
    parser.cursor.machine.restore(&saved.snapshot);
    saved.progress.iter().for_each(|states| matcher.restore_level(states));
    Ok(parser)
}

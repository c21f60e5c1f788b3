//! How the input is decoded at a checkpoint's place.
//!
//! That can differ from how it is decoded now. If `[1,\n` in UTF-16 is followed by `2, 3, 4]` in
//! UTF-8, a checkpoint inside that item steps back to the `[`, and so to UTF-16.

use super::ChunkCursor;
use crate::grammar::{Phase, Snapshot, Stage};
use crate::input::Watch;
use crate::options::{Documents, Encoding};
use crate::window::Edge;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decoding {
    /// `Auto` only while nothing has been read.
    pub(crate) encoding: Encoding,
    /// For records in UTF-16 or UTF-32. Format versions 1 and 2 lack it.
    pub(crate) watch: Option<Watch>,
}

impl ChunkCursor<'_> {
    /// At the place of a snapshot that has just been taken.
    pub(crate) fn decoding_at(&self, snapshot: &Snapshot) -> Decoding {
        let settings = self.settings();
        if snapshot.position.offset == 0 {
            return Decoding { encoding: settings.encoding, watch: None };
        }
        let earlier = self.grammar.decoding_at(snapshot.text_offset);
        let (encoding, hidden) = match (earlier, self.window.edge()) {
            (Some(earlier), _) => (earlier.encoding, earlier.hidden_records),
            // After a torn record the intake is in UTF-8 already.
            (None, Edge::Bad(bad)) => (bad.encoding, self.grammar.hidden_records()),
            (None, _) => (self.encoding(), self.grammar.hidden_records()),
        };
        // After a line break, the watch asks whether UTF-8 starts there. If the checkpoint steps back
        // to a token, that has already been read in this encoding, so it is not asked again.
        let has_stepped_back = snapshot.text_offset < self.window.text_offset();
        let watch = (encoding.is_wide() && settings.documents.has_records()).then(|| Watch {
            is_guess: self.source.intake.is_guess(),
            follows_break: !has_stepped_back && self.window.follows_break(),
            hidden,
        });
        Decoding { encoding, watch }
    }

    /// Has a cursor that has just been restored from `snapshot` decode as was done there.
    pub(super) fn restore_decoding(&mut self, decoding: Decoding, snapshot: &Snapshot) {
        let watch = decoding.watch.unwrap_or_else(|| self.likely_watch(snapshot));
        self.source.intake.restart(self.grammar.settings(), decoding.encoding);
        self.source.intake.set_watch(watch);
        self.window.set_follows_break(watch.follows_break);
        self.grammar.change_decoding(None, decoding.encoding, watch.hidden);
    }

    /// Guesses the watch for a checkpoint of a format version that stores none.
    fn likely_watch(&self, snapshot: &Snapshot) -> Watch {
        let settings = self.settings();
        let is_between = matches!(
            snapshot.phase,
            Phase::Outside(Stage::BeforeDocument | Stage::BeforeSeparator)
        );
        // Between documents mostly means after a line break. Under `embedded` it need not: in
        // `INFO {"a": 1}`, all of `INFO ` lies between documents.
        let is_in_prose = settings.embedded.is_some() && settings.documents == Documents::Lines;
        Watch {
            is_guess: settings.encoding == Encoding::Auto,
            follows_break: is_between && !is_in_prose || snapshot.position.column == 1,
            hidden: None,
        }
    }
}

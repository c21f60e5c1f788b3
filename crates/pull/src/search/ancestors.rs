//! Remembers where the containers around the last item lie in the envelope's text.
//!
//! The search may have gone on by the time that one is asked for, even into the next document. So they
//! are followed until they close, and their text outlives their document.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use crate::text::trim;

#[derive(Clone, Debug, Default)]
pub(super) struct Ancestors {
    /// Outermost first. The end of one that is still open means nothing.
    places: Vec<Range<usize>>,
    open_count: usize,
    home: Home,
    /// The text under [`Home::EarlierDocument`]. It changes places with the envelope's, so nothing is copied.
    earlier_text: String,
}

/// Which text the places are in.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Home {
    #[default]
    NoItem,
    /// The envelope's.
    ThisDocument,
    EarlierDocument,
    /// That of an earlier document, which grew too long.
    Lost,
}

/// Where one container lies.
pub(super) enum Place {
    Closed(Range<usize>),
    /// It is still open, inside this many others.
    Open {
        depth: usize,
    },
}

impl Ancestors {
    pub(super) fn home(&self) -> Home {
        self.home
    }

    pub(super) fn earlier_text(&self) -> &str {
        &self.earlier_text
    }

    pub(super) fn count(&self) -> usize {
        self.places.len()
    }

    /// That of the container this many `levels` above the item.
    pub(super) fn place(&self, levels: usize) -> Option<Place> {
        let depth = self.count().checked_sub(levels)?;
        let place = self.places.get(depth)?.clone();
        Some(if depth < self.open_count { Place::Open { depth } } else { Place::Closed(place) })
    }

    /// Notes an item inside the open containers, which have these `starts`.
    pub(super) fn note_item(&mut self, starts: &[usize]) {
        trim(&mut self.earlier_text);
        self.places.truncate(self.open_count);
        self.places.extend(starts[self.open_count..].iter().map(|&start| start..start));
        (self.open_count, self.home) = (starts.len(), Home::ThisDocument);
    }

    /// Notes the `end` of a container that lay inside `depth` others.
    pub(super) fn note_closing(&mut self, depth: usize, end: usize) {
        if depth < self.open_count {
            (self.places[depth].end, self.open_count) = (end, depth);
        }
    }

    /// Takes what it needs of a document that is over: its text, unless that grew too long.
    pub(super) fn outlive(&mut self, text: Option<&mut String>) {
        self.open_count = 0;
        if matches!(self.home, Home::ThisDocument) {
            self.home = match text {
                Some(text) => {
                    core::mem::swap(&mut self.earlier_text, text);
                    Home::EarlierDocument
                }
                None => Home::Lost,
            };
        }
    }
}

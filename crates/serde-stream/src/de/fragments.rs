//! Hands out a string's fragments as a sequence, for `Streamed`.

use jsonrill_pull::__private::Cursor;
use jsonrill_pull::Source;
use serde::de::value::StrDeserializer;
use serde::de::{DeserializeSeed, SeqAccess, Visitor};

use crate::error::{Error, Result};

/// Takes the value that comes next, which must be a string.
pub(super) fn visit_fragments<'de, S: Source<'de>, V: Visitor<'de>>(
    cursor: &mut Cursor<'de, S>,
    visitor: V,
) -> Result<V::Value> {
    let mut fragments = Fragments { cursor, progress: Progress::NotBegun };
    let mut result = visitor.visit_seq(&mut fragments);
    let progress = fragments.progress;
    if let Err(error) = &mut result {
        match progress {
            Progress::NotBegun => cursor.locate_next(&mut error.0),
            Progress::Begun | Progress::Ended => cursor.locate(&mut error.0),
        }
        cursor.abandon(cursor.depth());
    }
    result
}

struct Fragments<'c, 'de, S> {
    cursor: &'c mut Cursor<'de, S>,
    progress: Progress,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    NotBegun,
    Begun,
    Ended,
}

impl<'de, S: Source<'de>> SeqAccess<'de> for Fragments<'_, 'de, S> {
    type Error = Error;

    fn next_element_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<Option<D::Value>> {
        if self.progress == Progress::Ended {
            return Ok(None);
        }
        self.progress = Progress::Begun;
        let fragment = self.cursor.fragment()?;
        if fragment.is_last {
            self.progress = Progress::Ended;
        }
        seed.deserialize(StrDeserializer::new(fragment.text)).map(Some)
    }
}

//! Hands out a string's fragments as a sequence, for `Streamed`.

use jsonrill_pull::__private::Typed;
use serde::de::value::StrDeserializer;
use serde::de::{DeserializeSeed, SeqAccess, Visitor};

use crate::error::{Error, Result};

/// Takes the value that comes next, which must be a string.
pub(super) fn visit_fragments<'de, V: Visitor<'de>>(
    typed: &mut Typed<'_, '_, 'de>,
    visitor: V,
) -> Result<V::Value> {
    let mut fragments = Fragments { typed, progress: Progress::NotBegun };
    let mut result = visitor.visit_seq(&mut fragments);
    let progress = fragments.progress;
    if let Err(error) = &mut result {
        match progress {
            Progress::NotBegun => typed.locate_next(&mut error.0),
            Progress::Begun | Progress::Ended => typed.locate(&mut error.0),
        }
        typed.abandon(typed.depth());
    }
    result
}

struct Fragments<'t, 'c, 'a, 'de> {
    typed: &'t mut Typed<'c, 'a, 'de>,
    progress: Progress,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    NotBegun,
    Begun,
    Ended,
}

impl<'de> SeqAccess<'de> for Fragments<'_, '_, '_, 'de> {
    type Error = Error;

    fn next_element_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<Option<D::Value>> {
        if self.progress == Progress::Ended {
            return Ok(None);
        }
        self.progress = Progress::Begun;
        let fragment = self.typed.fragment()?;
        if fragment.is_last {
            self.progress = Progress::Ended;
        }
        seed.deserialize(StrDeserializer::new(fragment.text)).map(Some)
    }
}

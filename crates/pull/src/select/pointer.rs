//! Parses a JSON Pointer (RFC 6901).

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::{Pick, Segment, SelectorError};

/// One step of a pointer. It names a member, and an element too if it spells an index.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct PointerToken {
    pub key: String,
    pub index: Option<u64>,
}

/// The steps of a pointer, which must be empty or start with `/`.
pub fn pointer_tokens(text: &str) -> Result<impl Iterator<Item = PointerToken>, SelectorError> {
    let is_stray = |&tilde: &usize| !text[tilde + 1..].starts_with(['0', '1']);
    if let Some(tilde) = text.match_indices('~').map(|(at, _)| at).find(is_stray) {
        return Err(SelectorError::invalid(tilde, "`~0` or `~1`"));
    }
    Ok(text.split('/').skip(1).map(|token| PointerToken {
        key: token.replace("~1", "/").replace("~0", "~"),
        index: token.parse().ok().filter(|_| token == "0" || !token.starts_with(['0', '+'])),
    }))
}

pub(super) fn parse(text: &str) -> Result<Vec<Segment>, SelectorError> {
    Ok(pointer_tokens(text)?.map(segment).collect())
}

fn segment(token: PointerToken) -> Segment {
    let mut picks = vec![Pick::Key(token.key)];
    picks.extend(token.index.map(Pick::index));
    Segment { is_descendant: false, picks }
}

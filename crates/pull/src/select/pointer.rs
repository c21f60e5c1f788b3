//! Parses a JSON Pointer (RFC 6901).

use alloc::vec;
use alloc::vec::Vec;

use super::{Pick, Segment, SelectorError};

pub(super) fn parse(text: &str) -> Result<Vec<Segment>, SelectorError> {
    let is_stray = |&tilde: &usize| !text[tilde + 1..].starts_with(['0', '1']);
    if let Some(tilde) = text.match_indices('~').map(|(at, _)| at).find(is_stray) {
        return Err(SelectorError::invalid(tilde, "`~0` or `~1`"));
    }
    Ok(text.split('/').skip(1).map(segment).collect())
}

/// A token of digits names an element of an array as well as a member of an object.
fn segment(token: &str) -> Segment {
    let mut picks = vec![Pick::Key(token.replace("~1", "/").replace("~0", "~"))];
    if token == "0" || token.starts_with(|first| matches!(first, '1'..='9')) {
        picks.extend(token.parse().ok().map(Pick::index));
    }
    Segment { is_descendant: false, picks }
}

//! Patterns over nodes. Each becomes selectors for the pull layer's matcher, and a test of the
//! last node.

mod callbacks;

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::str::FromStr;

pub use callbacks::Patterns;
use jsonrill_pull::__private::{Pick, Segment, selector_of};
use jsonrill_pull::Selector;

use crate::node::{Node, NodeKind};

/// A chain of `type` or `type:text`, joined by `/`, such as `field:days/array/string`.
///
/// The types are those of [`NodeKind`]. A leading `/` anchors the chain at the root; without one it
/// matches at any depth. In a text, write `\/`, `\:` and `\\` for those characters.
///
/// A [`Selector`] converts into a pattern for the values that it matches.
///
/// ```
/// use jsonrill_sax::Pattern;
///
/// assert!("/object/field:days/array".parse::<Pattern>().is_ok());
/// assert_eq!("array/field".parse::<Pattern>().unwrap_err().offset(), 6);
/// ```
#[derive(Clone, Debug)]
pub struct Pattern {
    /// No value is matched by more than one of these.
    selectors: Vec<Selector>,
    /// `None` accepts any value.
    last: Option<Link>,
}

/// Text that cannot be used as a [`Pattern`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("invalid pattern at offset {offset}: {reason}")]
pub struct PatternError {
    offset: usize,
    reason: &'static str,
}

impl PatternError {
    /// Where in the pattern's text the trouble starts, in bytes from zero.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

#[derive(Clone, Debug)]
struct Link {
    kind: NodeKind,
    text: Option<String>,
    offset: usize,
}

impl Pattern {
    /// Whether a node at a place that the selectors match is the pattern's last.
    fn accepts<D>(&self, node: &Node<D>) -> bool {
        match &self.last {
            Some(last) => {
                last.kind == node.kind()
                    && last.text.as_deref().is_none_or(|text| node.text() == Some(text))
            }
            None => node.kind() != NodeKind::Field,
        }
    }
}

impl From<Selector> for Pattern {
    fn from(selector: Selector) -> Self {
        Self { selectors: vec![selector], last: None }
    }
}

impl FromStr for Pattern {
    type Err = PatternError;

    /// # Errors
    ///
    /// If a type is unknown or has a text that it cannot have, an escape is wrong, or no node could
    /// ever match the chain.
    fn from_str(text: &str) -> Result<Self, PatternError> {
        let mut links = links(text)?;
        let is_anchored = links[0].kind == NodeKind::Root;
        let mut segments = segments(&links)?;
        let mut selectors = Vec::new();
        match segments.first_mut() {
            _ if is_anchored => {}
            Some(first) => first.is_descendant = true,
            None => {
                let picks = vec![Pick::AnyKey, Pick::ANY_INDEX];
                selectors.push(selector_of(text, vec![Segment { is_descendant: true, picks }]));
            }
        }
        selectors.push(selector_of(text, segments));
        match links.pop() {
            Some(Link { kind: NodeKind::Root, offset, .. }) => {
                Err(PatternError { offset, reason: "the root itself is never matched" })
            }
            last => Ok(Self { selectors, last }),
        }
    }
}

/// Splits the text into at least one link.
fn links(text: &str) -> Result<Vec<Link>, PatternError> {
    let mut links = Vec::new();
    let mut rest = text;
    if let Some(after_anchor) = text.strip_prefix('/') {
        links.push(Link { kind: NodeKind::Root, text: None, offset: 0 });
        rest = after_anchor;
    }
    loop {
        let offset = text.len() - rest.len();
        let invalid = |reason| PatternError { offset, reason };
        let (name, after_name) = rest.split_at(rest.find(['/', ':']).unwrap_or(rest.len()));
        let kind = NodeKind::ALL.into_iter().find(|kind| kind.as_str() == name);
        let kind = kind.ok_or(invalid(
            "expected root, object, array, field, string, number, true, false or null",
        ))?;
        rest = after_name;
        let text = match rest.strip_prefix(':') {
            Some(_) if !kind.has_text() => {
                return Err(invalid("only a field, a string or a number has a text"));
            }
            Some(after_colon) => {
                rest = after_colon;
                Some(
                    take_text(&mut rest)
                        .ok_or(invalid("a backslash must stand before `/`, `:` or `\\`"))?,
                )
            }
            None => None,
        };
        links.push(Link { kind, text, offset });
        match rest.strip_prefix('/') {
            Some(after_slash) => rest = after_slash,
            None => return Ok(links),
        }
    }
}

/// Takes a link's text off the front of `rest`, up to a slash. `None` for a bad escape.
fn take_text(rest: &mut &str) -> Option<String> {
    let mut text = String::new();
    let mut chars = rest.chars();
    loop {
        *rest = chars.as_str();
        match chars.next() {
            None | Some('/') => return Some(text),
            Some('\\') => text.push(chars.next().filter(|c| matches!(c, '/' | ':' | '\\'))?),
            Some(c) => text.push(c),
        }
    }
}

/// The steps down the document. They imply the type of every link but the last.
fn segments(links: &[Link]) -> Result<Vec<Segment>, PatternError> {
    use NodeKind::{Array, Field, Object, Root};
    let mut segments = Vec::new();
    let mut parent = None;
    for link in links {
        let pick = match (parent, link.kind) {
            (None | Some(Object), Field) => Some(link.text.clone().map_or(Pick::AnyKey, Pick::Key)),
            (None, _) => None,
            (Some(Array), kind) if !matches!(kind, Root | Field) => Some(Pick::ANY_INDEX),
            (Some(Root | Field), kind) if !matches!(kind, Root | Field) => None,
            _ => {
                return Err(PatternError {
                    offset: link.offset,
                    reason: "this type is never a child of the one before it",
                });
            }
        };
        segments.extend(pick.map(|pick| Segment { is_descendant: false, picks: vec![pick] }));
        parent = Some(link.kind);
    }
    Ok(segments)
}

//! Prunes a document to the listed keys.

use alloc::collections::BTreeSet;
use alloc::string::String;
use core::ops::Range;

use jsonrill_pull::{Number, Text};

use crate::handler::{Flow, Handler, forward_callbacks};

/// Passes on only the members whose key is listed, at any depth. The others are skipped with all
/// that they hold.
///
/// ```
/// use jsonrill_sax::{KeyFilter, Options, Parser, Writer};
///
/// let mut pruned = String::new();
/// let filter = KeyFilter::new(Writer::to_fmt(&mut pruned), ["main", "temp"]);
/// Parser::new(filter, Options::new()).parse(br#"{"main": {"temp": 9.5, "wind": 3}, "id": 1}"#)?;
/// assert_eq!(pruned, "{\"main\":{\"temp\":9.5}}\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct KeyFilter<H> {
    handler: H,
    /// `None` lets every key by.
    keys: Option<BTreeSet<String>>,
}

/// A filter that lets every key by, until [`set_keys`].
#[inline]
pub fn unfiltered<H>(handler: H) -> KeyFilter<H> {
    KeyFilter { handler, keys: None }
}

/// Replaces the listed keys.
pub fn set_keys<H>(filter: &mut KeyFilter<H>, keys: impl IntoIterator<Item = impl Into<String>>) {
    filter.keys = Some(keys.into_iter().map(Into::into).collect());
}

impl<H> KeyFilter<H> {
    /// Wraps a handler. Keys are compared unescaped.
    pub fn new(handler: H, keys: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let mut filter = unfiltered(handler);
        set_keys(&mut filter, keys);
        filter
    }

    /// The wrapped handler.
    pub fn handler(&self) -> &H {
        &self.handler
    }

    /// The wrapped handler, to change between calls.
    pub fn handler_mut(&mut self) -> &mut H {
        &mut self.handler
    }

    /// Gives up the wrapped handler.
    pub fn into_handler(self) -> H {
        self.handler
    }
}

impl<H: Handler> Handler for KeyFilter<H> {
    type Error = H::Error;

    forward_callbacks!(self => self.handler);

    #[inline(always)]
    fn key(&mut self, key: Text<'_>) -> Result<Flow, H::Error> {
        match &self.keys {
            Some(keys) if !keys.contains(&*key.unescape()) => Ok(Flow::Skip),
            _ => self.handler.key(key),
        }
    }
}

//! The SAX handler that builds a document. It can also take runs of tokens, as a sink.

use alloc::string::String;
use alloc::vec::Vec;
use core::convert::Infallible;
use core::mem::{replace, take};
use core::ops::Range;

use jsonrill_lexer::__private::Numeric;
use jsonrill_pull::__private::TokenSink;
use jsonrill_pull::Container;
use jsonrill_sax::{Flow, Handler, Text};

use super::Document;
use super::node::{Contents, Node, Span};
use super::repeats::Keys;
use crate::key_bits::{KeyBits, KeyShape};
use crate::value::{Number, Repr};

/// Text that lies this close to the last is copied with it, gap and all. That is far quicker than
/// a copy for each key and string.
const MAX_GAP_LEN: usize = 256;

/// An index that no text lies close to.
const FAR_AWAY: usize = isize::MAX as usize;

/// Up to this many members, a key that may be a repeat is looked for, which mostly clears it.
const MAX_SEARCHED_LEN: u32 = 64;

#[derive(Clone, Debug)]
pub(super) struct Tape {
    nodes: Vec<Node>,
    text: String,
    /// The part of the run in hand that counts as the end of `text`, but has not been copied yet.
    uncopied: Range<usize>,
    innermost: Open,
    outer: Vec<Open>,
    /// For the innermost object, and for those around it.
    seen: Seen,
    outer_seen: Vec<Seen>,
    keeps_digits: bool,
}

/// A container that is open, or else the document.
#[derive(Clone, Copy, Debug, Default)]
struct Open {
    index: u32,
    len: u32,
}

/// What is known of an open object's keys.
#[derive(Clone, Debug, Default)]
struct Seen {
    bits: KeyBits,
    may_repeat: bool,
}

/// How much room to make in a buffer. Doubling would copy as much again as it ends up with, so up
/// to some size it is quadrupled. The surplus is given back at the end.
#[inline]
fn growth(len: usize, capacity: usize) -> usize {
    if len > capacity / 4 * 3 && len < 4 << 20 { 3 * len } else { 0 }
}

impl Tape {
    pub(super) fn new(keeps_digits: bool) -> Self {
        Self {
            nodes: Vec::new(),
            text: String::new(),
            uncopied: FAR_AWAY..FAR_AWAY,
            innermost: Open::default(),
            outer: Vec::new(),
            seen: Seen::default(),
            outer_seen: Vec::new(),
            keeps_digits,
        }
    }

    pub(super) fn take_document(&mut self) -> Document {
        let (mut nodes, mut text) = (take(&mut self.nodes), take(&mut self.text));
        nodes.shrink_to_fit();
        text.shrink_to_fit();
        Document { nodes, text }
    }

    #[inline(always)]
    fn add(&mut self, value: Node) {
        self.innermost.len += 1;
        self.nodes.push(value);
    }

    /// Where some text of the run will lie, once it has been copied.
    #[inline(always)]
    fn place(&mut self, run: &str, text: Range<usize>) -> Span {
        if text.start.wrapping_sub(self.uncopied.end) > MAX_GAP_LEN {
            self.copy(run, text.start);
        }
        self.uncopied.end = text.end;
        let shift = self.text.len().wrapping_sub(self.uncopied.start);
        Span::of(text.start.wrapping_add(shift)..text.end.wrapping_add(shift))
    }

    /// Copies what has been placed. What is placed next starts at `next` or later.
    #[inline(never)]
    fn copy(&mut self, run: &str, next: usize) {
        let placed = run.get(replace(&mut self.uncopied, next..next)).unwrap_or_default();
        self.text.reserve(growth(self.text.len(), self.text.capacity()));
        self.text.push_str(placed);
    }

    fn push_text(&mut self, text: &str) -> Span {
        self.text.push_str(text);
        Span::of(self.text.len() - text.len()..self.text.len())
    }

    #[inline(always)]
    fn add_key(&mut self, key: &[u8], text: Span, run: &str) {
        let shape = KeyShape::of(key);
        self.nodes.push(Node::Key { text, value: self.nodes.len() as u32 + 1, shape });
        if self.seen.bits.insert(shape) {
            self.check_last_key(shape, run);
        }
    }

    /// The test of its bits says that the last key may be a repeat.
    #[inline(never)]
    fn check_last_key(&mut self, shape: KeyShape, run: &str) {
        let end = self.nodes.len() - 1;
        self.seen.may_repeat |= self.innermost.len >= MAX_SEARCHED_LEN
            || self.keys(end).have_shape(shape) && self.copied_keys(run, end).have_next();
    }

    /// The innermost object's keys before the node at `end`.
    fn keys(&mut self, end: usize) -> Keys<'_> {
        let start = self.innermost.index as usize + 1;
        Keys { nodes: &mut self.nodes, text: &self.text, start, end }
    }

    /// As [`Self::keys`], with all of their text.
    fn copied_keys(&mut self, run: &str, end: usize) -> Keys<'_> {
        self.copy(run, self.uncopied.end);
        self.keys(end)
    }
}

impl TokenSink for Tape {
    #[inline(always)]
    fn open(&mut self, container: Container) {
        let index = self.nodes.len() as u32;
        self.add(Node::Null);
        self.outer.push(replace(&mut self.innermost, Open { index, len: 0 }));
        if container == Container::Object {
            self.outer_seen.push(take(&mut self.seen));
        }
    }

    #[inline(always)]
    fn close(&mut self, container: Container, run: &str) {
        let Open { index, len } = self.innermost;
        let end = self.nodes.len();
        let mut contents = Contents { len, end: end as u32 };
        self.nodes[index as usize] = match container {
            Container::Array => Node::Array(contents),
            Container::Object => {
                if self.seen.may_repeat {
                    contents.len -= self.copied_keys(run, end).merge_all() as u32;
                }
                self.seen = self.outer_seen.pop().unwrap_or_default();
                Node::Object(contents)
            }
        };
        self.innermost = self.outer.pop().unwrap_or_default();
    }

    #[inline(always)]
    fn plain_key(&mut self, run: &str, text: Range<usize>, key: &[u8]) -> bool {
        let span = self.place(run, text);
        self.add_key(key, span, run);
        true
    }

    #[inline(always)]
    fn plain_string(&mut self, run: &str, text: Range<usize>) {
        let span = self.place(run, text);
        self.add(Node::String(span));
    }

    #[inline(always)]
    fn escaped_string<T>(
        &mut self,
        run: &str,
        unescape: impl FnOnce(&mut String) -> Option<T>,
    ) -> Option<T> {
        self.end_run(run);
        let start = self.text.len();
        let result = unescape(&mut self.text);
        match result {
            Some(_) => self.add(Node::String(Span::of(start..self.text.len()))),
            None => self.text.truncate(start),
        }
        result
    }

    #[inline(always)]
    fn numeric(&mut self, number: Numeric) {
        self.add(match number {
            Numeric::Unsigned(value) => Node::Unsigned(value),
            Numeric::Negative(value) => Node::Negative(value),
            Numeric::Float(value) => Node::Float(value),
        });
    }

    #[inline(always)]
    fn word(&mut self, value: Option<bool>) {
        self.add(value.map_or(Node::Null, Node::Bool));
    }

    fn end_run(&mut self, run: &str) {
        self.copy(run, FAR_AWAY);
        self.nodes.reserve(growth(self.nodes.len(), self.nodes.capacity()));
    }
}

/// Each callback only adds to the tape.
macro_rules! callbacks {
    ($($callback:ident($tape:ident $(, $argument:ident: $type:ty)?) $body:block)*) => {$(
        fn $callback(&mut $tape $(, $argument: $type)?) -> Result<Flow, Infallible> {
            $body;
            Ok(Flow::Continue)
        }
    )*};
}

impl Handler for Tape {
    type Error = Infallible;

    callbacks! {
        start_object(self) { self.open(Container::Object) }
        end_object(self) { self.close(Container::Object, "") }
        start_array(self) { self.open(Container::Array) }
        end_array(self) { self.close(Container::Array, "") }
        bool(self, value: bool) { self.word(Some(value)) }
        null(self) { self.word(None) }
    }

    fn key(&mut self, key: Text<'_>) -> Result<Flow, Infallible> {
        let key = key.unescape();
        let span = self.push_text(&key);
        self.add_key(key.as_bytes(), span, "");
        Ok(Flow::Continue)
    }

    fn string(&mut self, text: Text<'_>) -> Result<Flow, Infallible> {
        let span = self.push_text(&text.unescape());
        self.add(Node::String(span));
        Ok(Flow::Continue)
    }

    fn number(&mut self, number: jsonrill_sax::Number<'_>) -> Result<Flow, Infallible> {
        let convert = if self.keeps_digits { Number::exact } else { Number::from_token };
        let node = match convert(number).0 {
            Repr::Unsigned(value) => Node::Unsigned(value),
            Repr::Negative(value) => Node::Negative(value),
            Repr::Float(value) => Node::Float(value),
            Repr::Text(text) => Node::Long(self.push_text(&text)),
            Repr::Exact(text) => Node::Exact(self.push_text(&text)),
        };
        self.add(node);
        Ok(Flow::Continue)
    }

    fn end_document(&mut self) -> Result<Flow, Infallible> {
        Ok(Flow::Pause)
    }
}

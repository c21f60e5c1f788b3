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
use super::repeats::{Keys, Sightings};
use super::spare::{self, Buffers, KEPT_SIZES};
use crate::key_bits::KeyShape;
use crate::value::{Number, Repr};

/// Text that lies this close to the last is copied with it, gap and all. That is far quicker than
/// a copy for each key and string.
const MAX_GAP_LEN: usize = 256;

/// An index that no text lies close to.
const FAR_AWAY: usize = isize::MAX as usize;

/// Up to this many members, a key that may be a repeat is looked for at once. That mostly proves it
/// new, and so spares the sort when the object closes.
const MAX_SEARCHED_LEN: u32 = 64;

#[derive(Clone, Debug)]
pub(super) struct Tape {
    nodes: Vec<Node>,
    text: String,
    /// The part of the run in hand that counts as the end of `text`, but has not been copied yet.
    uncopied: Range<usize>,
    innermost: Open,
    outer: Vec<Open>,
    sightings: Sightings,
    /// The indexes of the open objects that may have a repeated key, the outermost first.
    suspects: Vec<u32>,
    room: Room,
    keeps_digits: bool,
}

/// A container that is open, or else the document.
#[derive(Clone, Copy, Debug, Default)]
struct Open {
    index: u32,
    len: u32,
}

/// Where the buffers come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Room {
    /// They are new, and so far too small to be worth the spare ones.
    Small,
    New,
    Spare,
}

impl Room {
    /// How much more to reserve in a buffer. Doubling would copy as much again as it ends up with,
    /// so up to some size a new one is quadrupled. The surplus is given back at the end.
    fn growth(self, len: usize, capacity: usize) -> usize {
        if self != Self::Spare && len > capacity / 4 * 3 && len < 4 << 20 { 3 * len } else { 0 }
    }

    /// A spare buffer may stay half empty, as any `Vec` may, so that it suits the next document too.
    fn needs_trimming(self, len: usize, capacity: usize) -> bool {
        self != Self::Spare || len < capacity / 2
    }
}

impl Tape {
    pub(super) fn new(keeps_digits: bool) -> Self {
        Self {
            nodes: Vec::new(),
            text: String::new(),
            uncopied: FAR_AWAY..FAR_AWAY,
            innermost: Open::default(),
            outer: Vec::new(),
            sightings: Sightings::new(),
            suspects: Vec::new(),
            room: Room::Small,
            keeps_digits,
        }
    }

    pub(super) fn take_document(&mut self) -> Document {
        let (mut nodes, mut text) = (take(&mut self.nodes), take(&mut self.text));
        if self.room.needs_trimming(nodes.len(), nodes.capacity()) {
            nodes.shrink_to_fit();
        }
        if self.room.needs_trimming(text.len(), text.capacity()) {
            text.shrink_to_fit();
        }
        Document { nodes, text }
    }

    /// Moves into the spare buffers, if the document is likely to take this many bytes or more.
    pub(super) fn expect_size(&mut self, size: usize) {
        if self.room != Room::Small || size < *KEPT_SIZES.start() {
            return;
        }
        self.room = Room::New;
        if let Some(Buffers { mut nodes, mut text }) = spare::take() {
            nodes.extend_from_slice(&self.nodes);
            text.push_str(&self.text);
            (self.nodes, self.text, self.room) = (nodes, text, Room::Spare);
        }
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
        self.text.reserve(self.room.growth(self.text.len(), self.text.capacity()));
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
        if self.sightings.insert(shape, self.innermost.index) {
            self.check_last_key(shape, run);
        }
    }

    /// The sightings say that the last key may be a repeat.
    #[inline(never)]
    fn check_last_key(&mut self, shape: KeyShape, run: &str) {
        let (Open { index, len }, end) = (self.innermost, self.nodes.len() - 1);
        if self.suspects.last() != Some(&index)
            && (len >= MAX_SEARCHED_LEN
                || self.keys(end).have_shape(shape) && self.copied_keys(run, end).have_next())
        {
            self.suspects.push(index);
        }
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
    fn open(&mut self, _: Container) {
        let index = self.nodes.len() as u32;
        self.add(Node::Null);
        self.outer.push(replace(&mut self.innermost, Open { index, len: 0 }));
    }

    #[inline(always)]
    fn close(&mut self, container: Container, run: &str) {
        let Open { index, len } = self.innermost;
        let end = self.nodes.len();
        let mut contents = Contents { len, end: end as u32 };
        self.nodes[index as usize] = match container {
            Container::Array => Node::Array(contents),
            Container::Object => {
                if self.suspects.pop_if(|suspect| *suspect == index).is_some() {
                    contents.len -= self.copied_keys(run, end).merge_all() as u32;
                }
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
        self.expect_size(size_of_val(&*self.nodes) + self.text.len());
        self.nodes.reserve(self.room.growth(self.nodes.len(), self.nodes.capacity()));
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

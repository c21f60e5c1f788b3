//! Watches the prose after a value, for signs that the value is only part of what the model meant.
//!
//! `{"a": {"b": 1}}, "c": 2}` has a brace too many, and `"a": {"b": 1}}` has lost its start. Each holds
//! a whole value, and to pass that off as the answer would lose the rest in silence.

use super::opening::is_whitespace;
use crate::event::{Container, Kind};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sequel {
    /// How many brackets of prose are open, and how many of those are curly.
    open_count: usize,
    open_curly_count: usize,
    last: Last,
    watch: Option<Watch>,
    text_follows_on_line: bool,
}

/// The last byte of prose that is not whitespace.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Last {
    pub(super) byte: u8,
    pub(super) has_space_after: bool,
}

#[derive(Clone, Copy, Debug)]
struct Watch {
    seen: Seen,
    /// The `open_count` at the value's end.
    level: usize,
}

/// What has followed the value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Seen {
    Space,
    LineBreak,
    Comma,
    /// A comma and a quote, which may start a key.
    Key,
    /// Something else that JSON could go on with.
    Element,
}

/// The text after the value goes on as JSON would.
pub(super) struct GoesOn;

impl Sequel {
    pub(super) fn last(&self) -> Last {
        self.last
    }

    /// Whether the watched value has had more on its line.
    pub(super) fn text_follows_on_line(&self) -> bool {
        self.text_follows_on_line
    }

    /// Starts to watch a value that has just ended.
    pub(super) fn watch(&mut self) {
        self.watch = Some(Watch { seen: Seen::Space, level: self.open_count });
        self.text_follows_on_line = false;
    }

    /// Whether the brackets of prose around a value are a remark, as in `[Answer: {"a": 1}]`. Those of
    /// `[…, {"a": 1}]` and `{… "b": {"a": 1}}` are not.
    pub(super) fn is_in_remark(&self, before: Last) -> bool {
        let is_like_member =
            before.byte == b',' || before.byte == b':' && self.open_curly_count > 0;
        self.open_count > 0 && !is_like_member
    }

    /// Takes a whole value or aside, which starts with this bracket.
    pub(super) fn pass_value(&mut self, container: Container) {
        self.go_on(container.opener());
    }

    /// Takes a byte of prose.
    pub(super) fn push(&mut self, byte: u8) -> Result<(), GoesOn> {
        let is_closer = matches!(byte, b']' | b'}');
        let goes_on = self.watch.is_some_and(|watch| {
            is_closer && self.open_count <= watch.level
                || watch.seen == Seen::Key && self.last.byte == b'"' && byte == b':'
        });
        if goes_on {
            self.watch = None;
            return Err(GoesOn);
        }
        let count = |count: usize| match byte {
            b'[' | b'{' => count.saturating_add(1),
            _ => count.saturating_sub(is_closer.into()),
        };
        self.open_count = count(self.open_count);
        if matches!(byte, b'{' | b'}') {
            self.open_curly_count = count(self.open_curly_count);
        }
        self.go_on(byte);
        Ok(())
    }

    fn go_on(&mut self, byte: u8) {
        let is_space = is_whitespace(byte);
        self.last =
            Last { byte: if is_space { self.last.byte } else { byte }, has_space_after: is_space };
        let Some(watch) = &mut self.watch else { return };
        self.text_follows_on_line |= watch.seen == Seen::Space && !is_space;
        watch.seen = match (watch.seen, byte) {
            (Seen::Space, b'\n' | b'\r') => Seen::LineBreak,
            (seen @ (Seen::Key | Seen::Element), _) => seen,
            (seen, _) if is_space => seen,
            (Seen::Space | Seen::LineBreak, b',') => Seen::Comma,
            (Seen::Space | Seen::LineBreak, b'"') => Seen::Element,
            (Seen::Comma, b'"') => Seen::Key,
            (Seen::Comma, _) if Kind::starting_with(byte).is_some() => Seen::Element,
            _ => return self.watch = None,
        };
    }
}

//! The SAX handler that builds values.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use jsonrill_pull::__private::{new_error, shorten};
use jsonrill_pull::{Error, ErrorKind};
use jsonrill_sax::{Flow, Handler, Text};

use crate::frame::Frame;
use crate::tree::TreeHandler;
use crate::value::{Number, Value};

#[derive(Clone, Debug, Default)]
pub(crate) struct Assembler {
    /// The innermost open container, if there is one.
    top: usize,
    /// By level. Level 0 is an array for the document's value, and those past `top` are spare.
    frames: Vec<Frame>,
    pub(crate) denies_duplicate_keys: bool,
    pub(crate) keeps_digits: bool,
}

impl Assembler {
    #[inline]
    pub(crate) fn new() -> Self {
        Self { frames: alloc::vec![Frame::default()], ..Self::default() }
    }

    /// The document's value, if it is whole.
    pub(crate) fn take_value(&mut self) -> Option<Value> {
        self.frames[0].take_shown_child()
    }

    /// As [`Self::take_value`], leaving it there. It may still wait for its record's end.
    pub(crate) fn whole_value(&self) -> Option<&Value> {
        self.frames[0].last_element()
    }

    /// How many containers are open.
    #[cfg(feature = "serde")]
    pub(crate) fn depth(&self) -> usize {
        self.top
    }

    /// The place of the member in hand, in the open object that so many containers enclose.
    #[cfg(feature = "serde")]
    pub(crate) fn place_in_hand(&self, depth: usize) -> usize {
        self.frames[depth + 1].place
    }

    /// Moves the open containers into one another, with an unfinished `string` in the innermost.
    pub(crate) fn show(&mut self, string: Option<String>) -> Option<Value> {
        let string = string.map(Value::String);
        self.frames[1..=self.top]
            .iter_mut()
            .rev()
            .fold(string, |child, frame| Some(frame.show(child)))
    }

    /// Undoes [`Self::show`], and gives back its string.
    pub(crate) fn restore(&mut self, shown: Value, has_string: bool) -> Option<Value> {
        let mut shown = Some(shown);
        for level in 1..=self.top {
            let frame = &mut self.frames[level];
            frame.restore(shown?);
            shown = if level < self.top || has_string { frame.take_shown_child() } else { None };
        }
        shown
    }

    #[inline(always)]
    pub(crate) fn put(&mut self, make: impl FnOnce() -> Value) {
        self.frames[self.top].add(make);
    }

    #[inline(always)]
    fn add(&mut self, make: impl FnOnce() -> Value) -> Result<Flow, Error> {
        self.put(make);
        Ok(Flow::Continue)
    }

    #[inline(always)]
    fn open(&mut self) -> &mut Frame {
        self.top += 1;
        if self.top == self.frames.len() {
            self.grow();
        }
        &mut self.frames[self.top]
    }

    #[cold]
    fn grow(&mut self) {
        self.frames.push(Frame::default());
    }

    #[inline(always)]
    fn close(&mut self, finish: impl FnOnce(&mut Frame) -> Value) -> Result<Flow, Error> {
        if let [.., outer, inner] = &mut self.frames[..=self.top] {
            outer.add(|| finish(inner));
            self.top -= 1;
        }
        Ok(Flow::Continue)
    }
}

#[cold]
fn duplicate(key: Text<'_>) -> Error {
    const MAX_QUOTED_CHARS: usize = 60;
    new_error(
        ErrorKind::DuplicateKey,
        format!("duplicate key `{}`", shorten(&key.unescape(), MAX_QUOTED_CHARS)),
    )
}

impl Handler for Assembler {
    type Error = Error;

    #[inline(always)]
    fn start_object(&mut self) -> Result<Flow, Error> {
        self.open().open_object();
        Ok(Flow::Continue)
    }

    #[inline(always)]
    fn end_object(&mut self) -> Result<Flow, Error> {
        self.close(Frame::close_object)
    }

    #[inline(always)]
    fn start_array(&mut self) -> Result<Flow, Error> {
        self.open().is_object = false;
        Ok(Flow::Continue)
    }

    #[inline(always)]
    fn end_array(&mut self) -> Result<Flow, Error> {
        self.close(Frame::close_array)
    }

    #[inline(always)]
    fn key(&mut self, key: Text<'_>) -> Result<Flow, Error> {
        let is_repeated = self.frames[self.top].expect_key(&key.unescape());
        if is_repeated && self.denies_duplicate_keys {
            Err(duplicate(key))
        } else {
            Ok(Flow::Continue)
        }
    }

    #[inline(always)]
    fn string(&mut self, text: Text<'_>) -> Result<Flow, Error> {
        self.add(|| Value::String(text.unescape().into_owned()))
    }

    #[inline(always)]
    fn number(&mut self, number: jsonrill_sax::Number<'_>) -> Result<Flow, Error> {
        let convert = if self.keeps_digits { Number::exact } else { Number::from_token };
        self.add(|| Value::Number(convert(number)))
    }

    #[inline(always)]
    fn bool(&mut self, value: bool) -> Result<Flow, Error> {
        self.add(|| Value::Bool(value))
    }

    #[inline(always)]
    fn null(&mut self) -> Result<Flow, Error> {
        self.add(|| Value::Null)
    }

    fn end_document(&mut self) -> Result<Flow, Error> {
        Ok(Flow::Pause)
    }

    fn abandon_document(&mut self) {
        (self.top, self.frames) = (0, Self::new().frames);
    }
}

impl TreeHandler for Assembler {
    fn converted(&mut self, number: &Number) -> Result<(), Error> {
        self.add(|| Value::Number(number.clone())).map(drop)
    }
}

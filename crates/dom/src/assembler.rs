//! The SAX handler that builds values. It can also take runs of tokens, as a sink.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use jsonrill_lexer::__private::Numeric;
use jsonrill_pull::__private::{TokenSink, new_error, shorten};
use jsonrill_pull::{Container, Error, ErrorKind};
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
    /// Where a string is unescaped, so that its own allocation has just the right size.
    scratch: String,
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
    fn put(&mut self, make: impl FnOnce() -> Value) {
        self.frames[self.top].add(make);
    }

    #[inline(always)]
    fn add(&mut self, make: impl FnOnce() -> Value) -> Result<Flow, Error> {
        self.put(make);
        Ok(Flow::Continue)
    }

    #[inline(always)]
    fn push_frame(&mut self) -> &mut Frame {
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
    fn pop_frame(&mut self, finish: impl FnOnce(&mut Frame) -> Value) {
        if let [.., outer, inner] = &mut self.frames[..=self.top] {
            outer.add(|| finish(inner));
            self.top -= 1;
        }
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
        self.open(Container::Object);
        Ok(Flow::Continue)
    }

    #[inline(always)]
    fn end_object(&mut self) -> Result<Flow, Error> {
        self.close(Container::Object, "");
        Ok(Flow::Continue)
    }

    #[inline(always)]
    fn start_array(&mut self) -> Result<Flow, Error> {
        self.open(Container::Array);
        Ok(Flow::Continue)
    }

    #[inline(always)]
    fn end_array(&mut self) -> Result<Flow, Error> {
        self.close(Container::Array, "");
        Ok(Flow::Continue)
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

impl TokenSink for Assembler {
    #[inline(always)]
    fn open(&mut self, container: Container) {
        match container {
            Container::Object => self.push_frame().open_object(),
            Container::Array => self.push_frame().is_object = false,
        }
    }

    #[inline(always)]
    fn close(&mut self, container: Container, _: &str) {
        match container {
            Container::Object => self.pop_frame(Frame::close_object),
            Container::Array => self.pop_frame(Frame::close_array),
        }
    }

    /// A repeated key that is denied comes again as an event, which can fail.
    #[inline(always)]
    fn plain_key(&mut self, run: &str, text: Range<usize>, _: &[u8]) -> bool {
        !self.frames[self.top].expect_key(&run[text]) || !self.denies_duplicate_keys
    }

    #[inline(always)]
    fn plain_string(&mut self, run: &str, text: Range<usize>) {
        self.put(|| Value::String(run[text].into()));
    }

    #[inline(always)]
    fn escaped_string<T>(
        &mut self,
        _: &str,
        unescape: impl FnOnce(&mut String) -> Option<T>,
    ) -> Option<T> {
        const MAX_IDLE_CAPACITY: usize = 256 << 10;
        let result = unescape(&mut self.scratch);
        if result.is_some() {
            self.frames[self.top].add(|| Value::String(self.scratch.clone()));
        }
        self.scratch.clear();
        self.scratch.shrink_to(MAX_IDLE_CAPACITY);
        result
    }

    #[inline(always)]
    fn numeric(&mut self, number: Numeric) {
        self.put(|| Value::Number(Number::from_numeric(number)));
    }

    #[inline(always)]
    fn word(&mut self, value: Option<bool>) {
        self.put(|| value.map_or(Value::Null, Value::Bool));
    }
}

impl TreeHandler for Assembler {
    fn converted(&mut self, number: &Number) -> Result<(), Error> {
        self.add(|| Value::Number(number.clone())).map(drop)
    }
}

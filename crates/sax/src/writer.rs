//! A handler that writes JSON.

use alloc::string::String;
use core::fmt;

use jsonrill_lexer::__private::write_escaped;
use jsonrill_pull::{Number, Text};

use crate::handler::{Flow, Handler};
use crate::sink::{FmtSink, Outlet, Sink};

/// Writes what it is handed as compact or indented JSON, in constant memory.
///
/// Numbers stay as they were spelled, so `NaN` stays `NaN`. Only quotes, backslashes and control
/// characters are escaped. Each document ends with a line break, and so does what had been written
/// of a bad record, unless it is [held back](Self::hold_back).
///
/// ```
/// use jsonrill_sax::{Options, Parser, Writer};
///
/// let mut text = String::new();
/// let writer = Writer::to_fmt(&mut text).indent(2);
/// Parser::new(writer, Options::new()).parse(br#"{"a":[1.50,"\u00e9"],"b":{}}"#)?;
/// assert_eq!(text, "{\n  \"a\": [\n    1.50,\n    \"é\"\n  ],\n  \"b\": {}\n}\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Writer<S> {
    out: Outlet<S>,
    /// Spaces for each level, or `None` for compact text.
    indent: Option<usize>,
    depth: usize,
    last: Written,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Written {
    Nothing,
    Opening,
    Key,
    Fragment,
    Value,
}

impl<W: fmt::Write> Writer<FmtSink<W>> {
    /// Writes compact JSON to a `String` or another `fmt::Write`.
    pub fn to_fmt(out: W) -> Self {
        Self::new(FmtSink(out))
    }
}

#[cfg(feature = "std")]
impl<W: std::io::Write> Writer<crate::IoSink<W>> {
    /// Writes compact JSON to an `io::Write`. The writes are small, so give it a buffered one.
    ///
    /// ```
    /// use jsonrill_sax::{Options, Parser, Writer};
    ///
    /// let mut bytes = Vec::new();
    /// Parser::new(Writer::to_io(&mut bytes), Options::new()).parse(b"[ 1, 2 ]")?;
    /// assert_eq!(bytes, b"[1,2]\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn to_io(out: W) -> Self {
        Self::new(crate::IoSink(out))
    }
}

/// Writes a number or a word that is known to be one.
///
/// # Errors
///
/// If the sink fails.
pub fn write_scalar<S: Sink>(writer: &mut Writer<S>, text: &str) -> Result<Flow, S::Error> {
    writer.separate(Written::Value)?;
    writer.put(text)
}

impl<S: Sink> Writer<S> {
    /// Writes compact JSON to a sink of your own.
    pub fn new(sink: S) -> Self {
        Self { out: Outlet { sink, held: None }, indent: None, depth: 0, last: Written::Nothing }
    }

    /// Puts each element and member on a line of its own, so many spaces in for each level.
    #[must_use]
    pub fn indent(mut self, spaces: usize) -> Self {
        self.indent = Some(spaces);
        self
    }

    /// Whether each document or match is kept until it has ended well, and then written in one
    /// piece. A bad one then writes nothing, and memory follows the longest.
    ///
    /// What follows a document counts against it only in `Lines` and `Sequence`.
    ///
    /// ```
    /// use jsonrill_sax::{Documents, Options, Parser, Writer};
    ///
    /// let mut good = String::new();
    /// let writer = Writer::to_fmt(&mut good).hold_back(true);
    /// let mut parser = Parser::new(writer, Options::new().documents(Documents::Lines));
    /// assert!(parser.parse(b"[1]\n[2, oops]\n[3]").is_err());
    /// parser.finish()?;
    /// assert_eq!(good, "[1]\n[3]\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn hold_back(mut self, hold: bool) -> Self {
        self.out.held = hold.then(String::new);
        self
    }

    /// The sink.
    pub fn sink_mut(&mut self) -> &mut S {
        &mut self.out.sink
    }

    /// Gives up the sink.
    pub fn into_sink(self) -> S {
        self.out.sink
    }

    #[inline]
    fn put(&mut self, text: &str) -> Result<Flow, S::Error> {
        self.out.write(text).map(|()| Flow::Continue)
    }

    /// Writes what must stand between the last thing and the `next`.
    #[inline]
    fn separate(&mut self, next: Written) -> Result<(), S::Error> {
        match core::mem::replace(&mut self.last, next) {
            Written::Nothing | Written::Key | Written::Fragment => Ok(()),
            Written::Opening => self.break_line(),
            Written::Value if self.depth == 0 => self.out.write("\n"),
            Written::Value => self.out.write(",").and_then(|()| self.break_line()),
        }
    }

    #[inline]
    fn break_line(&mut self) -> Result<(), S::Error> {
        const SPACES: &str = "                                                                ";
        let Some(indent) = self.indent else { return Ok(()) };
        self.out.write("\n")?;
        let width = indent.saturating_mul(self.depth);
        (0..width)
            .step_by(SPACES.len())
            .try_for_each(|done| self.out.write(&SPACES[..SPACES.len().min(width - done)]))
    }

    fn open(&mut self, bracket: &str) -> Result<Flow, S::Error> {
        self.separate(Written::Opening)?;
        self.depth += 1;
        self.put(bracket)
    }

    fn close(&mut self, bracket: &str) -> Result<Flow, S::Error> {
        self.depth = self.depth.saturating_sub(1);
        if core::mem::replace(&mut self.last, Written::Value) != Written::Opening {
            self.break_line()?;
        }
        self.put(bracket)
    }

    /// Writes all of a key or a string but its closing quote.
    fn text(&mut self, text: Text<'_>, written: Written) -> Result<(), S::Error> {
        let is_open = self.last == Written::Fragment;
        self.separate(written)?;
        if !is_open {
            self.out.write("\"")?;
        }
        write_escaped(&text.unescape(), |part| self.out.write(part))
    }
}

impl<S: Sink> Handler for Writer<S> {
    type Error = S::Error;

    fn start_object(&mut self) -> Result<Flow, S::Error> {
        self.open("{")
    }

    fn end_object(&mut self) -> Result<Flow, S::Error> {
        self.close("}")
    }

    fn start_array(&mut self) -> Result<Flow, S::Error> {
        self.open("[")
    }

    fn end_array(&mut self) -> Result<Flow, S::Error> {
        self.close("]")
    }

    fn key(&mut self, key: Text<'_>) -> Result<Flow, S::Error> {
        self.text(key, Written::Key)?;
        self.put(if self.indent.is_some() { "\": " } else { "\":" })
    }

    fn string(&mut self, text: Text<'_>) -> Result<Flow, S::Error> {
        self.text(text, Written::Value)?;
        self.put("\"")
    }

    fn fragment(&mut self, text: Text<'_>) -> Result<Flow, S::Error> {
        self.text(text, Written::Fragment).map(|()| Flow::Continue)
    }

    fn number(&mut self, number: Number<'_>) -> Result<Flow, S::Error> {
        write_scalar(self, number.as_str())
    }

    fn bool(&mut self, value: bool) -> Result<Flow, S::Error> {
        write_scalar(self, if value { "true" } else { "false" })
    }

    fn null(&mut self) -> Result<Flow, S::Error> {
        write_scalar(self, "null")
    }

    fn end_document(&mut self) -> Result<Flow, S::Error> {
        self.last = Written::Nothing;
        self.out.write("\n")?;
        self.out.release().map(|()| Flow::Continue)
    }

    fn abandon_document(&mut self) {
        self.depth = 0;
        if core::mem::replace(&mut self.last, Written::Nothing) != Written::Nothing {
            // If the sink is broken, the next callback will say so.
            let _ = self.out.write("\n");
        }
        self.out.discard();
    }

    fn wants_fragments(&self) -> bool {
        true
    }
}

//! Keeps what is left of a document once its matches are taken out, as compact text.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::ancestors::{Ancestors, Home, Place};
use crate::cursor::{ChunkCursor, Cursor, Trail};
use crate::error::{Error, ErrorKind, new_error};
use crate::event::Event;
use crate::options::{Documents, Encoding, Options, Settings};
use crate::position::Position;
use crate::text::trim;

pub(super) const NOT_KEPT: &str = "it is kept only after `keep_envelope`";
pub(super) const RESUMED: &str =
    "after `resume`, the part of the document that lies before the checkpoint is not known";
const NOT_BEGUN: &str = "no document has arrived since `keep_envelope`";
const ALL_MATCHED: &str = "the selector matches the whole document, which leaves nothing";
const NO_ITEM: &str = "no item has been handed out";

/// How much of an envelope is wanted.
#[derive(Clone, Copy, Debug)]
pub enum Part {
    Whole,
    /// The container that lies this many levels above the last item.
    Enclosing(usize),
}

/// The error for an envelope that is not there, for this reason.
pub(super) fn missing(reason: &str) -> Error {
    new_error(ErrorKind::Usage, format!("there is no envelope: {reason}")).survivable()
}

fn no_container(reason: &str) -> Error {
    new_error(ErrorKind::Usage, format!("there is no such container: {reason}")).survivable()
}

#[derive(Clone, Debug)]
pub(super) struct Envelope {
    settings: Settings,
    state: State,
    text: String,
    /// Where `text` ends without a key that has no value yet, or a string that is not whole.
    whole_len: usize,
    /// The closing bracket of each open container, outermost first.
    closers: String,
    /// Where each of those starts in `text`.
    starts: Vec<usize>,
    ancestors: Ancestors,
    is_in_string: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    NotBegun,
    Keeping,
    AllMatched,
    /// It has passed its limit, and the search has yet to report that.
    Overflowing,
    TooLong,
}

impl Envelope {
    pub(super) fn new(settings: Settings) -> Self {
        Self {
            settings,
            state: State::NotBegun,
            text: String::new(),
            whole_len: 0,
            closers: String::new(),
            starts: Vec::new(),
            ancestors: Ancestors::default(),
            is_in_string: false,
        }
    }

    /// Notes that the match which was left out last is being handed out.
    pub(super) fn note_item(&mut self) {
        if self.state != State::NotBegun {
            self.ancestors.note_item(&self.starts);
        }
    }

    /// The error for having just passed the limit, at the cursor's last token.
    pub(super) fn take_overflow(&mut self, cursor: &mut ChunkCursor<'_>) -> Option<Error> {
        (self.state == State::Overflowing).then(|| {
            self.state = State::TooLong;
            let mut error = self.too_long();
            cursor.locate(&mut error);
            error
        })
    }

    fn too_long(&self) -> Error {
        let len = self.settings.max_item_len;
        let message = format!("the envelope is longer than `max_item_len` ({len} bytes)");
        new_error(ErrorKind::ItemTooLong, message).survivable()
    }

    /// Has `read` take a part as one document. An error keeps its path, but has no place in the input.
    pub(super) fn read<T>(
        &self,
        part: Part,
        read: impl FnOnce(&mut ChunkCursor<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (text, name) = match part {
            Part::Whole => (self.text_so_far(0)?, "the envelope"),
            Part::Enclosing(levels) => (self.enclosing(levels)?, "the enclosing container"),
        };
        let options = Options(Settings {
            documents: Documents::One,
            embedded: None,
            encoding: Encoding::Utf8,
            max_token_len: usize::MAX,
            max_document_len: None,
            ..self.settings
        });
        read(&mut Cursor::over_slice(text.as_bytes(), &options)).map_err(|mut error| {
            error.0.position = Position::NOWHERE;
            error.0.message += &format!(", in {name}");
            error.survivable()
        })
    }

    /// The value that lies inside `depth` of the open containers, with the others closed.
    fn text_so_far(&self, depth: usize) -> Result<String, Error> {
        self.check_kept()?;
        let start = self.starts.get(depth).copied().unwrap_or(0);
        let mut text = String::from(&self.text[start..self.whole_len]);
        text.extend(self.closers[depth..].chars().rev());
        Ok(text)
    }

    fn check_kept(&self) -> Result<(), Error> {
        match self.state {
            State::Keeping if self.whole_len > 0 => Ok(()),
            State::Keeping | State::NotBegun => Err(missing(NOT_BEGUN)),
            State::AllMatched => Err(missing(ALL_MATCHED)),
            State::Overflowing | State::TooLong => Err(self.too_long()),
        }
    }

    fn enclosing(&self, levels: usize) -> Result<String, Error> {
        let text = match self.ancestors.home() {
            Home::NoItem if self.state == State::NotBegun => return Err(missing(NOT_BEGUN)),
            Home::NoItem => return Err(no_container(NO_ITEM)),
            Home::Lost => return Err(self.too_long()),
            Home::ThisDocument => self.check_kept().map(|()| &self.text)?,
            Home::EarlierDocument => self.ancestors.earlier_text(),
        };
        match self.ancestors.place(levels) {
            Some(Place::Closed(place)) => Ok(text[place].into()),
            Some(Place::Open { depth }) => self.text_so_far(depth),
            None => Err(no_container(&format!(
                "levels count from 1, and the last item lies {} deep",
                self.ancestors.count()
            ))),
        }
    }

    /// Starts a key or a value.
    fn push_first(&mut self, text: &str) {
        if !self.text.is_empty() && !self.text.ends_with(['[', '{', ':']) {
            self.text.push(',');
        }
        self.text.push_str(text);
    }

    fn open(&mut self, opener: &str, closer: char) {
        self.push_first(opener);
        self.closers.push(closer);
        self.starts.push(self.text.len() - opener.len());
    }

    fn close(&mut self) {
        self.text.extend(self.closers.pop());
        self.starts.pop();
        self.ancestors.note_closing(self.starts.len(), self.text.len());
    }

    fn push_to_string(&mut self, raw: &str) {
        if !core::mem::replace(&mut self.is_in_string, true) {
            self.push_first("\"");
        }
        self.text.push_str(raw);
    }

    fn close_string(&mut self, raw: &str, end: &str) {
        self.push_to_string(raw);
        self.text.push_str(end);
        self.is_in_string = false;
    }
}

impl Trail for Envelope {
    fn is_kept(&self) -> bool {
        self.state == State::Keeping
    }

    fn begin_document(&mut self) {
        // A bad record leaves its containers open.
        self.text.truncate(self.whole_len);
        while !self.closers.is_empty() {
            self.close();
        }
        let is_lost = matches!(self.state, State::Overflowing | State::TooLong);
        self.ancestors.outlive((!is_lost).then_some(&mut self.text));
        trim(&mut self.text);
        (self.state, self.whole_len, self.is_in_string) = (State::Keeping, 0, false);
    }

    fn leave_out_match(&mut self) {
        self.text.truncate(self.whole_len);
        if self.is_kept() && self.closers.is_empty() {
            self.state = State::AllMatched;
        }
    }

    fn add(&mut self, event: Event<'_>) -> bool {
        match event {
            Event::StartArray => self.open("[", ']'),
            Event::StartObject => self.open("{", '}'),
            Event::EndArray | Event::EndObject => self.close(),
            Event::Key(key) => self.close_string(key.raw(), "\":"),
            Event::String(text) => self.close_string(text.raw(), "\""),
            Event::Fragment(text) => self.push_to_string(text.raw()),
            Event::Number(number) => self.push_first(number.as_str()),
            Event::Bool(value) => self.push_first(if value { "true" } else { "false" }),
            Event::Null => self.push_first("null"),
            Event::EndDocument => {}
        }
        // A key counts only with its value, which may be a match.
        if let Event::Key(_) = event {
            return true;
        }
        if self.text.len() + self.closers.len() > self.settings.max_item_len {
            (self.state, self.text) = (State::Overflowing, String::new());
        } else if !self.is_in_string {
            self.whole_len = self.text.len();
        }
        self.is_kept()
    }
}

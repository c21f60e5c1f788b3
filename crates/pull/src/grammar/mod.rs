//! The grammar, as a state machine that moves through a window. It does no I/O.
//!
//! [`Grammar::peek`] and [`Grammar::take`] judge by the lexer's table of token order. They handle
//! everything, and can be left and resumed at any byte. Every error comes from them, which is why
//! errors cannot depend on the chunking. The [`shortcuts`] do the same faster for everyday tokens.

mod framing;
mod invariants;
mod raw_event;
pub(crate) mod shortcuts;
mod skip;
mod snapshot;
mod stack;
mod surroundings;
mod token;

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;

use framing::Framing;
pub(crate) use framing::{EarlierDecoding, Stage};
use jsonrill_lexer::__private::{Expect, Role, kind_starting_with, whitespace_end};
use jsonrill_lexer::TokenKind;
pub(crate) use raw_event::{EventKind, RawEvent};
pub use shortcuts::Recorder;
use skip::Skip;
pub(crate) use skip::SkipGoal;
pub(crate) use snapshot::{Opened, Phase, Snapshot, ValueStart};
pub(crate) use stack::{MAX_KEPT_KEY_LEN, Stack};
pub(crate) use surroundings::Seen;
pub use token::Keep;
use token::TokenReader;

use crate::error::{Error, ErrorKind, Obstacle, Problem, Situation, Wanted};
use crate::event::{Container, Kind};
use crate::options::Settings;
use crate::path::Path;
use crate::window::{ItemLimit, Window};

pub(crate) const MAX_KEY_LEN_IN_ERRORS: usize = 64;

pub(crate) type Result<T> = core::result::Result<T, Obstacle>;

/// What comes next, having been allowed by the grammar but not yet taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Next {
    Value(Kind),
    Key,
    Close(Container),
    EndDocument,
    EndInput,
}

/// Rules:
///
/// - Shortcuts know only the window and the stack. So the window shows them nothing while an error
///   is held, a skip is pending or a token is open, nor in a document that is a bare scalar.
/// - While a value is open, the framing is in a document.
/// - A pending skip ends no deeper than the stack stands.
#[derive(Clone, Debug)]
pub(crate) struct Grammar {
    pub(crate) stack: Stack,
    pub(crate) framing: Framing,
    pub(crate) token: TokenReader,
    pub(crate) settings: Settings,
    /// Every step finishes this first.
    skip: Option<Skip>,
    /// Every step fails while an error is held.
    error: Option<Error>,
    /// When a captured value is read again, the path that leads to it.
    pub(crate) outer_path: Option<Box<str>>,
}

/// Moving on.
impl Grammar {
    #[inline]
    pub(crate) fn new(settings: Settings) -> Self {
        let (stack, framing) = (Stack::new(settings.max_depth), Framing::new(&settings));
        let token = TokenReader::default();
        Self { stack, framing, token, settings, skip: None, error: None, outer_path: None }
    }

    /// Passes whitespace, commas, colons and any pending skip, and says what stands there.
    #[inline]
    pub(crate) fn peek(&mut self, window: &mut Window) -> Result<Next> {
        self.catch_up(window)?;
        self.look(window)
    }

    /// Takes what [`Self::peek`] has just answered.
    #[inline]
    pub(crate) fn take(&mut self, window: &mut Window, next: Next, keep: Keep) -> Result<RawEvent> {
        let pos = window.pos();
        match next {
            Next::Value(kind) => match kind.container() {
                None => self.take_token(window, next, keep),
                Some(_) if self.stack.room() == 0 => Err(Problem::TooDeep.into()),
                Some(container) => Ok(open(window, &mut self.stack, container)),
            },
            Next::Key => self.take_token(window, next, keep),
            Next::Close(container) => Ok(close(window, &mut self.stack, container, pos)),
            Next::EndDocument => {
                self.framing.end_document(window);
                Ok(RawEvent::bare(EventKind::EndDocument))
            }
            Next::EndInput => Ok(RawEvent::bare(EventKind::EndInput)),
        }
    }

    /// Checks what follows a document's value, up to the end of its record or of the only
    /// document's input. Does nothing unless the value is whole.
    #[inline]
    pub(crate) fn end_record(&mut self, window: &mut Window) -> Result<()> {
        self.catch_up(window)?;
        if !self.is_in_value() && self.framing.stage == Stage::InDocument {
            self.framing.end_document(window);
        }
        while self.framing.stage == Stage::AfterDocument && self.advance(window)?.is_none() {}
        Ok(())
    }

    /// Passes the rest of a bad record, and stops before what ends it.
    pub(crate) fn pass_bad_record(&mut self, window: &mut Window) -> Result<()> {
        self.catch_up(window)?;
        while self.framing.stage == Stage::InBadRecord && !self.framing.is_exhausted {
            self.framing.discard(window)?;
        }
        Ok(())
    }

    /// Fails if an error is held, and finishes any pending skip.
    #[inline]
    pub(crate) fn catch_up(&mut self, window: &mut Window) -> Result<()> {
        if self.is_behind() { self.run_skips(window).map(drop) } else { Ok(()) }
    }

    #[inline]
    fn look(&mut self, window: &mut Window) -> Result<Next> {
        match self.token.next() {
            Some(next) if !self.framing.is_exhausted => Ok(next),
            _ => self.look_ahead(window),
        }
    }

    fn look_ahead(&mut self, window: &mut Window) -> Result<Next> {
        loop {
            if let Some(next) = self.advance(window)? {
                return Ok(next);
            }
        }
    }

    /// Passes one thing that gives no event, or else says what stands there.
    #[inline(always)]
    fn advance(&mut self, window: &mut Window) -> Result<Option<Next>> {
        let is_in_value = self.is_in_value();
        match self.framing.stage {
            _ if self.framing.is_exhausted => return Ok(Some(Next::EndInput)),
            _ if self.token.is_open() => {
                return self.token.read_comment(window, &self.settings).map(|()| None);
            }
            _ if is_in_value => {}
            Stage::InDocument => return Ok(Some(Next::EndDocument)),
            Stage::Done => return Ok(Some(Next::EndInput)),
            Stage::InBadRecord => return self.framing.discard(window).map(|()| None),
            _ if self.framing.surroundings.is_some() => self.framing.pass_surroundings(window)?,
            _ => {}
        }
        let Some(byte) = self.pass_whitespace(window) else {
            window.check_bound()?;
            return self.framing.end_input().map(|()| Some(Next::EndInput));
        };
        let token = kind_starting_with(byte, self.settings.dialect);
        if token == Some(TokenKind::Comment) {
            return self.token.begin(window, None, &self.settings).map(|()| None);
        }
        let expect = if is_in_value { self.stack.expect } else { self.framing.expect() };
        let role = token.and_then(|token| expect.judge(token, self.settings.trailing_commas));
        let kind = match role {
            // Only `NaN` and `Infinity` start otherwise.
            Some(Role::Scalar | Role::Open(_)) => Kind::starting_with(byte).unwrap_or(Kind::Number),
            Some(Role::Key) => return Ok(Some(Next::Key)),
            Some(Role::Close(bracket)) => return Ok(Some(Next::Close(Container::of(bracket)))),
            Some(Role::Separator(expect)) => {
                if expect == Expect::NextElement {
                    self.stack.pass_elements(1);
                }
                self.stack.expect = expect;
                window.move_to(window.pos() + 1);
                return Ok(None);
            }
            None if is_in_value => return Err(Problem::Unexpected.into()),
            None => return self.framing.pass_separator(window, byte).map(|()| None),
        };
        self.stack.expect = Expect::Value;
        if !is_in_value {
            self.framing.begin_document(window, kind);
            // Under a limit of zero even this byte is too much, as the next round will find.
            return Ok((window.pos() < window.bound()).then_some(Next::Value(kind)));
        }
        Ok(Some(Next::Value(kind)))
    }

    /// Moves to the next byte that matters, and returns it.
    #[inline(always)]
    fn pass_whitespace(&self, window: &mut Window) -> Option<u8> {
        let (bytes, mut pos) = (window.allowed(), window.pos());
        if *bytes.get(pos)? > b' ' {
            return bytes.get(pos).copied();
        }
        if window.is_json_lines() || self.framing.stage == Stage::AfterDocument {
            // A line break may end a record here.
            pos += bytes[pos..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        } else {
            pos = whitespace_end(bytes, pos);
        }
        let byte = bytes.get(pos).copied();
        window.move_to(pos);
        byte
    }

    /// Reads on in the key or scalar that `next` stands for.
    fn take_token(&mut self, window: &mut Window, next: Next, keep: Keep) -> Result<RawEvent> {
        let read = self.token.read(window, next, keep, &self.settings, &self.framing);
        let event = match read {
            Ok(event) => event,
            Err(obstacle) if keep == Keep::Fragments => return self.fragment(window, obstacle),
            Err(obstacle) => return Err(obstacle),
        };
        self.stack.end_value();
        self.framing.stage = Stage::InDocument;
        if next == Next::Key {
            if keep != Keep::Nothing {
                self.stack.copy_key(self.token.text_of(window, event));
            }
            // Passing the colon too lets a shortcut take the value.
            let colon_end = window.view(window.allowed()).colon_end(window.pos());
            let colon_end = colon_end.filter(|_| self.settings.shortcuts.are_on());
            self.stack.expect = colon_end.map_or(Expect::Colon, |_| Expect::Value);
            window.move_to(colon_end.unwrap_or(window.pos()));
        }
        Ok(event)
    }

    /// The text before an error comes out first, and the error stays held.
    fn fragment(&mut self, window: &mut Window, obstacle: Obstacle) -> Result<RawEvent> {
        let fragment = self.token.cut_fragment().ok_or(obstacle)?;
        if let Obstacle::Problem(problem) = obstacle {
            let error = self.diagnose(window, problem);
            self.hold(window, error);
        }
        Ok(fragment)
    }

    /// Gives the shortcuts their view back, unless the grammar has unfinished work.
    #[inline]
    pub(crate) fn allow_shortcuts(&self, window: &mut Window) {
        if self.is_behind() || self.is_busy() { window.hide() } else { window.show() }
    }

    /// Copies what is still needed of the text that has been read.
    #[inline]
    pub(crate) fn outlive(&mut self, window: &Window) {
        self.stack.copy_keys(window.text());
        self.token.trim();
    }

    /// Goes back to just before a value, forgetting all that has happened inside it.
    pub(crate) fn go_back(&mut self, depth: usize, stage: Stage) {
        self.drop_work(depth);
        (self.stack.expect, self.framing.stage, self.error) = (Expect::Value, stage, None);
    }

    /// Goes on inside these containers, before an element or a key of the innermost.
    pub(crate) fn start_inside(&mut self, window: &mut Window, containers: &[Container]) {
        self.framing.begin_midway();
        for &container in containers {
            self.framing.begin_document(window, Kind::Array);
            self.stack.push(container);
            self.stack.copy_key("");
        }
    }

    /// Starts over, keeping buffers of a modest size.
    pub(crate) fn reset(&mut self) {
        self.drop_work(0);
        (self.framing, self.error) = (Framing::new(&self.settings), None);
    }

    fn drop_work(&mut self, depth: usize) {
        self.stack.truncate(depth);
        self.token.abandon();
        self.skip = None;
    }
}

/// Opens the container that starts at the window's position.
#[inline(always)]
fn open(window: &mut Window, stack: &mut Stack, container: Container) -> RawEvent {
    window.pass_token(window.pos()..window.pos() + 1);
    stack.push(container);
    RawEvent::start_of(container)
}

#[inline(always)]
fn close(window: &mut Window, stack: &mut Stack, container: Container, at: usize) -> RawEvent {
    window.pass_token(at..at + 1);
    stack.pop();
    RawEvent::end_of(container)
}

/// Where it stands.
impl Grammar {
    /// Whether a document's value has begun, and is not whole.
    #[inline(always)]
    pub(crate) fn is_in_value(&self) -> bool {
        self.stack.expect != Expect::End
    }

    /// Whether an error is held or a skip is pending.
    #[inline(always)]
    pub(crate) fn is_behind(&self) -> bool {
        self.error.is_some() || self.skip.is_some()
    }

    /// Whether the next token is one that only [`Self::take`] can finish.
    #[inline(always)]
    fn is_busy(&self) -> bool {
        self.token.is_open() || self.framing.stage == Stage::InBareScalar
    }

    /// Whether the window's end is all that is in the way: no limit, error or end of a record.
    #[inline(always)]
    pub(crate) fn may_wait(&self, window: &Window) -> bool {
        let is_plain = self.is_in_value() && !self.is_busy() && self.error.is_none();
        is_plain && !self.settings.documents.has_records() && window.is_open_ended()
    }

    /// Whether no more input will be looked at.
    #[inline]
    pub(crate) fn is_over(&self) -> bool {
        self.framing.stage == Stage::Done || self.error.as_ref().is_some_and(Error::is_fatal)
    }

    /// How many of the open containers have a key or index that is known. A skip notes none.
    fn known_depth(&self) -> usize {
        match self.skip {
            Some(skip) if skip.depth < self.stack.depth() => skip.depth,
            _ => self.stack.entered_depth(),
        }
    }

    pub(crate) fn path(&self, window: &Window, max_key_len: usize) -> Path {
        // A record that the input's end cut short is kept only for a checkpoint.
        let depth = if self.framing.is_exhausted { 0 } else { self.known_depth() };
        self.stack.path(window.text(), depth, max_key_len)
    }
}

/// Errors.
impl Grammar {
    #[inline(always)]
    pub(crate) fn held_error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    pub(crate) fn error_path(&self, window: &Window) -> String {
        let outer = self.outer_path.as_deref().unwrap_or_default();
        format!("{outer}{}", self.path(window, MAX_KEY_LEN_IN_ERRORS))
    }

    #[cold]
    pub(crate) fn diagnose(&self, window: &mut Window, problem: Problem) -> Error {
        let situation = Situation {
            settings: self.settings,
            wanted: match self.framing.stage {
                _ if self.is_in_value() => Wanted::Token(self.stack.expect),
                Stage::BeforeSeparator => Wanted::RecordSeparator,
                Stage::AfterDocument => Wanted::End,
                _ => Wanted::Document,
            },
            token: self.token.lexeme(),
            container: self.stack.container(),
            found: window.text()[window.pos()..].chars().next().unwrap_or_default(),
            token_position: window.count_to_token(),
            position: window.position(),
            width: window.width(),
            is_split: self.framing.split_end.is_some(),
        };
        let mut error = situation.diagnose(problem);
        error.0.path = self.error_path(window);
        error
    }

    /// Holds an error, unless one is held already. In a mode with records, it spoils only the
    /// record, unless it is about I/O or about the call.
    #[cold]
    pub(crate) fn hold(&mut self, window: &mut Window, mut error: Error) {
        if !matches!(error.kind(), ErrorKind::Io | ErrorKind::Usage) {
            let is_of_whole_input = error.is_eof() && self.framing.lacks_document();
            error.0.is_fatal = is_of_whole_input || !self.settings.documents.has_records();
            self.framing.hidden_records.inspect(|hidden| hidden.take_blame(&mut error));
        }
        self.error.get_or_insert(error);
        window.hide();
    }

    /// Holds this error in place of any other.
    pub(crate) fn hold_instead(&mut self, window: &mut Window, error: Error) {
        self.error = None;
        self.hold(window, error);
    }

    /// Gives up the held error if it is not fatal, and gets ready to go on after it.
    #[cold]
    pub(crate) fn recover(&mut self, window: &mut Window) -> Option<Error> {
        let error = self.error.take_if(|error| !error.is_fatal())?;
        match error.kind() {
            ErrorKind::Io | ErrorKind::Usage => {}
            ErrorKind::Eof => self.framing.is_exhausted = true,
            _ => {
                self.drop_work(0);
                window.end_item(ItemLimit::NONE);
                self.framing.end_document(window);
                self.framing.stage = Stage::InBadRecord;
            }
        }
        Some(error)
    }
}

//! The grammar, as a state machine that moves through a window. It does no I/O.
//!
//! [`Grammar::peek`] and [`Grammar::take`] judge by the lexer's table of token order. They handle
//! everything, and can be left and resumed at any byte. Every error comes from them, which is why
//! errors cannot depend on the chunking. The [`shortcuts`] do the same faster for everyday tokens.

mod between;
mod errors;
mod framing;
mod invariants;
mod lead;
mod path;
mod raw_event;
pub(crate) mod shortcuts;
mod skip;
mod snapshot;
mod stack;
mod surroundings;
mod token;

use alloc::boxed::Box;

use framing::Framing;
pub(crate) use framing::Stage;
use jsonrill_lexer::__private::{Expect, Role, kind_starting_with, whitespace_end};
use jsonrill_lexer::TokenKind;
pub(crate) use raw_event::{EventKind, RawEvent};
pub use shortcuts::TokenSink;
use skip::Skip;
pub(crate) use skip::SkipGoal;
pub(crate) use snapshot::{Opened, Phase, Snapshot, ValueStart};
pub(crate) use stack::MAX_KEPT_KEY_LEN;
use stack::Stack;
pub(crate) use surroundings::Seen;
pub use token::Keep;
use token::TokenReader;

use crate::error::{Error, Halt, Problem};
use crate::event::{Container, Kind};
use crate::options::Settings;
use crate::window::Window;

pub(crate) type Result<T> = core::result::Result<T, Halt<Problem>>;

/// What comes next, having been allowed by the grammar but not yet taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Next {
    Value(Kind),
    Key,
    Close(Container),
    EndDocument,
    EndInput,
}

/// The state just before a value, which [`Grammar::go_back`] returns to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BeforeValue {
    depth: usize,
    stage: Stage,
}

/// Rules:
///
/// - Shortcuts know only the window and the stack. So the window shows them nothing while an error
///   is held, a skip is pending or a token is open, nor in a document that is a bare scalar.
/// - Nothing that moves on is called while an error is held.
/// - While a value is open, the framing is in a document.
/// - A pending skip ends no deeper than the stack stands.
#[derive(Clone, Debug)]
pub(crate) struct Grammar {
    stack: Stack,
    framing: Framing,
    token: TokenReader,
    settings: Settings,
    /// Every step finishes this first.
    skip: Option<Skip>,
    /// Every step fails while an error is held.
    error: Option<Error>,
    /// When a captured value is read again, the path that leads to it.
    outer_path: Option<Box<str>>,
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
        match next {
            Next::Value(kind) => match kind.container() {
                None => self.take_token(window, next, keep),
                Some(container) => {
                    Ok(self.stack.open(window, container).ok_or(Problem::TooDeep)?)
                }
            },
            Next::Key => self.take_token(window, next, keep),
            Next::Close(container) => Ok(self.stack.close(window, container, window.pos())),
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
    pub(crate) fn end_document(&mut self, window: &mut Window) -> Result<()> {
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

    /// Finishes any pending skip.
    #[inline]
    fn catch_up(&mut self, window: &mut Window) -> Result<()> {
        if self.skip.is_some() { self.run_skips(window).map(drop) } else { Ok(()) }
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
            // With `max_document_len(0)` even this byte is too much, which the next call reports.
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
            Err(halt) if keep == Keep::Fragments => return self.fragment(window, halt),
            Err(halt) => return Err(halt),
        };
        self.stack.end_value();
        self.framing.stage = Stage::InDocument;
        if next == Next::Key {
            if keep != Keep::Nothing {
                self.stack.copy_key(self.token.text_of(window, event));
            }
            // Passing the colon too lets a shortcut take the value.
            let first = window.view(window.allowed()).after_colon(window.pos());
            let first = first.filter(|_| self.settings.shortcuts.are_on());
            self.stack.expect = first.map_or(Expect::Colon, |_| Expect::Value);
            window.move_to(first.map_or(window.pos(), |first| first.at));
        }
        Ok(event)
    }

    /// The text before an error comes out first, and the error stays held.
    fn fragment(&mut self, window: &mut Window, halt: Halt<Problem>) -> Result<RawEvent> {
        let fragment = self.token.cut_fragment().ok_or(halt)?;
        if let Halt::Failed(problem) = halt {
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

    #[inline(always)]
    pub(crate) fn before_value(&self) -> BeforeValue {
        BeforeValue { depth: self.depth(), stage: self.framing.stage }
    }

    /// Forgets all that has happened inside that value.
    pub(crate) fn go_back(&mut self, BeforeValue { depth, stage }: BeforeValue) {
        self.drop_work(depth);
        (self.stack.expect, self.framing.stage, self.error) = (Expect::Value, stage, None);
    }

    fn drop_work(&mut self, depth: usize) {
        self.stack.truncate(depth);
        self.token.abandon();
        self.skip = None;
    }
}

/// Where it stands.
impl Grammar {
    #[inline(always)]
    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    #[inline(always)]
    pub(crate) fn depth(&self) -> usize {
        self.stack.depth()
    }

    pub(crate) fn container_at(&self, depth: usize) -> Option<Container> {
        self.stack.level(depth).container()
    }

    /// Whether a value comes next, and nothing else could.
    #[inline(always)]
    pub(crate) fn expects_value(&self) -> bool {
        self.stack.expect == Expect::Value
    }

    /// The text offset of a token that has begun, and is not whole.
    #[inline]
    pub(crate) fn token_start(&self) -> Option<u64> {
        self.token.start()
    }

    #[inline(always)]
    pub(crate) fn text_of<'t>(&'t self, window: &'t Window, event: RawEvent) -> &'t str {
        self.token.text_of(window, event)
    }

    /// The raw text so far of a string value that is not whole, unless it is being skipped.
    pub(crate) fn kept_string_so_far(&self) -> Option<&str> {
        self.token.string_so_far().filter(|_| self.skip.is_none())
    }

    /// Whether a document's value has begun, and is not whole.
    #[inline(always)]
    fn is_in_value(&self) -> bool {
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
}

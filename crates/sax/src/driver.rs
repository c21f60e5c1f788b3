//! Takes tokens from a cursor and makes the callbacks.

use jsonrill_pull::__private::{Cursor, Halt, Keep, Next, Supply, Token, TokenKind};
use jsonrill_pull::{ErrorKind, Matcher, Selector};

use crate::handler::{Flow, Handler};
use crate::parser::{Error, Status};

/// What has to be remembered between calls, beside the cursor.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Driver {
    matcher: Option<Matcher>,
    phase: Phase,
    /// The depth of the document or match in hand.
    floor: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Before,
    Inside,
    After,
}

/// Why the driver returns before the end of the input.
enum Stop<E> {
    Halted(Halt),
    Paused,
    Failed(E),
}

impl<E> From<Halt> for Stop<E> {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

impl Driver {
    pub fn selecting(selector: Selector) -> Self {
        Self { matcher: Some(selector.into()), ..Self::default() }
    }

    /// Makes every callback that the input at hand allows.
    pub fn run<'a, S: Supply<'a>, H: Handler>(
        &mut self,
        cursor: &mut Cursor<'a, S>,
        handler: &mut H,
    ) -> Result<Status, Error<H::Error>> {
        self.run_with(cursor, handler, |_, _| {})
    }

    /// As [`Self::run`]. Between the tokens of a container, `shortcut` may take scalars itself.
    pub fn run_with<'a, S: Supply<'a>, H: Handler>(
        &mut self,
        cursor: &mut Cursor<'a, S>,
        handler: &mut H,
        shortcut: impl Fn(&mut Cursor<'a, S>, &mut H) + Copy,
    ) -> Result<Status, Error<H::Error>> {
        match self.documents(cursor, handler, shortcut) {
            Ok(()) => Ok(Status::Complete),
            Err(Stop::Paused) => Ok(Status::Paused),
            Err(Stop::Failed(error)) => Err(Error::Handler(error)),
            Err(Stop::Halted(Halt::Dry)) => Ok(Status::NeedMore),
            Err(Stop::Halted(Halt::Failed)) => {
                let error = cursor.take_error();
                let spoils_record = !error.is_fatal() && error.kind() != ErrorKind::Io;
                if spoils_record && core::mem::take(&mut self.phase) != Phase::Before {
                    handler.abandon_document();
                }
                Err(Error::Parse(error))
            }
        }
    }

    fn documents<'a, S: Supply<'a>, H: Handler>(
        &mut self,
        cursor: &mut Cursor<'a, S>,
        handler: &mut H,
        shortcut: impl Fn(&mut Cursor<'a, S>, &mut H) + Copy,
    ) -> Result<(), Stop<H::Error>> {
        loop {
            if self.phase == Phase::Before {
                if !self.find(cursor)? {
                    return Ok(());
                }
                self.floor = cursor.depth();
                self.phase = Phase::Inside;
            }
            if self.phase == Phase::Inside {
                self.value(cursor, handler, shortcut)?;
            }
            cursor.catch_up()?;
            cursor.unlimit_item();
            if self.floor == 0 && cursor.settings().has_records() {
                cursor.end_record()?;
            }
            self.phase = Phase::Before;
            heed(handler.end_document())?;
        }
    }

    /// Moves to the next document or match. Answers `false` at the end of the input.
    fn find<'a, S: Supply<'a>>(&mut self, cursor: &mut Cursor<'a, S>) -> Result<bool, Halt> {
        let Some(matcher) = &mut self.matcher else {
            cursor.end_record()?;
            return Ok(cursor.peek()? != Next::EndInput);
        };
        let is_found = cursor.seek(matcher)?.is_some();
        cursor.limit_item();
        Ok(is_found)
    }

    /// The hot loop.
    fn value<'a, S: Supply<'a>, H: Handler>(
        &mut self,
        cursor: &mut Cursor<'a, S>,
        handler: &mut H,
        shortcut: impl Fn(&mut Cursor<'a, S>, &mut H),
    ) -> Result<(), Stop<H::Error>> {
        let floor = self.floor;
        loop {
            let keep = if handler.wants_fragments() { Keep::Fragments } else { Keep::Whole };
            let token = cursor.next_token(keep)?;
            if handler.wants_spans() {
                handler.span(cursor.span());
            }
            let answer = call(cursor, token, handler);
            if matches!(answer, Ok(Flow::Continue)) && cursor.depth() > floor {
                shortcut(cursor, handler);
                continue;
            }
            if self.follow(cursor, token.kind, matches!(answer, Ok(Flow::Skip))) {
                self.phase = Phase::After;
                return heed(answer);
            }
            heed(answer)?;
        }
    }

    /// Starts any skip, and answers whether the document or match needs no more callbacks.
    #[inline(never)]
    fn follow<'a, S: Supply<'a>>(
        &self,
        cursor: &mut Cursor<'a, S>,
        last: TokenKind,
        skips: bool,
    ) -> bool {
        let mut depth = cursor.depth();
        match last {
            TokenKind::StartArray | TokenKind::StartObject if skips => {
                depth -= 1;
                cursor.abandon(depth);
            }
            // Whatever halts the skip, the next step meets it again.
            TokenKind::Key | TokenKind::Fragment if skips => drop(cursor.skip()),
            TokenKind::Fragment => return false,
            _ => {}
        }
        depth == self.floor
    }
}

fn heed<E>(answer: Result<Flow, E>) -> Result<(), Stop<E>> {
    match answer.map_err(Stop::Failed)? {
        Flow::Pause => Err(Stop::Paused),
        Flow::Continue | Flow::Skip => Ok(()),
    }
}

#[inline(always)]
fn call<'a, S: Supply<'a>, H: Handler>(
    cursor: &Cursor<'a, S>,
    token: Token,
    handler: &mut H,
) -> Result<Flow, H::Error> {
    match token.kind {
        TokenKind::StartObject => handler.start_object(),
        TokenKind::EndObject => handler.end_object(),
        TokenKind::StartArray => handler.start_array(),
        TokenKind::EndArray => handler.end_array(),
        TokenKind::Key => handler.key(cursor.text(token)),
        TokenKind::String => handler.string(cursor.text(token)),
        TokenKind::Fragment => handler.fragment(cursor.text(token)),
        TokenKind::Integer | TokenKind::Float => handler.number(cursor.number(token)),
        TokenKind::True => handler.bool(true),
        TokenKind::False => handler.bool(false),
        TokenKind::Null => handler.null(),
        // Neither can come inside a value.
        TokenKind::EndDocument | TokenKind::EndInput => Ok(Flow::Continue),
    }
}

//! The hot path: each shortcut takes one whole, valid, everyday token, or answers `None` and
//! changes nothing.
//!
//! They spell out the common rows of the lexer's table, because asking it for each comma and colon
//! takes far longer. `tests.rs` holds each of them to the table. They see the window only up to its
//! stop, so limits and unfinished work cost them no checks.

mod skip;
#[cfg(test)]
mod tests;

use core::ops::Range;

use jsonrill_lexer::__private::{
    Expect, Lexeme, Notation, Numeric, Outcome, Role, integer_at, kind_starting_with, number_end,
    numeric_at, plain_end, spaces_end, string_end, whitespace_end, word_end,
};
pub(crate) use skip::{skip_on, skip_value};

use super::{EventKind, Grammar, RawEvent, Stack, Stage};
use crate::event::{Container, Kind};
use crate::window::Window;

/// A byte that is not whitespace, and its index.
#[derive(Clone, Copy)]
struct Found {
    byte: u8,
    at: usize,
}

/// The first byte from `at` on that is not whitespace.
#[inline(always)]
fn find(window: &Window, bytes: &[u8], at: usize) -> Option<Found> {
    let byte = *bytes.get(at)?;
    if byte > b' ' {
        return Some(Found { byte, at });
    }
    // Nearly all whitespace is a space or a line break, and then spaces.
    let is_line_break_allowed = !window.is_json_lines();
    if byte == b' ' || byte == b'\n' && is_line_break_allowed {
        let at = spaces_end(bytes, at + 1);
        let byte = *bytes.get(at)?;
        if byte > b' ' {
            return Some(Found { byte, at });
        }
    }
    let at = is_line_break_allowed.then(|| whitespace_end(bytes, at))?;
    Some(Found { byte: *bytes.get(at)?, at })
}

/// The index past the colon that must come at `at`, and past one space after it.
#[inline(always)]
fn colon_end(window: &Window, bytes: &[u8], at: usize) -> Option<usize> {
    match bytes.get(at..at + 2)? {
        b": " => Some(at + 2),
        [b':', _] => Some(at + 1),
        _ => distant_colon_end(window, bytes, at),
    }
}

#[inline(never)]
fn distant_colon_end(window: &Window, bytes: &[u8], at: usize) -> Option<usize> {
    let colon = find(window, bytes, at).filter(|found| found.byte == b':')?;
    Some(find(window, bytes, colon.at + 1)?.at)
}

/// Passes the colon after a key that the grammar has taken, so that a shortcut can take the value.
#[inline]
pub(super) fn colon(window: &mut Window, stack: &mut Stack) {
    if let Some(end) = colon_end(window, window.allowed(), window.pos()) {
        window.move_to(end);
        stack.expect = Expect::Value;
    }
}

/// The first byte of the value that must come next. Takes nothing.
#[inline(always)]
pub(crate) fn first_byte(window: &Window, stack: &Stack) -> Option<u8> {
    window.visible()?.get(window.pos()).copied().filter(|_| stack.expects_value())
}

#[inline(always)]
pub(crate) fn kind(window: &Window, stack: &Stack) -> Option<Kind> {
    Kind::starting_with(first_byte(window, stack)?)
}

#[inline(always)]
fn pass_value(window: &mut Window, stack: &mut Stack, end: usize) {
    window.pass_token(window.pos()..end);
    stack.end_value();
}

#[inline(always)]
pub(crate) fn open(
    window: &mut Window,
    stack: &mut Stack,
    container: Container,
) -> Option<RawEvent> {
    let bracket = if container == Container::Array { b'[' } else { b'{' };
    (first_byte(window, stack)? == bracket && stack.room() > 0)
        .then(|| super::open(window, stack, container))
}

/// The start of the string that comes next, up to the first byte that is not plain. Takes nothing.
#[inline(always)]
pub(crate) fn plain_start(window: &Window, stack: &Stack) -> Option<Range<usize>> {
    let start = first_byte(window, stack).filter(|&byte| byte == b'"').map(|_| window.pos() + 1)?;
    Some(start..plain_end(window.visible()?, start))
}

/// Takes the string that comes next and has been checked up to `at`, if it closes there.
#[inline(always)]
pub(crate) fn closing_quote(window: &mut Window, stack: &mut Stack, at: usize) -> Option<()> {
    (window.visible()?.get(at) == Some(&b'"')).then(|| pass_value(window, stack, at + 1))
}

#[inline(always)]
pub(crate) fn numeric(window: &mut Window, stack: &mut Stack) -> Option<Numeric> {
    first_byte(window, stack)?;
    let number = numeric_at(window.visible()?, window.pos())?;
    pass_value(window, stack, number.end);
    Some(number.value)
}

#[inline(always)]
pub(crate) fn integer(window: &mut Window, stack: &mut Stack) -> Option<Numeric> {
    first_byte(window, stack)?;
    let number = integer_at(window.visible()?, window.pos())?;
    pass_value(window, stack, number.end);
    Some(number.value)
}

#[inline(always)]
pub(crate) fn word<const N: usize>(
    window: &mut Window,
    stack: &mut Stack,
    word: &[u8; N],
) -> Option<()> {
    first_byte(window, stack)?;
    pass_value(window, stack, word_end(window.visible()?, window.pos(), word)?);
    Some(())
}

/// Takes the first token of the value that must come next.
#[inline(always)]
pub(crate) fn value(window: &mut Window, stack: &mut Stack) -> Option<RawEvent> {
    let pos = window.pos();
    match first_byte(window, stack)? {
        b'"' => {
            let end = string_end(window.visible()?, pos + 1)?;
            pass_value(window, stack, end.quote + 1);
            Some(RawEvent::in_window(EventKind::String, pos + 1..end.quote, end.escaped))
        }
        b'{' => open(window, stack, Container::Object),
        b'[' => open(window, stack, Container::Array),
        b't' => word(window, stack, b"true").map(|()| RawEvent::bare(EventKind::True)),
        b'f' => word(window, stack, b"false").map(|()| RawEvent::bare(EventKind::False)),
        b'n' => word(window, stack, b"null").map(|()| RawEvent::bare(EventKind::Null)),
        _ => {
            let number = number_end(window.visible()?, pos)?;
            pass_value(window, stack, number.end);
            let kind = if number.notation == Notation::Integer {
                EventKind::Integer
            } else {
                EventKind::Float
            };
            Some(RawEvent::in_window(kind, pos..number.end, false))
        }
    }
}

/// Moves to the next element and answers `true`, or closes the array and answers `false`.
#[inline(always)]
pub(crate) fn element(window: &mut Window, stack: &mut Stack) -> Option<bool> {
    let bytes = window.visible()?;
    let mut next = find(window, bytes, window.pos())?;
    match (stack.expect, next.byte) {
        (Expect::AfterElement, b',') => {
            next = find(window, bytes, next.at + 1)?;
            Kind::starting_with(next.byte)?;
            stack.pass_elements(1);
        }
        (Expect::AfterElement | Expect::FirstElement, b']') => {
            super::close(window, stack, Container::Array, next.at);
            return Some(false);
        }
        (Expect::FirstElement, byte) => Kind::starting_with(byte).map(drop)?,
        _ => return None,
    }
    window.move_to(next.at);
    stack.expect = Expect::Value;
    Some(true)
}

/// Takes the next key and its colon, or closes the object.
#[inline(always)]
pub(crate) fn key(window: &mut Window, stack: &mut Stack) -> Option<RawEvent> {
    let bytes = window.visible()?;
    let mut next = find(window, bytes, window.pos())?;
    match (stack.expect, next.byte) {
        (Expect::AfterMember, b',') => next = find(window, bytes, next.at + 1)?,
        (Expect::AfterMember | Expect::FirstKey, b'}') => {
            return Some(super::close(window, stack, Container::Object, next.at));
        }
        (Expect::FirstKey, _) => {}
        _ => return None,
    }
    let start = (next.byte == b'"').then_some(next.at + 1)?;
    let end = string_end(bytes, start)?;
    let value_start = colon_end(window, bytes, end.quote + 1)?;
    window.pass_token(next.at..end.quote + 1);
    window.move_to(value_start);
    stack.expect = Expect::Value;
    stack.note_key(start);
    Some(RawEvent::in_window(EventKind::Key, start..end.quote, end.escaped))
}

/// Takes a key or a closing bracket, or else moves to the next element if it can.
#[inline(always)]
pub(crate) fn up_to_value(window: &mut Window, stack: &mut Stack) -> Option<RawEvent> {
    match stack.expect {
        Expect::Value => None,
        Expect::AfterMember | Expect::FirstKey => key(window, stack),
        _ => (!element(window, stack)?).then_some(RawEvent::end_of(Container::Array)),
    }
}

/// Takes any token. On `None` it may have passed a comma.
#[inline(always)]
pub(crate) fn token(window: &mut Window, stack: &mut Stack) -> Option<RawEvent> {
    match up_to_value(window, stack) {
        None => value(window, stack),
        event => event,
    }
}

/// Begins a document that is a container and starts right here.
#[inline(always)]
pub(crate) fn document(window: &mut Window, grammar: &mut Grammar) -> Option<Kind> {
    if grammar.framing.stage != Stage::BeforeDocument || grammar.settings.max_document_len.is_some()
    {
        return None;
    }
    let kind = match window.visible()?.get(window.pos())? {
        b'{' => Kind::Object,
        b'[' => Kind::Array,
        _ => return None,
    };
    grammar.framing.begin_document(window, kind);
    grammar.stack.expect = Expect::Value;
    Some(kind)
}

/// Ends a record of JSON Lines whose LF follows its value at once.
#[inline(always)]
pub(crate) fn line_end(window: &mut Window, grammar: &mut Grammar) -> Option<()> {
    let has_whole_value = !grammar.is_in_value() && grammar.framing.stage == Stage::InDocument;
    (has_whole_value && window.is_json_lines() && *window.visible()?.get(window.pos())? == b'\n')
        .then(|| {
            window.limit_document(None);
            grammar.framing.end_line(window, b'\n');
        })
}

/// How much of the next key or value a step must have to answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    FirstByte,
    Token,
}

/// Whether a shortcut can have failed only because the window ends: the rest of it holds neither
/// an error nor what is needed. If so, no value or error is late for waiting until it has grown.
#[inline]
pub(crate) fn is_cut(window: &Window, grammar: &Grammar, need: Need) -> bool {
    if !may_wait(window, grammar) {
        return false;
    }
    let (bytes, settings) = (window.text().as_bytes(), &grammar.settings);
    let (mut expect, mut pos) = (grammar.stack.expect, window.pos());
    while let Some(Found { byte, at }) = find(window, bytes, pos) {
        let token = kind_starting_with(byte, settings.dialect);
        match token.and_then(|token| expect.judge(token, settings.trailing_commas)) {
            Some(Role::Separator(next)) => (expect, pos) = (next, at + 1),
            Some(Role::Scalar | Role::Key) => {
                return need == Need::Token && goes_on(grammar, byte, &bytes[at + 1..]);
            }
            _ => return false,
        }
    }
    true
}

/// As [`is_cut`], for a string that has been checked up to `at`.
#[inline]
pub(crate) fn is_string_cut(window: &Window, grammar: &Grammar, at: usize) -> bool {
    const MAX_ESCAPE_LEN: usize = br"\ud83d\ude42".len();
    let rest = &window.text().as_bytes()[at..];
    may_wait(window, grammar)
        && (rest.is_empty() || rest.len() < MAX_ESCAPE_LEN && goes_on(grammar, b'"', rest))
}

#[inline(always)]
fn may_wait(window: &Window, grammar: &Grammar) -> bool {
    let is_plain = grammar.is_in_value() && !grammar.is_busy() && grammar.held_error().is_none();
    is_plain && !grammar.settings.documents.has_records() && window.is_open_ended()
}

/// Whether these bytes start a token, and do not finish it.
#[inline(always)]
fn goes_on(grammar: &Grammar, first: u8, rest: &[u8]) -> bool {
    let dialect = grammar.settings.dialect;
    Lexeme::start(first, dialect)
        .is_some_and(|mut lexeme| lexeme.resume(rest, dialect).outcome == Outcome::More)
}

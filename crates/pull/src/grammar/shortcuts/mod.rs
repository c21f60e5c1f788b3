//! The hot path: each shortcut takes whole, valid, everyday tokens, and never reports an error.
//!
//! One that cannot finish stops between two tokens, where the grammar can go on. Most take one token
//! or nothing. Those that may stop partway say so: on `1, NaN`, [`token`] passes the comma and then
//! answers `None`.
//!
//! The lexer finds the tokens; these move the window and the stack. They see the window only up to
//! its stop, so limits and unfinished work cost them no checks.

mod record;
mod seek;
mod switch;
mod walk;

use core::ops::Range;

use jsonrill_lexer::__private::{
    Expect, InArray, InObject, Nest, Notation, Numeric, Skipped, View, integer_at, number_end,
    numeric_at, plain_end, string_end, word_end,
};

pub use self::record::Recorder;
pub(crate) use self::record::record;
pub(crate) use self::seek::{Reached, seek};
pub(crate) use self::switch::Shortcuts;
pub use self::switch::without_shortcuts;
use super::{EventKind, Grammar, RawEvent, Stack, Stage};
use crate::event::{Container, Kind};
use crate::window::Window;

/// The first byte of the value that must come next. Takes nothing.
#[inline(always)]
pub(crate) fn first_byte(window: &Window, stack: &Stack) -> Option<u8> {
    stack.expects_value().then(|| window.visible()?.get(window.pos()).copied())?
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
    (first_byte(window, stack)? == container.opener() && stack.room() > 0)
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
            let is_integer = number.notation == Notation::Integer;
            let kind = if is_integer { EventKind::Integer } else { EventKind::Float };
            Some(RawEvent::in_window(kind, pos..number.end, false))
        }
    }
}

/// Moves to the next element and answers `true`, or closes the array and answers `false`.
#[inline(always)]
pub(crate) fn element(window: &mut Window, stack: &mut Stack) -> Option<bool> {
    let at = match window.view(window.visible()?).in_array(window.pos(), stack.expect)? {
        InArray::FirstElement { at } => at,
        InArray::NextElement { at } => {
            stack.pass_elements(1);
            at
        }
        InArray::Close { at } => {
            super::close(window, stack, Container::Array, at);
            return Some(false);
        }
    };
    window.move_to(at);
    stack.expect = Expect::Value;
    Some(true)
}

/// Takes the next key and its colon, or closes the object.
#[inline(always)]
pub(crate) fn key(window: &mut Window, stack: &mut Stack) -> Option<RawEvent> {
    Some(match window.view(window.visible()?).in_object(window.pos(), stack.expect)? {
        InObject::Close { at } => super::close(window, stack, Container::Object, at),
        InObject::Key { at, end, colon_end } => {
            window.pass_token(at..end.quote + 1);
            window.move_to(colon_end);
            stack.expect = Expect::Value;
            stack.note_key(at + 1);
            RawEvent::in_window(EventKind::Key, at + 1..end.quote, end.escaped)
        }
    })
}

/// Passes the value that must come next, and answers `true`. `false` means that it has passed only
/// the start of a container.
#[inline(always)]
pub(crate) fn skip_value(window: &mut Window, stack: &mut Stack) -> Option<bool> {
    let (first, start) = (first_byte(window, stack)?, window.pos());
    let view = window.view(window.visible()?);
    let end = match first {
        b'[' | b'{' => {
            match skip_ahead(view.bytes, view.is_json_lines, start, Nest::EMPTY, stack.room()) {
                Skipped { pos, nest: Nest::EMPTY, expect: None } => pos,
                part => return follow_skip(window, stack, part).then_some(false),
            }
        }
        _ => view.scalar_end(start, first)?,
    };
    window.pass_token(end..end);
    stack.end_value();
    Some(true)
}

/// Goes as far as it can through the value that must come next, and on through the rest of `nest`,
/// which has been taken off the stack. Answers whether it moved.
#[inline]
pub(crate) fn skip(window: &mut Window, stack: &mut Stack, nest: Nest) -> bool {
    let view = window.view(window.visible().unwrap_or_default());
    let skipped = skip_ahead(view.bytes, view.is_json_lines, window.pos(), nest, stack.room());
    follow_skip(window, stack, skipped)
}

/// As [`skip`], but takes nothing, and goes on from where an earlier look has `reached`.
pub(crate) fn look_ahead(window: &Window, stack: &Stack, reached: Skipped) -> Skipped {
    let view = window.view(window.visible().unwrap_or_default());
    match reached.up_to_value(view) {
        Skipped { pos, nest, expect: Some(Expect::Value) } => {
            skip_ahead(view.bytes, view.is_json_lines, pos, nest, stack.room())
        }
        stopped => stopped,
    }
}

/// The one copy of the lexer's skipping loop. It takes a view's parts, which fit in registers.
#[inline(never)]
fn skip_ahead(bytes: &[u8], is_json_lines: &bool, pos: usize, nest: Nest, room: usize) -> Skipped {
    View { bytes, is_json_lines }.skip(pos, nest, room)
}

/// Moves to where a skip from the window's position has got. Answers whether that is further.
#[inline(always)]
fn follow_skip(window: &mut Window, stack: &mut Stack, skipped: Skipped) -> bool {
    let start = window.pos();
    if skipped.nest != Nest::EMPTY {
        skipped.nest.brackets().for_each(|bracket| stack.push(Container::of(bracket)));
    }
    stack.end_value();
    stack.expect = skipped.expect.unwrap_or(stack.expect);
    if skipped.pos != start {
        window.pass_token(skipped.pos..skipped.pos);
    }
    skipped.pos != start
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
    if grammar.framing.stage != Stage::BeforeDocument || !grammar.framing.is_plain {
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

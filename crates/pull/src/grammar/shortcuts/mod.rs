//! The hot path: each shortcut takes whole, valid, everyday tokens, and never reports an error.
//!
//! One that cannot finish stops between two tokens, where the grammar can go on. Most take one token
//! or nothing. Those that may stop partway say so: on `1, NaN`, [`token`] passes the comma and then
//! answers `None`.
//!
//! The lexer finds the tokens; these move the window and the stack. They see the window only up to
//! its stop, so limits and unfinished work cost them no checks.

mod pour;
mod seek;
mod walk;

use jsonrill_lexer::__private::{
    Expect, First, InArray, InObject, Notation, NumberEnd, Skipped, View, bool_at, null_at,
    number_end, string_end,
};

pub use self::pour::TokenSink;
pub(crate) use self::pour::pour;
pub(crate) use self::seek::{Reached, seek};
use super::{EventKind, Grammar, RawEvent, Stage};
use crate::event::{Container, Kind};
use crate::options::Documents;
use crate::window::{Edge, Window};

/// The first byte of the value that must come next. Takes nothing.
#[inline(always)]
fn first_byte(window: &Window, grammar: &Grammar) -> Option<u8> {
    grammar.expects_value().then(|| window.visible()?.get(window.pos()).copied())?
}

#[inline(always)]
pub(crate) fn kind(window: &mut Window, grammar: &mut Grammar) -> Option<Kind> {
    Kind::starting_with(first_byte(window, grammar)?)
}

/// Takes the first token of the value that must come next.
#[inline(always)]
pub(crate) fn value(window: &mut Window, grammar: &mut Grammar) -> Option<RawEvent> {
    let (first, bytes, at) = (first_byte(window, grammar)?, window.visible()?, window.pos());
    let (event, end) = match First::of(first)? {
        First::String => {
            let end = string_end(bytes, at + 1)?;
            (RawEvent::in_window(EventKind::String, at + 1..end.quote, end.escaped), end.quote + 1)
        }
        First::Number => {
            let NumberEnd { end, notation } = number_end(bytes, at)?;
            let kind =
                if notation == Notation::Integer { EventKind::Integer } else { EventKind::Float };
            (RawEvent::in_window(kind, at..end, false), end)
        }
        First::True => (RawEvent::bare(EventKind::True), bool_at(bytes, at)?.end),
        First::False => (RawEvent::bare(EventKind::False), bool_at(bytes, at)?.end),
        First::Null => (RawEvent::bare(EventKind::Null), null_at(bytes, at)?.end),
        First::Array => return grammar.stack.open(window, Container::Array),
        First::Object => return grammar.stack.open(window, Container::Object),
    };
    window.pass_token(at..end);
    grammar.stack.end_value();
    Some(event)
}

/// Moves to the next element and answers `true`, or closes the array and answers `false`.
#[inline(always)]
pub(crate) fn element(window: &mut Window, Grammar { stack, .. }: &mut Grammar) -> Option<bool> {
    let at = match window.view(window.visible()?).in_array(window.pos(), stack.expect)? {
        InArray::FirstElement { at } => at,
        InArray::NextElement { at } => {
            stack.pass_elements(1);
            at
        }
        InArray::Close { at } => {
            stack.close(window, Container::Array, at);
            return Some(false);
        }
    };
    window.move_to(at);
    stack.expect = Expect::Value;
    Some(true)
}

/// Takes the next key and its colon, or closes the object.
#[inline(always)]
pub(crate) fn key(window: &mut Window, Grammar { stack, .. }: &mut Grammar) -> Option<RawEvent> {
    Some(match window.view(window.visible()?).in_object(window.pos(), stack.expect)? {
        InObject::Close { at } => stack.close(window, Container::Object, at),
        InObject::Key { at, end, first } => {
            window.pass_token(at..end.quote + 1);
            window.move_to(first.at);
            stack.expect = Expect::Value;
            stack.note_key(at);
            RawEvent::in_window(EventKind::Key, at + 1..end.quote, end.escaped)
        }
    })
}

/// Passes the value that must come next, and answers `End`. If only part of a container is at hand,
/// as in `[1, 2, 3`, it passes what it can and answers what comes next in that.
#[inline(always)]
pub(crate) fn skip(window: &mut Window, grammar: &mut Grammar) -> Option<Expect> {
    let view = window.view(window.visible().filter(|_| grammar.expects_value())?);
    let skipped = skip_value(view, window.pos(), grammar)?;
    grammar.follow_skip(window, skipped);
    Some(skipped.expect)
}

/// How far the value that starts `at` this index can be passed, if at all. Takes nothing.
#[inline(always)]
pub(crate) fn skip_value(view: View<'_>, at: usize, grammar: &Grammar) -> Option<Skipped> {
    let (first, start) = (*view.bytes.get(at)?, Skipped::nothing(at));
    if Container::starting_with(first).is_none() {
        return Some(Skipped { pos: view.scalar_end(at, first)?, expect: Expect::End, ..start });
    }
    Some(skip_from(view, start, grammar)).filter(|it| it.pos != at)
}

/// How far a skip could go on `from` there. Takes nothing.
#[inline(always)]
pub(crate) fn skip_from(view: View<'_>, from: Skipped, grammar: &Grammar) -> Skipped {
    skip_on(view.bytes, view.is_json_lines, from, grammar.stack.room())
}

/// The one copy of the lexer's skipping loop. It takes a view's parts, which fit in registers.
#[inline(never)]
fn skip_on(bytes: &[u8], is_json_lines: &bool, from: Skipped, room: usize) -> Skipped {
    View::new(bytes, is_json_lines).skip(from, room)
}

/// Takes a key or a closing bracket, or else moves to the next element if it can.
#[inline(always)]
pub(crate) fn up_to_value(window: &mut Window, grammar: &mut Grammar) -> Option<RawEvent> {
    match grammar.stack.expect {
        Expect::Value => None,
        Expect::AfterMember | Expect::FirstKey => key(window, grammar),
        _ => (!element(window, grammar)?).then_some(RawEvent::end_of(Container::Array)),
    }
}

/// Takes any token. On `None` it may have passed a comma.
#[inline(always)]
pub(crate) fn token(window: &mut Window, grammar: &mut Grammar) -> Option<RawEvent> {
    match up_to_value(window, grammar) {
        None => value(window, grammar),
        event => event,
    }
}

/// Begins a document that is a container and starts right here.
#[inline(always)]
pub(crate) fn document(window: &mut Window, grammar: &mut Grammar) -> Option<Kind> {
    if grammar.framing.stage != Stage::BeforeDocument || !grammar.framing.is_plain {
        return None;
    }
    let kind = Kind::starting_with(*window.visible()?.get(window.pos())?)?;
    kind.container()?;
    grammar.framing.begin_document(window, kind);
    grammar.stack.expect = Expect::Value;
    Some(kind)
}

/// Ends a document whose value is followed at once by the LF that ends its record, or by the end of
/// an input that has only the one.
#[inline(always)]
pub(crate) fn document_end(window: &mut Window, grammar: &mut Grammar) -> Option<()> {
    (!grammar.is_in_value() && grammar.framing.stage == Stage::InDocument).then_some(())?;
    match (grammar.settings.documents, window.visible()?.get(window.pos()..)?) {
        (Documents::Lines, [b'\n', ..]) => {
            window.limit_document(None);
            grammar.framing.end_line(window, b'\n');
        }
        (Documents::One, [])
            if window.edge() == Edge::End && !window.hides_some() && window.pos() > 0 =>
        {
            grammar.framing.end_document(window);
            grammar.framing.is_exhausted = true;
        }
        _ => return None,
    }
    Some(())
}

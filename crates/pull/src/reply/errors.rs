//! Puts into words why a reply has no answer. Every position is one in the reply.

use alloc::format;
use alloc::string::String;

use crate::error::{Error, ErrorKind, new_error};
use crate::event::Container;
use crate::options::{Encoding, Options};
use crate::position::Position;
use crate::reader::Reader;

const CUT_SHORT: &str = "the reply may have been cut short, as at a token limit";

/// What has ended a value whose brackets are still open.
#[derive(Clone, Copy)]
pub(super) enum Break {
    /// The end of the reply.
    End(Position),
    /// A fence, or a thinking block's tag.
    Markup(Position),
}

fn error(kind: ErrorKind, message: String, at: Position, hint: Option<&'static str>) -> Error {
    let mut error = new_error(kind, message);
    (error.0.position, error.0.hint) = (at, hint);
    error
}

fn noun(container: Container) -> &'static str {
    if container == Container::Array { "array" } else { "object" }
}

fn place(Position { line, column, .. }: Position) -> String {
    format!("line {line} column {column}")
}

pub(super) fn none(wanted: Container, end: Position) -> Error {
    let message = format!("found no JSON {} before the end of the reply", noun(wanted));
    error(ErrorKind::Eof, message, end, None)
}

pub(super) fn none_in_fence(wanted: Container, end: Position) -> Error {
    let message =
        format!("found no {} in the `json` fence before the end of the reply", noun(wanted));
    error(ErrorKind::Eof, message, end, None)
}

pub(super) fn endless_thinking(end: Position) -> Error {
    let message = "expected a thinking block's closing tag, found the end of the reply".into();
    error(ErrorKind::Eof, message, end, Some(CUT_SHORT))
}

pub(super) fn two(wanted: Container, one: Position, other: Position) -> Error {
    let (first, second) = if one.offset < other.offset { (one, other) } else { (other, one) };
    let message = format!(
        "expected one {} in the reply, found two: the first at {}, and a second",
        noun(wanted),
        place(first)
    );
    error(ErrorKind::Syntax, message, second, Some("either may be a draft or an example"))
}

pub(super) fn other_kind(wanted: Container, start: Position) -> Error {
    let (message, hint) = match wanted {
        Container::Object => ("expected an object, found an array", "that needs Container::Array"),
        Container::Array => ("expected an array, found an object", "that needs Container::Object"),
    };
    error(ErrorKind::Data, message.into(), start, Some(hint))
}

pub(super) fn unclosed(container: Container, start: Position, cause: Break) -> Error {
    let expected = format!("expected the end of the {} from {}", noun(container), place(start));
    let (kind, found, at, hint) = match cause {
        Break::End(at) => (ErrorKind::Eof, "the end of the reply", at, CUT_SHORT),
        Break::Markup(at) => {
            (ErrorKind::Syntax, "a code fence or a tag", at, "a closing bracket may be missing")
        }
    };
    error(kind, format!("{expected}, found {found}"), at, Some(hint))
}

pub(super) fn goes_on(start: Position, at: Position) -> Error {
    let message = format!("the value from {} has ended, but its JSON seems to go on", place(start));
    let hint =
        "it may have a closing bracket too many, or be part of a value whose start is missing";
    error(ErrorKind::Syntax, message, at, Some(hint))
}

pub(super) fn was_draft(start: Position, at: Position) -> Error {
    let message = format!("the value at {} is a draft, inside thinking that ends", place(start));
    let hint = "if the prompt opens the thinking block, feed its opening tag before the reply";
    error(ErrorKind::Syntax, message, at, Some(hint))
}

pub(super) fn too_long(start: Position, max_len: usize) -> Error {
    let message =
        format!("a value that must be kept is longer than `max_kept_len` ({max_len} bytes)");
    error(ErrorKind::ItemTooLong, message, start, None)
}

pub(super) fn fed_after_finish() -> Error {
    new_error(ErrorKind::Usage, "input was fed after `finish`".into())
}

/// The fault of some text that starts with a bracket and never closes it. Every extension is on, so that
/// the fault is one under any options.
pub(super) fn fault_in(text: &[u8], start: Position) -> Error {
    let options = Options::new().encoding(Encoding::Utf8).lossy(true).control_characters(true);
    let options = options.comments(true).trailing_commas(true).non_finite(true);
    let Err(mut fault) = Reader::from_slice(text, options).skip() else {
        return error(ErrorKind::Syntax, "a value breaks off".into(), start, None);
    };
    let before = text.iter().take(usize::try_from(fault.offset()).unwrap_or(usize::MAX));
    fault.0.position = before.fold(start, |position, &byte| position.after(byte));
    fault
}

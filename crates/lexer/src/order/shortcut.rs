//! Shortcuts through the table, for everyday JSON that is valid and at hand.
//!
//! Each spells out a few common rows, because asking the table about every comma and colon takes
//! far longer. For anything else they answer `None`, and give no reason. `tests.rs` holds each of
//! them to the table.

pub use super::skip::{Nest, Skipped};
use super::{Expect, Role};
use crate::first::First;
use crate::lexeme::{Dialect, Lexeme, Outcome};
use crate::lexer::kind_starting_with;
use crate::scan::{RunEnd, short_plain_end, short_spaces_end, spaces_end, whitespace_end};
use crate::whole::{StringEnd, string_end};

/// The bytes that a shortcut may look at.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct View<'a> {
    pub bytes: &'a [u8],
    /// If so, a line break is no mere whitespace. It is borrowed so that it is loaded only when
    /// there is whitespace.
    pub is_json_lines: &'a bool,
    effort: Effort,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Effort {
    Hasty,
    Thorough,
}

/// A byte that is not whitespace, and its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Found {
    pub byte: u8,
    pub at: usize,
}

/// What comes next in an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum InArray {
    FirstElement { at: usize },
    NextElement { at: usize },
    Close { at: usize },
}

/// What comes next in an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum InObject {
    /// A key whose opening quote is `at`, and the `first` byte after its colon that is no whitespace.
    Key {
        at: usize,
        end: StringEnd,
        first: Found,
    },
    Close {
        at: usize,
    },
}

/// What comes next in an object, if that is as plain as in `, "id": 7` or ` }`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Member {
    /// The indexes of a key's quotes, and of its value's first byte.
    Key {
        open: usize,
        close: usize,
        value: usize,
        is_escaped: bool,
    },
    Close {
        at: usize,
    },
}

/// How much of the next key or value is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Need {
    FirstByte,
    Token,
    /// The next value's first token, with any key before it.
    Value,
}

impl<'a> View<'a> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8], is_json_lines: &'a bool) -> Self {
        Self { bytes, is_json_lines, effort: Effort::Thorough }
    }

    /// A view whose shortcuts call no function, so that a caller need save no registers. They give
    /// up where they would need one: at a tab or a CR, at a key that is long or has an escape or a space
    /// before its colon, and near the end of the bytes.
    #[inline(always)]
    pub fn hasty(self) -> Self {
        Self { effort: Effort::Hasty, ..self }
    }

    /// The first byte from `at` on that is not whitespace.
    #[inline(always)]
    pub(super) fn find(self, at: usize) -> Option<Found> {
        let byte = *self.bytes.get(at)?;
        if byte > b' ' {
            return Some(Found { byte, at });
        }
        // Nearly all whitespace is a space or a line break, and then spaces.
        if (byte == b' ' || byte == b'\n' && !*self.is_json_lines)
            && let Some(RunEnd { at, next: [byte @ b'!'..=0xff, ..] }) =
                short_spaces_end(self.bytes, at + 1)
        {
            return Some(Found { byte, at });
        }
        let at = (self.effort == Effort::Thorough).then(|| self.whitespace_end(at))?;
        self.bytes.get(at).filter(|&&byte| byte > b' ').map(|&byte| Found { byte, at })
    }

    #[inline(always)]
    fn whitespace_end(self, at: usize) -> usize {
        if *self.is_json_lines {
            spaces_end(self.bytes, at)
        } else {
            whitespace_end(self.bytes, at)
        }
    }

    /// What comes after the colon that must come next.
    #[inline(always)]
    pub fn after_colon(self, at: usize) -> Option<Found> {
        let colon = self.find(at).filter(|found| found.byte == b':')?;
        self.find(colon.at + 1)
    }

    #[inline(always)]
    pub fn in_array(self, at: usize, expect: Expect) -> Option<InArray> {
        let Found { byte, at } = self.find(at)?;
        match (expect, byte) {
            (Expect::AfterElement, b',') => {
                Some(InArray::NextElement { at: self.value_start(at + 1)? })
            }
            (Expect::AfterElement | Expect::FirstElement, b']') => Some(InArray::Close { at }),
            (Expect::FirstElement, _) => starts_value(byte).then_some(InArray::FirstElement { at }),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn in_object(self, at: usize, expect: Expect) -> Option<InObject> {
        let at = match self.key_or_close(at, expect)? {
            Found { byte: b'"', at } => at,
            Found { at, .. } => return Some(InObject::Close { at }),
        };
        let (quote, first) = match short_plain_end(self.bytes, at + 1) {
            Some(RunEnd { at, next: [b'"', b':', byte @ b'!'..=0xff, _] }) => {
                (at, Found { byte, at: at + 2 })
            }
            Some(RunEnd { at, next: [b'"', b':', b' ', byte @ b'!'..=0xff] }) => {
                (at, Found { byte, at: at + 3 })
            }
            _ if self.effort == Effort::Hasty => return None,
            _ => {
                let (end, first) = other_key(self.bytes, self.is_json_lines, at)?;
                return Some(InObject::Key { at, end, first });
            }
        };
        Some(InObject::Key { at, end: StringEnd { quote, escaped: false }, first })
    }

    /// The quote that opens the next key, or else the closing brace.
    #[inline(always)]
    fn key_or_close(self, at: usize, expect: Expect) -> Option<Found> {
        let first = self.find(at)?;
        match (expect, first.byte) {
            (Expect::AfterMember, b',') => self.find(first.at + 1).filter(|key| key.byte == b'"'),
            (Expect::AfterMember | Expect::FirstKey, b'}') | (Expect::FirstKey, b'"') => {
                Some(first)
            }
            _ => None,
        }
    }

    /// As [`Self::in_object`], and a key counts only if a value starts after it.
    #[inline(always)]
    pub fn up_to_member(self, at: usize, expect: Expect) -> Option<Member> {
        match self.in_object(at, expect)? {
            InObject::Key { at, end, first } => starts_value(first.byte).then_some(Member::Key {
                open: at,
                close: end.quote,
                value: first.at,
                is_escaped: end.escaped,
            }),
            InObject::Close { at } => Some(Member::Close { at }),
        }
    }

    /// The index of the value that comes after any whitespace.
    #[inline(always)]
    fn value_start(self, at: usize) -> Option<usize> {
        if starts_value(*self.bytes.get(at)?) {
            return Some(at);
        }
        self.find(at).filter(|found| starts_value(found.byte)).map(|found| found.at)
    }

    /// Whether the bytes from `at` on hold neither an error nor what is needed, so that only their
    /// end can have made a shortcut fail.
    #[inline]
    pub fn is_cut(self, mut at: usize, mut expect: Expect, need: Need, dialect: Dialect) -> bool {
        loop {
            if self.bytes.get(at).is_some_and(|&byte| byte <= b' ') {
                at = self.whitespace_end(at);
            }
            let Some(&byte) = self.bytes.get(at) else { return true };
            at += 1;
            match kind_starting_with(byte, dialect).and_then(|kind| expect.judge(kind, false)) {
                Some(Role::Separator(then)) => expect = then,
                Some(Role::Key) if need == Need::Value => match string_end(self.bytes, at) {
                    Some(end) => (at, expect) = (end.quote + 1, Expect::Colon),
                    None => return goes_on(byte, &self.bytes[at..], dialect),
                },
                Some(Role::Scalar | Role::Key) => {
                    return need != Need::FirstByte && goes_on(byte, &self.bytes[at..], dialect);
                }
                _ => return false,
            }
        }
    }

    /// As [`Self::is_cut`], for a string that has been checked up to `at`.
    #[inline]
    pub fn is_string_cut(self, at: usize, dialect: Dialect) -> bool {
        const MAX_ESCAPE_LEN: usize = br"\ud83d\ude42".len();
        let rest = &self.bytes[at..];
        rest.is_empty() || rest.len() < MAX_ESCAPE_LEN && goes_on(b'"', rest, dialect)
    }
}

/// The end of any key that starts `at`, and what follows its colon. It takes a view's parts, since
/// a whole one would be built in memory on the hot path too.
#[inline(never)]
fn other_key(bytes: &[u8], is_json_lines: &bool, at: usize) -> Option<(StringEnd, Found)> {
    let end = string_end(bytes, at + 1)?;
    Some((end, View::new(bytes, is_json_lines).after_colon(end.quote + 1)?))
}

#[inline(always)]
fn starts_value(byte: u8) -> bool {
    First::look_up(byte).is_some()
}

/// Whether these bytes start a token, and do not finish it.
#[inline(always)]
fn goes_on(first: u8, rest: &[u8], dialect: Dialect) -> bool {
    Lexeme::start(first, dialect)
        .is_some_and(|mut lexeme| lexeme.resume(rest, dialect).outcome == Outcome::More)
}

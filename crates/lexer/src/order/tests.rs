//! Holds each shortcut to the table: whatever one answers, the lexer and the table say the same.

use std::string::String;
use std::vec::Vec;

use jsonrill_checks::generate::{Document, mutate};
use jsonrill_checks::property::check;

use super::shortcut::{InArray, InObject, Need, Nest, Skipped, View};
use super::{Bracket, Expect, Role};
use crate::lexeme::Dialect;
use crate::lexer::Lexer;
use crate::scan::whitespace_end;

/// A whole token that the table accepts, and the state after it.
struct Judged {
    start: usize,
    end: usize,
    role: Role,
    expect: Expect,
    open: Vec<Bracket>,
}

/// A text, judged token by token up to its first error.
struct Walk {
    bytes: Vec<u8>,
    is_json_lines: bool,
    tokens: Vec<Judged>,
    has_error: bool,
}

impl Walk {
    fn of(text: String, is_json_lines: bool) -> Self {
        let mut walk =
            Self { bytes: text.into(), is_json_lines, tokens: Vec::new(), has_error: false };
        walk.has_error = walk.judge_all().is_none();
        walk
    }

    fn judge_all(&mut self) -> Option<()> {
        let (mut lexer, mut rest) = (Lexer::new(), &self.bytes[..]);
        let (mut expect, mut open, mut end) = (Expect::Value, Vec::new(), 0);
        loop {
            let start = whitespace_end(&self.bytes, end);
            if self.is_json_lines && end > 0 && self.bytes[end..start].contains(&b'\n') {
                return None;
            }
            let Some(token) = lexer.next_token(&mut rest).ok()? else { return Some(()) };
            let role = expect.judge(token.kind(), false)?;
            if !token.is_last() {
                return Some(());
            }
            match role {
                Role::Open(bracket) => open.push(bracket),
                Role::Close(_) => open.truncate(open.len() - 1),
                _ => {}
            }
            expect = match role {
                Role::Open(bracket) => Expect::first_in(bracket),
                Role::Close(_) | Role::Scalar => Expect::after_value(open.last().copied()),
                Role::Key => Expect::Colon,
                Role::Separator(next) => next,
            };
            end = self.bytes.len() - rest.len();
            self.tokens.push(Judged { start, end, role, expect, open: open.clone() });
        }
    }

    fn view(&self) -> View<'_> {
        View { bytes: &self.bytes, is_json_lines: &self.is_json_lines }
    }

    /// The accepted token after which only whitespace comes up to `pos`.
    fn before(&self, pos: usize) -> &Judged {
        let token = self.tokens.iter().rfind(|token| token.end <= pos).expect("a token");
        assert!(whitespace_end(&self.bytes, token.end) >= pos, "text that the table refuses");
        let has_line_break = self.bytes[token.end..pos].contains(&b'\n');
        assert!(!(self.is_json_lines && has_line_break), "a line break inside a record");
        token
    }

    fn starting(&self, at: usize) -> &Judged {
        self.tokens.iter().find(|token| token.start == at).expect("a token that the table accepts")
    }
}

/// Checks one shortcut right after `tokens[index]`, and answers whether it was taken.
type Rule = fn(&Walk, usize) -> bool;

fn in_array(walk: &Walk, index: usize) -> bool {
    let Judged { end, expect, .. } = walk.tokens[index];
    let Some(answer) = walk.view().in_array(end, expect) else { return false };
    let (at, passed, then) = match answer {
        InArray::FirstElement { at } => (at, 0, Expect::FirstElement),
        InArray::NextElement { at } => (at, 1, Expect::NextElement),
        InArray::Close { at } => {
            assert_eq!(walk.starting(at).role, Role::Close(Bracket::Square));
            assert_eq!(walk.before(at).end, end);
            return true;
        }
    };
    assert_eq!(
        (walk.before(at).end, walk.before(at).expect),
        (walk.tokens[index + passed].end, then)
    );
    let kind = Lexer::new().upcoming(&mut &walk.bytes[at..]).unwrap().unwrap();
    assert!(matches!(then.judge(kind, false), Some(Role::Scalar | Role::Open(_))));
    true
}

fn in_object(walk: &Walk, index: usize) -> bool {
    let Judged { end, expect, .. } = walk.tokens[index];
    match walk.view().in_object(end, expect) {
        Some(InObject::Key { at, end, colon_end }) => {
            let key = &walk.tokens[index + 1 + usize::from(expect == Expect::AfterMember)];
            assert_eq!((key.role, key.start, key.end), (Role::Key, at, end.quote + 1));
            assert_eq!(walk.before(colon_end).start, whitespace_end(&walk.bytes, key.end));
            assert_eq!(walk.before(colon_end).role, Role::Separator(Expect::Value));
        }
        Some(InObject::Close { at }) => {
            assert_eq!(walk.starting(at).role, Role::Close(Bracket::Curly));
            assert_eq!(walk.before(at).end, end);
        }
        None => return false,
    }
    true
}

fn up_to_value(walk: &Walk, index: usize) -> bool {
    let Judged { end, expect, ref open, .. } = walk.tokens[index];
    if open.len() > Nest::CAPACITY {
        return false;
    }
    let nest = open.iter().fold(Nest::EMPTY, |nest, &bracket| nest.with(bracket));
    let reached = Skipped { pos: end, nest, expect: Some(expect) }.up_to_value(walk.view());
    let last = walk.before(reached.pos);
    assert_eq!(last.open, reached.nest.brackets().collect::<Vec<_>>());
    let is_before_element = matches!(last.expect, Expect::FirstElement | Expect::NextElement);
    assert!(last.expect == reached.next() || is_before_element && reached.next() == Expect::Value);
    reached.pos != end
}

fn skip(walk: &Walk, index: usize) -> bool {
    let Judged { end, expect, ref open, .. } = walk.tokens[index];
    if !matches!(expect, Expect::Value | Expect::NextElement) {
        return false;
    }
    // Some start inside a container that they are to finish too, and some have little room.
    let (outer, inner) = open.split_at(open.len() - index % 2);
    let nest = inner.iter().fold(Nest::EMPTY, |nest, &bracket| nest.with(bracket));
    let room = if index.is_multiple_of(3) { 2 } else { usize::MAX };
    let skipped = walk.view().skip(end, nest, room);
    if skipped.pos == end {
        assert_eq!((skipped.nest, skipped.expect), (nest, Some(Expect::Value)));
        return false;
    }
    let last = walk.before(skipped.pos);
    assert_eq!(last.open, [outer, &skipped.nest.brackets().collect::<Vec<_>>()].concat());
    assert_eq!(
        last.expect,
        skipped.expect.unwrap_or(Expect::after_value(last.open.last().copied()))
    );
    let passed = walk.tokens[index + 1..].iter().take_while(|token| token.end < last.end);
    assert!(passed.map(|token| token.open.len() - outer.len()).all(|len| 0 < len && len <= room));
    true
}

fn is_cut(walk: &Walk, index: usize) -> bool {
    let Judged { end, expect, .. } = walk.tokens[index];
    let is_cut = walk.view().is_cut(end, expect, Need::Token, Dialect::STRICT);
    let is_separator = |token: &Judged| matches!(token.role, Role::Separator(_));
    assert!(!is_cut || !walk.has_error && walk.tokens[index + 1..].iter().all(is_separator));
    is_cut
}

fn is_cut_before_value(walk: &Walk, index: usize) -> bool {
    let Judged { end, expect, .. } = walk.tokens[index];
    let is_cut = walk.view().is_cut(end, expect, Need::Value, Dialect::STRICT);
    let is_no_value = |token: &Judged| matches!(token.role, Role::Separator(_) | Role::Key);
    assert!(!is_cut || !walk.has_error && walk.tokens[index + 1..].iter().all(is_no_value));
    is_cut
}

#[test]
fn each_shortcut_agrees_with_the_table() {
    const RULES: [Rule; 6] = [in_array, in_object, up_to_value, skip, is_cut, is_cut_before_value];
    static TAKEN: std::sync::Mutex<[u32; RULES.len()]> = std::sync::Mutex::new([0; RULES.len()]);
    let property = |document: Document, damage: Vec<[u8; 3]>, cut: u8, is_json_lines: bool| {
        let mut bytes = mutate(document.0.into(), &damage);
        bytes.truncate(bytes.len() * usize::from(cut) / 128);
        // Shortcuts see only text whose UTF-8 has been checked.
        let walk = Walk::of(String::from_utf8_lossy(&bytes).into(), is_json_lines);
        for (rule, taken) in RULES.iter().zip(&mut *TAKEN.lock().unwrap()) {
            *taken += (0..walk.tokens.len()).filter(|&index| rule(&walk, index)).count() as u32;
        }
    };
    check(5000, property as fn(_, _, _, _));
    let taken = *TAKEN.lock().unwrap();
    assert!(taken.iter().all(|&count| count > 10), "a shortcut was hardly tried: {taken:?}");
}

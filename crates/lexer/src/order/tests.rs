//! Holds each shortcut to the table: whatever one answers, the lexer and the table say the same.

use std::string::String;
use std::sync::Mutex;
use std::vec::Vec;

use jsonrill_checks::generate::{Document, mutate};
use jsonrill_checks::property::check;

use super::gaps::{Gaps, Track};
use super::shortcut::{Found, InArray, InObject, Member, Need, Nest, Skipped, View};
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
        View::new(&self.bytes, &self.is_json_lines)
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
        Some(InObject::Key { at, end, first: Found { byte, at: colon_end } }) => {
            assert_eq!(walk.bytes[colon_end], byte);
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

/// Whatever a table recalls, from this text or another, is what the shortcut answers.
fn gaps(walk: &Walk, index: usize) -> bool {
    static GAPS: [Mutex<Gaps>; 2] = [const { Mutex::new(Gaps::EMPTY) }; 2];
    let Judged { end, expect, .. } = walk.tokens[index];
    // Links are not to be relied on, so every state follows the same one. Gaps need room after them.
    let mut gaps = GAPS[usize::from(walk.is_json_lines)].lock().unwrap();
    let (bytes, mut track) = ([&walk.bytes[end..], &[0; 64]].concat(), Track::start(0));
    let view = View::new(&bytes, &walk.is_json_lines);
    let recalled =
        gaps.recall(bytes.first_chunk().unwrap(), expect, &mut { track }).map(|gap| gap.at(0));
    let found = recalled.or_else(|| gaps.learn(view, 0, expect, &mut track));
    assert_eq!(found, view.up_to_member(0, expect));
    recalled.is_some()
}

fn up_to_member(walk: &Walk, index: usize) -> bool {
    let Judged { end, expect, .. } = walk.tokens[index];
    let Some(Member::Key { open: at, value: colon_end, .. }) =
        walk.view().up_to_member(end, expect)
    else {
        return false;
    };
    assert_eq!(walk.before(colon_end).start, whitespace_end(&walk.bytes, walk.starting(at).end));
    let kind = Lexer::new().upcoming(&mut &walk.bytes[colon_end..][..1]).unwrap().unwrap();
    assert!(matches!(Expect::Value.judge(kind, false), Some(Role::Scalar | Role::Open(_))));
    true
}

/// A hasty view may give up, but gives no other answer.
fn hasty(walk: &Walk, index: usize) -> bool {
    let (Judged { end, expect, .. }, view) = (&walk.tokens[index], walk.view());
    let member = view.hasty().up_to_member(*end, *expect);
    let element = view.hasty().in_array(*end, *expect);
    assert!(member.is_none() || member == view.up_to_member(*end, *expect));
    assert!(element.is_none() || element == view.in_array(*end, *expect));
    matches!(member, Some(Member::Key { .. }))
}

fn last_token(walk: &Walk, index: usize) -> bool {
    let passed = &walk.tokens[index / 2..=index];
    let start = passed[0].start;
    let last = passed.iter().rfind(|token| !matches!(token.role, Role::Separator(_)));
    let found = crate::whole::last_token(&walk.bytes[start..walk.tokens[index].end]);
    assert_eq!(found, last.map(|token| token.start - start..token.end - start));
    found.is_some()
}

fn skip(walk: &Walk, index: usize) -> bool {
    let Judged { end, expect, ref open, .. } = walk.tokens[index];
    // Some start inside containers that they are to finish too, and some have little room.
    let inner_count = (index % 4).max((expect != Expect::Value).into()).min(open.len());
    let (outer, inner) = open.split_at(open.len() - inner_count);
    let nest = inner.iter().fold(Nest::EMPTY, |nest, &bracket| nest.with(bracket));
    let room = if index.is_multiple_of(3) { inner_count + 1 } else { usize::MAX };
    let skipped = walk.view().skip(Skipped { pos: end, nest, expect }, room);
    let last = walk.before(skipped.pos);
    assert_eq!(last.open, [outer, &skipped.nest.brackets().collect::<Vec<_>>()].concat());
    let is_before_element = matches!(last.expect, Expect::FirstElement | Expect::NextElement);
    match skipped.expect {
        Expect::End => assert_eq!(last.expect, Expect::after_value(outer.last().copied())),
        Expect::Value if is_before_element => {}
        next => assert_eq!(last.expect, next),
    }
    let passed = walk.tokens[index + 1..].iter().take_while(|token| token.end < last.end);
    assert!(passed.map(|token| token.open.len() - outer.len()).all(|len| 0 < len && len <= room));
    skipped.pos != end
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
    const RULES: [Rule; 9] = [
        in_array,
        in_object,
        up_to_member,
        hasty,
        gaps,
        last_token,
        skip,
        is_cut,
        is_cut_before_value,
    ];
    static TAKEN: Mutex<[u32; RULES.len()]> = Mutex::new([0; RULES.len()]);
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

#[test]
fn gaps_are_recalled_in_turn_also_after_one_that_was_assumed() {
    let bytes = [&br#"{"a":1,"b":2,"c":3}"#[..], &[b' '; 64]].concat();
    let places = [(1, Expect::FirstKey), (6, Expect::AfterMember), (12, Expect::AfterMember)];
    let (mut gaps, mut track) = (Gaps::EMPTY, Track::start(0));
    for (at, expect) in places {
        gaps.learn(View::new(&bytes, &false), at, expect, &mut track).unwrap();
    }
    let recall = |(at, expect): (usize, Expect), track: &mut Track| {
        gaps.recall(bytes[at..].first_chunk().unwrap(), expect, track).map(|gap| gap.at(at))
    };
    track = Track::start(0);
    assert!(recall(places[0], &mut track).is_some());
    assert_eq!(recall(places[2], &mut track), None);
    gaps.assume(&mut track);
    let third = Member::Key { open: 13, close: 15, value: 17, is_escaped: false };
    assert_eq!(recall(places[2], &mut track), Some(third));
}

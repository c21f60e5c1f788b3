//! Typed steps from an object's value to its next, by a remembered gap if there is one.

use alloc::borrow::Cow;
use alloc::boxed::Box;

use jsonrill_lexer::__private::{Expect, Gaps, InObject, Need, Track};

use super::Typed;
use crate::cursor::{AnyCursor, Lent};
use crate::error::Error;
use crate::grammar::{EventKind, RawEvent, shortcuts};

/// A table of gaps is made for the first struct that starts past this text offset. So a small message
/// never pays for one.
const OFFSET_FOR_GAPS: u64 = 8 << 10;

/// `None` once the object has closed.
type Key<'a, 's> = Result<Option<Lent<'a, 's>>, Error>;

/// What comes next in an object that a caller has entered. The caller keeps it from step to step.
#[derive(Clone, Copy, Debug)]
pub struct NextMember {
    /// `End` once the object has closed.
    expect: Expect,
    track: Track,
    fields: &'static [&'static str],
}

impl NextMember {
    pub const FIRST: Self = Self { expect: Expect::FirstKey, track: Track::NONE, fields: &[] };
}

impl<'a> Typed<'_, 'a> {
    /// For the object that has just been entered, which is a struct with these fields.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn first_field(&mut self, fields: &'static [&'static str]) -> NextMember {
        let AnyCursor { gaps, grammar, window, .. } = self.cursor;
        let Some(gaps) = gaps else {
            if window.start() + (self.excerpt.start + self.pos) as u64 > OFFSET_FOR_GAPS {
                make_table(gaps);
            }
            return NextMember::FIRST;
        };
        // The list's address stands for the struct. At another depth, its indentation differs.
        let track = gaps.start(fields.as_ptr().addr().wrapping_add(grammar.depth()));
        NextMember { track, fields, ..NextMember::FIRST }
    }

    /// Takes the object's next key, unescaped. If there is none, it is closed.
    ///
    /// Only a struct's gaps are remembered. A map's keys seldom come again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn key<const IS_STRUCT: bool>(&mut self, next: &mut NextMember) -> Key<'a, '_> {
        let key = if IS_STRUCT { self.recall_key(next)? } else { self.scan_key(next.expect)? };
        next.expect = if key.is_some() { Expect::Value } else { Expect::End };
        Ok(key)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn recall_key(&mut self, next: &mut NextMember) -> Key<'a, '_> {
        let unread = self.bytes().get(self.pos..).filter(|it| it.len() >= Gaps::AHEAD_LEN);
        let (Some(gaps), Some(unread)) = (&self.cursor.gaps, unread) else {
            return self.scan_key(next.expect);
        };
        let Some(gap) = gaps.recall(unread, next.expect, &mut next.track) else {
            return self.learn_key(next);
        };
        // A key that can be borrowed must come from the input.
        let name = gap.name.filter(|_| matches!(self.excerpt.text, Cow::Owned(_)));
        let Some(name) = name else { return Ok(self.pass(gap.at(self.pos))) };
        self.cursor.grammar.note_key(self.excerpt.start + self.pos);
        self.pos = gap.end(self.pos);
        Ok(Some(Lent::Transient(name)))
    }

    #[inline(never)]
    fn scan_key(&mut self, expect: Expect) -> Key<'a, '_> {
        match self.view().up_to_member(self.pos, expect) {
            Some(found) => Ok(self.pass(found)),
            None => self.key_slowly(expect),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass(&mut self, found: InObject) -> Option<Lent<'a, '_>> {
        match found {
            InObject::Key { at, end, colon_end } => {
                let key = self.excerpt.lend(at + 1..end.quote);
                self.cursor.grammar.note_key(self.excerpt.start + at);
                self.pos = colon_end;
                return Some(key);
            }
            InObject::Close { at } => {
                self.cursor.grammar.note_closing();
                self.pos = at + 1;
            }
        }
        None
    }

    #[inline(never)]
    fn learn_key(&mut self, next: &mut NextMember) -> Key<'a, '_> {
        let AnyCursor { window, gaps, .. } = self.cursor;
        let view = window.view(self.excerpt.text.as_bytes());
        match gaps
            .as_mut()
            .and_then(|gaps| gaps.learn(view, self.pos, next.expect, &mut next.track, next.fields))
        {
            Some(found) => Ok(self.pass(found)),
            None => self.key_slowly(next.expect),
        }
    }

    #[cold]
    fn key_slowly(&mut self, expect: Expect) -> Key<'a, '_> {
        let key = if expect == Expect::End { None } else { self.key_by_cursor()? };
        Ok(key.map(|key| self.unescaped(key)))
    }

    #[inline(always)]
    fn key_by_cursor(&mut self) -> Result<Option<RawEvent>, Error> {
        let token = self.try_by_cursor(|cursor| {
            match cursor.shortcut_or_wait(Need::Token, shortcuts::key) {
                None if !cursor.has_failed() => cursor.key_or_close().map(Some),
                token => Ok(token),
            }
        });
        Ok(token?.filter(|token| token.kind == EventKind::Key))
    }

    /// Takes a key, for a caller who expects the object's end and no longer has its [`NextMember`].
    pub fn surplus_key(&mut self) -> Result<bool, Error> {
        // A `}` may follow a member and a `{` alike.
        let Some(InObject::Close { at }) = self.view().in_object(self.pos, Expect::FirstKey) else {
            return Ok(self.key_by_cursor()?.is_some());
        };
        self.close(at);
        Ok(false)
    }

    /// Says that the member's value is about to be read. Answers `false` if the object has closed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin_value(&mut self, next: &mut NextMember) -> bool {
        if next.expect == Expect::Value {
            next.expect = Expect::AfterMember;
            return true;
        }
        // No key has been taken, so only the grammar can tell what stands here.
        self.settle();
        next.expect != Expect::End
    }
}

#[cold]
fn make_table(gaps: &mut Option<Box<Gaps>>) {
    *gaps = Some(Box::new(Gaps::EMPTY));
}

//! Typed steps from an object's value to its next, by a remembered gap if there is one.

use alloc::boxed::Box;
use core::num::NonZero;

use jsonrill_lexer::__private::{Expect, Gaps, InObject, Member, Track, push_unescaped};

use super::Typed;
use crate::cursor::{AnyCursor, Lent};
use crate::error::Error;
use crate::grammar::{EventKind, RawEvent, shortcuts};
use crate::window::{Excerpt, Window};

/// Only input that is longer than this gets a table of gaps, so a small message never pays for one.
const MAX_LEN_WITHOUT_GAPS: u64 = 8 << 10;

pub(super) type TakeKey<'c, 'a, 'de> =
    fn(&mut Typed<'c, 'a, 'de>, &mut NextMember) -> Option<Quotes>;

/// The quickest way to a struct's keys, by how long the input has proved to be.
#[inline]
pub(super) fn way_to_keys<'c, 'a, 'de>(window: &Window, excerpt: &Excerpt) -> TakeKey<'c, 'a, 'de> {
    let len = window.start() + (excerpt.start + excerpt.text.len()) as u64;
    // The table would be all the heap that a microcontroller has.
    let has_gaps = len > MAX_LEN_WITHOUT_GAPS && !cfg!(target_os = "none");
    if has_gaps { Typed::recall_key } else { Typed::scan_key }
}

/// `None` once the object has closed.
type Key<'de, 's> = Result<Option<Lent<'de, 's>>, Error>;

/// The indexes of a key's quotes. An `Option` of this is returned in two registers.
#[derive(Clone, Copy)]
pub(super) struct Quotes {
    open: usize,
    close: NonZero<usize>,
}

/// What comes next in an object that a caller has entered. The caller keeps it from step to step.
#[derive(Clone, Copy, Debug)]
pub struct NextMember {
    /// `End` once the object has closed.
    expect: Expect,
    track: Track,
}

impl<'de> Typed<'_, '_, 'de> {
    /// For the object that has just been entered, which is a struct with these fields, if any.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn first_member(&self, fields: &[&str]) -> NextMember {
        // The list's address stands for the struct. At another depth, its indentation differs.
        let track = Track::start(fields.as_ptr().addr().wrapping_add(self.depth()));
        NextMember { expect: Expect::FirstKey, track }
    }

    /// For an object whose member with this key has been found, and stands at its value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn found_member(&self, key: &str) -> NextMember {
        let track = Track::start(key.as_ptr().addr().wrapping_add(self.depth()));
        NextMember { expect: Expect::Value, track }
    }

    /// Takes the object's next key, unescaped. If there is none, it is closed.
    ///
    /// Only a struct's gaps are remembered. A map's keys seldom come again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn key<const IS_STRUCT: bool>(&mut self, next: &mut NextMember) -> Key<'de, '_> {
        let quotes = if IS_STRUCT { (self.struct_key)(self, next) } else { self.scan_key(next) };
        let Some(Quotes { open, close }) = quotes else {
            return if next.expect == Expect::End { Ok(None) } else { self.key_slowly(next) };
        };
        next.expect = Expect::Value;
        Ok(Some(self.excerpt.between(open, close.get())))
    }

    /// The first of four ways to a key: recall its gap, learn it, scan it hastily, or scan it with care
    /// and waiting. One that fails ends in a call of a slower one, so it need save no registers.
    ///
    /// All answer `None` at the object's end, at a key with escapes, and if only the cursor can go on.
    #[inline(never)]
    fn recall_key(&mut self, next: &mut NextMember) -> Option<Quotes> {
        let Some(gaps) = &self.cursor.gaps else { return self.learn_key(next) };
        let Some(ahead) = self.ahead() else {
            gaps.assume(&mut next.track);
            return self.scan_key(next);
        };
        match gaps.recall(ahead, next.expect, &mut next.track) {
            Some(gap) => self.pass(gap.at(self.pos()), next),
            None => self.learn_key(next),
        }
    }

    #[inline(never)]
    fn learn_key(&mut self, next: &mut NextMember) -> Option<Quotes> {
        let pos = self.pos();
        let AnyCursor { window, gaps, .. } = self.cursor;
        let (gaps, view) =
            (gaps.get_or_insert_with(new_table), window.view(self.excerpt.text.as_bytes()));
        match gaps.learn(view, pos, next.expect, &mut next.track) {
            Some(found) => self.pass(found, next),
            None => self.other_key(next),
        }
    }

    #[inline(never)]
    fn scan_key(&mut self, next: &mut NextMember) -> Option<Quotes> {
        match self.view().hasty().up_to_member(self.pos(), next.expect) {
            Some(found) => self.pass(found, next),
            None => self.other_key(next),
        }
    }

    #[inline(never)]
    fn other_key(&mut self, next: &mut NextMember) -> Option<Quotes> {
        let found = self.patiently(next.expect, |view, at| view.up_to_member(at, next.expect))?;
        self.pass(found, next)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass(&mut self, found: Member, next: &mut NextMember) -> Option<Quotes> {
        match found {
            Member::Key { open, close, value, is_escaped } => {
                self.cursor.grammar.note_key(self.excerpt.start + open);
                self.move_to(value);
                if !is_escaped {
                    return Some(Quotes { open, close: NonZero::new(close)? });
                }
                self.met = Some(RawEvent::in_window(EventKind::Key, open + 1..close, true));
            }
            Member::Close { at } => {
                self.close(at);
                next.expect = Expect::End;
            }
        }
        None
    }

    #[cold]
    fn key_slowly(&mut self, next: &mut NextMember) -> Key<'de, '_> {
        if let Some(key) = self.met.take_if(|token| token.kind == EventKind::Key) {
            next.expect = Expect::Value;
            self.cursor.scratch.clear();
            push_unescaped(&self.excerpt.text[key.start..key.end], &mut self.cursor.scratch);
            return Ok(Some(Lent::Transient(&self.cursor.scratch)));
        }
        let key = self.key_by_cursor()?;
        next.expect = if key.is_some() { Expect::Value } else { Expect::End };
        Ok(key.map(|key| self.unescaped(key)))
    }

    #[cold]
    fn key_by_cursor(&mut self) -> Result<Option<RawEvent>, Error> {
        let token = self.try_by_cursor(|cursor| match cursor.shortcut(shortcuts::key) {
            None if !cursor.has_failed() => cursor.key_or_close().map(Some),
            token => Ok(token),
        });
        Ok(token?.filter(|token| token.kind == EventKind::Key))
    }

    /// Takes a key, for a caller who expects the object's end and no longer has its [`NextMember`].
    pub fn surplus_key(&mut self) -> Result<bool, Error> {
        // What came before need not be known, since `{}` and `{"a": 1}` are both valid.
        let Some(InObject::Close { at }) = self.view().in_object(self.pos(), Expect::FirstKey)
        else {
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
fn new_table() -> Box<Gaps> {
    Box::new(Gaps::EMPTY)
}

//! Steps for a caller who knows what it wants and cannot stop halfway, as serde's derived code.
//!
//! Such a caller may swallow errors and try again, so two rules hold:
//!
//! - An error of the input stays held. Containers then answer "no more", and [`Typed::conclude`]
//!   reports it whatever value results.
//! - A value of the wrong kind is taken whole. What is left of a container is passed by the next
//!   step, so an error that nobody swallows is reported without waiting for more input.
//!
//! The steps are forced inline only in release builds: in a debug build that would swell every
//! frame of serde's recursion.

mod ahead;
mod containers;
mod ignore;
mod keys;
mod strings;
mod values;

use alloc::borrow::Cow;

pub use containers::NextElement;
use jsonrill_lexer::__private::{Expect, Need, View, ahead};
pub use keys::NextMember;
use keys::{TakeKey, way_to_keys};

use super::{AnyCursor, Halt, Lent};
use crate::error::{Error, ErrorKind, new_error};
use crate::grammar::RawEvent;
use crate::options::Settings;
use crate::window::Excerpt;

/// Each wait scans the token from its start, so a longer one is left to the grammar.
const MAX_RESCANNED_LEN: usize = 128;

/// Fewer new bytes seldom finish a token.
const MIN_TRIED_LEN: usize = 8;

/// Runs ahead of a cursor through everyday JSON. It is one type whatever the cursor's source, so
/// that the caller's code is compiled once.
///
/// Taking a value writes only `pos`, unless it is ignored. The caller keeps what comes next, as a
/// [`NextElement`] or a [`NextMember`]. Only what a path needs goes to the grammar at once: the open
/// containers, and their keys and indexes.
///
/// Where a chunk has cut a token, a step *waits* for the source to add to the excerpt. Anything
/// unusual, an error, or an end where it cannot wait first *settles*: it brings the window and the
/// grammar up to `pos`, so that the cursor can take the step.
///
/// The cursor's input lasts for `'a`, and text is lent for `'de`. They are the same, unless text that
/// the window owns is lent from a copy.
///
/// Rules:
///
/// - The text from the window's position up to `pos` is valid JSON, without comments.
/// - The excerpt is empty unless a value starts right at `pos`, or the last thing taken was a value
///   or an opening bracket.
/// - The window may have moved its text into the excerpt, and gets it back on settling.
/// - While there is a copy, the window's text does not change.
/// - The caller's `NextElement` or `NextMember` is that of the innermost open container. One that
///   leaves a container unfinished must [abandon](Self::abandon) it.
#[allow(missing_debug_implementations, reason = "its source has no `Debug`")]
pub struct Typed<'c, 'a: 'de, 'de> {
    excerpt: Excerpt<'de>,
    /// The window's text once more, if text is lent from that.
    copy: Option<&'de str>,
    /// The index in the excerpt of the first byte that has not been read. With 32 bits, no sum with
    /// it needs a check for overflow.
    pos: u32,
    cursor: &'c mut AnyCursor<'c, 'a>,
    /// What the last step met, if it answered `None`.
    met: Option<RawEvent>,
    /// Takes a struct's next key. A flag would put a branch and a second call into each struct's code.
    struct_key: TakeKey<'c, 'a, 'de>,
}

#[cold]
fn no_value() -> Error {
    new_error(ErrorKind::Data, "a value was asked for where there is none".into())
}

impl<'c, 'a, 'de> Typed<'c, 'a, 'de> {
    /// For the value that comes next.
    #[inline(always)]
    pub fn new(cursor: &'c mut AnyCursor<'c, 'a>) -> Self {
        Self::lending_from(None, cursor)
    }

    /// As [`Self::new`]. With a `copy` of the window's text, it is for an item that is read in place.
    #[inline(always)]
    pub(super) fn lending_from(copy: Option<&'de str>, cursor: &'c mut AnyCursor<'c, 'a>) -> Self {
        let AnyCursor { window, grammar, .. } = cursor;
        let excerpt = if grammar.is_at_value(window) {
            window.excerpt(copy)
        } else {
            Excerpt::empty(window.pos())
        };
        let (pos, struct_key) =
            ((window.pos() - excerpt.start) as u32, way_to_keys(window, &excerpt));
        Self { excerpt, copy, pos, cursor, met: None, struct_key }
    }

    #[inline(always)]
    pub fn settings(&self) -> &Settings {
        self.cursor.settings()
    }

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.excerpt.text.as_bytes()
    }

    #[inline(always)]
    fn pos(&self) -> usize {
        self.pos as usize
    }

    #[inline(always)]
    fn move_to(&mut self, pos: usize) {
        self.pos = pos as u32;
    }

    /// The next bytes, if there are that many.
    #[inline(always)]
    fn ahead<const N: usize>(&self) -> Option<&[u8; N]> {
        ahead(self.bytes(), self.pos())
    }

    #[inline(always)]
    fn view(&self) -> View<'_> {
        self.cursor.window.view(self.bytes())
    }

    /// Tries a shortcut at `pos`. While all that it lacks is more text, this first waits for that,
    /// which costs far less than to settle and take a token in two parts.
    #[inline(always)]
    fn patiently<T>(
        &mut self,
        expect: Expect,
        shortcut: impl Fn(View<'_>, usize) -> Option<T>,
    ) -> Option<T> {
        let is_in_array = matches!(expect, Expect::FirstElement | Expect::AfterElement);
        let need = if is_in_array { Need::FirstByte } else { Need::Token };
        loop {
            let may_be_cut = expect != Expect::End && self.wait_while_cut(self.pos(), expect, need);
            let found = shortcut(self.view(), self.pos());
            if found.is_some() || !may_be_cut {
                return found;
            }
        }
    }

    /// Waits for more text while the excerpt's end cuts what is needed `at` this index. Answers `true`
    /// once `MIN_TRIED_LEN` bytes have come, without having looked whether they are enough.
    ///
    /// It is inlined because a CPU mispredicts each return to a caller from before a switch of stacks.
    #[inline(always)]
    fn wait_while_cut(&mut self, at: usize, expect: Expect, need: Need) -> bool {
        let len = self.bytes().len();
        while len - at <= MAX_RESCANNED_LEN
            && self.may_wait()
            && self.view().is_cut(at, expect, need, self.settings().dialect)
            && self.wait()
        {
            if self.bytes().len() >= len + MIN_TRIED_LEN {
                return true;
            }
        }
        false
    }

    #[inline(always)]
    fn may_wait(&self) -> bool {
        self.cursor.window.has_lent_text_to(&self.excerpt)
            && self.cursor.can_grow(self.bytes().len())
    }

    /// Waits for the source to add to the excerpt. Answers whether it has, with indexes unchanged.
    #[inline(always)]
    fn wait(&mut self) -> bool {
        let Cow::Owned(text) = &mut self.excerpt.text else { return false };
        let has_grown = self.cursor.source.extend(text);
        let is_within_limits = self.cursor.window.show_grown(&self.excerpt);
        if !is_within_limits {
            self.settle();
        }
        has_grown && is_within_limits
    }

    /// Leaves the excerpt empty, so that the cursor takes the next step.
    #[inline(never)]
    fn settle(&mut self) {
        // With an empty excerpt nothing has been taken, and the cursor may have gone further since.
        if self.bytes().is_empty() {
            return;
        }
        let pos = self.excerpt.start + core::mem::take(&mut self.pos) as usize;
        self.cursor.window.take_back(core::mem::replace(&mut self.excerpt, Excerpt::empty(pos)));
        self.cursor.grammar.follow(&mut self.cursor.window, pos);
        self.cursor.assert_invariants();
    }

    /// Has the cursor take a step, and runs ahead again from there.
    #[inline(always)]
    fn by_cursor<T>(&mut self, step: impl FnOnce(&mut AnyCursor<'c, 'a>) -> T) -> T {
        self.settle();
        let result = step(self.cursor);
        self.run_ahead();
        result
    }

    fn run_ahead(&mut self) {
        let AnyCursor { window, grammar, .. } = self.cursor;
        // After the key in `{"a" "b"}`, a step would take `"b"` and miss that the colon is lacking.
        let is_plain = grammar.is_at_value(window) || grammar.is_after_value_or_opening();
        self.excerpt =
            if is_plain { window.excerpt(self.copy) } else { Excerpt::empty(window.pos()) };
        self.pos = (window.pos() - self.excerpt.start) as u32;
        self.struct_key = way_to_keys(window, &self.excerpt);
    }

    /// As [`Self::by_cursor`], for a step that may halt. The error then stays held.
    #[inline(always)]
    fn try_by_cursor<T>(
        &mut self,
        step: impl FnOnce(&mut AnyCursor<'c, 'a>) -> Result<T, Halt>,
    ) -> Result<T, Error> {
        self.by_cursor(|cursor| step(cursor).map_err(|halt| cursor.stuck(halt)))
    }

    /// The unescaped text of a key or a string that the cursor has just taken.
    fn unescaped(&mut self, token: RawEvent) -> Lent<'de, '_> {
        let is_in_window = !token.escaped && !token.is_copied;
        if let Some(copy) = self.copy.filter(|_| is_in_window) {
            return Lent::Input(&copy[token.start..token.end]);
        }
        if self.cursor.window.has_lent_text_to(&self.excerpt) {
            if is_in_window {
                return self.excerpt.lend(token.start..token.end);
            }
            self.settle();
        }
        self.cursor.unescaped(token)
    }

    /// Ties an error to the last token, unless it has a place already.
    #[cold]
    pub fn locate(&mut self, error: &mut Error) {
        self.by_cursor(|cursor| cursor.locate(error));
    }

    /// Ends the reading of a value, and fails if the input is bad, even if the caller has caught that
    /// error. Otherwise the caller's `own` error gets its place. If there is none, whatever the caller
    /// has left unread is checked and passed.
    pub fn conclude(&mut self, own: Option<&mut Error>) -> Result<(), Error> {
        self.settle();
        match own {
            Some(own) if !self.cursor.has_failed() => {
                self.cursor.locate(own);
                Ok(())
            }
            _ => self.cursor.skipping().unread().map_err(|halt| self.cursor.stuck(halt)),
        }
    }
}

impl Drop for Typed<'_, '_, '_> {
    #[inline]
    fn drop(&mut self) {
        let window = &self.cursor.window;
        if self.excerpt.start + self.pos() > window.pos() || window.has_lent_text_to(&self.excerpt)
        {
            self.settle();
        }
    }
}

//! The shortcut that hands token after token to a sink, with its numbers converted and its
//! strings unescaped.

use alloc::string::String;
use core::ops::Range;

use jsonrill_lexer::__private::{
    First, Numeric, View, bool_at, null_at, numeric_at, plain_end, push_while_valid,
};

use super::walk::{Walker, walk};
use crate::event::Container;
use crate::grammar::{Grammar, Stack};
use crate::window::Window;

/// Takes many tokens in a row, and can neither fail nor skip.
///
/// Plain text comes as a range of `run`, which stays the same up to [`Self::end_run`], so that
/// text which lies close together can be copied in one piece.
#[doc(hidden)]
pub trait TokenSink {
    fn open(&mut self, container: Container);
    fn close(&mut self, container: Container, run: &str);
    /// `key` is what lies at `text`. Answers `false` to have it come as an event instead.
    fn plain_key(&mut self, run: &str, text: Range<usize>, key: &[u8]) -> bool;
    fn plain_string(&mut self, run: &str, text: Range<usize>);
    /// Has `unescape` append a string to a buffer, and takes that unless it answers `None`.
    fn escaped_string<T>(
        &mut self,
        run: &str,
        unescape: impl FnOnce(&mut String) -> Option<T>,
    ) -> Option<T>;
    fn numeric(&mut self, number: Numeric);
    /// `None` for `null`.
    fn word(&mut self, value: Option<bool>);
    fn end_run(&mut self, _run: &str) {}
}

/// Goes on through a value that began at `depth`, if a child or an opening bracket was taken last.
#[inline(never)]
pub(crate) fn pour(
    window: &mut Window,
    Grammar { stack, .. }: &mut Grammar,
    depth: usize,
    sink: &mut impl TokenSink,
) {
    let Some(run) = window.visible_text().filter(|_| stack.is_between_children()) else { return };
    let trip = walk(window, stack, &mut Pouring { run, depth, sink });
    sink.end_run(run);
    trip.move_window(window);
}

struct Pouring<'r, R> {
    run: &'r str,
    depth: usize,
    sink: &'r mut R,
}

impl<R: TokenSink> Pouring<'_, R> {
    #[inline(always)]
    fn string(&mut self, bytes: &[u8], start: usize) -> Option<usize> {
        let end = plain_end(bytes, start);
        if *bytes.get(end)? != b'"' {
            return escaped_string(self.sink, self.run, start..end);
        }
        self.sink.plain_string(self.run, start..end);
        Some(end + 1)
    }
}

#[inline(never)]
fn escaped_string(sink: &mut impl TokenSink, run: &str, plain: Range<usize>) -> Option<usize> {
    sink.escaped_string(run, |buffer| {
        buffer.push_str(run.get(plain.clone())?);
        let end = push_while_valid(run, plain.end, buffer);
        (run.as_bytes().get(end) == Some(&b'"')).then_some(end + 1)
    })
}

impl<R: TokenSink> Walker for Pouring<'_, R> {
    #[inline(always)]
    fn key(&mut self, view: View<'_>, text: Range<usize>, is_escaped: bool) -> bool {
        let Some(key) = view.bytes.get(text.clone()).filter(|_| !is_escaped) else { return false };
        self.sink.plain_key(self.run, text, key)
    }

    #[inline(always)]
    fn element(&mut self, _: u64) {}

    #[inline(always)]
    fn pass(&mut self, view: View<'_>, at: usize, first: u8, _: &Stack) -> Option<usize> {
        // The commonest kinds are told first, which a CPU predicts better than a table of jumps.
        if First::String.starts_with(first) {
            return self.string(view.bytes, at + 1);
        }
        if First::Number.starts_with(first) {
            let number = numeric_at(view.bytes, at)?;
            self.sink.numeric(number.value);
            return Some(number.end);
        }
        if Container::starting_with(first).is_some() {
            return None;
        }
        if let Some(null) = null_at(view.bytes, at) {
            self.sink.word(None);
            return Some(null.end);
        }
        let word = bool_at(view.bytes, at)?;
        self.sink.word(Some(word.value));
        Some(word.end)
    }

    #[inline(always)]
    fn enter(&mut self, container: Container, _: &mut Stack) -> bool {
        self.sink.open(container);
        true
    }

    #[inline(always)]
    fn leave(&mut self, container: Container, stack: &Stack) -> bool {
        self.sink.close(container, self.run);
        stack.depth() > self.depth
    }
}

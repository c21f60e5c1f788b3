//! The shortcut that hands token after token to a recorder, with its numbers converted and its
//! strings unescaped.

use alloc::string::String;
use core::ops::Range;

use jsonrill_lexer::__private::{Numeric, View, numeric_at, plain_end, push_while_valid};

use super::walk::{Walker, walk};
use crate::event::Container;
use crate::grammar::Stack;
use crate::window::Window;

/// Takes many tokens in a row, and can neither fail nor skip.
///
/// Plain text comes as a range of `run`, which stays the same up to [`Self::end_run`], so that
/// text which lies close together can be copied in one piece.
#[doc(hidden)]
pub trait Recorder {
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

/// The window must stand after a child or an opening bracket, in a value that began at `depth`.
#[inline(always)]
pub(crate) fn record(
    window: &mut Window,
    stack: &mut Stack,
    depth: usize,
    recorder: &mut impl Recorder,
) {
    let Some(run) = window.visible_text() else { return };
    let trip = walk(window, stack, &mut Recording { run, depth, recorder });
    recorder.end_run(run);
    trip.move_window(window);
}

struct Recording<'r, R> {
    run: &'r str,
    depth: usize,
    recorder: &'r mut R,
}

impl<R: Recorder> Recording<'_, R> {
    #[inline(always)]
    fn string(&mut self, bytes: &[u8], start: usize) -> Option<usize> {
        let end = plain_end(bytes, start);
        if *bytes.get(end)? != b'"' {
            return escaped_string(self.recorder, self.run, start..end);
        }
        self.recorder.plain_string(self.run, start..end);
        Some(end + 1)
    }

    #[inline(always)]
    fn word(&mut self, end: usize, value: Option<bool>) -> Option<usize> {
        self.recorder.word(value);
        Some(end)
    }
}

#[inline(never)]
fn escaped_string(recorder: &mut impl Recorder, run: &str, plain: Range<usize>) -> Option<usize> {
    recorder.escaped_string(run, |buffer| {
        buffer.push_str(run.get(plain.clone())?);
        let end = push_while_valid(run, plain.end, buffer);
        (run.as_bytes().get(end) == Some(&b'"')).then_some(end + 1)
    })
}

impl<R: Recorder> Walker for Recording<'_, R> {
    #[inline(always)]
    fn key(&mut self, view: View<'_>, text: Range<usize>, is_escaped: bool) -> bool {
        let Some(key) = view.bytes.get(text.clone()).filter(|_| !is_escaped) else { return false };
        self.recorder.plain_key(self.run, text, key)
    }

    #[inline(always)]
    fn element(&mut self, _: u64) {}

    #[inline(always)]
    fn pass(&mut self, view: View<'_>, at: usize, first: u8, _: &Stack) -> Option<usize> {
        // The commonest kinds are told first, which a CPU predicts better than a table of jumps.
        if first == b'"' {
            return self.string(view.bytes, at + 1);
        }
        if first <= b'9' {
            let number = numeric_at(view.bytes, at)?;
            self.recorder.numeric(number.value);
            return Some(number.end);
        }
        match first {
            b't' => self.word(view.scalar_end(at, b't')?, Some(true)),
            b'f' => self.word(view.scalar_end(at, b'f')?, Some(false)),
            b'n' => self.word(view.scalar_end(at, b'n')?, None),
            _ => None,
        }
    }

    #[inline(always)]
    fn enter(&mut self, container: Container, _: &mut Stack) -> bool {
        self.recorder.open(container);
        true
    }

    #[inline(always)]
    fn leave(&mut self, container: Container, stack: &Stack) -> bool {
        self.recorder.close(container, self.run);
        stack.depth() > self.depth
    }
}

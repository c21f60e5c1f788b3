//! The shortcut that passes a whole value, or as much of one as is valid and at hand.

use jsonrill_lexer::__private::{Expect, number_end, string_end, word_end};

use super::{colon_end, find};
use crate::event::Container;
use crate::grammar::Stack;
use crate::window::Window;

/// The containers that a run has opened, one bit each under a marker bit. They reach the real
/// stack only if the run stops inside them.
#[derive(Clone, Copy)]
struct Nest(u64);

impl Nest {
    const EMPTY: Self = Self(1);
    const CAPACITY: usize = 63;

    #[inline(always)]
    fn depth(self) -> usize {
        Self::CAPACITY - self.0.leading_zeros() as usize
    }

    #[inline(always)]
    fn with(self, container: Container) -> Self {
        Self(self.0 << 1 | u64::from(container == Container::Object))
    }

    /// The container that is `steps` outside the innermost.
    #[inline(always)]
    fn container(self, steps: usize) -> Container {
        if self.0 >> steps & 1 == 1 { Container::Object } else { Container::Array }
    }
}

/// How far a run has got.
struct Run {
    pos: usize,
    nest: Nest,
    /// `None` means that a value has just ended.
    expect: Option<Expect>,
}

/// Goes as far as it can through the value that must come next. Answers whether it moved.
#[inline]
pub(crate) fn skip_value(window: &mut Window, stack: &mut Stack) -> bool {
    stack.expects_value() && skip_in(window, stack, Nest::EMPTY)
}

/// As [`skip_value`], and on through the rest of the container if that is deeper than `depth`.
#[inline]
pub(crate) fn skip_on(window: &mut Window, stack: &mut Stack, depth: usize) -> bool {
    match stack.container() {
        Some(container) if stack.depth() > depth => {
            stack.pop();
            skip_in(window, stack, Nest::EMPTY.with(container))
        }
        _ => skip_in(window, stack, Nest::EMPTY),
    }
}

fn skip_in(window: &mut Window, stack: &mut Stack, nest: Nest) -> bool {
    let start = window.pos();
    let mut run = Run { pos: start, nest, expect: Some(Expect::Value) };
    if run.go(window, stack.room()).is_none() {
        (0..run.nest.depth()).rev().for_each(|steps| stack.push(run.nest.container(steps)));
    }
    match run.expect {
        Some(expect) => stack.expect = expect,
        None => stack.end_value(),
    }
    if run.pos != start {
        window.pass_token(run.pos..run.pos);
    }
    run.pos != start
}

impl Run {
    /// Keeps itself up to date token by token, and answers `None` at the first obstacle.
    #[inline(always)]
    fn go(&mut self, window: &Window, room: usize) -> Option<()> {
        let bytes = window.visible()?;
        let full = 1 << room.min(Nest::CAPACITY);
        let mut value = find(window, bytes, self.pos).filter(|found| found.at == self.pos)?;
        loop {
            let mut container = None;
            self.pos = match value.byte {
                b'"' => string_end(bytes, value.at + 1)?.quote + 1,
                b't' => word_end(bytes, value.at, b"true")?,
                b'f' => word_end(bytes, value.at, b"false")?,
                b'n' => word_end(bytes, value.at, b"null")?,
                b'[' | b'{' if self.nest.0 < full => {
                    container =
                        Some(if value.byte == b'[' { Container::Array } else { Container::Object });
                    value.at + 1
                }
                _ => number_end(bytes, value.at)?.end,
            };
            self.expect = None;
            let mut next = None;
            if let Some(container) = container {
                self.nest = self.nest.with(container);
                self.expect = Some(Expect::first_in(container.bracket()));
                // In ASCII, each closing bracket is two after its opening one.
                next = Some(find(window, bytes, self.pos)?)
                    .filter(|first| first.byte != value.byte + 2);
            }
            value = loop {
                if let Some(next) = next {
                    break next;
                }
                if self.nest.0 == Nest::EMPTY.0 {
                    return Some(());
                }
                let found = find(window, bytes, self.pos)?;
                match (self.nest.container(0), found.byte) {
                    (_, b',') => next = Some(find(window, bytes, found.at + 1)?),
                    (Container::Array, b']') | (Container::Object, b'}') => {
                        *self =
                            Self { pos: found.at + 1, nest: Nest(self.nest.0 >> 1), expect: None };
                    }
                    _ => return None,
                }
            };
            if self.nest.container(0) == Container::Object {
                let start = (value.byte == b'"').then_some(value.at + 1)?;
                let key = string_end(bytes, start)?;
                self.pos = colon_end(window, bytes, key.quote + 1)?;
                self.expect = Some(Expect::Value);
                value = find(window, bytes, self.pos)?;
            }
        }
    }
}

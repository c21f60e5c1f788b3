//! Finds where a value ends by counting its brackets. It judges nothing, so it finds the end of a
//! broken value too.

use jsonrill_lexer::__private::{Dialect, Lexeme, Outcome};

use super::opening::{Opening, Verdict, is_whitespace};
use crate::event::Container;

const WITH_COMMENTS: Dialect = Dialect { comments: true, ..Dialect::STRICT };

/// What a byte has turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// Part of a string or a comment.
    Quoted,
    Bare,
    Closed(Closer),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Closer {
    Bracket,
    /// It has been an interval, such as `[0, 1)`.
    Parenthesis,
}

/// The most prominent place inside a value that has the answer's kind of opening bracket.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Holds {
    Nowhere,
    InLine,
    AtLineStart,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    depth: usize,
    within: Within,
    /// The last bare byte that is not whitespace.
    last: u8,
    shape: Shape,
    wanted: Container,
    holds: Holds,
    is_line_blank: bool,
}

#[derive(Clone, Copy, Debug)]
enum Within {
    Nothing,
    /// An aside has no strings or comments: think of `[5" disk, http://a.example]`.
    Aside,
    String {
        quote: u8,
    },
    Escape {
        quote: u8,
    },
    Comment(Lexeme),
}

/// What the text so far looks like. Each is a special case of the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    /// `[3`
    Citation,
    /// `[0, n`, with no string, parenthesis or inner bracket.
    Interval,
    Any,
}

impl Extent {
    /// The state after an opening's text, which has no closing bracket.
    pub(super) fn after(opening: &Opening, verdict: Verdict, wanted: Container) -> Self {
        let mut extent = Self {
            depth: 1,
            within: if verdict == Verdict::Aside { Within::Aside } else { Within::Nothing },
            last: opening.container.opener(),
            shape: if opening.container == Container::Array { Shape::Citation } else { Shape::Any },
            wanted,
            holds: Holds::Nowhere,
            is_line_blank: false,
        };
        opening.text()[1..].iter().for_each(|&byte| _ = extent.push(byte));
        extent
    }

    pub(super) fn holds(&self) -> Holds {
        self.holds
    }

    /// Whether it is just digits in square brackets.
    pub(super) fn is_like_citation(&self) -> bool {
        self.shape == Shape::Citation && self.last.is_ascii_digit()
    }

    pub(super) fn push(&mut self, byte: u8) -> Step {
        // Also in strings: where a quote is missing, the rest of the reply passes for one.
        if byte == self.wanted.opener() {
            let place = if self.is_line_blank { Holds::AtLineStart } else { Holds::InLine };
            self.holds = self.holds.max(place);
        }
        self.is_line_blank = byte == b'\n' || self.is_line_blank && is_whitespace(byte);

        self.within = match self.within {
            Within::Nothing | Within::Aside => return self.push_bare(byte),
            Within::String { quote } if byte == quote => Within::Nothing,
            Within::String { quote } if byte == b'\\' => Within::Escape { quote },
            Within::String { quote } | Within::Escape { quote } => Within::String { quote },
            Within::Comment(mut comment) => match comment.resume(&[byte], WITH_COMMENTS) {
                progress if progress.used == 0 => {
                    self.within = Within::Nothing;
                    return self.push_bare(byte);
                }
                progress if progress.outcome == Outcome::More => Within::Comment(comment),
                _ => Within::Nothing,
            },
        };
        Step::Quoted
    }

    fn push_bare(&mut self, byte: u8) -> Step {
        match byte {
            b'[' | b'{' => self.depth = self.depth.saturating_add(1),
            b']' | b'}' if self.depth == 1 => return Step::Closed(Closer::Bracket),
            b']' | b'}' => self.depth -= 1,
            b')' if self.shape <= Shape::Interval => return Step::Closed(Closer::Parenthesis),
            _ if matches!(self.within, Within::Aside) => {}
            b'"' => self.within = Within::String { quote: byte },
            // Python's strings, but not the apostrophe of `don't`.
            b'\'' if b"[{,:".contains(&self.last) => self.within = Within::String { quote: byte },
            b'/' => {
                let comment = Lexeme::start(byte, WITH_COMMENTS);
                self.within = comment.map_or(Within::Nothing, Within::Comment);
            }
            _ => {}
        }
        self.shape = self.shape.max(match byte {
            b'0'..=b'9' => Shape::Citation,
            b'[' | b'{' | b'(' | b'"' | b'\'' => Shape::Any,
            _ => Shape::Interval,
        });
        if !is_whitespace(byte) {
            self.last = byte;
        }
        Step::Bare
    }
}

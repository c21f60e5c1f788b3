//! Parses JSONPath (RFC 9535), as far as one pass can answer it.

use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use jsonrill_lexer::__private::escape_at;

use super::{Pick, Segment, SelectorError};
use crate::error::shorten;

/// The RFC keeps numbers to those that are exact in an `f64`.
const MAX_INTEGER: u64 = (1 << 53) - 1;

const MAX_QUOTED_CHARS: usize = 80;

const NEXT_SEGMENT: &str = "`.`, `..` or `[`";

const WILDCARD: [Pick; 2] = [Pick::AnyKey, Pick::ANY_INDEX];

/// `text` starts with `$`.
pub(super) fn parse(text: &str) -> Result<Vec<Segment>, SelectorError> {
    let mut query = Query { text, at: 1, first_negative: None };
    let mut segments = Vec::new();
    while query.at < text.len() {
        query.pass_blanks();
        segments.push(query.segment()?);
    }
    match query.first_negative {
        Some(at) => {
            Err(SelectorError::multi_pass(at, "a negative number counts from an array's end"))
        }
        None => Ok(segments),
    }
}

/// A hint for text that may be a path in jq's notation.
pub(super) fn from_jq(text: &str) -> Option<String> {
    let steps = text.starts_with('.').then(|| text.replace(".[", "[").replace("[]", "[*]"))?;
    let path = if steps == "." { "$".into() } else { format!("${steps}") };
    Some(match parse(&path) {
        Ok(_) => format!("this may be jq's notation for `{}`", shorten(&path, MAX_QUOTED_CHARS)),
        Err(_) => "this may be jq's notation, whose `.rows[]` is `$.rows[*]` here".into(),
    })
}

struct Query<'a> {
    text: &'a str,
    at: usize,
    /// Reported last, so that a selector that is invalid anyway is called so.
    first_negative: Option<usize>,
}

impl<'a> Query<'a> {
    fn peek(&self) -> Option<char> {
        self.text[self.at..].chars().next()
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_there = self.text[self.at..].starts_with(token);
        self.at += if is_there { token.len() } else { 0 };
        is_there
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.at..];
        let taken = &rest[..rest.find(|c| !belongs(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn pass_blanks(&mut self) {
        self.take_while(|c| matches!(c, ' ' | '\t' | '\n' | '\r'));
    }

    fn expected<T>(&self, what: &'static str) -> Result<T, SelectorError> {
        Err(SelectorError::invalid(self.at, what))
    }

    fn segment(&mut self) -> Result<Segment, SelectorError> {
        let is_descendant = self.eat("..");
        let picks = if self.eat("[") {
            self.bracketed()?
        } else if is_descendant || self.eat(".") {
            self.shorthand()?
        } else {
            return self.expected(NEXT_SEGMENT);
        };
        Ok(Segment { is_descendant, picks })
    }

    fn shorthand(&mut self) -> Result<Vec<Pick>, SelectorError> {
        if self.eat("*") {
            return Ok(WILDCARD.into());
        }
        let belongs = |c: char| c.is_ascii_alphanumeric() || c == '_' || !c.is_ascii();
        if !self.peek().is_some_and(|first| belongs(first) && !first.is_ascii_digit()) {
            return self.expected("a name or `*`; other keys are written `['key']`");
        }
        let start = self.at;
        let name = self.take_while(belongs);
        if self.text[self.at..].trim_start().starts_with(|next| !".[".contains(next)) {
            let key = self.text[start..].split(['.', '[']).next().unwrap_or(name);
            let key = shorten(&key.replace('\\', "\\\\").replace('\'', "\\'"), MAX_QUOTED_CHARS);
            let hint = format!("if this is part of the key, write `['{key}']`");
            return Err(SelectorError::invalid(self.at, NEXT_SEGMENT).with_hint(Some(hint)));
        }
        Ok(vec![Pick::Key(name.into())])
    }

    fn bracketed(&mut self) -> Result<Vec<Pick>, SelectorError> {
        let mut picks = Vec::new();
        loop {
            self.pass_blanks();
            match self.peek() {
                Some(quote @ ('"' | '\'')) => picks.push(Pick::Key(self.quoted(quote)?)),
                Some('?') => {
                    return Err(SelectorError::multi_pass(
                        self.at,
                        "a filter must see a value before it can choose it",
                    ));
                }
                Some(']') if picks.is_empty() => {
                    return self
                        .expected("a quoted name, `*`, an index or a slice; jq's `[]` is `[*]`");
                }
                _ if self.eat("*") => picks.extend(WILDCARD),
                _ => picks.push(self.index_or_slice()?),
            }
            self.pass_blanks();
            if self.eat("]") {
                return Ok(picks);
            }
            if !self.eat(",") {
                return self.expected("`,` or `]`");
            }
        }
    }

    fn quoted(&mut self, quote: char) -> Result<String, SelectorError> {
        self.at += 1;
        let mut key = String::new();
        loop {
            key.push_str(self.take_while(|c| c != quote && c != '\\' && c >= ' '));
            match self.peek() {
                Some('\\') => key.push(self.escape(quote)?),
                Some(c) if c == quote => break,
                _ => return self.expected("a closing quote"),
            }
        }
        self.at += 1;
        Ok(key)
    }

    /// JSON's escapes, except that only the enclosing kind of quote may be escaped.
    fn escape(&mut self, quote: char) -> Result<char, SelectorError> {
        let bytes = self.text.as_bytes();
        match (bytes.get(self.at + 1), escape_at(bytes, self.at)) {
            (Some(&letter), _) if char::from(letter) == quote => {
                self.at += 2;
                Ok(quote)
            }
            (Some(b'"'), _) | (_, None) => self.expected("a valid escape"),
            (_, Some(escape)) => {
                self.at += escape.len;
                Ok(escape.value)
            }
        }
    }

    fn index_or_slice(&mut self) -> Result<Pick, SelectorError> {
        let start = self.integer()?;
        if !self.eat(":") {
            return start
                .map(Pick::index)
                .map_or_else(|| self.expected("a quoted name, `*`, an index or a slice"), Ok);
        }
        let end = self.integer()?;
        let step = if self.eat(":") { self.integer()? } else { None };
        Ok(Pick::Indexes {
            start: start.unwrap_or(0),
            end: end.unwrap_or(u64::MAX),
            step: step.unwrap_or(1),
        })
    }

    /// The magnitude of the integer between any blanks, if there is one.
    fn integer(&mut self) -> Result<Option<u64>, SelectorError> {
        self.pass_blanks();
        let start = self.at;
        let is_negative = self.eat("-");
        let digits = self.take_while(|c| c.is_ascii_digit());
        if self.at == start {
            return Ok(None);
        }
        let is_canonical = !digits.starts_with('0') || self.at == start + 1;
        let magnitude = digits.parse().ok().filter(|&value| is_canonical && value <= MAX_INTEGER);
        if magnitude.is_none() {
            return Err(SelectorError::invalid(
                start,
                "an integer below 2^53, without leading zeros",
            ));
        }
        if is_negative {
            self.first_negative.get_or_insert(start);
        }
        self.pass_blanks();
        Ok(magnitude)
    }
}

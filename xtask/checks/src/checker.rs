//! The lexer's `Checker`, held against the pull layer.

use anyhow::ensure;
use jsonrill_lexer::{Checker, Error, ErrorKind, Lexer, Token, TokenKind};
use jsonrill_pull::{Encoding, ErrorKind as PullKind, Event, Options, Parser};

/// The extensions that both the `Checker` and pull have.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extensions {
    comments: bool,
    trailing_commas: bool,
    non_finite: bool,
    lossy: bool,
}

impl Extensions {
    /// Picks them from an arbitrary byte. Zero is strict JSON.
    pub fn from_seed(seed: u8) -> Self {
        let [comments, trailing_commas, non_finite, lossy] =
            [1, 2, 4, 8].map(|bit| seed & bit != 0);
        Self { comments, trailing_commas, non_finite, lossy }
    }

    fn checker<const MAX_DEPTH: usize>(self) -> Checker<MAX_DEPTH> {
        let lexer =
            Lexer::new().comments(self.comments).non_finite(self.non_finite).lossy(self.lossy);
        Checker::with_lexer(lexer).trailing_commas(self.trailing_commas)
    }

    fn options(self) -> Options {
        Options::new()
            .comments(self.comments)
            .trailing_commas(self.trailing_commas)
            .non_finite(self.non_finite)
            .lossy(self.lossy)
            .encoding(Encoding::Utf8)
    }
}

/// Where each key of the document starts, if a `Checker` accepts it.
pub fn checked_keys<const MAX_DEPTH: usize>(
    extensions: Extensions,
    chunks: &[&[u8]],
) -> Result<Vec<u64>, Error> {
    let mut checker = extensions.checker::<MAX_DEPTH>();
    let mut starts = Vec::new();
    let starts_key = |token: &Token<'_>| token.kind() == TokenKind::Key && token.is_first();
    for mut chunk in chunks.iter().copied() {
        while let Some(token) = checker.next_token(&mut chunk)? {
            starts.extend(starts_key(&token).then(|| token.span().start));
        }
    }
    checker.finish()?;
    Ok(starts)
}

fn pulled_keys(options: Options, input: &[u8]) -> Result<Vec<u64>, jsonrill_pull::Error> {
    let mut parser = Parser::new(options);
    let mut starts = Vec::new();
    for has_ended in [false, true] {
        let mut events = if has_ended { parser.finish() } else { parser.feed(input) };
        while let Some(spanned) = events.next_spanned()? {
            starts.extend(matches!(spanned.event, Event::Key(_)).then_some(spanned.span.start));
        }
    }
    Ok(starts)
}

/// A `Checker` finds in these chunks the keys that pull finds, or fails where pull fails.
pub fn checker_agrees_with_pull<const MAX_DEPTH: usize>(
    extensions: Extensions,
    chunks: &[&[u8]],
) -> anyhow::Result<()> {
    let whole = chunks.concat();
    let found = checked_keys::<MAX_DEPTH>(extensions, chunks);
    let uncut = checked_keys::<MAX_DEPTH>(extensions, &[&whole]);
    ensure!(found == uncut, "the Checker, whole and cut:\n  {uncut:?}\n  {found:?}");
    // Pull passes a byte-order mark, which the lexer does not know.
    if whole.starts_with("\u{feff}".as_bytes()) {
        ensure!(
            found.is_err_and(|error| error.offset() == 0),
            "the Checker took a byte-order mark"
        );
        return Ok(());
    }
    let expected = pulled_keys(extensions.options().max_depth(MAX_DEPTH), &whole);
    let is_same = match (&found, &expected) {
        (Ok(found), Ok(expected)) => found == expected,
        // Pull checks the encoding first, so it may blame a broken character and not the syntax.
        (Err(found), Err(expected))
            if broken_character(found, &whole).is_some_and(|at| expected.offset() >= at) =>
        {
            found.offset() == expected.offset()
                || matches!(expected.kind(), PullKind::Encoding | PullKind::Eof)
        }
        // In `1 //\xf0`, pull ends the comment and then refuses half a character, even if lossy. To the
        // lexer that is part of the comment.
        (Ok(_), Err(expected)) => {
            extensions.lossy && extensions.comments && is_for_cut_character(expected, &whole)
        }
        (Err(found), Err(expected)) if found.is_eof() && is_for_cut_character(expected, &whole) => {
            true
        }
        (Err(found), Err(expected)) => {
            found.offset() == expected.offset()
                && found.is_eof() == (expected.kind() == PullKind::Eof)
                && (found.kind() == ErrorKind::TooDeep) == (expected.kind() == PullKind::TooDeep)
        }
        _ => false,
    };
    ensure!(
        is_same,
        "the Checker against pull on b\"{}\" with {extensions:?}:\n  {found:?}\n  {expected:?}",
        whole.escape_ascii()
    );
    Ok(())
}

/// Where bytes that are not UTF-8 start, if they may be what the lexer took for bad syntax.
fn broken_character(error: &Error, input: &[u8]) -> Option<u64> {
    let reach = match error.kind() {
        ErrorKind::InvalidUtf8 => return None,
        ErrorKind::InvalidEscape | ErrorKind::LoneSurrogate => r"\ud83d\ude00".len(),
        _ => 1,
    };
    let valid_len = str::from_utf8(&input[error.offset() as usize..]).err()?.valid_up_to();
    (valid_len < reach).then(|| error.offset() + valid_len as u64)
}

/// Whether pull has refused the bytes at the input's end, which are the start of a character.
fn is_for_cut_character(error: &jsonrill_pull::Error, input: &[u8]) -> bool {
    let rest = str::from_utf8(&input[error.offset() as usize..]);
    error.kind() == PullKind::Encoding
        && rest.is_err_and(|fault| fault.valid_up_to() == 0 && fault.error_len().is_none())
}

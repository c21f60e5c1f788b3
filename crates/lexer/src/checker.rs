//! Tokens in checked order.

use crate::error::{Error, ErrorKind};
use crate::lexer::Lexer;
use crate::order::{Bracket, Expect, Role};
use crate::token::{Token, TokenKind};

/// A [`Lexer`] that also checks the order of its tokens, so that it accepts only one JSON document.
/// It gives keys as [`TokenKind::Key`]. The input is UTF-8, with no byte-order mark.
///
/// At most `MAX_DEPTH` arrays and objects may be open at once, and each takes a byte of its state.
///
/// ```
/// use jsonrill_lexer::{Checker, TokenKind};
///
/// let mut checker = Checker::<8>::new();
/// let mut keys = 0;
/// for mut chunk in [&br#"{"led": "on", "rg"#[..], br#"b": [0, 9, 255]}"#] {
///     while let Some(token) = checker.next_token(&mut chunk)? {
///         keys += usize::from(token.kind() == TokenKind::Key && token.is_last());
///     }
/// }
/// checker.finish()?;
/// assert_eq!(keys, 2);
///
/// assert!(Checker::<8>::new().next_token(&mut &b"]1 2:}"[..]).is_err());
/// # Ok::<(), jsonrill_lexer::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Checker<const MAX_DEPTH: usize> {
    lexer: Lexer,
    allows_trailing_commas: bool,
    /// What may follow the token in hand.
    expect: Expect,
    depth: usize,
    open: [Bracket; MAX_DEPTH],
}

impl<const MAX_DEPTH: usize> Default for Checker<MAX_DEPTH> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const MAX_DEPTH: usize> Checker<MAX_DEPTH> {
    /// A checker for strict JSON.
    pub const fn new() -> Self {
        Self::with_lexer(Lexer::new())
    }

    /// A checker for the tokens of a new lexer that may have extensions turned on.
    pub const fn with_lexer(lexer: Lexer) -> Self {
        let open = [Bracket::Square; MAX_DEPTH];
        Self { lexer, allows_trailing_commas: false, expect: Expect::Value, depth: 0, open }
    }

    /// Whether a comma may follow the last element or member.
    #[must_use]
    pub const fn trailing_commas(mut self, allow: bool) -> Self {
        self.allows_trailing_commas = allow;
        self
    }

    /// How many arrays and objects are open.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Takes the next token or fragment off the front of `chunk`. `None` means that the chunk is
    /// used up.
    ///
    /// # Errors
    ///
    /// If the bytes are no token, the token may not stand there, or it would pass `MAX_DEPTH`.
    /// Every later call returns the error again.
    pub fn next_token<'a>(&mut self, chunk: &mut &'a [u8]) -> Result<Option<Token<'a>>, Error> {
        // A token is judged by its first byte, so that the error is the same wherever it is cut.
        if let Some(kind) = self.lexer.upcoming(chunk)?.filter(|&kind| kind != TokenKind::Comment) {
            self.accept(kind).map_err(|fault| self.lexer.fail_here(fault))?;
        }
        let mut token = self.lexer.next_token(chunk)?;
        if let Some(Token { kind: kind @ TokenKind::String, .. }) = &mut token
            && self.expect == Expect::Colon
        {
            *kind = TokenKind::Key;
        }
        Ok(token)
    }

    /// Says that the input has ended. Gives the empty last fragment of a number or a `//` comment
    /// that ran up to the end.
    ///
    /// # Errors
    ///
    /// If the document is not whole, or there has been an error before.
    pub fn finish(&mut self) -> Result<Option<Token<'static>>, Error> {
        let token = self.lexer.finish()?;
        if self.expect == Expect::End {
            Ok(token)
        } else {
            Err(self.lexer.fail_here(ErrorKind::Eof))
        }
    }

    fn accept(&mut self, kind: TokenKind) -> Result<(), ErrorKind> {
        let role = self.expect.judge(kind, self.allows_trailing_commas);
        self.expect = match role.ok_or(ErrorKind::UnexpectedToken)? {
            Role::Open(bracket) => {
                *self.open.get_mut(self.depth).ok_or(ErrorKind::TooDeep)? = bracket;
                self.depth += 1;
                Expect::first_in(bracket)
            }
            Role::Close(_) => {
                self.depth -= 1;
                Expect::after_value(self.innermost())
            }
            Role::Scalar => Expect::after_value(self.innermost()),
            Role::Key => Expect::Colon,
            Role::Separator(next) => next,
        };
        Ok(())
    }

    fn innermost(&self) -> Option<Bracket> {
        self.open.get(self.depth.checked_sub(1)?).copied()
    }
}

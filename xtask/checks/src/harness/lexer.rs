//! The lexer alone.

use jsonrill_lexer::{Error, Lexer, Token, TokenKind};

/// A token with its fragments joined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lexed {
    kind: TokenKind,
    text: Vec<u8>,
    span: std::ops::Range<u64>,
}

/// The tokens of strict JSON in these chunks.
pub fn lex(chunks: &[&[u8]]) -> Result<Vec<Lexed>, Error> {
    let mut lexer = Lexer::new();
    let mut tokens: Vec<Lexed> = Vec::new();
    let mut join = |token: Token<'_>| match tokens.last_mut().filter(|_| !token.is_first()) {
        Some(open) => {
            open.kind = token.kind();
            open.text.extend(token.raw());
            open.span.end = token.span().end;
        }
        None => {
            tokens.push(Lexed { kind: token.kind(), text: token.raw().into(), span: token.span() })
        }
    };
    for mut chunk in chunks.iter().copied() {
        while let Some(token) = lexer.next_token(&mut chunk)? {
            join(token);
        }
    }
    lexer.finish()?.map(join);
    Ok(tokens)
}

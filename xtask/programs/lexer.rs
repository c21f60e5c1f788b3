//! Uses the lexer alone.

use jsonrill_lexer::{Lexer, TokenKind};

fn main() -> Result<(), jsonrill_lexer::Error> {
    let token = Lexer::new().next_token(&mut &b" 1.5,"[..])?;
    assert_eq!(token.map(|token| token.kind()), Some(TokenKind::Float));
    Ok(())
}

//! Tokens and errors, at every chunk size.

use std::ops::Range;

use jsonrill_lexer::{ErrorKind, Lexer, Token, TokenKind};

#[derive(Debug, PartialEq)]
struct Joined {
    kind: TokenKind,
    text: Vec<u8>,
    span: Range<u64>,
}

fn join(tokens: &mut Vec<Joined>, token: &Token<'_>) {
    if token.is_first() {
        tokens.push(Joined { kind: token.kind(), text: Vec::new(), span: token.span() });
    }
    let joined = tokens.last_mut().unwrap();
    joined.kind = token.kind();
    joined.text.extend(token.raw());
    joined.span.end = token.span().end;
}

fn lex(lexer: Lexer, input: &[u8]) -> Result<Vec<Joined>, jsonrill_lexer::Error> {
    let in_chunks = |size: usize| {
        let mut lexer = lexer;
        let mut tokens = Vec::new();
        for mut chunk in input.chunks(size) {
            while let Some(token) = lexer.next_token(&mut chunk)? {
                join(&mut tokens, &token);
            }
        }
        lexer.finish()?.inspect(|token| join(&mut tokens, token));
        Ok(tokens)
    };
    let whole = in_chunks(usize::MAX);
    (1..input.len()).for_each(|size| assert_eq!(in_chunks(size), whole, "chunks of {size}"));
    whole
}

#[test]
fn tokens_keep_their_text_and_span() {
    let tokens = lex(Lexer::new(), r#" ["é\n", -0.5e3,null 12"#.as_bytes()).unwrap();
    let token = |kind, text: &str, span| Joined { kind, text: text.into(), span };
    let expected = [
        token(TokenKind::StartArray, "[", 1..2),
        token(TokenKind::String, r"é\n", 2..8),
        token(TokenKind::Comma, ",", 8..9),
        token(TokenKind::Float, "-0.5e3", 10..16),
        token(TokenKind::Comma, ",", 16..17),
        token(TokenKind::Null, "null", 17..21),
        token(TokenKind::Integer, "12", 22..24),
    ];
    assert_eq!(tokens, expected);
}

#[test]
fn errors_point_at_the_offending_character_or_escape() {
    let cases: [(&[u8], ErrorKind, u64); 14] = [
        (b"[x", ErrorKind::UnexpectedCharacter, 1),
        (b"// no", ErrorKind::UnexpectedCharacter, 0),
        (b"trux", ErrorKind::InvalidLiteral, 3),
        (b"1.e3", ErrorKind::MissingDigit, 2),
        (b"-01", ErrorKind::LeadingZero, 2),
        (br#""a\x""#, ErrorKind::InvalidEscape, 2),
        (br#""\ud800\u12g4""#, ErrorKind::InvalidEscape, 7),
        (br#""a\ud800\n""#, ErrorKind::LoneSurrogate, 2),
        (br#""\ud800\ud800""#, ErrorKind::LoneSurrogate, 1),
        (br#""\udc00""#, ErrorKind::LoneSurrogate, 1),
        (b"\"a\nb\"", ErrorKind::ControlCharacter, 2),
        (b"\"a\xe2\x82\"", ErrorKind::InvalidUtf8, 2),
        (b"\"a\xe2\x82", ErrorKind::Eof, 4),
        (b"1e", ErrorKind::Eof, 2),
    ];
    for (input, kind, offset) in cases {
        let error = lex(Lexer::new(), input).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (kind, offset), "{}", input.escape_ascii());
    }
}

#[test]
fn extensions_are_tokens_when_allowed() {
    let lexer = Lexer::new().comments(true).non_finite(true).lossy(true);
    let tokens = lex(lexer, b"/* a **/ -Infinity NaN \"\\ud800\\ud800\xff\" // b").unwrap();
    let kinds: Vec<_> = tokens.iter().map(|token| token.kind).collect();
    use TokenKind::{Comment, Float, String};
    assert_eq!(kinds, [Comment, Float, Float, String, Comment]);
}

#[test]
fn the_state_is_small() {
    assert!(size_of::<Lexer>() <= 32);
}

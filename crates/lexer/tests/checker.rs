//! Tokens in checked order, at every chunk size.

use jsonrill_lexer::ErrorKind::{
    Eof, InvalidLiteral, TooDeep, UnexpectedCharacter, UnexpectedToken,
};
use jsonrill_lexer::{Checker, Error, ErrorKind, Lexer, Token, TokenKind};

const DEPTH: usize = 3;

fn strict() -> Checker<DEPTH> {
    Checker::new()
}

/// The kind of each token, or the error and its offset.
fn kinds<const N: usize>(
    checker: Checker<N>,
    input: &str,
) -> Result<Vec<TokenKind>, (ErrorKind, u64)> {
    let in_chunks = |size: usize| -> Result<_, Error> {
        let mut checker = checker;
        let mut kinds = Vec::new();
        let last_kind = |token: Token<'_>| token.is_last().then(|| token.kind());
        for mut chunk in input.as_bytes().chunks(size) {
            while let Some(token) = checker.next_token(&mut chunk)? {
                kinds.extend(last_kind(token));
            }
        }
        kinds.extend(checker.finish()?.and_then(last_kind));
        Ok(kinds)
    };
    let whole = in_chunks(usize::MAX);
    for size in 1..input.len() {
        assert_eq!(in_chunks(size), whole, "{input} in chunks of {size}");
    }
    whole.map_err(|error| (error.kind(), error.offset()))
}

#[test]
fn a_token_out_of_order_is_refused_at_its_first_byte() {
    let cases = [
        ("]1 2:}", 0),
        ("1 2", 2),
        ("1,", 1),
        ("[] []", 3),
        ("[1 true]", 3),
        ("[1}", 2),
        ("[,1]", 1),
        ("[1:2]", 2),
        ("{1:2}", 1),
        (r#"{"a"}"#, 4),
        (r#"{"a":}"#, 5),
        (r#"{"a":1]"#, 6),
        (r#"{"a" "\x"}"#, 5),
    ];
    for (input, offset) in cases {
        assert_eq!(kinds(strict(), input), Err((UnexpectedToken, offset)), "{input}");
    }
}

#[test]
fn keys_are_told_from_strings() {
    use TokenKind::{Key, String};
    let mut found = kinds(strict(), r#"{"a": "b", "é\n": ["c", {"": "d"}, "e"], "f": 1}"#).unwrap();
    found.retain(|kind| matches!(kind, Key | String));
    assert_eq!(found, [Key, String, Key, String, Key, String, String, Key]);
}

#[test]
fn every_fragment_of_a_key_is_a_key() {
    let mut checker = strict();
    checker.next_token(&mut &b"{"[..]).unwrap();
    for mut chunk in br#""key""#.chunks(1) {
        assert_eq!(checker.next_token(&mut chunk).unwrap().unwrap().kind(), TokenKind::Key);
    }
}

#[test]
fn nesting_stops_at_the_limit() {
    assert!(kinds(strict(), r#"[{"a":[]},[[]]]"#).is_ok());
    assert_eq!(kinds(strict(), r#"[{"a":[{}]}]"#), Err((TooDeep, 7)));
    assert_eq!(kinds(Checker::<0>::new(), "1.5"), Ok(vec![TokenKind::Float]));
    assert_eq!(kinds(Checker::<0>::new(), " []"), Err((TooDeep, 1)));
}

#[test]
fn depth_counts_the_open_containers() {
    let (mut checker, mut chunk) = (strict(), &b"[{},1]"[..]);
    for depth in [1, 2, 1, 1, 1, 0] {
        checker.next_token(&mut chunk).unwrap();
        assert_eq!(checker.depth(), depth);
    }
}

#[test]
fn the_input_must_hold_a_whole_document() {
    for input in ["", " \n", "[", "[1", "[1,", r#"{"a""#, r#"{"a":"#, "\"a", "tru", "-"] {
        assert_eq!(kinds(strict(), input), Err((Eof, input.len() as u64)), "{input}");
    }
}

#[test]
fn a_byte_order_mark_is_refused() {
    assert_eq!(kinds(strict(), "\u{feff}{}"), Err((UnexpectedCharacter, 0)));
}

#[test]
fn one_trailing_comma_may_be_allowed() {
    let lenient = strict().trailing_commas(true);
    for (input, offset) in [("[1,]", 3), (r#"{"a":1,}"#, 7)] {
        assert_eq!(kinds(strict(), input), Err((UnexpectedToken, offset)));
        assert!(kinds(lenient, input).is_ok());
    }
    for (input, offset) in [("[,]", 1), ("{,}", 1), ("[1,,]", 3), ("[1,}", 3), ("1,", 1)] {
        assert_eq!(kinds(lenient, input), Err((UnexpectedToken, offset)), "{input}");
    }
}

#[test]
fn comments_may_stand_anywhere_but_are_no_document() {
    use TokenKind::{Colon, Comment, EndObject, Key, Null, StartObject};
    let lenient = Checker::<DEPTH>::with_lexer(Lexer::new().comments(true));
    assert_eq!(
        kinds(lenient, r#"/*a*/{"k"/*b*/:null}//c"#),
        Ok(vec![Comment, StartObject, Key, Comment, Colon, Null, EndObject, Comment])
    );
    assert_eq!(kinds(lenient, "//c"), Err((Eof, 3)));
    assert_eq!(kinds(lenient, "1/**/2"), Err((UnexpectedToken, 5)));
    assert_eq!(kinds(strict(), "1/**/"), Err((UnexpectedCharacter, 1)));
}

#[test]
fn every_later_call_repeats_the_error() {
    for (input, kind) in
        [("1]", UnexpectedToken), ("[[[[", TooDeep), ("nul!", InvalidLiteral), ("[", Eof)]
    {
        let (mut checker, mut chunk) = (strict(), input.as_bytes());
        while let Ok(Some(_)) = checker.next_token(&mut chunk) {}
        let error = checker.finish().unwrap_err();
        assert_eq!(error.kind(), kind);
        for later in ["", "]", " 1"] {
            assert_eq!(checker.next_token(&mut later.as_bytes()), Err(error));
        }
        assert_eq!(checker.finish(), Err(error));
    }
}

#[test]
fn a_checker_can_be_built_in_a_static() {
    static STRICT: Checker<DEPTH> = Checker::new();
    static LENIENT: Checker<DEPTH> =
        Checker::with_lexer(Lexer::new().comments(true).non_finite(true).lossy(true))
            .trailing_commas(true);
    let input = r#"[NaN, "\ud800", /* last */]"#;
    assert_eq!(kinds(STRICT, input), Err((UnexpectedCharacter, 1)));
    assert_eq!(kinds(LENIENT, input).map(|kinds| kinds.len()), Ok(7));
}

//! What errors say, and when they come.

use jsonrill_serde_stream::{
    Decoder, Deserializer, Documents, ErrorKind, Items, Options, RawValue, Selector, Status,
    from_reader_with, from_str, from_str_with,
};
use serde::Deserialize;

#[derive(Debug, Deserialize)]
#[allow(dead_code, reason = "only failures are looked at")]
struct Page {
    statuses: Vec<Tweet>,
}

#[derive(Debug, Deserialize)]
#[allow(dead_code, reason = "only failures are looked at")]
struct Tweet {
    id: u64,
}

/// The message, which every entry point must give.
fn message(text: &str) -> String {
    let whole = from_str::<Page>(text).unwrap_err().to_string();
    for size in [1, 5, usize::MAX] {
        let chunks = || text.as_bytes().chunks(size);
        for mut decoder in [Decoder::<Page>::new(), Decoder::buffering(Options::new())] {
            let fed = chunks().try_for_each(|chunk| decoder.feed(chunk).map(drop));
            let error = fed.and_then(|()| decoder.finish()).unwrap_err();
            assert_eq!((error.to_string(), error.is_fatal()), (whole.clone(), true));
        }
        let mut items = Items::<Page>::new(Selector::root(), Options::new());
        let mut found = Vec::new();
        chunks().for_each(|chunk| found.extend(items.feed(chunk)));
        found.extend(items.finish());
        assert_eq!(found.remove(0).unwrap_err().to_string(), whole);
    }
    whole
}

#[test]
fn a_syntax_error_has_its_whole_path() {
    assert_eq!(
        message(r#"{"statuses": [{"id": 1}, {"\u0069d": tru}]}"#),
        "expected `true`, found `}` at /statuses/1/id, line 1 column 41"
    );
    assert!(message(r#"{"statuses": [{"id": 1}, {"#).contains(" at /statuses/1, "));
}

#[test]
fn an_error_names_its_path_and_place() {
    assert_eq!(
        message("{\"statuses\": [{\"id\": 1},\n {\"id\": \"7\"}]}"),
        "invalid type: string \"7\", expected u64 at /statuses/1/id, line 2 column 9"
    );
    assert_eq!(
        message(r#"{"statuses": [{}]}"#),
        "missing field `id` at /statuses/0, line 1 column 16"
    );
    assert_eq!(message("null"), "invalid type: null, expected struct Page at line 1 column 1");
}

#[test]
fn the_path_stops_at_a_skipped_value() {
    assert_eq!(
        from_str::<Page>(r#"{"a/b": {"c": [1 }"#).unwrap_err().to_string(),
        "expected `,` or `]`, found `}` at /a~1b, line 1 column 18"
    );
}

#[test]
fn quoted_input_is_short_and_harmless() {
    let text = format!("\\u001b[2J{}", "é".repeat(5000));
    for input in [format!(r#"{{"statuses": "{text}"}}"#), format!(r#"{{"{text}": x}}"#)] {
        let message = message(&input);
        assert!(message.len() < 300 && !message.contains('\u{1b}'), "{message}");
    }
}

#[test]
fn text_after_the_value_fails_the_next_call_and_every_later_one() {
    let mut decoder = Decoder::<Vec<u8>>::new();
    assert_eq!(decoder.feed(b"[1] x").unwrap(), Status::Complete);
    assert_eq!(decoder.feed(b"").unwrap_err().offset(), 4);
    assert_eq!(decoder.finish().unwrap_err().offset(), 4);
}

#[test]
fn a_first_document_says_how_many_bytes_it_took() {
    let mut decoder = Decoder::<Vec<u8>>::with_options(Options::new().documents(Documents::First));
    assert_eq!(decoder.feed(b" [1").unwrap(), Status::NeedMore);
    assert_eq!(decoder.feed(b"]\xff rest").unwrap(), Status::Complete);
    assert_eq!(decoder.offset(), 4);
    assert_eq!(decoder.finish().unwrap(), [1]);
}

#[test]
fn what_gives_one_value_refuses_many_documents() {
    let lines = Options::new().documents(Documents::Lines);
    let errors = [
        from_str_with::<u8>("1", lines.clone()).unwrap_err(),
        from_reader_with::<_, u8>(&b"1"[..], lines.clone()).unwrap_err(),
        Decoder::<u8>::with_options(lines).feed(b"1").unwrap_err(),
    ];
    for error in errors {
        assert_eq!(error.to_string(), "Documents::Lines gives many values, not one; use `Items`");
    }
}

#[test]
fn limits_bind_what_is_kept_and_not_what_is_skipped() {
    let options = Options::new().max_token_len(8).max_item_len(4);
    assert!(
        from_str_with::<Page>(
            r#"{"other": "far too long to keep", "statuses": []}"#,
            options.clone()
        )
        .is_ok()
    );
    assert_eq!(
        from_str_with::<String>(r#""123456789""#, options.clone()).unwrap_err().kind(),
        ErrorKind::TokenTooLong
    );
    assert_eq!(from_str_with::<[RawValue; 2]>("[[12],[123]]", options).unwrap_err().offset(), 10);
}

#[test]
#[cfg(not(jsonrill_buffering))]
fn a_stack_that_cannot_be_had_is_an_error() {
    let error =
        Decoder::<u8>::with_options(Options::new().max_depth(usize::MAX)).feed(b"1 ").unwrap_err();
    assert!(error.to_string().contains("max_depth"), "{error}");
}

#[test]
#[cfg(not(jsonrill_buffering))]
fn a_surplus_element_is_refused_at_its_first_byte() {
    let cases =
        [("[1,N", Options::new().non_finite(true)), ("[1,  2", Options::new().max_token_len(4))];
    for (text, options) in cases {
        let error = Decoder::<(u8,)>::with_options(options).feed(text.as_bytes()).unwrap_err();
        assert!(error.to_string().starts_with("the array has more elements"), "{error}");
    }
}

#[test]
fn a_second_value_of_a_deserializer_names_items() {
    let mut deserializer = Deserializer::from_str("1 2");
    assert_eq!(u8::deserialize(&mut deserializer).unwrap(), 1);
    let error = u8::deserialize(&mut deserializer).unwrap_err();
    assert!(error.to_string().contains("one value; for many, use `Items`"), "{error}");
    assert_eq!(error.kind(), ErrorKind::Data);
}

#[test]
fn without_a_hint_no_option_is_named() {
    let tight = || Options::new().max_depth(2).max_token_len(4).max_document_len(20);
    let plain = |text: &str| {
        let error = from_str_with::<serde_json::Value>(text, tight()).unwrap_err();
        assert!(error.message().contains(['_', ';']), "{error}");
        assert_eq!(error.clone().without_hint().kind(), error.kind());
        error.without_hint().to_string()
    };
    assert_eq!(plain("[1, // one"), "expected a value, found `/` at /1, line 1 column 5");
    assert_eq!(plain("[[[]]]"), "the nesting is too deep at /0/0, line 1 column 3");
    assert_eq!(plain(r#""abcdef""#), "a string, key or number is too long at line 1 column 1");
    assert_eq!(
        plain(&" ".repeat(30).replacen(' ', "[", 1)),
        "the document is too long at line 1 column 21"
    );
}

//! Items, and typed values in a caller-driven read.

use jsonrill_serde_stream::pull::{Parser, Step};
use jsonrill_serde_stream::{DecodeNext, Documents, ErrorKind, Items, Options, Selector};

/// Each item or error with its span, which must be the same at every chunk size.
fn found(selector: &str, options: &Options, input: &[u8]) -> Vec<String> {
    let in_chunks = |size| {
        let mut items = Items::<Vec<u8>>::new(selector.parse().unwrap(), options.clone());
        let mut found = Vec::new();
        for chunk in input.chunks(size).map(Some).chain([None]) {
            let mut feed = if let Some(chunk) = chunk { items.feed(chunk) } else { items.finish() };
            while let Some(item) = feed.next() {
                let item = item.map_err(|error| {
                    format!("{:?} at {} {}", error.kind(), error.offset(), error.path())
                });
                found.push(format!("{:?} {item:?}", feed.span()));
            }
        }
        found
    };
    let whole = in_chunks(input.len());
    (1..input.len()).for_each(|size| assert_eq!(in_chunks(size), whole, "chunks of {size}"));
    whole
}

#[test]
fn an_item_of_the_wrong_type_gives_one_error() {
    assert_eq!(
        found("$.a[*]", &Options::new(), br#"{"a": [[1], [2, "x", {}], [3]]}"#),
        ["7..10 Ok([1])", r#"12..24 Err("Data at 16 /a/1/1")"#, "26..29 Ok([3])"]
    );
}

#[test]
fn a_syntax_error_in_an_item_replaces_its_type_error_and_ends_the_items() {
    assert_eq!(
        found("$[*]", &Options::new(), br#"[["x", ?], [1]]"#),
        [r#"7..7 Err("Syntax at 7 /0/1")"#]
    );
}

#[test]
fn an_item_past_a_limit_spoils_only_its_line() {
    let options = Options::new().documents(Documents::Lines).max_item_len(5).max_token_len(2);
    assert_eq!(
        found("", &options, b"[1,2]  \n[1,2,3]\n[100]\n[4]"),
        [
            "0..5 Ok([1, 2])",
            r#"13..13 Err("ItemTooLong at 13 /2")"#,
            r#"17..17 Err("TokenTooLong at 17 /0")"#,
            "22..25 Ok([4])"
        ]
    );
}

#[test]
fn offsets_count_the_inputs_own_bytes() {
    let utf16: Vec<u8> =
        "\u{feff}[[1],[2,\"é\"]]".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(
        found("$[*]", &Options::new(), &utf16),
        ["4..10 Ok([1])", r#"12..26 Err("Data at 18 /1/1")"#]
    );

    let mut items = Items::<(String, u8)>::new(Selector::root(), Options::new().lossy(true));
    assert_eq!(items.feed(b"[\"\xff\xe2\x82\", true]").next().unwrap().unwrap_err().offset(), 8);
}

#[test]
fn an_item_comes_out_of_the_feed_that_completes_it() {
    let mut elements = Items::<bool>::new("$[*]".parse().unwrap(), Options::new());
    assert_eq!(elements.feed(b"[true").count(), 1);

    let mut records =
        Items::<[u8; 1]>::new(Selector::root(), Options::new().documents(Documents::Lines));
    assert_eq!(records.feed(b"[1]").count(), 0);
    assert_eq!(records.feed(b"\r").count(), 1);
}

#[test]
fn dropping_the_iterator_early_loses_nothing() {
    let mut items = Items::<u8>::new("$[*]".parse().unwrap(), Options::new());
    let mut found: Vec<_> = items.feed(b"[1, 2, 3, 4").take(1).collect();
    drop(items.feed(b"0, 5"));
    found.extend(items.feed(b"]").take(1));
    found.extend(items.finish());
    assert_eq!(found.into_iter().map(Result::unwrap).collect::<Vec<_>>(), [1, 2, 3, 40, 5]);
}

#[test]
fn a_header_and_its_rows_can_have_types_of_their_own() {
    let input = br#"[{"n": 2}, [1, 2], "bad", [3, 4]]"#;
    for size in 1..input.len() {
        let mut parser = Parser::new(Options::new());
        let mut log = Vec::new();
        for chunk in input.chunks(size) {
            let mut events = parser.feed(chunk);
            loop {
                let step = match log.len() {
                    0 => Ok(events.enter_array().unwrap().map(|()| "[".to_owned())),
                    1 => events
                        .decode::<serde_json::Value>()
                        .map(|step| step.map(|header| header.to_string())),
                    _ => events.decode::<[u8; 2]>().map(|step| step.map(|row| format!("{row:?}"))),
                };
                match step {
                    Ok(Step::Ready(text)) => log.push(text),
                    Err(error) if error.kind() == ErrorKind::Data => {
                        log.push(error.path().to_owned())
                    }
                    other => break assert!(other.is_ok()),
                }
            }
        }
        assert_eq!(log, ["[", r#"{"n":2}"#, "[1, 2]", "/2", "[3, 4]"]);
    }
}

#[test]
fn items_can_move_between_threads_whatever_their_type() {
    let items = Items::<std::rc::Rc<u8>>::new(Selector::root(), Options::new());
    assert!(!std::thread::spawn(move || items.is_done()).join().unwrap());
}

#[test]
fn a_stray_nul_in_the_first_line_spoils_only_that_line() {
    let lines = Options::new().documents(Documents::Lines);
    assert_eq!(found("", &lines, b"x\0\n[1]"), [r#"0..0 Err("Syntax at 0 ")"#, "3..6 Ok([1])"]);
}

#[test]
fn input_after_the_end_is_refused_rather_than_lost() {
    let mut items = Items::<u8>::new(Selector::root(), Options::new().documents(Documents::Many));
    assert_eq!(items.finish().count(), 0);
    assert_eq!(
        items.feed(b"1 ").map(|item| item.unwrap_err().kind()).collect::<Vec<_>>(),
        [ErrorKind::Usage]
    );
    assert_eq!(items.feed(b"1 ").count(), 0);
}

//! Envelopes, rejected text and planned splits.

use std::io::{self, Read};

use jsonrill_serde_stream::{
    Container, Documents, Error, ErrorKind, Items, Options, Selector, plan_splits,
};
use serde::Deserialize;
use serde_json::{Value, json};

fn rows() -> Selector {
    "$.rows[*]".parse().unwrap()
}

fn lines() -> Options {
    Options::new().documents(Documents::Lines)
}

fn envelope_after(selector: &str, options: Options, input: &str) -> Result<Value, Error> {
    let mut items = Items::<Value>::new(selector.parse().unwrap(), options).keep_envelope();
    items.feed(input.as_bytes()).for_each(drop);
    items.envelope()
}

#[test]
fn the_envelope_is_the_document_so_far_without_its_matches() {
    for (selector, input, expected) in [
        ("$.rows[*]", r#"{"rows":[1,2],"next":"c"}"#, json!({"rows": [], "next": "c"})),
        ("$.rows[*]", r#"{"error":"rate limited"}"#, json!({"error": "rate limited"})),
        ("$.rows[*]", r#"{"n":[2], "rows":[1,{"a""#, json!({"n": [2], "rows": []})),
        ("$.rows[*]", r#"{"rows":[], "next":"ab"#, json!({"rows": []})),
        ("$.rows[*]", r#"{"rows":[], "total":12"#, json!({"rows": []})),
        ("$.rows", r#"{"rows":[1], "a":"[", "rows":2}"#, json!({"a": "["})),
        ("$[*].id", r#"[{"id":1,"a":2},{"id":3}]"#, json!([{"a": 2}, {}])),
        ("$.rows[*]", r#"{"rows":[1],"n":1} {"n":2}"#, json!({"n": 2})),
    ] {
        let options = Options::new().documents(Documents::Many);
        assert_eq!(envelope_after(selector, options, input).unwrap(), expected, "{input}");
    }
}

#[test]
fn a_header_can_be_read_during_a_feed() {
    let mut items = Items::<u8>::new(rows(), Options::new()).keep_envelope();
    let mut feed = items.feed(br#"{"unit": "kg", "rows": [1, 2], "next": null}"#);
    assert_eq!(feed.next().unwrap().unwrap(), 1);
    assert_eq!(feed.envelope::<Value>().unwrap(), json!({"unit": "kg", "rows": []}));
}

#[test]
fn an_envelope_that_does_not_fit_has_a_path_and_no_line() {
    #[derive(Debug, Deserialize)]
    struct Page {
        #[serde(rename = "next")]
        _next: String,
    }
    let mut items = Items::<u8>::new(rows(), Options::new()).keep_envelope();
    items.feed(br#"{"rows": [1], "next": 7}"#).for_each(drop);
    assert_eq!(
        items.envelope::<Page>().unwrap_err().to_string(),
        "invalid type: integer `7`, expected a string, in the envelope at /next"
    );
}

#[test]
fn a_missing_envelope_says_why() {
    let plain = Items::<u8>::new(rows(), Options::new());
    let resumed = Items::<u8>::resume(rows(), Options::new(), &plain.checkpoint()).unwrap();
    for (result, reason) in [
        (plain.envelope(), "only after `keep_envelope`"),
        (resumed.keep_envelope().envelope(), "after `resume`"),
        (envelope_after("$.a", Options::new(), " "), "no document has arrived"),
        (envelope_after("$", Options::new(), "{}"), "matches the whole document"),
    ] {
        let error = result.unwrap_err();
        assert!(error.kind() == ErrorKind::Usage && error.to_string().contains(reason), "{error}");
    }
}

#[test]
fn an_envelope_past_its_limit_gives_one_error_and_the_rows_go_on() {
    let input = format!(r#"{{"rows":[1],"note":"{}","rows":[2]}}"#, "x".repeat(99));
    let items = Items::<u8>::new(rows(), Options::new().max_item_len(50)).keep_envelope();
    let mut found = items.read(input.as_bytes());
    let results: Vec<_> =
        found.by_ref().map(|row| row.map_err(|it| (it.kind(), it.offset()))).collect();
    assert_eq!(results, [Ok(1), Err((ErrorKind::ItemTooLong, 19)), Ok(2)]);
    assert_eq!(found.items().envelope::<Value>().unwrap_err().kind(), ErrorKind::ItemTooLong);
}

fn rejected(selector: Selector, options: Options, input: &[u8]) -> Vec<Vec<u8>> {
    let mut found = Items::<u8>::new(selector, options).keep_rejected().read(input);
    let mut texts = Vec::new();
    while let Some(result) = found.next() {
        texts.extend(result.is_err().then(|| found.items().rejected().to_vec()));
    }
    texts
}

#[test]
fn rejected_text_is_the_whole_record_or_the_item() {
    let root = Selector::root;
    let input = b"\xef\xbb\xbfx\n1\n  [1, caf\xe9 \r\n 300 \n2 3\r\"caf\xc3";
    let expected: [&[u8]; 5] = [b"x", b"  [1, caf\xe9 ", b"300", b"2 3", b"\"caf\xc3"];
    assert_eq!(rejected(root(), lines(), input), expected);

    let input = br#"12:00 {"rows": [1, [ 2 ], oops]} tail"#;
    assert_eq!(
        rejected(rows(), lines().embedded(Container::Object), input),
        [b"[ 2 ]", &input[..]]
    );

    let sequence = Options::new().documents(Documents::Sequence);
    assert_eq!(rejected(root(), sequence, b"\x1e[1,\n2\n\x1e1\n\x1e12"), [&b"[1,\n2"[..], b"12"]);
    assert_eq!(rejected(root(), lines().max_item_len(4), b"[1,2,3]\n1"), [b"[1,2"]);
    assert_eq!(rejected(root(), lines(), b"1\0\n\0x\0y\0\r\0\n\0"), [b"x\0y\0"]);
}

#[test]
fn a_records_error_waits_for_its_end_and_survives_a_checkpoint() {
    let mut items = Items::<u8>::new(Selector::root(), lines()).keep_rejected();
    assert_eq!(items.feed(b"1\noops").count(), 1);
    assert_eq!(items.checkpoint().offset(), 2);
    assert_eq!(items.feed(b" again\n").next().unwrap().unwrap_err().offset(), 2);
    assert_eq!((items.rejected(), items.span()), (&b"oops again"[..], 2..12));
}

/// Gives each of its results in turn.
struct Script(std::vec::IntoIter<io::Result<&'static str>>);

impl Read for Script {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        self.0.next().unwrap_or(Ok(""))?.as_bytes().read(block)
    }
}

#[test]
fn a_failing_reader_does_not_swallow_the_error_that_waits() {
    use io::ErrorKind::{ConnectionReset, WouldBlock};
    let reads = vec![Ok("oo"), Err(WouldBlock.into()), Ok("ps"), Err(ConnectionReset.into())];
    let items = Items::<u8>::new(Selector::root(), lines()).keep_rejected();
    let mut found = items.read(Script(reads.into_iter()));
    for (kind, text) in [(ErrorKind::Io, ""), (ErrorKind::Syntax, "oops"), (ErrorKind::Io, "")] {
        assert_eq!(found.next().unwrap().unwrap_err().kind(), kind);
        assert_eq!(found.items().rejected(), text.as_bytes());
    }
    assert!(found.next().is_none());
}

#[test]
fn a_split_comes_as_soon_as_its_end_is_known() {
    let reads = vec![Ok("[10, 20, 3"), Err(io::ErrorKind::WouldBlock.into()), Ok("0, oops]")];
    let splits = plan_splits(Script(reads.into_iter()), "$[*]".parse().unwrap(), Options::new(), 8);
    let brief: Vec<_> = splits
        .map(|split| split.map(|it| (it.offset(), it.end())).map_err(|it| it.kind()))
        .collect();
    assert_eq!(
        brief,
        [Ok((0, Some(9))), Err(ErrorKind::Io), Ok((9, None)), Err(ErrorKind::Syntax)]
    );
}

#[test]
fn a_split_keeps_its_end_in_a_checkpoint() {
    let input = br#"{"rows": [1, 2, 3, 4, 5, 6]}"#;
    let split = plan_splits(&input[..], rows(), Options::new(), 18).next().unwrap().unwrap();
    let mut items = Items::<u8>::resume(rows(), Options::new(), &split).unwrap();
    assert_eq!(items.feed(input).next().unwrap().unwrap(), 1);

    let checkpoint = items.checkpoint();
    let mut items = Items::<u8>::resume(rows(), Options::new(), &checkpoint).unwrap();
    let rest = &input[checkpoint.offset() as usize..];
    assert_eq!(items.feed(rest).map(Result::unwrap).collect::<Vec<_>>(), [2, 3]);
    assert!(items.is_done() && items.feed(b"more").count() + items.finish().count() == 0);
    let after = Items::<u8>::resume(rows(), Options::new(), &items.checkpoint()).unwrap();
    assert_eq!(after.read(&b"4, 5"[..]).count(), 0);
}

#[test]
fn a_failed_read_lies_at_the_end_of_what_has_arrived_of_an_item() {
    let reads =
        vec![Ok("[1, 2, 3]\n[4,"), Ok(" 5"), Err(io::ErrorKind::WouldBlock.into()), Ok("6]\n")];
    let found = Items::<Vec<u8>>::new(Selector::root(), lines()).read(Script(reads.into_iter()));
    let found: Vec<_> = found.map(|item| item.map_err(|error| error.offset())).collect();
    assert_eq!(found, [Ok(vec![1, 2, 3]), Err(15), Ok(vec![4, 56])]);
}

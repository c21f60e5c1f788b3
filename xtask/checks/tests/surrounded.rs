//! `embedded` and `control_characters`, through every layer and at every cut.

use jsonrill_checks::harness::{Layer, Output};
use jsonrill_checks::job::{Job, chunkings};
use jsonrill_checks::rules;
use jsonrill_pull::Container::{Array, Object};
use jsonrill_pull::Documents::{First, Lines, Many, One, Sequence};
use jsonrill_pull::{Options, Selector};
use jsonrill_serde_stream::Items;

/// Each value as the writer spells it, and each error as its kind and offset.
fn read(options: Options, input: impl AsRef<[u8]>) -> Vec<String> {
    let (job, input) = (Job::new(options), input.as_ref());
    rules::layers_agree(&job, input).unwrap();
    chunkings(input).for_each(|chunks| rules::chunking_is_invisible(&job, &chunks).unwrap());
    let describe = |output| match output {
        Output::Value(text) => text,
        Output::Error(failure) => format!("{:?} at {}", failure.kind, failure.offset),
    };
    Layer::Values.run(&job, &[input]).into_iter().map(describe).collect()
}

fn objects(documents: jsonrill_pull::Documents) -> Options {
    Options::new().documents(documents).embedded(Object)
}

#[test]
fn one_document_is_found_in_other_text() {
    for input in [
        "```json\n{\"a\": [1]}\n```",
        "Voilà [see \"below\"], https://example.com: {\"a\": [1]} }] Anything else?",
        ")]}'\n{\"a\": [1]}",
        "/**/ callback({\"a\": [1]});",
        "\u{feff}{\"a\": [1]}",
    ] {
        assert_eq!(read(objects(One).comments(true), input), [r#"{"a":[1]}"#], "{input}");
    }
    assert_eq!(read(Options::new().embedded(Array), "{\"rows\": [1, {}]}"), ["[1,{}]"]);
}

#[test]
fn records_are_found_in_other_text() {
    let events = ": ping\nevent: delta\ndata: {\"n\":1}\r\n\r\ndata: {\"n\":2}\n\ndata: [DONE]\n";
    let log = "12:00 [INFO] {\"n\":1} ok\nrestarting\n12:01 [WARN] {\"n\":2}";
    let dump = "[\n{\"n\":1},\n{\"n\":2}\n]\n";
    for (input, documents) in
        [events, log, dump].into_iter().flat_map(|it| [(it, Lines), (it, Many)])
    {
        assert_eq!(read(objects(documents), input), [r#"{"n":1}"#, r#"{"n":2}"#], "{input}");
    }
    assert_eq!(read(objects(Sequence), "a\x1eb {} c\nd\x1e{}"), ["{}", "{}"]);
}

#[test]
fn the_modes_keep_their_meaning() {
    assert_eq!(read(objects(One), "a {} b {}"), ["{}", "Syntax at 7"]);
    assert_eq!(read(objects(First), "a {} b {oops"), ["{}"]);
    assert_eq!(read(objects(Lines), "a {} {}\nb {\n{}"), ["Syntax at 5", "Syntax at 11", "{}"]);
}

#[test]
fn text_with_no_document_is_an_error() {
    for documents in [One, First, Many, Lines, Sequence] {
        assert_eq!(read(objects(documents), "I cannot [do] that.\n"), ["Eof at 20"]);
    }
    assert_eq!(read(objects(Lines), b"caf\xe9 noir"), ["Encoding at 3", "Eof at 9"]);
    assert_eq!(read(objects(Lines), "\u{feff} \r\n"), [""; 0]);
}

#[test]
fn a_split_or_a_resumed_read_need_have_no_document() {
    let input = b"{}\nbye\nbye\n";
    let split = Items::<serde_json::Value>::split(Selector::root(), objects(Lines), 1..20);
    assert_eq!(split.read(&input[1..]).count(), 0);

    let mut items = Items::<serde_json::Value>::new(Selector::root(), objects(Lines));
    assert_eq!(items.feed(&input[..4]).count(), 1);
    let resumed = Items::<u8>::resume(Selector::root(), objects(Lines), &items.checkpoint());
    assert_eq!(resumed.unwrap().read(&input[4..]).count(), 0);

    let start = Items::<u8>::new(Selector::root(), objects(One)).checkpoint();
    let resumed = Items::<u8>::resume(Selector::root(), objects(One), &start).unwrap();
    let error = resumed.read(&b"bye"[..]).next().unwrap().unwrap_err();
    assert!(error.to_string().contains("has text, but no document"), "{error}");
}

#[test]
fn prose_in_utf16_needs_no_byte_order_mark() {
    let wide: Vec<u8> = "Here: {}".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(objects(One), wide), ["{}"]);
}

#[test]
fn every_control_character_is_read_and_written_escaped() {
    for control in '\0'..' ' {
        let input = format!("{{\"k{control}\\\\\": \"{control}a\\t{control}b\"}}");
        let expected =
            serde_json::json!({ format!("k{control}\\"): format!("{control}a\t{control}b") });
        assert_eq!(read(Options::new().control_characters(true), &input), [expected.to_string()]);
        assert_eq!(read(Options::new(), &input), ["Syntax at 3"]);
    }
}

#[test]
fn a_terminator_in_a_string_still_ends_its_record() {
    let lines = ["Syntax at 3", "Syntax at 4", r#""\t\u001e""#];
    let controls = Options::new().control_characters(true);
    assert_eq!(read(controls.clone().documents(Lines), "[\"a\nb\"]\r\"\t\x1e\""), lines);
    let set_last = Options::new().documents(Sequence).control_characters(true);
    assert_eq!(read(set_last, "\x1e\"a\x1e\"b\r\nc\"\n"), ["Syntax at 3", r#""b\r\nc""#]);
    assert_eq!(read(controls.documents(Lines).documents(One), "\"\n\""), [r#""\n""#]);
}

#[test]
fn a_line_break_in_a_string_counts_as_a_line() {
    let options = Options::new().control_characters(true);
    let error = jsonrill_dom::from_str_with("[\"a\nb\" x]", options).unwrap_err();
    assert_eq!([error.line(), error.column()], [2, 4]);
}

#[test]
fn records_in_another_encoding_are_not_taken_for_text() {
    let wide: Vec<u8> = "\u{feff}{}\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let input = [&wide[..], b"{\"a\":10}\n{\"a\":20}\n"].concat();
    assert_eq!(read(objects(Lines), input), ["{}", "Encoding at 8"]);
}

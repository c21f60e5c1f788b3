//! Each kind of file that is nearly JSON gets a message that names the cause.

use jsonrill_pull::{Container, Documents, Error, Options, Parser};

fn first_error(options: &Options, input: &[u8], size: usize) -> Result<(), Error> {
    let mut parser = Parser::new(options.clone());
    for chunk in input.chunks(size).map(Some).chain([None]) {
        let mut events = if let Some(chunk) = chunk { parser.feed(chunk) } else { parser.finish() };
        while events.next_event()?.is_some() {}
    }
    Ok(())
}

fn message(options: &Options, input: &[u8]) -> String {
    let [whole, by_byte] =
        [usize::MAX, 1].map(|size| first_error(options, input, size).unwrap_err().to_string());
    assert_eq!(whole, by_byte);
    assert!(!whole.contains(char::is_control), "{whole:?}");
    whole
}

#[test]
fn a_message_says_what_was_expected_and_found_and_where() {
    assert_eq!(
        message(&Options::new(), b"{\"a\": [1,\n  2,]}"),
        "expected a value, found `]` at /a/2, line 2 column 5; a trailing comma needs the `trailing_commas` option"
    );
}

#[test]
fn the_cause_is_named() {
    let cases: [(&[u8], &str); 32] = [
        (b"[1 // one\n]", "`comments` option"),
        (b"{\"a\": 1,}", "`trailing_commas` option"),
        (b"[NaN]", "`non_finite` option"),
        (b"[-Infinity]", "`non_finite` option"),
        (b"{}\n{}", "Documents::Many or Documents::Lines"),
        (b"\"caf\xe9 noir\"", "Windows code page, such as 1252"),
        (b"{'a': 1}", "single quotes"),
        ("{“a”: 1}".as_bytes(), "curly quotes"),
        ("[1,\u{a0}2]".as_bytes(), "no-break space"),
        (b"{a: 1}", "unquoted key"),
        (b"[True]", "Python's True"),
        (b"[None]", "Python's None"),
        (b"\"a\nb\"", "raw line break"),
        (br#""C:\Users""#, "Windows path"),
        (b"```json\n{}\n```", "Markdown code fence"),
        (b"{}\n```", "Markdown code fence"),
        (b"<!DOCTYPE html>", "HTML page"),
        (b"\x1f\x8b\x08\0\0\0", "gzip data"),
        (b"\x28\xb5\x2f\xfd", "may be zstd data"),
        (b"BZh91AY", "bzip2 data"),
        (b"\xfd7zXZ\0", "may be xz data"),
        (b"\x04\x22\x4d\x18", "may be LZ4 data"),
        (b"data: {}\n\n", "server-sent events"),
        (b": ping\n\n", "server-sent events"),
        (b")]}'\n{}", "XSSI guard"),
        (b"This directory", "may be text without its quotes"),
        (b"", "the input is empty"),
        (b"\xef\xbb\xbf \n", "the input is empty"),
        (b"{\"a\": [\"b", "inside a string in an array"),
        (b"{\"a\": 1", "inside an object"),
        (b"[\x1b[2J]", "control character U+001B"),
        (b"[007]", "leading zero"),
    ];
    for (input, cause) in cases {
        let message = message(&Options::new(), input);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_options_for_text_around_json_and_for_raw_controls_are_named() {
    let lines = Options::new().documents(Documents::Lines);
    for input in [
        "```json\n{}",
        "Sure: {}",
        "I think {}",
        "But {}",
        ")]}'\n{}",
        "data: {}",
        "cb({})",
        "{} Done.",
    ] {
        assert!(message(&Options::new(), input.as_bytes()).contains("`embedded`"), "{input}");
    }
    for input in ["{},\n", "2026-01-02 {}\n", "12:30 {}\n", "INFO {}\n"] {
        assert!(message(&lines, input.as_bytes()).contains("`embedded`"), "{input}");
    }
    for input in ["\"a\nb\"", "\"a\tb\"", "{\"\x01\": 1}"] {
        assert!(message(&Options::new(), input.as_bytes()).contains("`control_characters`"));
    }
    // There the option would not help.
    assert!(!message(&lines, b"\"a\nb\"").contains("`control_characters`"));
}

#[test]
fn an_indented_document_is_told_from_json_lines() {
    let message = message(&Options::new().documents(Documents::Lines), b"{\n  \"a\": 1\n}\n");
    assert!(
        message.contains("found the end of the line") && message.contains("indented document"),
        "{message}"
    );
}

#[test]
fn a_limit_names_its_option() {
    assert!(message(&Options::new().max_depth(1), b"[[]]").contains("`max_depth` (1)"));
    assert!(message(&Options::new().max_token_len(1), b"12").contains("`max_token_len` (1 bytes)"));
    assert!(
        message(&Options::new().max_document_len(2), b"[ ]")
            .contains("`max_document_len` (2 bytes)")
    );
}

#[test]
fn no_hint_advises_what_is_set_already() {
    let lenient = Options::new().comments(true).trailing_commas(true).non_finite(true).lossy(true);
    let lenient = lenient.control_characters(true);
    let set =
        ["`comments`", "`trailing_commas`", "`non_finite`", "`lossy`", "`control_characters`"];
    for documents in [Documents::One, Documents::Many, Documents::Lines, Documents::Sequence] {
        let (options, mode) =
            (lenient.clone().documents(documents), format!("Documents::{documents:?}"));
        assert_never_advised(&options, &[&set[..], &["Encoding::Auto", &mode]].concat());
        assert_never_advised(&options.embedded(Container::Array), &["`embedded`", &mode]);
    }
}

fn assert_never_advised(options: &Options, names: &[&str]) {
    let starts = ["", "[", "[n", "[N", "[-", "1", "[1,", "{", "{}", "[]", "{}\n", "\"", "\x1e["];
    let ends = (0..=255).map(|byte| vec![byte]).chain(["\u{feff}".into(), b"\xff\xff".into()]);
    for end in ends {
        for start in starts {
            if let Err(error) = first_error(options, &[start.as_bytes(), &end].concat(), 1) {
                assert!(!names.iter().any(|name| error.to_string().contains(name)), "{error}");
            }
        }
    }
}

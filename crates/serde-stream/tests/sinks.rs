//! Strings that go to a sink.

use std::io;

use jsonrill_checks::typed::Gathered;
use jsonrill_serde_stream::pull::Reader;
use jsonrill_serde_stream::{
    DecodeValue, ErrorKind, Items, Options, Streamed, StringSink, from_reader_with, from_str,
};
use serde::Deserialize;

/// Refuses a `!`, and an empty string.
#[derive(Debug)]
struct Picky(usize);

impl StringSink for Picky {
    fn open() -> io::Result<Self> {
        Ok(Self(0))
    }

    fn write(&mut self, fragment: &str) -> io::Result<()> {
        self.0 += fragment.len();
        if fragment.contains('!') { Err(io::Error::other("too loud")) } else { Ok(()) }
    }

    fn close(&mut self) -> io::Result<()> {
        if self.0 == 0 { Err(io::Error::other("empty")) } else { Ok(()) }
    }
}

#[derive(Debug)]
struct Unopenable;

impl StringSink for Unopenable {
    fn open() -> io::Result<Self> {
        Err(io::Error::other("disk full"))
    }

    fn write(&mut self, _: &str) -> io::Result<()> {
        unreachable!()
    }
}

#[test]
fn a_streamed_string_is_not_held_to_the_token_limit_outside_an_item() {
    let input = format!(r#"["{}", "b"]"#, "é\\n".repeat(100_000));
    let options = Options::new().max_token_len(100);
    let [a, b]: [Streamed<Gathered>; 2] =
        from_reader_with(input.as_bytes(), options.clone()).unwrap();
    assert!(a.0.0 == "é\n".repeat(100_000) && b.0.0 == "b");

    let mut items = Items::<Streamed<Gathered>>::new("$[*]".parse().unwrap(), options);
    let error = items.feed(input.as_bytes()).next().unwrap().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TokenTooLong);
}

#[test]
fn an_error_has_the_strings_place() {
    let picky = |input| from_str::<Vec<Streamed<Picky>>>(input).unwrap_err().to_string();
    assert_eq!(
        picky(r#"["a", "b!"]"#),
        "the string's sink failed: too loud at /1, line 1 column 7"
    );
    assert_eq!(picky(r#"["a", ""]"#), "the string's sink failed: empty at /1, line 1 column 7");
    assert_eq!(
        picky(r#"[["a"]]"#),
        "invalid type: sequence, expected a string at /0, line 1 column 2"
    );
    let error = from_str::<(u8, Streamed<Unopenable>)>(r#"[1, "a"]"#).unwrap_err();
    assert_eq!(error.to_string(), "the string's sink failed: disk full at /1, line 1 column 5");
}

#[test]
fn a_sub_reader_goes_on_after_a_sink_has_failed_halfway() {
    let input = format!(r#"["!{}", "abc"]"#, "x".repeat(200_000));
    let mut reader = Reader::from_reader(input.as_bytes(), Options::new());
    let mut array = reader.value().unwrap().enter_array().unwrap();
    let mut next = || array.next_element().unwrap().unwrap().decode::<Streamed<Picky>>();
    assert!(!next().unwrap_err().is_fatal());
    assert_eq!(next().unwrap().0.0, 3);
}

#[test]
fn a_string_that_serde_has_buffered_comes_whole() {
    #[derive(Deserialize)]
    #[serde(tag = "type")]
    enum Part {
        File { data: Streamed<Gathered> },
    }
    let input = r#"{"data": "a\tb", "type": "File"}"#;
    for Part::File { data } in [from_str(input).unwrap(), serde_json::from_str(input).unwrap()] {
        assert_eq!(data.0.0, "a\tb");
    }
}

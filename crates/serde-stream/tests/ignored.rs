//! A member that the type does not want is checked, wherever chunks and limits cut it.

// A decoder that buffers keeps such a member, and so has other limits and paths in it.
#![cfg(not(jsonrill_buffering))]

use jsonrill_checks::harness::decode;
use jsonrill_checks::job::{Job, chunkings};
use jsonrill_serde_stream::{Decoder, ErrorKind, Options};
use serde::Deserialize;

#[derive(Debug, Deserialize, PartialEq)]
struct Row {
    id: u8,
}

const UNWANTED: &str = r#"{"a": [1.5, "some \u00e9 text", {"b": null}], "c": [[true]]}"#;

fn row_with(unwanted: &str) -> String {
    format!(r#"{{"other": {unwanted}, "id": 7}}"#)
}

#[test]
fn it_is_passed_also_where_a_limit_on_tokens_ends_the_waiting() {
    let text = row_with(UNWANTED);
    for max_len in 5..text.len() {
        let job = Job::new(Options::new().max_token_len(max_len));
        for chunks in chunkings(text.as_bytes()) {
            assert_eq!(decode::<Row>(&job, &chunks).unwrap(), Row { id: 7 }, "{chunks:?}");
        }
    }
}

#[test]
fn a_documents_limit_inside_it_is_found_at_its_byte() {
    let text = row_with(UNWANTED);
    for max_len in 10..10 + UNWANTED.len() {
        let job = Job::new(Options::new().max_document_len(max_len));
        for chunks in chunkings(text.as_bytes()) {
            let error = decode::<Row>(&job, &chunks).unwrap_err();
            let found = (error.kind(), error.offset(), error.path());
            assert_eq!(found, (ErrorKind::DocumentTooLong, max_len as u64, "/other"), "{chunks:?}");
        }
    }
}

#[test]
fn an_error_in_it_comes_from_the_feed_that_brings_it() {
    for unwanted in ["[1, ?]", "[1.?]", r#"{"a" ?}"#, r#"{"a": tr?e}"#, r#"[{"a": 1?]"#, "nu?l"] {
        let text = row_with(unwanted);
        let bad = text.find('?').unwrap();
        for len in 1..text.len() {
            let mut decoder = Decoder::<Row>::new();
            let failed = text.as_bytes().chunks(len).position(|it| decoder.feed(it).is_err());
            assert_eq!(failed, Some(bad / len), "{text} in chunks of {len}");
            let error = decoder.finish().unwrap_err();
            assert_eq!((error.offset(), error.path()), (bad as u64, "/other"), "{text}");
        }
    }
}

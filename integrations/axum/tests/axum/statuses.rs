//! Each rule for a status, held to axum's answer to the same request.

use std::io;

use axum::body::Body;
use axum::extract::{DefaultBodyLimit, Request};
use axum::middleware::map_request;
use http_body_util::Limited;
use jsonrill_serde_stream::{Streamed, StringSink};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::bodies::{Batch, Delivery, Ending, LARGE_LEN, MEDIUM_LEN, at_each_size, padded};
use crate::router::{Answers, JSON, ask, assert_both_give, echo};

const GOOD: &str = r#"{"id": 7}"#;
const WRONG_TYPE: &str = r#"{"id": "7"}"#;
const MALFORMED: &str = r#"{"id": ?}"#;
const MARKED: &str = "\u{feff}{\"id\": 7}";

#[tokio::test]
async fn the_first_fault_in_the_json_decides() {
    let router = echo::<Batch>();
    let cases = [
        (200, GOOD),
        (200, "{\"id\": 7, \"unknown\": [{}]} \r\n\t"),
        (200, "[7]"),
        (400, ""),
        (400, MALFORMED),
        (400, r#"{"id": 7"#),
        (400, r#"{"id": 7} x"#),
        (400, r#"{"id": 7}{"id": 8}"#),
        (400, r#"{"unknown": [1,], "id": "7"}"#),
        (400, r#"{"id": "7"#),
        (422, WRONG_TYPE),
        (422, "{}"),
        (422, "null"),
        (422, r#"{"id": -1}"#),
        (422, r#"{"id": 7, "id": 8}"#),
        (422, r#"{"id": "7", ?"#),
        (422, r#"{"id": [?"#),
        (422, "{} x"),
    ];
    for (status, text) in cases {
        for text in at_each_size(text) {
            assert_both_give(status, &router, &text).await;
        }
    }
}

#[tokio::test]
async fn a_body_that_is_cut_anywhere_is_refused() {
    let router = echo::<Batch>();
    let text = r#"{"id": 17, "readings": [{"value": -20, "note": "é\n", "valid": true}]}"#;
    for len in 0..text.len() {
        assert_both_give(400, &router, &text.as_bytes()[..len]).await;
    }
}

#[tokio::test]
async fn a_body_that_fails_is_refused_whatever_came_before() {
    let router = echo::<Batch>();
    for text in [GOOD, WRONG_TYPE, MALFORMED, MARKED, ""] {
        for len in [text.len(), MEDIUM_LEN, LARGE_LEN] {
            for delivery in Delivery::several(len) {
                let delivery = Delivery { ending: Ending::Failure, ..delivery };
                let Answers { ours, axum } =
                    Answers::to(&router, &padded(text, len), delivery).await;
                assert_eq!(ours, axum, "{text} in {len} bytes");
                assert_eq!(ours.status, 400);
                assert!(ours.text.ends_with("the line went dead"), "{ours:?}");
            }
        }
    }
}

#[tokio::test]
async fn no_byte_is_lost_or_doubled_where_the_way_of_decoding_changes() {
    let router = echo::<String>();
    for len in [64 << 10, 256 << 10].into_iter().flat_map(|len| len - 1..=len + 1) {
        let mut rng = fastrand::Rng::with_seed(len as u64);
        let text = format!("\"{}\"", (2..len).map(|_| rng.alphanumeric()).collect::<String>());
        assert!(assert_both_give(200, &router, text.as_bytes()).await.text == text, "{len}");
    }
}

#[tokio::test]
async fn every_byte_counts_to_the_limit_and_that_outranks_other_faults() {
    for limit in [20, MEDIUM_LEN, LARGE_LEN] {
        let router = echo::<Batch>().layer(DefaultBodyLimit::max(limit));
        for (status, text) in [(200, GOOD), (422, WRONG_TYPE), (400, MALFORMED), (400, MARKED)] {
            assert_both_give(status, &router, &padded(text, limit)).await;
            assert_both_give(413, &router, &padded(text, limit + 1)).await;
        }
    }
}

#[tokio::test]
async fn the_default_limit_holds_until_it_is_disabled() {
    const DEFAULT_LIMIT: usize = 2 << 20;
    let limited = echo::<Batch>();
    let unlimited = echo::<Batch>().layer(DefaultBodyLimit::disable());
    assert_both_give(200, &limited, &padded(GOOD, DEFAULT_LIMIT)).await;
    assert_both_give(413, &limited, &padded(GOOD, DEFAULT_LIMIT + 1)).await;
    assert_both_give(200, &unlimited, &padded(GOOD, DEFAULT_LIMIT + 1)).await;
    // This is longer than the decoder's queue, so the error is found while input still comes.
    assert_both_give(413, &limited, &padded(WRONG_TYPE, 2 * DEFAULT_LIMIT)).await;
    assert_both_give(422, &unlimited, &padded(WRONG_TYPE, 2 * DEFAULT_LIMIT)).await;
}

#[tokio::test]
async fn a_limit_that_a_middleware_sets_gives_413_too() {
    let limit = async |request: Request| request.map(|body| Body::new(Limited::new(body, 20)));
    for default in [DefaultBodyLimit::max(100), DefaultBodyLimit::disable()] {
        let router = echo::<Batch>().layer(default).layer(map_request(limit));
        assert_both_give(200, &router, &padded(GOOD, 20)).await;
        assert_both_give(413, &router, &padded(GOOD, 21)).await;
    }
}

#[tokio::test]
async fn content_types_are_judged_as_by_axum() {
    let router = echo::<Batch>();
    let cases: &[(u16, &[&[u8]])] = &[
        (200, &[b"application/json"]),
        (200, &[b"Application/JSON"]),
        (200, &[b"application/json; charset=utf-8"]),
        (200, &[b"application/json;charset=utf-16"]),
        (200, &[b"application/cloudevents+json"]),
        (200, &[b"application/vnd.api+JSON; ext=\"a b\""]),
        (200, &[b"application/json+zip"]),
        (200, &[b"application/json", b"text/plain"]),
        (415, &[b"text/plain", b"application/json"]),
        (415, &[b""]),
        (415, &[b"json"]),
        (415, &[b"*/*"]),
        (415, &[b"text/json"]),
        (415, &[b"image/svg+json"]),
        (415, &[b"application/jsonl"]),
        (415, &[b"application/json-seq"]),
        (415, &[b"application/x-ndjson"]),
        (415, &[b"application/json, text/plain"]),
        (415, &[b"application/json; charset"]),
        (415, &[b"application/json; name=\"\xe9\""]),
    ];
    for &(status, content_types) in cases {
        for route in ["", "/optional"] {
            let ours = ask(&router, &format!("/ours{route}"), content_types, GOOD.into()).await;
            let axum = ask(&router, &format!("/axum{route}"), content_types, GOOD.into()).await;
            assert_eq!(ours, axum);
            assert_eq!(ours.status, status, "{}", content_types[0].escape_ascii());
        }
    }
}

#[tokio::test]
async fn a_missing_content_type_outranks_all_faults_of_the_body() {
    let router = echo::<Batch>().layer(DefaultBodyLimit::max(20));
    let failing = Delivery { ending: Ending::Failure, ..Delivery::WHOLE };
    for (len, delivery) in [(20, Delivery::WHOLE), (21, Delivery::WHOLE), (20, failing)] {
        let ask = |path| ask(&router, path, &[], delivery.body(&padded(MALFORMED, len)));
        let ours = ask("/ours").await;
        assert_eq!(ours, ask("/axum").await);
        assert_eq!(ours.status, 415);
    }
}

#[tokio::test]
async fn an_optional_body_is_none_only_without_a_content_type() {
    let router = echo::<Batch>();
    for path in ["/ours/optional", "/axum/optional"] {
        assert_eq!(ask(&router, path, &[], GOOD.into()).await.text, "null");
        for (status, text) in [(200, GOOD), (400, ""), (422, WRONG_TYPE)] {
            let answer = ask(&router, path, &[JSON.as_bytes()], text.into()).await;
            assert_eq!(answer.status, status, "{path}: {text}");
            assert_ne!(answer.text, "null");
        }
    }
}

#[tokio::test]
async fn only_utf8_without_a_byte_order_mark_is_read() {
    let router = echo::<Batch>();
    for len in [20, MEDIUM_LEN, LARGE_LEN] {
        for text in [GOOD, MARKED] {
            let text = String::from_utf8(padded(text, len)).unwrap();
            let encodings: [Vec<u8>; 3] = [
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            ];
            for encoded in encodings {
                assert_both_give(400, &router, &encoded).await;
            }
        }
        assert_both_give(400, &router, &padded(MARKED, len)).await;
        assert_both_give(400, &router, &padded(format!(" {MARKED}"), len)).await;
    }
}

#[tokio::test]
async fn a_value_may_have_127_levels() {
    let router = echo::<Value>();
    for (status, depth) in [(200, 127), (400, 128), (400, 10_000)] {
        for (open, close) in [("[", "]"), ("{\"a\":", "}")] {
            for text in at_each_size(format!("{}1{}", open.repeat(depth), close.repeat(depth))) {
                assert_both_give(status, &router, &text).await;
            }
        }
    }
}

#[tokio::test]
async fn a_sink_that_fails_is_a_data_error() {
    struct FullDisk;

    impl StringSink for FullDisk {
        fn open() -> io::Result<Self> {
            Ok(Self)
        }

        fn write(&mut self, _: &str) -> io::Result<()> {
            Err(io::ErrorKind::StorageFull.into())
        }
    }

    #[derive(Deserialize, Serialize)]
    struct File {
        #[serde(rename = "data", skip_serializing)]
        _data: Streamed<FullDisk>,
    }

    for text in at_each_size(r#"{"data": "abc"}"#) {
        assert_both_give(422, &echo::<File>(), &text).await;
    }
}

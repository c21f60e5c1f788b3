//! What a client is told.

use serde_json::Value;

use crate::bodies::{Batch, LARGE_LEN, MEDIUM_LEN, padded};
use crate::router::{assert_both_give, echo};

#[tokio::test]
async fn a_message_has_the_path_and_the_place() {
    let router = echo::<Batch>();
    let cases = [
        (
            422,
            r#"{"id": 1, "readings": [{"value": 1}, {"value": "2"}]}"#,
            r#"The JSON body does not fit the expected type: invalid type: string "2", expected i64 at /readings/1/value, line 1 column 48"#,
        ),
        (
            400,
            "{\"labels\":\n{\"a/b\": NaN}}",
            "The body cannot be read as JSON: expected a value, found `N` at /labels/a~1b, line 2 column 9",
        ),
        (
            400,
            "\u{feff}{}",
            "The body cannot be read as JSON: expected a value, found a byte-order mark at line 1 column 1",
        ),
    ];
    for (status, text, message) in cases {
        for len in [text.len(), MEDIUM_LEN, LARGE_LEN] {
            assert_eq!(assert_both_give(status, &router, &padded(text, len)).await.text, message);
        }
    }
}

/// An option's name has `_` or is one of these words, a type's has `::`, and a hint follows `;`.
fn assert_no_hint(message: &str) {
    let signs = ["option", "comments", "lossy", "embedded", "jsonrill", "::", "; "];
    assert!(!signs.iter().any(|sign| message.contains(sign)), "{message}");
    assert!(!message.replace("`_`", "").contains('_'), "{message}");
}

#[tokio::test]
async fn no_message_hints_at_an_option() {
    let router = echo::<Value>();
    let deep = "[".repeat(200);
    let texts: &[&[u8]] = &[
        b"",
        b"// note\n1",
        b"[1 /* note */]",
        b"# note",
        b"[1,]",
        b"{\"a\": 1,}",
        b"NaN",
        b"[nan]",
        b"[Infinity]",
        b"[-Infinity]",
        b"{} {}",
        b"{}\n{}",
        b"\x1e{}",
        b"{} thanks",
        b"{}\xef\xbb\xbf{}",
        deep.as_bytes(),
        b"\"a\tb\"",
        b"\"a\nb\"",
        b"\"a\x01b\"",
        b"\"caf\xe9\"",
        b"\"\xf0\x9f",
        b"\xff\xfe1\0",
        b"\"\\ud800\"",
        b"\"\\udc00\\ud800\"",
        b"```json\n{}\n```",
        b"Sure! {}",
        b")]}'\n{}",
        b"data: {}",
        b"2026-01-01 {}",
        b"\x1f\x8b\x08",
    ];
    for text in texts {
        for text in [text.to_vec(), padded(text, LARGE_LEN)] {
            assert_no_hint(&assert_both_give(400, &router, &text).await.text);
        }
    }
}

#[test]
fn no_stray_byte_draws_a_hint() {
    let starts = ["", "[", "[1", "[1,", "{", "{\"a\"", "{\"a\":1,", "1 ", "-", "n", "\"", "\"\\"];
    for start in starts {
        for byte in 0..=u8::MAX {
            let text = [start.as_bytes(), &[byte], b"\0"].concat();
            let rejection = jsonrill_axum::Json::<Value>::from_bytes(&text).unwrap_err();
            assert_no_hint(&rejection.body_text());
        }
    }
}

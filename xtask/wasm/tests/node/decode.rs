//! A typed decode, held to serde_json.

use jsonrill_serde_stream::{Decoder, Error, from_slice};
use serde::{Deserialize, Serialize};

const CHUNK_LENS: [usize; 5] = [1, 7, 16, 61, 1460];

#[derive(Debug, PartialEq, Deserialize, Serialize)]
struct Record {
    id: u64,
    text: String,
    point: (i64, f64),
    parent: Option<Box<Record>>,
}

/// Its strings and numbers end in every lane of a vector, and its integers outgrow a `usize`.
fn record(n: usize) -> Record {
    Record {
        id: u64::MAX >> n,
        text: format!("{}\"\\\n\u{1}{}🦀", "x".repeat(n), "é".repeat(n)),
        point: (i64::MIN >> n, n as f64 / 8.0),
        parent: (!n.is_multiple_of(8)).then(|| Box::new(record(n - 1))),
    }
}

fn document() -> String {
    serde_json::to_string_pretty(&(0..64).map(record).collect::<Vec<_>>()).unwrap()
}

fn in_chunks(bytes: &[u8], len: usize) -> Result<Vec<Record>, Error> {
    let mut decoder = Decoder::new();
    for chunk in bytes.chunks(len) {
        decoder.feed(chunk)?;
    }
    decoder.finish()
}

#[test]
fn values_equal_serde_jsons() {
    let bytes = document().into_bytes();
    let expected: Vec<Record> = serde_json::from_slice(&bytes).unwrap();
    assert_eq!(from_slice::<Vec<Record>>(&bytes).unwrap(), expected);
    for len in CHUNK_LENS {
        assert_eq!(in_chunks(&bytes, len).unwrap(), expected, "chunks of {len}");
    }
}

#[test]
fn a_bad_byte_in_a_long_string_is_an_error_on_its_line() {
    let text = document();
    let at = text.find(&"x".repeat(60)).unwrap() + 40;
    for bad in [0x1f, 0xff] {
        let mut bytes = text.clone().into_bytes();
        bytes[at] = bad;
        let line = serde_json::from_slice::<Vec<Record>>(&bytes).unwrap_err().line();
        let whole = from_slice::<Vec<Record>>(&bytes).unwrap_err().to_string();
        assert!(whole.contains(&format!("line {line}")), "not on line {line}: {whole}");
        for len in CHUNK_LENS {
            assert_eq!(in_chunks(&bytes, len).unwrap_err().to_string(), whole, "chunks of {len}");
        }
    }
}

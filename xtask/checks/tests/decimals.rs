//! Exact numbers, with rust_decimal and a serde_json that has `arbitrary_precision`.

use jsonrill_checks::harness::{decode, items};
use jsonrill_checks::job::{Job, chunkings};
use jsonrill_dom::Value;
use jsonrill_serde_stream::{Options, from_str_with};
use rust_decimal::Decimal;
use serde::Deserialize;

const AMOUNTS: [&str; 5] = ["12345678901234567.89", "19.90", "-7", "2.0", "18446744073709551616"];

fn exact() -> Options {
    Options::new().arbitrary_precision(true)
}

#[derive(Deserialize)]
struct Money(#[serde(with = "rust_decimal::serde::arbitrary_precision")] Decimal);

#[test]
fn money_keeps_every_digit_through_every_entry_point() {
    let text = format!("[{}]", AMOUNTS.join(", "));
    let tree = jsonrill_dom::from_str_with(&text, exact()).unwrap();
    let mut found: Vec<Vec<Money>> =
        vec![from_str_with(&text, exact()).unwrap(), Vec::deserialize(&tree).unwrap()];
    for chunks in chunkings(text.as_bytes()) {
        found.push(decode(&Job::new(exact()), &chunks).unwrap());
        found.push(items(&Job::new(exact()), &chunks).remove(0).unwrap());
    }
    for amounts in found {
        assert_eq!(amounts.iter().map(|money| money.0.to_string()).collect::<Vec<_>>(), AMOUNTS);
    }
}

#[test]
fn any_value_gets_what_serde_json_gives_it() {
    let text = r#"{"a": [1, -1, -0, 1.50, 1E400, 1e-400, -9223372036854775809], "b": "1.5"}"#;
    let theirs: serde_json::Value = serde_json::from_str(text).unwrap();
    assert_eq!(from_str_with::<serde_json::Value>(text, exact()).unwrap(), theirs);
}

#[test]
fn our_value_gets_numbers_from_such_a_serde_json() {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Buffered {
        Any(Value),
    }

    let text = "[1.5,19.90,2.0,7,123456789012345678901234567890]";
    let theirs: serde_json::Value = serde_json::from_str(text).unwrap();
    let Buffered::Any(buffered) = serde_json::from_str(text).unwrap();
    let direct: Value = serde_json::from_reader(text.as_bytes()).unwrap();
    for value in [direct, buffered, Value::deserialize(&theirs).unwrap()] {
        assert_eq!(value.to_string(), text);
        assert_eq!(value[0], jsonrill_dom::from_str("1.5").unwrap());
    }
}

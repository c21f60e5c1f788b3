//! Long runs of like structs, whose gaps are remembered, give what short ones give.

use std::collections::BTreeMap;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use jsonrill_checks::harness::{decode, every_entry_point};
use jsonrill_checks::job::Job;
use jsonrill_serde_stream::{ErrorKind, Options, from_slice, from_str};
use serde::de::{IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

#[derive(Debug, Deserialize, PartialEq)]
struct Row {
    id: u32,
    name: Option<String>,
}

/// A thousand good rows, one to a line, then `odd`, then a few more.
fn rows_around(odd: &str) -> String {
    let rows = |count| "{\"id\": 1, \"name\": \"a\"},\n".repeat(count);
    format!("[{}{odd},\n{}{{\"id\": 1}}]", rows(1000), rows(5))
}

#[test]
fn an_error_after_many_rows_has_its_path_and_place() {
    for (odd, place) in [
        (r#"{"id": 1, "name": 5}"#, "at /1000/name, line 1001 column 19"),
        (r#"{"id": 1, "name": }"#, "at /1000/name, line 1001 column 19"),
        (r#"{"id": 1"name": "a"}"#, "at /1000/id, line 1001 column 9"),
        (r#"{, "name": "a"}"#, "at /1000, line 1001 column 2"),
        (r#"{"id": 1, "id": 2}"#, "at /1000/id, line 1001 column 11"),
        (r#"{"id": 1, "\u0069d": 2}"#, "at /1000/id, line 1001 column 11"),
        (r#"{"id": 1, "n\u0061me": 5}"#, "at /1000/name, line 1001 column 24"),
        (r#"{"name": "a"}"#, "at /1000, line 1001 column 13"),
    ] {
        let text = rows_around(odd);
        let decoded = decode::<Vec<Row>>(&Job::new(Options::new()), &[text.as_bytes()]);
        for error in [decoded.unwrap_err(), from_str::<Vec<Row>>(&text).unwrap_err()] {
            assert!(error.to_string().contains(place), "{odd}: {error}");
        }
    }
}

#[test]
fn more_gaps_than_the_table_holds_and_gaps_too_long_for_it() {
    let row = |n: usize| {
        let (space, other) = (" ".repeat(n % 90), n * 7 % 1500);
        let name = if n.is_multiple_of(3) { String::new() } else { format!(r#","name":"{n}""#) };
        format!(r#"{{"x{other}": [],{space}"id": {n}{name}{space}}}"#)
    };
    let text = format!("[{}]", Vec::from_iter((0..4000).map(row)).join(","));
    let expected: Vec<Row> = serde_json::from_str(&text).unwrap();
    // The second limit hides the end of each window.
    for options in [Options::new(), Options::new().max_token_len(1500)] {
        for len in [1460, 64 << 10] {
            let chunks = Vec::from_iter(text.as_bytes().chunks(len));
            assert_eq!(decode::<Vec<Row>>(&Job::new(options.clone()), &chunks).unwrap(), expected);
        }
    }
}

#[test]
fn a_key_means_the_same_with_escapes_and_without() {
    let keys = [r"id", r"\u0069d", r"i\u0064"];
    let row = |n: usize| format!(r#"{{"{}": {n}, "n\u0061me": "a\n"}}"#, keys[n / 2 % 3]);
    let text = format!("[{}]", Vec::from_iter((0..1000).map(row)).join(", "));
    let expected: Vec<Row> = serde_json::from_str(&text).unwrap();
    for (way, rows) in every_entry_point::<Vec<Row>>(&text) {
        assert_eq!(rows.unwrap(), expected, "{way}");
    }
}

/// The first key of a struct, borrowed.
struct FirstKey<'a>(&'a str);

impl<'de> Visitor<'de> for FirstKey<'_> {
    type Value = FirstKey<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a row")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Self::Value, A::Error> {
        let key = members.next_key()?.unwrap_or_default();
        while members.next_key::<IgnoredAny>()?.is_some() {}
        Ok(FirstKey(key))
    }
}

impl<'de> Deserialize<'de> for FirstKey<'de> {
    fn deserialize<D: Deserializer<'de>>(row: D) -> Result<Self, D::Error> {
        row.deserialize_struct("Row", &["id", "name"], FirstKey(""))
    }
}

#[test]
fn keys_are_still_borrowed_from_the_input() {
    let text = rows_around(r#"{"id": 2}"#);
    let keys: Vec<FirstKey<'_>> = from_slice(text.as_bytes()).unwrap();
    assert_eq!(keys.len(), 1007);
    assert!(keys.iter().all(|key| text.as_bytes().as_ptr_range().contains(&key.0.as_ptr())));
}

struct Panics;

impl<'de> Deserialize<'de> for Panics {
    fn deserialize<D: Deserializer<'de>>(value: D) -> Result<Self, D::Error> {
        u8::deserialize(value)?;
        std::panic::resume_unwind(Box::new("on purpose"))
    }
}

/// The elements after the first, in which an object's first value panics.
#[derive(Debug, Default)]
struct Survivors(Vec<u8>);

impl<'de> Visitor<'de> for Survivors {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut elements: A) -> Result<Self, A::Error> {
        let first = || elements.next_element::<BTreeMap<String, Panics>>().is_ok();
        let _ = catch_unwind(AssertUnwindSafe(first));
        while let Some(element) = elements.next_element()? {
            self.0.push(element);
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for Survivors {
    fn deserialize<D: Deserializer<'de>>(array: D) -> Result<Self, D::Error> {
        array.deserialize_seq(Self::default())
    }
}

#[test]
fn a_visitor_that_catches_a_panic_goes_on_in_its_own_container() {
    for (way, result) in every_entry_point::<Survivors>(r#"[{"a": 1, "b": 2}, 3, 4]"#) {
        assert_eq!(result.unwrap().0, [3, 4], "{way}");
    }
    for bad in [r#"[{"a": 1]]"#, r#"[{"a": 1, 2]]"#, r#"[{"a": 1}garbage"#] {
        assert_eq!(from_str::<Survivors>(bad).unwrap_err().kind(), ErrorKind::Syntax, "{bad}");
    }
}

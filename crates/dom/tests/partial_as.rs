//! Typed views of values that are still growing.

#![cfg(feature = "serde")]

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Debug;

use jsonrill_dom::{Builder, Documents, Options, Selector, Value, Values};
use serde::Deserialize;
use serde::de::DeserializeOwned;

fn view<T: DeserializeOwned>(prefix: &str) -> Result<Option<T>, String> {
    let mut builder = Builder::new(Options::new());
    builder.feed(prefix.as_bytes()).unwrap();
    builder.partial_as().map_err(|error| error.path().to_owned())
}

#[track_caller]
fn shows<T: DeserializeOwned + Debug + PartialEq>(prefix: &str, expected: Option<T>) {
    assert_eq!(view(prefix), Ok(expected));
}

#[derive(Debug, Deserialize, PartialEq)]
struct Step {
    id: u8,
    why: String,
}

fn step(id: u8, why: &str) -> Step {
    Step { id, why: why.into() }
}

#[test]
fn an_open_string_goes_only_to_a_string() {
    shows(r#""ab"#, Some("ab".to_owned()));
    shows(r#"["a", "b"#, Some(vec!['a']));
    shows(r#"["1.1.1.1", "10.0.0.1"#, Some(vec![std::net::Ipv4Addr::new(1, 1, 1, 1)]));
    shows(r#"[1, "ab"#, Some(vec![Value::from(1)]));

    let mut builder = Builder::new(Options::new());
    builder.feed(br#"["whole", "op"#).unwrap();
    assert_eq!(builder.partial_as().unwrap(), Some(vec!["whole"]));
}

#[test]
fn an_open_string_is_lent_to_a_cow_that_borrows() {
    #[derive(Deserialize)]
    struct Answer<'a> {
        #[serde(borrow)]
        text: Cow<'a, str>,
    }

    let mut builder = Builder::new(Options::new());
    builder.feed(br#"{"text": ""#).unwrap();
    for count in 1..200 {
        builder.feed(br"caf\u00e9\n").unwrap();
        let Answer { text } = builder.partial_as().unwrap().unwrap();
        assert!(matches!(text, Cow::Borrowed(text) if text == "café\n".repeat(count)));
    }
}

#[test]
fn what_a_type_cannot_take_yet_is_left_out_from_the_innermost_outwards() {
    shows::<Step>("", None);
    shows::<Step>(r#"{"id": 1, "why""#, None);
    shows(r#"{"id": 1, "why": ""#, Some(step(1, "")));
    shows(r#"[{"id": 1, "why": "a"}, {"why": "b", "id": 2"#, Some(vec![step(1, "a")]));
    shows(
        r#"{"a": {"id": 1, "why": "a"}, "b": {"id""#,
        Some(BTreeMap::from([('a', step(1, "a"))])),
    );
    shows(r#"[{"a": {"id": 1, "#, Some(vec![BTreeMap::<char, Step>::new()]));
    shows(r#"[1, 2, "more"#, Some((1, 2)));
}

#[test]
fn only_a_finished_value_of_the_wrong_type_is_an_error() {
    shows::<Vec<Step>>(r#"[{"id": "sev"#, Some(vec![]));
    assert_eq!(view::<Vec<Step>>(r#"[{"id": "seven""#), Err("/0/id".into()));
    assert_eq!(view::<Vec<Step>>(r#"[{"id": 1}, {"#), Err("/0".into()));
    assert_eq!(view::<Vec<BTreeMap<u8, u8>>>(r#"[{}, {"x": 1,"#), Err("/1/x".into()));
    assert_eq!(view::<(u8, u8)>("[1, 2, 3,"), Err("/2".into()));
    assert_eq!(view::<Step>("[]"), Err("".into()));
}

#[test]
fn a_fallback_is_not_shown_for_a_value_that_is_only_unfinished() {
    #[derive(Debug, PartialEq)]
    struct OrQuestionMark(char);

    impl<'de> Deserialize<'de> for OrQuestionMark {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            Ok(Self(char::deserialize(deserializer).unwrap_or('?')))
        }
    }
    shows(r#"["ab", "a"#, Some(vec![OrQuestionMark('?')]));
}

#[test]
fn the_value_of_a_repeated_key_is_the_one_that_is_open() {
    shows(r#"{"a": "x", "b": "y", "a": "z"#, Some(BTreeMap::from([('b', 'y')])));
}

#[test]
fn nesting_past_serdes_limit_is_left_out() {
    #[derive(Deserialize)]
    struct Nest(Vec<Nest>);

    let mut builder = Builder::new(Options::new().max_depth(5000));
    builder.feed(&[b'['; 4000]).unwrap();
    let root: Nest = builder.partial_as().unwrap().unwrap();
    assert_eq!(std::iter::successors(Some(&root), |nest| nest.0.first()).count(), 256);
}

#[test]
fn values_show_the_match_in_hand_and_nothing_else() {
    let mut values = Values::new("$.steps[*]".parse().unwrap(), Options::new());
    let mut after = |chunk: &str| {
        let count = values.feed(chunk.as_bytes()).count();
        (count, values.partial().map(Value::to_string), values.partial_as().unwrap())
    };
    assert_eq!(after(r#"{"note": "ab"#), (0, None, None));
    assert_eq!(after(r#"", "steps": [{"id": 1"#), (0, Some("{}".into()), None));
    assert_eq!(
        after(r#", "why": "a"#),
        (0, Some(r#"{"id":1,"why":"a"}"#.into()), Some(step(1, "a")))
    );
    assert_eq!(after(r#"b"}, "#), (1, None, None));
}

#[test]
fn a_record_is_shown_until_its_line_ends_and_a_bad_one_is_forgotten() {
    let mut values = Values::new(Selector::root(), Options::new().documents(Documents::Lines));
    assert_eq!(values.feed(b"[1, 2]").count(), 0);
    assert_eq!(values.partial_as().unwrap(), Some([1, 2]));
    assert_eq!(values.feed(b"\n[\"a").count(), 1);
    assert_eq!(values.partial().unwrap()[0], "a");
    assert!(values.feed(b"\n").next().unwrap().is_err());
    assert_eq!(values.partial(), None);
}

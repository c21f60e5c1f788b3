//! `Value` in serde's data model.

#![cfg(feature = "serde")]

use std::collections::BTreeMap;

use jsonrill_dom::{Options, Value, from_str, from_str_with};
use serde::Deserialize;

#[test]
fn a_value_passes_through_other_formats() {
    let text = r#"{"z":[1,-2,0.5,"é",null,true],"a":{}}"#;
    let value: Value = serde_json::from_str(text).unwrap();
    assert_eq!(value, from_str(text).unwrap());
    assert_eq!(serde_json::to_string(&value).unwrap(), text);
    assert!(serde_json::to_string(&from_str("1e400").unwrap()).is_err());
}

#[test]
fn a_value_can_be_read_as_a_type() {
    #[derive(Debug, Deserialize, PartialEq)]
    enum Shape {
        Dot,
        Line(u8, u8),
        Box { side: f32 },
    }

    #[derive(Debug, Deserialize, PartialEq)]
    struct Drawing<'a> {
        name: &'a str,
        shapes: BTreeMap<u8, Shape>,
        id: u128,
        missing: Option<bool>,
    }

    let text = r#"{"name": "n", "shapes": {"1": "Dot", "2": {"Line": [3, 4]}, "3": {"Box": {"side": 2}}}, "id": 99999999999999999999, "x": 1e400}"#;
    assert_eq!(
        Drawing::deserialize(&from_str(text).unwrap()).unwrap(),
        serde_json::from_str(text).unwrap()
    );
    assert!(<(u8,)>::deserialize(&from_str("[1, 2]").unwrap()).is_err());
}

#[test]
fn a_number_too_large_for_f32_is_an_error() {
    let read = |text| f32::deserialize(&from_str(text).unwrap()).ok();
    assert_eq!(["3.4028235e38", "1e39", "-1e39"].map(read), [Some(f32::MAX), None, None]);
    assert!(Vec::<f32>::deserialize(&from_str("[1e39]").unwrap()).is_err());
}

#[test]
fn serde_stops_at_a_fixed_depth() {
    for (depth, is_allowed) in [(256, true), (257, false), (50_000, false)] {
        let text = "[".repeat(depth) + &"]".repeat(depth);
        let value = from_str_with(&text, Options::new().max_depth(depth)).unwrap();
        assert_eq!(serde_json::to_string(&value).is_ok(), is_allowed);
        assert_eq!(serde_json::Value::deserialize(&value).is_ok(), is_allowed);
        assert_eq!(Value::deserialize(&value).is_ok(), is_allowed);
    }
}

#[test]
fn serde_jsons_raw_value_gets_compact_and_strict_text() {
    type Raw = Vec<Box<serde_json::value::RawValue>>;
    let lenient = Options::new().comments(true).non_finite(true);
    let read = |text| Raw::deserialize(&from_str_with(text, lenient.clone()).unwrap());
    assert_eq!(read(r#"[{"a": /* c */ [1, "é"]}]"#).unwrap()[0].get(), r#"{"a":[1,"é"]}"#);
    assert_eq!(read("[1, [NaN]]").unwrap_err().path(), "/1");
}

#[test]
fn an_object_with_serde_jsons_token_for_a_key_stays_an_object() {
    let text = r#"{"$serde_json::private::Number":"1.5"}"#;
    let value = from_str(text).unwrap();
    let read: [Value; 3] = [
        serde_json::from_str(text).unwrap(),
        serde_json::from_reader(text.as_bytes()).unwrap(),
        Value::deserialize(&value).unwrap(),
    ];
    assert_eq!(read.map(|value| value.to_string()), [text; 3]);
}

#[test]
fn arbitrary_precision_keeps_each_floats_text() {
    let exact = |text| from_str_with(text, Options::new().arbitrary_precision(true)).unwrap();
    let text = "[19.90,12345678901234567.89,1E5,-0,7,1.5]";
    let value = exact(text);
    assert_eq!(value.to_string(), text);
    assert_eq!(Value::deserialize(&value).unwrap().to_string(), text);
    assert_eq!(Vec::<f64>::deserialize(&value).unwrap()[..3], [19.9, 12345678901234568.0, 1e5]);
    assert_eq!([value[3].as_i64(), value[4].as_i64()], [None, Some(7)]);
    assert!(value[0] != exact("19.9") && value[0] != from_str("19.90").unwrap());
    assert_eq!(value[5], from_str("1.5").unwrap());
}

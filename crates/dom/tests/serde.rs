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
fn serde_stops_at_a_fixed_depth() {
    for (depth, is_allowed) in [(256, true), (257, false), (50_000, false)] {
        let text = "[".repeat(depth) + &"]".repeat(depth);
        let value = from_str_with(&text, Options::new().max_depth(depth)).unwrap();
        assert_eq!(serde_json::to_string(&value).is_ok(), is_allowed);
        assert_eq!(serde_json::Value::deserialize(&value).is_ok(), is_allowed);
        assert_eq!(Value::deserialize(&value).is_ok(), is_allowed);
    }
}

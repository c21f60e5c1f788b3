//! Reading a `&Value` as a type gives what reading its text gives, errors and their paths included.

use std::collections::BTreeMap;
use std::fmt::Debug;

use jsonrill_checks::typed::Sample;
use serde::Deserialize;
use serde::de::DeserializeOwned;

/// Returns the path of the error, if there is one.
fn both_ways<T: DeserializeOwned + Debug>(text: &str) -> Option<String> {
    let value = jsonrill_dom::from_str(text).unwrap();
    let of_value = T::deserialize(&value).map_err(|error| error.path().to_owned());
    let of_text =
        jsonrill_serde_stream::from_str::<T>(text).map_err(|error| error.path().to_owned());
    assert_eq!(
        format!("{of_value:?}"),
        format!("{of_text:?}"),
        "{text} as {}",
        std::any::type_name::<T>()
    );
    of_value.err()
}

#[test]
fn errors_have_the_same_path() {
    let long = "é".repeat(40);
    let cases = [
        (r#"{"a": {"b": ["a", {"c": [true, 5]}]}}"#.to_owned(), "/a/b/1/c/1".to_owned()),
        (r#"{"b": [{"d": {}}]}"#.into(), "/b/0/d".into()),
        (r#"{"b": [{"x": 1}]}"#.into(), "/b/0/x".into()),
        (r#"{"c": [1, "a", 2]}"#.into(), "/c/2".into()),
        (r#"{"d": {"1/~": 0}}"#.into(), "/d/1~1~0".into()),
        (format!(r#"{{"d": {{"{long}": 0}}}}"#), format!("/d/{}…", &long[..64])),
    ];
    for (text, path) in cases {
        assert_eq!(both_ways::<Sample>(&text), Some(path));
    }
    let error =
        Sample::deserialize(&jsonrill_dom::from_str(r#"{"j": null}"#).unwrap()).unwrap_err();
    assert_eq!(error.to_string(), "invalid type: null, expected f32 at /j");
}

#[test]
fn keys_follow_the_same_rules() {
    /// A float as a key, by its bits.
    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
    struct Bits<const IS_SINGLE: bool>(u64);

    impl<'de, const IS_SINGLE: bool> Deserialize<'de> for Bits<IS_SINGLE> {
        fn deserialize<D: serde::Deserializer<'de>>(key: D) -> Result<Self, D::Error> {
            let value =
                if IS_SINGLE { f32::deserialize(key)?.into() } else { f64::deserialize(key)? };
            Ok(Self(value.to_bits()))
        }
    }

    let keys = "NaN Infinity -Infinity 0 -0 01 +1 7 -7 1.0 1e2 1e39 1e400 1e-400 true x 300
        1.00000005960464477539062501 18446744073709551616 340282366920938463463374607431768211455";
    for key in keys.split_whitespace().chain(["", " 1"]) {
        let text = format!(r#"{{"{key}": null}}"#);
        both_ways::<BTreeMap<u8, ()>>(&text);
        both_ways::<BTreeMap<i64, ()>>(&text);
        both_ways::<BTreeMap<u128, ()>>(&text);
        both_ways::<BTreeMap<i128, ()>>(&text);
        both_ways::<BTreeMap<bool, ()>>(&text);
        both_ways::<BTreeMap<Bits<true>, ()>>(&text);
        both_ways::<BTreeMap<Bits<false>, ()>>(&text);
        both_ways::<BTreeMap<std::ffi::CString, ()>>(&text);
    }
    assert!(both_ways::<BTreeMap<Bits<false>, ()>>(r#"{"NaN": null}"#).is_some());
}

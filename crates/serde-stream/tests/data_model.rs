//! serde's data model, with the results that serde_json gives.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Debug;

use jsonrill_serde_stream::{
    Decoder, Deserializer, Documents, Error, Options, RawValue, from_reader, from_slice_with,
    from_str,
};
use serde::Deserialize;
use serde::de::DeserializeOwned;

fn byte_by_byte<T: DeserializeOwned + 'static>(text: &str) -> Result<T, Error> {
    let mut decoder = Decoder::new();
    text.as_bytes().chunks(1).try_for_each(|byte| decoder.feed(byte).map(drop))?;
    decoder.finish()
}

/// `good` decodes as serde_json decodes it, and `bad` fails as it does there, in all three ways.
fn like_serde_json<T: DeserializeOwned + Debug + 'static>(good: &[&str], bad: &[&str]) {
    for text in good.iter().chain(bad) {
        let expected = serde_json::from_str::<T>(text).ok();
        assert_eq!(expected.is_some(), good.contains(text), "serde_json on {text}");
        for ours in [from_str::<T>(text), from_reader(text.as_bytes()), byte_by_byte(text)] {
            assert_eq!(format!("{:?}", ours.ok()), format!("{expected:?}"), "{text}");
        }
    }
}

#[test]
fn scalars() {
    like_serde_json::<bool>(&["true", "false"], &["1", "\"true\"", "null"]);
    like_serde_json::<[u8; 1]>(&["[0]", "[255]"], &["[256]", "[-1]", "[1.0]", "[1e1]", "[-0]"]);
    like_serde_json::<i64>(
        &["-9223372036854775808"],
        &["-9223372036854775809", "9223372036854775808"],
    );
    like_serde_json::<u128>(
        &["340282366920938463463374607431768211455"],
        &["340282366920938463463374607431768211456", "-1", "1.5"],
    );
    like_serde_json::<i128>(&["-170141183460469231731687303715884105728"], &["\"1\""]);
    like_serde_json::<Vec<f64>>(
        &["[-0, -0.0, 0, 1e-400, 18446744073709551616, 0.1]"],
        &["[1e400]"],
    );
    like_serde_json::<f32>(&["1.00000005960464477539062501", "16777217", "-0"], &["1e39"]);
    like_serde_json::<char>(&["\"é\"", r#""\ud83d\ude00""#], &["\"\"", "\"ab\"", "1"]);
    like_serde_json::<Option<()>>(&["null"], &["0", "[]"]);
    like_serde_json::<serde_bytes::ByteBuf>(&[r#""a\u00e9""#, "[1, 2]"], &["[256]", "{}"]);
    like_serde_json::<serde_json::Value>(
        &[r#"{"a": [-0, 1.5, "x", null], "a": {}}"#],
        &["[1e999]"],
    );
}

#[allow(dead_code, reason = "the fields are compared through `Debug`")]
mod shapes {
    use super::{BTreeMap, Deserialize};

    #[derive(Debug, Deserialize)]
    pub enum External {
        Unit,
        Newtype(u8),
        Tuple(u8, u8),
        Struct { a: u8 },
    }

    #[derive(Debug, Deserialize)]
    #[serde(tag = "t")]
    pub enum Internal {
        Unit,
        Struct { a: u8 },
    }

    #[derive(Debug, Deserialize)]
    #[serde(tag = "t", content = "c")]
    pub enum Adjacent {
        Unit,
        Tuple(u8, u8),
    }

    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    pub enum Untagged {
        Number(u8),
        Struct { a: String },
    }

    #[derive(Debug, Deserialize)]
    pub struct Flat {
        #[serde(default)]
        a: u8,
        #[serde(flatten)]
        rest: BTreeMap<String, f64>,
    }

    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    pub struct Strict {
        a: u8,
        b: Option<Unit>,
    }

    #[derive(Debug, Deserialize)]
    pub struct Unit;

    #[derive(Debug, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
    pub struct Id(i32);

    #[derive(Debug, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
    pub enum Side {
        Left,
    }

    /// A float as a key, ordered by its bits.
    #[derive(Debug, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
    #[serde(from = "f64")]
    pub struct Bits(u64);

    impl From<f64> for Bits {
        fn from(value: f64) -> Self {
            Self(value.to_bits())
        }
    }
}

#[test]
fn enums() {
    like_serde_json::<shapes::External>(
        &[
            r#""Unit""#,
            r#"{"Unit": null}"#,
            r#"{"Newtype": 1}"#,
            r#"{"Tuple": [1, 2]}"#,
            r#"{"Struct": {"a": 1}}"#,
        ],
        &[
            "{}",
            r#""Newtype""#,
            r#""Other""#,
            r#"{"Newtype": 1, "Unit": null}"#,
            r#"{"Tuple": [1, 2, 3]}"#,
            "0",
        ],
    );
    like_serde_json::<shapes::Internal>(
        &[r#"{"t": "Unit"}"#, r#"{"a": 1, "t": "Struct"}"#],
        &[r#"{"a": 1}"#],
    );
    like_serde_json::<shapes::Adjacent>(
        &[r#"{"t": "Unit"}"#, r#"{"c": [1, 2], "t": "Tuple"}"#],
        &[r#"{"t": "Tuple"}"#],
    );
    like_serde_json::<shapes::Untagged>(&["1", r#"{"a": "\n"}"#], &["true"]);
}

#[test]
fn structs_and_tuples() {
    like_serde_json::<shapes::Flat>(&["{}", r#"{"x": 1.5, "a": 2}"#], &[r#"{"x": "y"}"#]);
    like_serde_json::<shapes::Strict>(
        &[r#"{"\u0061": 1}"#, "[1, null]"],
        &["{}", r#"{"a": 1, "c": 1}"#, r#"{"a": 1, "a": 1}"#],
    );
    like_serde_json::<(u8, shapes::Id)>(&["[1, -2]"], &["[1]", "[1, 2, 3]", "{}"]);
}

#[test]
fn map_keys() {
    like_serde_json::<BTreeMap<u8, ()>>(
        &[r#"{"0": null, "255": null}"#],
        &[r#"{"01": null}"#, r#"{"+1": null}"#, r#"{" 1": null}"#],
    );
    like_serde_json::<BTreeMap<i128, ()>>(
        &[r#"{"-99999999999999999999": null}"#],
        &[r#"{"": null}"#],
    );
    like_serde_json::<BTreeMap<bool, ()>>(
        &[r#"{"true": null, "false": null}"#],
        &[r#"{"1": null}"#],
    );
    like_serde_json::<BTreeMap<shapes::Bits, ()>>(
        &[r#"{"-1.5e3": null, "2": null}"#],
        &[r#"{"NaN": null}"#],
    );
    like_serde_json::<BTreeMap<shapes::Id, ()>>(&[r#"{"-7": null}"#], &[r#"{"x": null}"#]);
    like_serde_json::<BTreeMap<Option<shapes::Side>, ()>>(
        &[r#"{"Left": null}"#],
        &[r#"{"Right": null}"#],
    );
}

#[test]
fn strings_are_borrowed_unless_they_have_escapes() {
    #[derive(Deserialize)]
    struct Texts<'a>(
        &'a str,
        #[serde(borrow)] Cow<'a, str>,
        #[serde(borrow)] Cow<'a, str>,
        &'a [u8],
    );

    let Texts(plain, borrowed, owned, bytes) = from_str(r#"["é", "b", "c\n", "d"]"#).unwrap();
    assert_eq!((plain, &*owned, bytes), ("é", "c\n", &b"d"[..]));
    assert!(matches!(borrowed, Cow::Borrowed("b")));

    // A first document is read in small windows, which these strings cross.
    let long = format!("[{}\"\"] rest", "\"abcdefgh\",".repeat(2000));
    let first = Options::new().documents(Documents::First);
    assert_eq!(from_slice_with::<Vec<&str>>(long.as_bytes(), first).unwrap().len(), 2001);
}

#[test]
fn a_raw_value_is_the_exact_text() {
    let text = r#"{"a":  [1.50 , "\u00e9", {}] , "b":-0e1}"#;
    for map in [from_str::<BTreeMap<String, RawValue>>(text), byte_by_byte(text)] {
        let texts: Vec<String> = map.unwrap().into_values().map(Into::into).collect();
        assert_eq!(texts, [r#"[1.50 , "\u00e9", {}]"#, "-0e1"]);
    }
    assert!(serde_json::from_str::<RawValue>(r#""text""#).is_err());
}

#[test]
fn crates_that_wrap_a_deserializer_work() {
    let mut out = Vec::new();
    let mut deserializer = Deserializer::from_reader(&b"{\"a\": [1, \"\\u00e9\"]} x"[..]);
    serde_transcode::transcode(&mut deserializer, &mut serde_json::Serializer::new(&mut out))
        .unwrap();
    assert_eq!(out, r#"{"a":[1,"é"]}"#.as_bytes());
    assert_eq!(deserializer.end().unwrap_err().offset(), 21);

    #[derive(Deserialize)]
    struct Known {
        a: u8,
    }
    let mut ignored = Vec::new();
    let mut deserializer = Deserializer::from_str(r#"{"b": [1], "a": 2}"#);
    let known: Known =
        serde_ignored::deserialize(&mut deserializer, |path| ignored.push(path.to_string()))
            .unwrap();
    assert_eq!((known.a, ignored), (2, vec!["b".to_owned()]));
}

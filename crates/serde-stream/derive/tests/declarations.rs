//! Whatever serde's derive takes in a tagged enum's declaration keeps its meaning.

use std::borrow::Cow;
use std::marker::PhantomData;

use jsonrill_serde_stream::{DeserializeTagged, from_str};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};

/// It is no `Deserialize`.
#[derive(Debug, Default, PartialEq)]
struct Opaque;

trait Schema {
    type Id;
}

impl Schema for Opaque {
    type Id = u8;
}

#[test]
fn parameters_get_only_the_bounds_that_they_need() {
    #[derive(Debug, DeserializeTagged, PartialEq)]
    #[serde(tag = "type")]
    enum Generic<'a, 'b, T, S: Schema, K = Opaque, const N: usize = 1>
    where
        T: Copy,
    {
        All {
            name: &'a str,
            #[serde(borrow)]
            note: Cow<'a, str>,
            owned: Cow<'b, str>,
            values: Vec<T>,
            id: S::Id,
            #[serde(skip)]
            skipped: K,
            #[serde(default)]
            marker: PhantomData<[S; N]>,
        },
    }
    let text = r#"{"name": "a", "note": "b", "type": "All", "owned": "c", "values": [1], "id": 2}"#
        .to_owned();
    let Generic::All { name, note, owned, values, id, .. } =
        from_str::<Generic<'_, 'static, u8, Opaque>>(&text).unwrap();
    assert!(matches!(note, Cow::Borrowed("b")));
    assert_eq!((name, &*owned, values, id), ("a", "c", vec![1], 2));
}

#[derive(Debug, DeserializeTagged, PartialEq)]
#[serde(tag = "op")]
pub(crate) enum Tree<T> {
    Leaf { value: T },
    Pair { left: Box<Self>, right: Box<Tree<T>> },
    Same(Box<Self>),
}

#[test]
fn a_recursive_type_serves_generic_code() {
    fn read<T: DeserializeOwned>(text: &str) -> Tree<T> {
        from_str(text).unwrap()
    }
    let leaf = |value| Box::new(Tree::Leaf { value });
    let text = r#"{"left": {"op": "Leaf", "value": 1}, "op": "Pair", "right": ["Leaf", 2]}"#;
    assert_eq!(read::<u8>(text), Tree::Pair { left: leaf(1), right: leaf(2) });
}

#[test]
fn a_variant_that_holds_just_its_own_enum_is_an_error_and_no_recursion() {
    let flat = format!(r#"[{}"Leaf", 1]"#, r#""Same", "#.repeat(50_000));
    for text in [r#"{"op": "Same", "value": 1}"#, &flat] {
        assert!(from_str::<Tree<u8>>(text).unwrap_err().message().ends_with("need the tag twice"));
    }
}

mod v1 {
    #[derive(Debug, jsonrill_serde_stream::DeserializeTagged, PartialEq)]
    #[serde(tag = "type")]
    pub(crate) enum Message {
        Ping,
    }
}

#[test]
fn a_variant_may_hold_another_enum_of_the_same_name() {
    #[derive(Debug, DeserializeTagged, PartialEq)]
    #[serde(tag = "version")]
    enum Message {
        One(crate::v1::Message),
    }
    let message = from_str::<Message>(r#"{"type": "Ping", "version": "One"}"#);
    assert_eq!(message.unwrap(), Message::One(v1::Message::Ping));
}

#[test]
fn attributes_of_the_enum_its_variants_and_their_fields_hold() {
    fn doubled<'de, D: Deserializer<'de>>(value: D) -> Result<u8, D::Error> {
        u8::deserialize(value).map(|value| 2 * value)
    }
    fn sum<'de, D: Deserializer<'de>>(rest: D) -> Result<u8, D::Error> {
        std::collections::BTreeMap::<String, u8>::deserialize(rest).map(|map| map.values().sum())
    }

    /// Documented, and with another derive's attribute.
    #[derive(Debug, Default, DeserializeTagged, PartialEq, Serialize)]
    #[serde(crate = "serde", rename(serialize = "Out"), tag = "kind")]
    #[serde(rename_all = "kebab-case", rename_all_fields = "camelCase", expecting = "a job")]
    #[non_exhaustive]
    enum Job {
        #[default]
        DoNothing,
        #[serde(rename(deserialize = "go"), alias = "start")]
        Run {
            #[serde(default = "Job::tries")]
            max_tries: u8,
            #[serde(deserialize_with = "doubled")]
            r#loop: u8,
        },
        #[serde(deserialize_with = "sum")]
        Total(u8),
        #[cfg(any())]
        Absent(NoSuchType),
        Blank(#[serde(skip)] u8),
    }

    impl Job {
        fn tries() -> u8 {
            3
        }
    }

    let read = |text| from_str::<Job>(text).map_err(|error| error.message());
    assert_eq!(read(r#"{"kind": "do-nothing"}"#), Ok(Job::DoNothing));
    assert_eq!(read(r#"{"loop": 2, "kind": "go"}"#), Ok(Job::Run { max_tries: 3, r#loop: 4 }));
    assert_eq!(
        read(r#"{"kind": "start", "maxTries": 1, "loop": 0}"#),
        Ok(Job::Run { max_tries: 1, r#loop: 0 })
    );
    assert_eq!(read(r#"{"a": 1, "kind": "total", "b": 2}"#), Ok(Job::Total(3)));
    assert_eq!(read(r#"{"kind": "blank", "a": 1}"#), Ok(Job::Blank(0)));
    assert_eq!(read("true"), Err("invalid type: boolean `true`, expected a job".into()));
}

#[test]
fn odd_enums_compile_and_read() {
    #[derive(Debug, DeserializeTagged)]
    #[serde(tag = "type")]
    enum Never {}

    #[derive(Debug, DeserializeTagged, PartialEq)]
    #[serde(tag = "é \"")]
    #[repr(u8)]
    enum Numbered {
        One = 1,
    }

    #[derive(Debug, DeserializeTagged, PartialEq)]
    #[serde(tag = "type", bound = "T: Deserialize<'de> + Copy")]
    enum Bounded<T> {
        Id { id: T },
    }

    assert!(
        from_str::<Never>(r#"{"type": "a"}"#)
            .unwrap_err()
            .message()
            .starts_with("unknown variant `a`")
    );
    assert_eq!(from_str::<Numbered>(r#"{"é \"": "One"}"#).unwrap(), Numbered::One);
    let bounded = from_str::<Bounded<u8>>(r#"{"type": "Id", "id": 1}"#);
    assert_eq!(bounded.unwrap(), Bounded::Id { id: 1 });
}

#[test]
fn a_name_that_serdes_own_code_uses_is_free() {
    macro_rules! check {
        ($($name:ident)*) => {$(
            #[derive(DeserializeTagged)]
            #[serde(tag = "type")]
            enum $name {
                Only { value: u8 },
            }
            assert!(matches!(from_str(r#"{"type": "Only", "value": 1}"#), Ok($name::Only { value: 1 })));
        )*};
    }
    check!(A D E Field FieldVisitor Visitor Seed);
}

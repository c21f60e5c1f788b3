//! An error has its place already when a lenient type catches it.

use std::collections::BTreeMap;
use std::fmt;
use std::net::Ipv4Addr;

use jsonrill_checks::harness::{every_entry_point, items};
use jsonrill_checks::job::{Job, chunkings};
use jsonrill_serde_stream::Options;
use serde::de::{DeserializeOwned, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

/// The message of the error, if the value is no `T`.
struct Caught<T>(Result<T, String>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Caught<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(T::deserialize(deserializer).map_err(|error| error.to_string())))
    }
}

#[derive(Deserialize)]
struct Config<T> {
    port: T,
}

#[derive(Deserialize)]
enum Protocol {
    Tcp,
}

/// Fails only once it has read its number.
#[derive(Deserialize)]
#[serde(try_from = "u8")]
struct Never;

impl TryFrom<u8> for Never {
    type Error = &'static str;

    fn try_from(_: u8) -> Result<Self, Self::Error> {
        Err("never")
    }
}

#[derive(Deserialize)]
struct Newtype(Never);

#[track_caller]
fn assert_ends_with<T>(caught: Caught<T>, place: &str) {
    let message = caught.0.err().unwrap_or_default();
    assert!(message.ends_with(place), "{}: {message}", std::any::type_name::<T>());
}

fn assert_is_placed<T: DeserializeOwned + Send + 'static>(value: &str) {
    for (_, config) in every_entry_point::<Config<Caught<T>>>(&format!(r#"{{"port": {value}}}"#)) {
        assert_ends_with(config.unwrap().port, " at /port, line 1 column 10");
    }
    for (_, pair) in every_entry_point::<(u8, Caught<T>)>(&format!("[0,\n{value}]")) {
        assert_ends_with(pair.unwrap().1, " at /1, line 2 column 1");
    }
}

#[test]
fn a_value_of_the_wrong_kind() {
    for value in [r#""x""#, "[1, [2]]", r#"{"a": 1}"#, "null"] {
        assert_is_placed::<u16>(value);
        assert_is_placed::<f32>(value);
        assert_is_placed::<f64>(value);
        assert_is_placed::<i128>(value);
        assert_is_placed::<bool>(value);
    }
    assert_is_placed::<String>("1");
    assert_is_placed::<serde_bytes::ByteBuf>("1");
    assert_is_placed::<()>("1");
    assert_is_placed::<Vec<u8>>("1");
    assert_is_placed::<BTreeMap<u8, u8>>("1");
    assert_is_placed::<Config<u8>>("1");
    assert_is_placed::<Protocol>("1");
}

#[test]
fn a_value_that_its_type_refuses() {
    assert_is_placed::<u16>("70000");
    assert_is_placed::<u128>("-1");
    assert_is_placed::<f64>("1e400");
    assert_is_placed::<char>(r#""ab""#);
    assert_is_placed::<Ipv4Addr>(r#""localhost""#);
    assert_is_placed::<Protocol>(r#""Udp""#);
    assert_is_placed::<Option<Never>>("1");
    assert_is_placed::<Newtype>("1");
}

/// Catches the errors of an object's first key and second value.
struct Members([Caught<()>; 2]);

impl<'de> Visitor<'de> for Members {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Self, A::Error> {
        let key = members.next_key::<u8>().map(drop);
        members.next_value::<IgnoredAny>()?;
        let value = members.next_entry::<IgnoredAny, Never>().map(drop);
        Ok(Self([key, value].map(|result| Caught(result.map_err(|error| error.to_string())))))
    }
}

impl<'de> Deserialize<'de> for Members {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self([Caught(Ok(())), Caught(Ok(()))]))
    }
}

#[test]
fn a_key_or_a_value_that_a_visitor_catches() {
    for (_, members) in every_entry_point::<Members>(r#"{"a": 0, "b": 1}"#) {
        let [key, value] = members.unwrap().0;
        assert_ends_with(key, " at /a, line 1 column 2");
        assert_ends_with(value, " at /b, line 1 column 15");
    }
}

#[test]
fn in_an_item_the_path_starts_at_the_document_however_it_is_cut() {
    let job = Job::select("$.hosts[*]".parse().unwrap(), Options::new());
    for chunks in chunkings(br#"{"hosts": [{"port": 1}, {"port": "x"}]}"#) {
        let last = items::<Config<Caught<u16>>>(&job, &chunks).pop().unwrap().unwrap();
        assert_ends_with(last.port, " at /hosts/1/port, line 1 column 34");
    }
}

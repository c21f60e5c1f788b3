//! `DeserializeTagged`: what streams, where errors lie, and other formats. `properties.rs` holds it to
//! serde's own derive.

use std::collections::BTreeMap;
use std::net::Ipv4Addr;

use jsonrill_checks::harness::{decode, every_entry_point};
use jsonrill_checks::job::Job;
use jsonrill_checks::typed::Gathered;
use jsonrill_serde_stream::{
    DeserializeTagged, Deserializer, Documents, Error, ErrorKind, Items, Options, RawValue,
    Streamed, from_slice_with, from_str, from_str_with,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Debug, DeserializeTagged, PartialEq)]
#[serde(tag = "type", rename_all = "snake_case", deny_unknown_fields)]
enum Block {
    Image { width: u32 },
    Group { blocks: Vec<Block> },
    Exact { raw: RawValue, id: u128, data: Streamed<Gathered> },
    Ping,
}

#[derive(Debug, DeserializeTagged, PartialEq)]
#[serde(tag = "type", content = "data")]
enum Event {
    Resize { width: u32 },
    Exact(u128),
}

/// All but the one that gets its thread by a `max_item_len` of one, which leaves no room for a tag.
fn entry_points<T: DeserializeOwned + Send + 'static>(
    text: &str,
) -> impl Iterator<Item = (&'static str, Result<T, Error>)> + use<T> {
    every_entry_point(text).into_iter().filter(|(name, _)| *name != "its thread")
}

/// The message, which every entry point must give. The padding makes a `Decoder` drop its window.
fn message<T: DeserializeOwned + Send + std::fmt::Debug + 'static>(text: &str) -> String {
    let expected = from_str::<T>(text).unwrap_err().to_string();
    for (name, result) in entry_points::<T>(text) {
        assert_eq!(result.unwrap_err().to_string(), expected, "{name}");
    }
    let padded = text.replacen('{', &format!("{{{}", " ".repeat(40_000)), 1);
    let chunks = Vec::from_iter(padded.as_bytes().chunks(1000));
    let far = decode::<T>(&Job::new(Options::new()), &chunks).unwrap_err();
    assert_eq!(far.to_string(), from_str::<T>(&padded).unwrap_err().to_string());
    expected
}

#[test]
fn an_error_names_its_member_wherever_the_tag_stands() {
    let misfit = r#"invalid type: string "x", expected u32"#;
    for (text, expected) in [
        (
            r#"[{"type":"ping"},{"type":"image","width":"x"}]"#,
            format!("{misfit} at /1/width, line 1 column 42"),
        ),
        (
            r#"[{"type":"ping"},{"width":"x","type":"image"}]"#,
            format!("{misfit} at /1/width, line 1 column 27"),
        ),
        (
            "[{\"blocks\":[\n{\"width\":\"x\",\"type\":\"image\"}],\"type\":\"group\"}]",
            format!("{misfit} at /0/blocks/0/width, line 2 column 10"),
        ),
    ] {
        assert_eq!(message::<Vec<Block>>(text), expected);
    }
    let content_first = message::<Event>(r#"{"data":{"width":"x"},"type":"Resize"}"#);
    assert_eq!(content_first, format!("{misfit} at /data/width, line 1 column 18"));
}

#[test]
fn faults_of_tags_and_keys_have_their_place() {
    for (text, expected) in [
        (r#"{"width":1}"#, "missing field `type` at line 1 column 11"),
        (r#"{"type":"image"}"#, "missing field `width` at line 1 column 16"),
        (r#"{"a":1,"type":"image"}"#, "unknown field `a`, expected `width` at /a, line 1 column 2"),
        (
            r#"{"a":1,"type":"ping","type":"ping"}"#,
            "duplicate field `type` at /type, line 1 column 22",
        ),
        (
            r#"{"a":1,"type":7}"#,
            "invalid type: integer `7`, expected variant identifier at /type, line 1 column 15",
        ),
        (
            r#"{"a":[{"b":nul}],"type":"ping"}"#,
            "expected `null`, found `}` at /a/0/b, line 1 column 15",
        ),
        ("7", "invalid type: integer `7`, expected a variant of enum Block at line 1 column 1"),
    ] {
        assert_eq!(message::<Block>(&format!("{text} ")), expected);
    }
}

#[test]
fn another_format_names_a_member_before_the_tag() {
    let error = serde_json::from_str::<Block>(r#"{"width":"x","type":"image"}"#).unwrap_err();
    let expected =
        r#"invalid type: string "x", expected u32, in the member `width` at line 1 column 28"#;
    assert_eq!(error.to_string(), expected);
}

#[test]
fn raw_values_wide_integers_and_sinks_work_wherever_the_tag_stands() {
    let members = [
        r#""raw": [1.50 ]"#,
        r#""id": 340282366920938463463374607431768211455"#,
        r#""data": "a\nb""#,
    ];
    for place in 0..=members.len() {
        let mut members = members.to_vec();
        members.insert(place, r#""type": "exact""#);
        for (name, block) in entry_points(&format!("{{{}}}", members.join(", "))) {
            let Ok(Block::Exact { raw, id, data }) = block else { panic!("{name}: {block:?}") };
            assert_eq!((raw.as_str(), id, &*data.0.0), ("[1.50 ]", u128::MAX, "a\nb"));
        }
    }
    let content_first = from_str::<Event>(r#"{"data": 18446744073709551616, "type": "Exact"}"#);
    assert_eq!(content_first.unwrap(), Event::Exact(1 << 64));
}

#[test]
#[cfg(not(jsonrill_buffering))]
fn a_huge_member_after_the_tag_takes_no_memory() {
    #[derive(Debug, DeserializeTagged, PartialEq)]
    #[serde(tag = "type")]
    enum Loose {
        Image { id: u8, width: u32 },
        Ping,
    }
    let huge = format!("[{}0]", "[0,\"abc\"],".repeat(800_000));
    for (start, expected) in [
        (r#"{"type": "Image", "id": 1"#, Loose::Image { id: 1, width: 3 }),
        (r#"{"id": 1, "type": "Image""#, Loose::Image { id: 1, width: 3 }),
        (r#"{"id": 1, "type": "Ping""#, Loose::Ping),
    ] {
        let text = format!(r#"{start}, "ignored": {huge}, "width": 3}}"#);
        let chunks = Vec::from_iter(text.as_bytes().chunks(64 << 10));
        let job = Job::new(Options::new());
        let heap = allocation_counter::measure(|| {
            assert_eq!(decode::<Loose>(&job, &chunks).unwrap(), expected)
        });
        assert!(text.len() > 8_000_000 && heap.bytes_max < 1 << 20, "{heap:?}");
    }
}

#[test]
fn members_before_nested_tags_are_kept_once() {
    let inner = format!(r#"{{"pad": "{}", "type": "ping"}}"#, "x".repeat(100_000));
    let text =
        (0..30).fold(inner, |inner, _| format!(r#"{{"blocks": [{inner}], "type": "group"}}"#));
    let (chunks, job) = (Vec::from_iter(text.as_bytes().chunks(4096)), Job::new(Options::new()));
    let heap = allocation_counter::measure(|| drop(decode::<Block>(&job, &chunks).unwrap()));
    assert!(heap.bytes_max < 4 * text.len() as u64, "{heap:?}");
}

#[test]
fn limits_bound_what_is_kept_and_not_what_streams() {
    let read = |text: &str| from_str_with::<Block>(text, Options::new().max_item_len(30));
    let pad = format!(r#""pad": "{}""#, "x".repeat(40));
    assert_eq!(read(&format!(r#"{{"type": "ping", {pad}}}"#)).unwrap(), Block::Ping);
    let error = read(&format!(r#"{{{pad}, "type": "ping"}}"#)).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::ItemTooLong, "/pad"));
}

#[derive(Debug, DeserializeTagged, PartialEq)]
#[serde(tag = "type")]
enum Lending<'a> {
    Text { text: &'a str },
}

#[test]
fn a_member_before_the_tag_can_borrow() {
    let text = format!(r#"{{"text": "lent", "pad": "{}", "type": "Text"}}"#, "x".repeat(5000));
    let expected = Lending::Text { text: "lent" };
    // Under `First`, a slice is read in small windows.
    for options in [Options::new(), Options::new().documents(Documents::First)] {
        assert_eq!(from_slice_with::<Lending>(text.as_bytes(), options).unwrap(), expected);
    }
    assert_eq!(serde_json::from_str::<Lending>(&text).unwrap(), expected);
    let lines = format!("{text}\n").repeat(30);
    let mut rows =
        Items::<()>::new("$".parse().unwrap(), Options::new().documents(Documents::Lines))
            .read(lines.as_bytes());
    for _ in 0..30 {
        assert_eq!(rows.next_borrowed::<Lending>().unwrap().unwrap(), expected);
    }
}

#[test]
fn a_type_that_catches_an_error_goes_on_after_the_enum() {
    #[derive(Debug, PartialEq)]
    struct Lenient(Result<Block, String>);

    impl<'de> Deserialize<'de> for Lenient {
        fn deserialize<D: serde::Deserializer<'de>>(value: D) -> Result<Self, D::Error> {
            Ok(Self(Block::deserialize(value).map_err(|error| error.to_string())))
        }
    }
    for pad in [0, 40_000] {
        let text = format!(
            r#"[{{"width": [{}], "type": "image", "z": [1]}}, {{"a": 1, "type": "new", "z": {{}}}}, {{}}, {{"type": "ping"}}]"#,
            " ".repeat(pad)
        );
        let chunks = Vec::from_iter(text.as_bytes().chunks(100));
        let read: Vec<Lenient> = decode(&Job::new(Options::new()), &chunks).unwrap();
        for (Lenient(result), place) in read.iter().zip(["at /0/width,", "at /1/type,", "at /2,"]) {
            assert!(result.as_ref().unwrap_err().contains(place), "{result:?}");
        }
        assert_eq!(read[3..], [Lenient(Ok(Block::Ping))]);
    }
}

#[test]
fn it_streams_through_a_wrapper_of_the_deserializer() {
    let (mut ignored, text) =
        (Vec::new(), r#"{"a": 1, "data": 18446744073709551616, "type": "Exact"}"#);
    let event = serde_ignored::deserialize(&mut Deserializer::from_str(text), |path| {
        ignored.push(path.to_string())
    });
    assert_eq!((event.ok(), ignored), (Some(Event::Exact(1 << 64)), vec!["a".to_owned()]));
}

#[test]
fn a_binary_format_gives_back_what_was_written() {
    #[derive(Debug, DeserializeTagged, PartialEq, Serialize)]
    #[serde(tag = "type")]
    enum Packet {
        Hello { from: Ipv4Addr, key: serde_bytes::ByteBuf, ports: BTreeMap<u16, f32>, id: i128 },
        Counts(BTreeMap<u8, char>),
    }
    let ports = BTreeMap::from([(80, 0.5)]);
    let hello =
        Packet::Hello { from: Ipv4Addr::LOCALHOST, key: vec![0, 255].into(), ports, id: i128::MIN };
    for packet in [hello, Packet::Counts(BTreeMap::from([(1, 'a'), (2, 'é')]))] {
        let mut tree = ciborium::Value::serialized(&packet).unwrap();
        for _ in 0..5 {
            let mut bytes = Vec::new();
            ciborium::into_writer(&tree, &mut bytes).unwrap();
            assert_eq!(ciborium::from_reader::<Packet, _>(&bytes[..]).unwrap(), packet);
            tree.as_map_mut().unwrap().rotate_left(1);
        }
    }
}

#[test]
fn a_format_with_bare_identifiers_gives_back_what_was_written() {
    #[derive(Debug, DeserializeTagged, PartialEq, Serialize)]
    #[serde(tag = "type")]
    enum Shape {
        Dot,
        Line { from: (u8, u8), label: Option<String>, next: Box<Shape> },
        Named(BTreeMap<String, u8>),
    }
    let line = Shape::Line { from: (1, 2), label: Some("a".into()), next: Box::new(Shape::Dot) };
    for shape in [line, Shape::Named(BTreeMap::from([("a".into(), 1)]))] {
        assert_eq!(ron::from_str::<Shape>(&ron::to_string(&shape).unwrap()).unwrap(), shape);
    }
}

#[test]
fn members_are_read_as_those_of_a_plain_struct() {
    #[derive(Debug, DeserializeTagged, PartialEq)]
    #[serde(tag = "type")]
    enum Plain {
        Scores { by_id: BTreeMap<u8, f32> },
        Nothing { unit: () },
    }
    let scores = from_str::<Plain>(r#"{"by_id": {"7": 0.5}, "z": 1e999, "type": "Scores"}"#);
    assert_eq!(scores.unwrap(), Plain::Scores { by_id: BTreeMap::from([(7, 0.5)]) });
    assert_eq!(
        from_str::<Plain>(r#"{"type": "Nothing", "unit": {}}"#).unwrap_err().path(),
        "/unit"
    );
}

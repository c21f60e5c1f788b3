//! `DeserializeTagged` under `jsonrill-dom`: while its object grows, and from a whole tree.

use std::borrow::Cow;
use std::collections::BTreeMap;

use jsonrill_dom::{Builder, Document, Options};
use jsonrill_serde_stream::DeserializeTagged;
use serde::Deserialize;

#[derive(Debug, DeserializeTagged, PartialEq)]
#[serde(tag = "type", rename_all = "snake_case", deny_unknown_fields)]
enum Block {
    Text {
        text: String,
    },
    Image {
        width: u32,
        alt: Option<String>,
    },
    Ping,
    Done(()),
    Labels(BTreeMap<String, String>),
    Any(serde_json::Value),
    Event(Event),
    #[serde(other)]
    Unknown,
}

#[derive(Debug, DeserializeTagged, PartialEq)]
#[serde(tag = "kind", rename_all = "snake_case")]
enum Event {
    Said { text: String },
}

#[derive(Debug, DeserializeTagged, PartialEq)]
#[serde(tag = "type", content = "data", rename_all = "snake_case")]
enum Wrapped {
    Text(String),
    #[serde(other)]
    Unknown,
}

/// The elements of an array that is still open, or the path of the error.
fn view<T: for<'de> Deserialize<'de>>(prefix: &str) -> Result<Vec<T>, String> {
    let mut builder = Builder::new(Options::new());
    builder.feed(prefix.as_bytes()).unwrap();
    builder.partial_as().map(Option::unwrap).map_err(|error| error.path().to_owned())
}

#[test]
fn a_variant_shows_once_its_tag_is_whole() {
    let shows = |prefix, block| assert_eq!(view::<Block>(prefix), Ok(vec![block]), "{prefix}");
    shows(r#"[{"type": "text", "text": "Once upon"#, Block::Text { text: "Once upon".into() });
    shows(r#"[{"text": "Once", "type": "text""#, Block::Text { text: "Once".into() });
    shows(
        r#"[{"width": 3, "type": "image", "alt": "A c"#,
        Block::Image { width: 3, alt: Some("A c".into()) },
    );
    shows(r#"[{"type": "ping""#, Block::Ping);
    shows(r#"[{"type": "done""#, Block::Done(()));
    shows(r#"[{"type": "texture", "text": "Once"#, Block::Unknown);
    shows(r#"[{"type": "labels", "a": "b"#, Block::Labels([("a".into(), "b".into())].into()));
    shows(
        r#"[{"kind": "said", "type": "event", "text": "H"#,
        Block::Event(Event::Said { text: "H".into() }),
    );
    assert_eq!(view(r#"[{"type": "text", "data": "On"#), Ok(vec![Wrapped::Text("On".into())]));
}

#[test]
fn it_is_left_out_while_its_tag_is_open_or_its_content_must_wait() {
    for prefix in [
        r#"[{"#,
        r#"[{"type": "te"#,
        r#"[{"type": "ping"#,
        r#"[{"text": "Once", "type": ""#,
        r#"[{"text": "Once upon"#,
        r#"[{"type": "ping", "type": "te"#,
        r#"[{"type": "text""#,
        r#"[{"type": "image", "width": 3"#,
        r#"[{"type": "any", "a": 1,"#,
        r#"[{"type": "event", "kind": "sa"#,
        r#"[["text", "Once"#,
    ] {
        assert_eq!(view::<Block>(prefix), Ok(vec![]), "{prefix}");
    }
    assert_eq!(view::<Wrapped>(r#"[{"type": "te"#), Ok(vec![]));
}

#[test]
fn a_member_that_does_not_fit_has_its_path_wherever_the_tag_stands() {
    for end in [",", "}]"] {
        let path = |members: &str| view::<Block>(&format!("[{{{members}{end}")).unwrap_err();
        assert_eq!(path(r#""type": "image", "width": "wide""#), "/0/width");
        assert_eq!(path(r#""width": "wide", "type": "image""#), "/0/width");
        assert_eq!(path(r#""type": "text", "surplus": null"#), "/0/surplus");
        assert_eq!(path(r#""type": "event", "kind": "sung""#), "/0/kind");
    }
    let document = Document::from_slice(br#"{"width": "wide", "type": "image"}"#).unwrap();
    assert_eq!(Block::deserialize(document.root()).unwrap_err().path(), "/width");
}

#[test]
fn a_variant_borrows_its_open_string() {
    #[derive(DeserializeTagged)]
    #[serde(tag = "type")]
    enum Lent<'a> {
        Text {
            #[serde(borrow)]
            text: Cow<'a, str>,
        },
    }

    let mut builder = Builder::new(Options::new());
    builder.feed(br#"{"type": "Text", "text": "Once\nupon"#).unwrap();
    let Lent::Text { text } = builder.partial_as().unwrap().unwrap();
    assert!(matches!(text, Cow::Borrowed("Once\nupon")));
}

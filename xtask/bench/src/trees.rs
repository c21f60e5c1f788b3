//! Contenders that build a tree, and that walk one.

use std::hint::black_box;

use jsonrill_dom::{Builder, DocumentBuilder, Kind, Options, Value, ValueRef};
use sonic_rs::ValueRef as Sonic;

use crate::CHUNK_LEN;
use crate::contest::{Contender, Contest};
use crate::documents::Document;

pub fn contests(document: Document) -> [Contest; 2] {
    let bytes = document.bytes;
    let sonic = move || sonic_rs::from_slice::<sonic_rs::Value>(black_box(bytes)).unwrap();
    let building = [
        Contender::new("DOM", move || value(black_box(bytes))),
        Contender::new("Document", move || flat(black_box(bytes))),
        Contender::new("serde_json Value", move || {
            serde_json::from_slice::<serde_json::Value>(black_box(bytes)).unwrap()
        }),
        Contender::new("sonic-rs Value", sonic),
    ];
    let (ours, flat, theirs) = (leak(value(bytes)), leak(flat(bytes)), leak(sonic()));
    let walking = vec![
        Contender::new("walk DOM", move || weigh_value(black_box(ours))),
        Contender::new("walk Document", move || weigh_flat(black_box(flat).root())),
        Contender::new("walk sonic-rs", move || weigh_sonic(black_box(theirs))),
    ];
    let building = building.into_iter().chain(crate::simdjson::tape(bytes)).collect();
    [building, walking].map(|contenders| Contest { document, query: None, contenders })
}

fn leak<T>(tree: T) -> &'static T {
    Box::leak(Box::new(tree))
}

fn value(bytes: &[u8]) -> Value {
    let mut builder = Builder::new(Options::new());
    bytes.chunks(CHUNK_LEN).for_each(|chunk| _ = builder.feed(chunk).unwrap());
    builder.finish().unwrap()
}

fn flat(bytes: &[u8]) -> jsonrill_dom::Document {
    let mut builder = DocumentBuilder::new(Options::new());
    bytes.chunks(CHUNK_LEN).for_each(|chunk| _ = builder.feed(chunk).unwrap());
    builder.finish().unwrap()
}

/// Visits every value, and adds up the lengths of the keys and strings and the positive numbers.
fn weigh_value(value: &Value) -> usize {
    match value {
        Value::Null | Value::Bool(_) => 0,
        Value::Number(number) => usize::from(number.as_f64() > Some(0.0)),
        Value::String(text) => text.len(),
        Value::Array(array) => array.iter().map(weigh_value).sum(),
        Value::Object(object) => {
            object.iter().map(|(key, value)| key.len() + weigh_value(value)).sum()
        }
    }
}

fn weigh_flat(value: ValueRef<'_>) -> usize {
    match value.kind() {
        Kind::Null | Kind::Bool => 0,
        Kind::Number => usize::from(value.as_f64() > Some(0.0)),
        Kind::String => value.as_str().unwrap().len(),
        Kind::Array => value.as_array().unwrap().iter().map(weigh_flat).sum(),
        Kind::Object => value
            .as_object()
            .unwrap()
            .iter()
            .map(|(key, value)| key.len() + weigh_flat(value))
            .sum(),
    }
}

fn weigh_sonic(value: &sonic_rs::Value) -> usize {
    use sonic_rs::JsonNumberTrait;
    match value.as_ref() {
        Sonic::Null | Sonic::Bool(_) => 0,
        Sonic::Number(number) => usize::from(number.as_f64() > Some(0.0)),
        Sonic::String(text) => text.len(),
        Sonic::Array(array) => array.iter().map(weigh_sonic).sum(),
        Sonic::Object(object) => {
            object.iter().map(|(key, value)| key.len() + weigh_sonic(value)).sum()
        }
    }
}

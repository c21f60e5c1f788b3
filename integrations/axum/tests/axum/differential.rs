//! Seeded bodies, good and damaged, through both extractors.

use std::collections::BTreeMap;

use axum::extract::DefaultBodyLimit;
use fastrand::Rng;
use serde_json::{Value, json};

use crate::bodies::{Batch, Delivery, Ending, LARGE_LEN, Length, MEDIUM_LEN};
use crate::router::{Answers, describe, echo};

const CASE_COUNT: u64 = 2000;

#[tokio::test]
async fn both_give_the_same_status_and_value() {
    let (typed, untyped) = (echo::<Batch>(), echo::<Value>());
    let mut counts = BTreeMap::<u16, u64>::new();
    for seed in 0..CASE_COUNT {
        let rng = &mut Rng::with_seed(seed);
        let text = body(rng);
        let limit = match rng.u8(..10) {
            0 => DefaultBodyLimit::max(rng.usize(..=text.len())),
            1 => DefaultBodyLimit::max(text.len()),
            _ => DefaultBodyLimit::disable(),
        };
        let router = if rng.u8(..3) == 0 { &untyped } else { &typed }.clone().layer(limit);
        for _ in 0..3 {
            let delivery = delivery(rng, text.len());
            let answers = Answers::to(&router, &text, delivery).await;
            let Answers { ours, axum } = &answers;
            assert!(answers.agree(), "seed {seed}, {}: {ours:?}, axum: {axum:?}", describe(&text));
            *counts.entry(ours.status).or_default() += 1;
        }
    }
    assert!(counts.keys().eq(&[200, 400, 413, 422]), "{counts:?}");
    assert!(counts.values().all(|&count| count > CASE_COUNT / 10), "too few of a kind: {counts:?}");
}

fn body(rng: &mut Rng) -> Vec<u8> {
    let batch = batch(rng);
    let mut text = if rng.bool() { format!("{batch}") } else { format!("{batch:#}") }.into_bytes();
    for _ in 0..rng.u8(..3) {
        damage(rng, &mut text);
    }
    // Spaces are harmless both between tokens and in a string, and cheap in a debug build.
    let padding = match rng.u8(..60) {
        0 => MEDIUM_LEN,
        1 => LARGE_LEN,
        _ => 0,
    };
    let place = text.iter().rposition(|&byte| byte == b',').filter(|_| rng.bool()).unwrap_or(0);
    [&text[..place], &vec![b' '; padding], &text[place..]].concat()
}

/// The keys are sorted, so that serde_json's `preserve_order` does not change the cases.
fn batch(rng: &mut Rng) -> Value {
    let reading = |rng: &mut Rng| {
        let (value, note, valid) = (json!(rng.i16(..)), words(rng), json!(rng.bool()));
        json!({"note": mostly(rng, note), "valid": mostly(rng, valid), "value": mostly(rng, value)})
    };
    let readings: Value = (0..rng.u8(..4)).map(|_| reading(rng)).collect();
    let id = json!(rng.u32(..));
    json!({"id": mostly(rng, id), "labels": {"k": words(rng)}, "readings": readings, "z": any(rng)})
}

fn mostly(rng: &mut Rng, fitting: Value) -> Value {
    if rng.u8(..12) == 0 { any(rng) } else { fitting }
}

fn any(rng: &mut Rng) -> Value {
    match rng.u8(..7) {
        0 => Value::Null,
        1 => json!(rng.bool()),
        2 => json!(rng.i32(..)),
        // Short enough that serde_json reads it exactly.
        3 => json!(f64::from(rng.i8(..)) / 4.0),
        4 => words(rng),
        5 => json!([any(rng), any(rng)]),
        _ => json!({"a": any(rng)}),
    }
}

fn words(rng: &mut Rng) -> Value {
    json!(rng.choice(["", "plain", "two\nlines", "\"quoted\"", "\u{1}", "é😀"]))
}

/// Keeps the text valid UTF-8, since `differences` has the cases where that matters.
fn damage(rng: &mut Rng, text: &mut Vec<u8>) {
    const INSERTS: &[&str] = &[
        ",", ":", "[", "]", "{", "}", "\"", "\\", "0", "-", ".", "x", " ", "\n", "\0", "null",
        "NaN", "//", "\u{feff}", "\\u0041",
    ];
    let starts_character = |place: &usize| text.get(*place).is_none_or(u8::is_ascii);
    let place = (rng.usize(..=text.len())..).find(starts_character).unwrap();
    match rng.u8(..5) {
        0 => text.truncate(place),
        1 if place < text.len() => _ = text.remove(place),
        _ => _ = text.splice(place..place, rng.choice(INSERTS).unwrap().bytes()),
    }
}

fn delivery(rng: &mut Rng, text_len: usize) -> Delivery {
    let chunk_lens = if text_len < MEDIUM_LEN { 1..40 } else { 1000..100_000 };
    Delivery {
        first_chunk_len: rng.usize(..=text_len),
        chunk_len: if rng.u8(..4) == 0 { usize::MAX } else { rng.usize(chunk_lens) },
        length: if rng.bool() { Length::Declared } else { Length::Unknown },
        ending: match rng.u8(..20) {
            0 => Ending::Failure,
            1 => Ending::Trailers,
            _ => Ending::Clean,
        },
    }
}

//! Seeded documents of shapes that the corpus lacks.

pub mod buffered;
pub mod flat;
pub mod messages;
mod text;

use fastrand::Rng;

use self::text::word;
use crate::models::generated::{Batch, Comment, Record, Series, Tree};

/// True in `chance` cases out of a hundred.
fn percent(rng: &mut Rng, chance: u8) -> bool {
    rng.u8(..100) < chance
}

fn price(rng: &mut Rng) -> f64 {
    f64::from(rng.u16(99..50_000)) / 100.0
}

fn record(rng: &mut Rng) -> Record {
    Record {
        id: rng.u64(..10_000_000),
        user: word(rng),
        active: rng.bool(),
        score: f64::from(rng.u16(..1000)) / 10.0,
        tags: (0..rng.usize(..3)).map(|_| word(rng)).collect(),
        parent: rng.bool().then(|| rng.u32(..5000)),
    }
}

fn compact(value: &impl serde::Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("the models have only string keys")
}

fn pretty(value: &impl serde::Serialize) -> Vec<u8> {
    serde_json::to_vec_pretty(value).expect("the models have only string keys")
}

fn array<T: serde::Serialize>(len: usize, item: impl FnMut() -> T) -> Vec<u8> {
    compact(&std::iter::repeat_with(item).take(len).collect::<Vec<_>>())
}

pub fn small_records(rng: &mut Rng) -> Vec<u8> {
    array(10_000, || record(rng))
}

pub fn record_lines(rng: &mut Rng) -> Vec<u8> {
    (0..10_000).flat_map(|_| [compact(&record(rng)), vec![b'\n']]).flatten().collect()
}

/// A megabyte of JSON Lines, whose lines have `mean_len` bytes on average.
pub fn batch_lines(rng: &mut Rng, mean_len: usize) -> Vec<u8> {
    const RECORD_LEN: usize = 86;
    let mean_count = mean_len / RECORD_LEN;
    let batch = |id| Batch {
        id,
        records: (0..rng.usize(mean_count - mean_count / 2..=mean_count + mean_count / 2))
            .map(|_| record(rng))
            .collect(),
    };
    (0..1_000_000 / mean_len)
        .map(batch)
        .flat_map(|batch| [compact(&batch), vec![b'\n']])
        .flatten()
        .collect()
}

pub fn short_floats(rng: &mut Rng) -> Vec<u8> {
    let series = |_| Series {
        sensor: word(rng),
        readings: (0..500).map(|_| f64::from(rng.i32(-5000..50_000)) / 100.0).collect(),
    };
    compact(&(0..300).map(series).collect::<Vec<_>>())
}

pub fn deep_indentation(rng: &mut Rng) -> Vec<u8> {
    fn tree(rng: &mut Rng, depth: u8) -> Tree {
        let count = if depth == 0 { 0 } else { rng.usize(1..4) };
        Tree {
            name: word(rng),
            size: rng.u32(..100_000),
            children: (0..count).map(|_| tree(rng, depth - 1)).collect(),
        }
    }
    pretty(&tree(rng, 11))
}

/// Prose in several scripts. Every other comment has its non-ASCII characters escaped.
pub fn escaped_text(rng: &mut Rng) -> Vec<u8> {
    const SPICE: [&str; 8] =
        ["\n", "\"so\"", "größer", "déjà", "привет", "こんにちは", "🙂", "C:\\tmp"];
    let comment = |index| {
        let part = |_| {
            if rng.u8(..5) == 0 { SPICE[rng.usize(..SPICE.len())].to_owned() } else { word(rng) }
        };
        let body = (0..10 + index % 50).map(part).collect::<Vec<_>>().join(" ");
        let text =
            String::from_utf8_lossy(&compact(&Comment { author: word(rng), body })).into_owned();
        let escape = |unit: u16| match u8::try_from(unit) {
            Ok(ascii @ ..0x80) => char::from(ascii).to_string(),
            _ => format!("\\u{unit:04x}"),
        };
        if index % 2 == 0 { text } else { text.encode_utf16().map(escape).collect() }
    };
    format!("[{}]", (0..3000).map(comment).collect::<Vec<_>>().join(",")).into()
}

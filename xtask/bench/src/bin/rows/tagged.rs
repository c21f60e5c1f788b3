//! `DeserializeTagged` beside serde's own derive, and beside a plain struct with the same fields.

use std::hint::black_box;

use fastrand::Rng;
use jsonrill_bench::CHUNK_LEN;
use jsonrill_bench::contest::{Contender, Contest};
use jsonrill_bench::documents::Model;
use jsonrill_bench::generate::buffered::tagged_enums;
use jsonrill_bench::models::buffered::Action;
use jsonrill_bench::typed::decode;
use jsonrill_serde_stream::DeserializeTagged;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Ratio, contest};

pub const RATIOS: [Ratio; 4] = [
    Ratio {
        label: "`DeserializeTagged` / serde's derive under serde_json",
        ours: "tagged",
        theirs: "serde_json",
    },
    Ratio {
        label: "`DeserializeTagged` / serde's derive",
        ours: "tagged",
        theirs: "serde's derive",
    },
    Ratio { label: "`DeserializeTagged` / a plain struct", ours: "tagged", theirs: "plain" },
    Ratio {
        label: "the two derives, both under serde_json",
        ours: "tagged, serde_json",
        theirs: "serde_json",
    },
];

/// [`Action`], under the other derive.
#[derive(DeserializeTagged, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Streaming {
    Click { time: u64, x: u16, y: u16, target: String },
    Search { time: u64, query: String, results: u32 },
    Purchase { time: u64, items: Vec<u32>, total: f64, coupon: Option<String> },
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
enum Kind {
    Click,
    Search,
    Purchase,
}

#[derive(Deserialize, Serialize)]
struct Click {
    r#type: Kind,
    time: u64,
    x: u16,
    y: u16,
    target: String,
}

/// What one would write to do without an enum.
#[derive(Deserialize, Serialize)]
struct AnyAction {
    r#type: Kind,
    time: u64,
    x: Option<u16>,
    y: Option<u16>,
    target: Option<String>,
    query: Option<String>,
    results: Option<u32>,
    items: Option<Vec<u32>>,
    total: Option<f64>,
    coupon: Option<String>,
}

pub fn contests() -> Vec<Contest> {
    let mixed = tagged_enums(&mut Rng::with_seed(1));
    let actions: Vec<Action> = serde_json::from_slice(&mixed).unwrap();
    let clicks = Vec::from_iter(actions.iter().filter(|it| matches!(it, Action::Click { .. })));
    // A `Value` sorts its members, and then only `x` and `y` come after `type`.
    let sorted: Value = serde_json::from_slice(&mixed).unwrap();
    vec![
        contest("One variant", serde_json::to_vec(&clicks).unwrap(), contenders::<Click>),
        contest("Three, mixed", mixed, contenders::<AnyAction>),
        contest(
            "The same, tag late",
            serde_json::to_vec(&sorted).unwrap(),
            contenders::<AnyAction>,
        ),
    ]
}

fn contenders<Plain: Model>(bytes: &'static [u8]) -> Vec<Contender> {
    vec![
        Contender::new("tagged", move || decode::<Vec<Streaming>>(bytes, CHUNK_LEN)),
        Contender::yardstick("plain", move || decode::<Vec<Plain>>(bytes, CHUNK_LEN)),
        Contender::new("serde's derive", move || decode::<Vec<Action>>(bytes, CHUNK_LEN)),
        Contender::new("serde_json", move || {
            serde_json::from_slice::<Vec<Action>>(black_box(bytes)).unwrap()
        }),
        Contender::new("tagged, serde_json", move || {
            serde_json::from_slice::<Vec<Streaming>>(black_box(bytes)).unwrap()
        }),
    ]
}

//! `next_borrowed` beside `read_line` and serde_json, with the same struct of `&str`.

use std::hint::black_box;
use std::io::{BufRead, BufReader};

use fastrand::Rng;
use jsonrill_bench::CHUNK_LEN;
use jsonrill_bench::contest::{Contender, Contest};
use jsonrill_bench::generate::flat::{flights, log_lines};
use jsonrill_bench::generate::record_lines;
use jsonrill_bench::models::{flat, generated};
use jsonrill_serde_stream::{Documents, Items, Options, Selector};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Ratio, contest};

pub const RATIOS: [Ratio; 4] = [
    Ratio { label: "`next_borrowed` on a reader / `read_line`", ours: "read", theirs: "read_line" },
    Ratio { label: "`next_borrowed` on chunks / `read_line`", ours: "fed", theirs: "read_line" },
    Ratio { label: "the same, on 1,460-byte chunks", ours: "fed 1460", theirs: "read_line" },
    Ratio {
        label: "`next` on a reader, with `String`s / `read_line`",
        ours: "owned",
        theirs: "read_line",
    },
];

/// A row in both forms.
trait Row {
    type Borrowed<'a>: Deserialize<'a> + Serialize;
    type Owned: DeserializeOwned + Serialize;
}

#[derive(Deserialize, Serialize)]
struct LogLine<'a> {
    time: &'a str,
    level: &'a str,
    service: &'a str,
    status: u16,
    text: &'a str,
}

impl Row for flat::LogLine {
    type Borrowed<'a> = LogLine<'a>;
    type Owned = Self;
}

#[derive(Deserialize, Serialize)]
struct Flight<'a> {
    date: &'a str,
    delay: i16,
    distance: u16,
    origin: &'a str,
    destination: &'a str,
}

impl Row for flat::Flight {
    type Borrowed<'a> = Flight<'a>;
    type Owned = Self;
}

#[derive(Deserialize, Serialize)]
struct Record<'a> {
    id: u64,
    user: &'a str,
    active: bool,
    score: f64,
    tags: Vec<&'a str>,
    parent: Option<u32>,
}

impl Row for generated::Record {
    type Borrowed<'a> = Record<'a>;
    type Owned = Self;
}

pub fn contests() -> Vec<Contest> {
    let rng = &mut Rng::with_seed(1);
    let flights: Vec<flat::Flight> = serde_json::from_slice(&flights(rng)).unwrap();
    let line = |flight| serde_json::to_string(flight).unwrap() + "\n";
    vec![
        contest("Log lines", log_lines(rng), contenders::<flat::LogLine>),
        contest(
            "Flights",
            String::from_iter(flights.iter().map(line)).into(),
            contenders::<flat::Flight>,
        ),
        contest("Records with a list", record_lines(rng), contenders::<generated::Record>),
    ]
}

/// While results are checked, each row's text is kept. While they are timed, it is dropped at once.
type Kept<'k> = Option<&'k mut Vec<String>>;

#[inline(always)]
fn hand_on(row: impl Serialize, kept: &mut Kept<'_>) {
    match kept {
        Some(rows) => rows.push(serde_json::to_string(&row).unwrap()),
        None => drop(black_box(row)),
    }
}

fn items<T>() -> Items<T> {
    Items::new(Selector::root(), Options::new().documents(Documents::Lines))
}

fn contenders<R: Row + 'static>(bytes: &'static [u8]) -> Vec<Contender> {
    let fed = move |chunk_len, mut kept: Kept<'_>| {
        let mut items = items::<()>();
        for chunk in black_box(bytes).chunks(chunk_len) {
            let mut feed = items.feed(chunk);
            while let Some(row) = feed.next_borrowed::<R::Borrowed<'_>>() {
                hand_on(row.unwrap(), &mut kept);
            }
        }
        assert!(items.finish().next().is_none());
    };
    vec![
        Contender::of_records("read", move |mut kept| {
            let mut rows = items::<()>().read(black_box(bytes));
            while let Some(row) = rows.next_borrowed::<R::Borrowed<'_>>() {
                hand_on(row.unwrap(), &mut kept);
            }
        }),
        Contender::of_records("fed", move |kept| fed(CHUNK_LEN, kept)),
        Contender::of_records("fed 1460", move |kept| fed(1460, kept)),
        Contender::of_records("owned", move |mut kept| {
            items::<R::Owned>()
                .read(black_box(bytes))
                .for_each(|row| hand_on(row.unwrap(), &mut kept));
        }),
        Contender::of_records("read_line", move |mut kept| {
            let (mut reader, mut line) =
                (BufReader::with_capacity(CHUNK_LEN, black_box(bytes)), String::new());
            while reader.read_line(&mut line).unwrap() > 0 {
                hand_on(serde_json::from_str::<R::Borrowed<'_>>(&line).unwrap(), &mut kept);
                line.clear();
            }
        }),
    ]
}

//! Strings for the fields of records.

use std::ops::Range;

use fastrand::Rng;

pub fn word(rng: &mut Rng) -> String {
    (0..rng.usize(3..10)).map(|_| rng.lowercase()).collect()
}

pub fn words(rng: &mut Rng, count: Range<usize>) -> String {
    (0..rng.usize(count)).map(|_| word(rng)).collect::<Vec<_>>().join(" ")
}

pub fn one_of(rng: &mut Rng, choices: &[&str]) -> String {
    choices[rng.usize(..choices.len())].to_owned()
}

pub fn code(rng: &mut Rng, len: usize) -> String {
    (0..len).map(|_| rng.uppercase()).collect()
}

pub fn hex(rng: &mut Rng, len: usize) -> String {
    (0..len).map(|_| rng.digit(16)).collect()
}

pub fn date(rng: &mut Rng) -> String {
    format!("{}-{:02}-{:02}", rng.u16(1990..2026), rng.u8(1..=12), rng.u8(1..=28))
}

pub fn minute(rng: &mut Rng) -> String {
    format!("{:02}:{:02}", rng.u8(..24), rng.u8(..60))
}

pub fn timestamp(rng: &mut Rng) -> String {
    format!("{}T{}:{:02}Z", date(rng), minute(rng), rng.u8(..60))
}

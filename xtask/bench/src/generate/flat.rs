//! Minified arrays of flat records, of about a megabyte each.

use fastrand::Rng;

use super::text::{code, date, minute, one_of, timestamp, word, words};
use super::{array, compact, percent};
use crate::models::flat::{Flight, LogLine, Movie, Review};

pub fn flights(rng: &mut Rng) -> Vec<u8> {
    array(11_000, || Flight {
        date: format!("{} {}", date(rng), minute(rng)),
        delay: if percent(rng, 85) { rng.i16(-25..30) } else { rng.i16(30..300) },
        distance: rng.u16(60..1800),
        origin: code(rng, 3),
        destination: code(rng, 3),
    })
}

/// JSON Lines, not an array.
pub fn log_lines(rng: &mut Rng) -> Vec<u8> {
    let line = |_| LogLine {
        time: timestamp(rng),
        level: one_of(rng, &["info", "info", "warn", "error"]),
        service: word(rng),
        status: rng.u16(200..600),
        text: words(rng, 1..4),
    };
    (0..10_000).map(line).flat_map(|line| [compact(&line), vec![b'\n']]).flatten().collect()
}

pub fn movies(rng: &mut Rng) -> Vec<u8> {
    const GENRES: [&str; 5] = ["Drama", "Comedy", "Action", "Thriller/Suspense", "Documentary"];
    let dollars = |rng: &mut Rng| rng.u64(1_000_000..2_000_000_000) >> rng.u8(..10);
    array(3000, || Movie {
        title: words(rng, 1..5),
        us_gross: percent(rng, 90).then(|| dollars(rng)),
        worldwide_gross: percent(rng, 90).then(|| dollars(rng)),
        dvd_sales: percent(rng, 20).then(|| dollars(rng)),
        budget: rng.u64(1..2000) * 100_000,
        release_date: date(rng),
        mpaa_rating: percent(rng, 80).then(|| one_of(rng, &["G", "PG", "PG-13", "R"])),
        minutes: percent(rng, 40).then(|| rng.u16(70..180)),
        distributor: percent(rng, 90).then(|| words(rng, 1..3)),
        genre: percent(rng, 90).then(|| one_of(rng, &GENRES)),
        director: percent(rng, 60).then(|| words(rng, 2..3)),
        critics_score: percent(rng, 70).then(|| f64::from(rng.u16(..10_000)) / 100.0),
        rating: percent(rng, 90).then(|| f64::from(rng.u8(10..100)) / 10.0),
        votes: percent(rng, 90).then(|| rng.u32(1000..500_000) >> rng.u8(..7)),
    })
}

/// Rows differ in which keys they have, so one key does not tell the next.
pub fn reviews(rng: &mut Rng) -> Vec<u8> {
    array(2800, || Review {
        id: rng.u32(..10_000_000),
        product: code(rng, 10),
        reviewer: percent(rng, 85).then(|| word(rng)),
        stars: rng.u8(1..=5),
        summary: percent(rng, 60).then(|| words(rng, 2..8)),
        text: words(rng, 5..50),
        helpful_votes: percent(rng, 30).then(|| rng.u16(1..200)),
        verified: percent(rng, 75),
        reply: percent(rng, 10).then(|| words(rng, 10..30)),
        time: rng.u32(1_500_000_000..1_800_000_000),
    })
}

//! parse-number-fxx-test-data, by Nigel Tao: decimal texts with their exact bits.

use std::fs;
use std::path::Path;

use anyhow::{Context, ensure};
use jsonrill_checks::harness::decode;
use jsonrill_checks::job::Job;
use jsonrill_lexer::{Number, NumberError};
use jsonrill_pull::Options;

use super::Row;

struct Line {
    single: f32,
    double: f64,
    text: String,
}

impl Line {
    fn parse(line: &str) -> Option<Self> {
        let [_, single, double, text] = line.split(' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        let single = f32::from_bits(u32::from_str_radix(single, 16).ok()?);
        Some(Self {
            single,
            double: f64::from_bits(u64::from_str_radix(double, 16).ok()?),
            text: text.into(),
        })
    }

    fn is_json(&self) -> bool {
        serde_json::from_str::<serde::de::IgnoredAny>(&self.text).is_ok()
    }

    fn check(&self) -> anyhow::Result<()> {
        let single = self.single.is_finite().then(|| self.single.to_bits());
        let double = self.double.is_finite().then(|| self.double.to_bits());
        let number = Number::from_bytes(self.text.as_bytes())?;
        ensure!(
            number.parse().map(f32::to_bits) == single.ok_or(NumberError::OutOfRange),
            "the lexer's f32"
        );
        ensure!(
            number.parse().map(f64::to_bits) == double.ok_or(NumberError::OutOfRange),
            "the lexer's f64"
        );
        let array = format!("[{}]        ", self.text);
        let value = jsonrill_dom::from_str(&array)?;
        ensure!(value[0].as_f64().map(f64::to_bits) == double, "the DOM");
        let job = Job::new(Options::new());
        for chunks in [vec![array.as_bytes()], array.as_bytes().chunks(1).collect()] {
            ensure!(
                decode(&job, &chunks).ok().map(|[it]: [f32; 1]| it.to_bits()) == single,
                "serde's f32"
            );
            ensure!(
                decode(&job, &chunks).ok().map(|[it]: [f64; 1]| it.to_bits()) == double,
                "serde's f64"
            );
        }
        Ok(())
    }
}

pub(super) fn run(suite: &Path) -> anyhow::Result<Vec<Row>> {
    let mut lines = Vec::new();
    for entry in fs::read_dir(suite)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "txt") {
            lines.extend(
                fs::read_to_string(path)?
                    .lines()
                    .map(|line| Line::parse(line).context("a malformed line")),
            );
        }
    }
    let lines = lines.into_iter().collect::<anyhow::Result<Vec<_>>>()?;
    let (numbers, others): (Vec<_>, Vec<_>) = lines.into_iter().partition(Line::is_json);
    Ok(vec![
        Row::new("parse-number-fxx: exact bits, or out of range", &numbers, |line| {
            line.check().with_context(|| line.text.clone())
        }),
        Row::new("parse-number-fxx: not JSON, so refused", &others, |line| {
            ensure!(Number::from_bytes(line.text.as_bytes()).is_err(), "{} was taken", line.text);
            Ok(())
        }),
    ])
}

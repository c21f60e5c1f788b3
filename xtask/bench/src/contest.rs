//! Contenders on one document: checked against one another, then timed in turn.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde_json::Value;

use crate::documents::Document;
use crate::queries::Query;

/// One way of reading one document.
pub struct Contender {
    pub name: &'static str,
    /// Does the work, and drops the result.
    pub run: Box<dyn Fn()>,
    /// The result, in a form that can be compared. A yardstick has none.
    result: Option<Box<dyn Fn() -> Value>>,
}

impl Contender {
    pub fn new<T: Serialize>(name: &'static str, work: impl Fn() -> T + Clone + 'static) -> Self {
        let again = work.clone();
        Self {
            name,
            run: Box::new(move || drop(black_box(work()))),
            result: Some(Box::new(move || {
                serde_json::to_value(again()).expect("results are JSON")
            })),
        }
    }

    /// For other work on the same document, which is timed beside the rest but not compared.
    pub fn yardstick<T>(name: &'static str, work: impl Fn() -> T + 'static) -> Self {
        Self { name, run: Box::new(move || drop(black_box(work()))), result: None }
    }

    /// For work that hands records on one by one. While it is timed, each is dropped at once.
    pub fn of_records<T: Serialize>(
        name: &'static str,
        work: impl Fn(Option<&mut Vec<T>>) + Clone + 'static,
    ) -> Self {
        let again = work.clone();
        let collect = move || {
            let mut records = Vec::new();
            again(Some(&mut records));
            records
        };
        Self { run: Box::new(move || work(None)), ..Self::new(name, collect) }
    }
}

/// Contenders that must give the same result.
pub struct Contest {
    pub document: Document,
    pub query: Option<Query>,
    pub contenders: Vec<Contender>,
}

/// Each contender's median speed on one document, in MB/s of UTF-8.
pub struct Speeds {
    pub document: Document,
    pub query: Option<Query>,
    pub by_name: BTreeMap<&'static str, f64>,
}

impl Contest {
    pub fn check(&self) -> anyhow::Result<()> {
        let mut results =
            self.contenders.iter().filter_map(|it| Some((it.name, it.result.as_ref()?())));
        let Some((first, expected)) = results.next() else { return Ok(()) };
        for (other, result) in results {
            let document = self.document.name;
            anyhow::ensure!(
                is_alike(&expected, &result),
                "{first} and {other} differ on {document}"
            );
        }
        Ok(())
    }

    /// Each round times every contender once, so that a slow spell of the machine hits all alike.
    pub fn time(&self, rounds: usize) -> Speeds {
        const SAMPLE: Duration = Duration::from_millis(6);
        let mut samples = vec![Vec::new(); self.contenders.len()];
        let batch = (100_000 / self.document.bytes.len()).max(1);
        for _ in 0..rounds {
            for (contender, samples) in self.contenders.iter().zip(&mut samples) {
                // Leaves the allocator and the caches as this contender likes them.
                (contender.run)();
                let (start, mut runs) = (Instant::now(), 0);
                while start.elapsed() < SAMPLE {
                    (0..batch).for_each(|_| (contender.run)());
                    runs += batch;
                }
                samples.push(
                    (runs * self.document.bytes.len()) as f64 / 1e6 / start.elapsed().as_secs_f64(),
                );
            }
        }
        let median = |mut samples: Vec<f64>| {
            samples.sort_by(f64::total_cmp);
            samples[samples.len() / 2]
        };
        let names = self.contenders.iter().map(|contender| contender.name);
        Speeds {
            document: self.document,
            query: self.query,
            by_name: names.zip(samples.into_iter().map(median)).collect(),
        }
    }
}

/// Equal, but for the last bits of a float: serde_json's default conversion is not exact.
fn is_alike(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Array(left), Value::Array(right)) => {
            left.len() == right.len()
                && left.iter().zip(right).all(|(left, right)| is_alike(left, right))
        }
        (Value::Object(left), Value::Object(right)) => {
            left.keys().eq(right.keys())
                && left.values().zip(right.values()).all(|(left, right)| is_alike(left, right))
        }
        (Value::Number(a), Value::Number(b)) if a.is_f64() && b.is_f64() => {
            a.as_f64().zip(b.as_f64()).is_some_and(|(a, b)| a.to_bits().abs_diff(b.to_bits()) <= 2)
        }
        _ => left == right,
    }
}

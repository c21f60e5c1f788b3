//! Jobs with input that is made for them. Each kind has what some properties need.

use std::fmt;

use jsonrill_pull::{Documents, Encoding};
use quickcheck::{Arbitrary, Gen};

use crate::generate::{Document, mutate, pick, space, such_that};
use crate::harness::{Failure, Layer, Output};
use crate::job::Job;

/// A job, and input that is made for its mode and then perhaps damaged or encoded otherwise.
#[derive(Clone)]
pub struct Trial {
    /// How to read it.
    pub job: Job,
    /// What to read.
    pub bytes: Vec<u8>,
}

impl Arbitrary for Trial {
    fn arbitrary(rng: &mut Gen) -> Self {
        Self::of(rng, any_job)
    }
}

fn any_job(rng: &mut Gen) -> Job {
    Job::from_seed(Arbitrary::arbitrary(rng))
}

fn single_job(rng: &mut Gen) -> Job {
    any_job(rng).single()
}

fn job_with_many(rng: &mut Gen) -> Job {
    such_that(rng, any_job, |job| !job.is_single())
}

fn job_with_records(rng: &mut Gen) -> Job {
    let Job { selector, options, .. } = any_job(rng);
    Job::select(selector, options.documents(pick(rng, &[Documents::Lines, Documents::Sequence])))
}

/// One document, or three in a mode that allows them, after prose if the job expects that.
fn text_for(rng: &mut Gen, job: &Job) -> String {
    let record = |rng: &mut Gen| {
        let document = Document::arbitrary(rng);
        match job.documents() {
            Documents::Lines => document.on_one_line() + pick(rng, &["\n", "\r\n", "\r", " \n\n"]),
            Documents::Sequence => {
                format!("\x1e{}{}", document.0, pick(rng, &["\n", "\n", "\n", ""]))
            }
            _ => document.0 + space(rng),
        }
    };
    let count = if job.documents() == Documents::One { 1 } else { 3 };
    let prose: &[_] =
        if job.is_embedded() { &["", "data: ", "```é\n", "// \"", "1, "] } else { &[""] };
    (0..count).map(|_| pick(rng, prose).to_owned() + &record(rng)).collect()
}

/// In UTF-16 or UTF-32, with or without a byte-order mark.
fn widen(rng: &mut Gen, text: &str) -> Vec<u8> {
    let text = pick(rng, &["", "", "\u{feff}"]).to_owned() + text;
    match u8::arbitrary(rng) % 4 {
        0 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        2 => text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        _ => text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
    }
}

impl Trial {
    fn of(rng: &mut Gen, make_job: fn(&mut Gen) -> Job) -> Self {
        let job = make_job(rng);
        let bytes = mutate(text_for(rng, &job).into(), &Vec::arbitrary(rng));
        if u8::arbitrary(rng) % 4 > 0 {
            return Self { job, bytes };
        }
        let wide = widen(rng, &String::from_utf8_lossy(&bytes));
        let bytes = match u8::arbitrary(rng) % 4 {
            0 => mutate(wide, &Vec::arbitrary(rng)),
            1 => [&wide[..wide.len().saturating_sub(pick(rng, &[0, 0, 1, 5]))], &bytes].concat(),
            _ => wide,
        };
        Self { job, bytes }
    }

    fn outputs(&self) -> Vec<Output> {
        Layer::Raw.run(&self.job, &[&self.bytes])
    }

    fn failures(&self) -> impl Iterator<Item = Failure> {
        self.outputs().into_iter().filter_map(|output| output.failure().cloned())
    }

    fn values(&self) -> impl Iterator<Item = String> {
        let text = |output| if let Output::Value(text) = output { Some(text) } else { None };
        self.outputs().into_iter().filter_map(text)
    }
}

impl fmt::Debug for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "b\"{}\" with {:?}", self.bytes.escape_ascii(), self.job)
    }
}

/// Declares kinds of trial: each is made for some jobs, and must then pass a test.
macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident: $job:expr, $fits:expr;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name(pub Trial);

        impl Arbitrary for $name {
            fn arbitrary(rng: &mut Gen) -> Self {
                Self(such_that(rng, |rng| Trial::of(rng, $job), $fits))
            }
        }
    )*};
}

kinds! {
    /// A trial that asks for one whole document.
    Single: single_job, |_| true;
    /// One that gets it too.
    Sound: single_job, |trial| trial.values().count() == 1;
    /// A trial that does not fail in its first few bytes.
    Begun: any_job, |trial| trial.failures().all(|failure| failure.offset > 8);
    /// A trial that gives two values or more.
    Plural: job_with_many, |trial| trial.values().count() > 1;
    /// A trial that gives an array.
    WithArray: any_job, |trial| trial.values().any(|text| text.starts_with('['));
    /// A trial that gives a string, or a value with one in it.
    WithString: any_job, |trial| trial.values().any(|text| has_string_value(&text));
    /// A trial with a bad record.
    Flawed: job_with_records, |trial| trial.failures().any(|failure| !failure.is_fatal);
}

/// A key has two quotes and a colon.
fn has_string_value(text: &str) -> bool {
    text.matches('"').count() > 2 * text.matches(':').count()
}

/// Records that start in UTF-16 or UTF-32, and go on in another encoding or only seem to.
#[derive(Clone, Debug)]
pub struct Mixed(pub Trial);

impl Arbitrary for Mixed {
    fn arbitrary(rng: &mut Gen) -> Self {
        such_that(rng, Self::any, |mixed| mixed.0.outputs().len() > 1)
    }
}

impl Mixed {
    fn any(rng: &mut Gen) -> Self {
        let Job { selector, options, .. } = job_with_records(rng);
        let job = Job::select(selector, options.encoding(Encoding::Auto));
        // In UTF-16, each of these two has the byte of a line feed.
        let text = text_for(rng, &job).replace('€', pick(rng, &["€", "\u{a00}", "《"]));
        let changes_after: &[char] = pick(rng, &[&['\n', '\r'][..], &['\n', ',', '"', '[']]);
        let places: Vec<_> = text.match_indices(changes_after).map(|(at, _)| at + 1).collect();
        let (front, back) = text.split_at(rng.choose(&places).copied().unwrap_or_default());
        let back = if u8::arbitrary(rng) % 4 == 0 { widen(rng, back) } else { back.into() };
        let bytes = [widen(rng, front), back].concat();
        Self(Trial { job, bytes })
    }
}

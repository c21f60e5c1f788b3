//! `reports.json`: inputs of the kinds that broke other parsers.

use std::path::Path;

use jsonrill_checks::job::Job;
use jsonrill_pull::{Documents, Options};
use serde::Deserialize;

use super::Row;
use super::case::{Case, Expected};

#[derive(Deserialize)]
struct ReportedCase {
    id: String,
    chunks_hex: Vec<Chunk>,
    options: ReportedOptions,
    select: String,
    expect: Vec<ReportedOutput>,
}

#[derive(Deserialize)]
struct Chunk(#[serde(with = "hex")] Vec<u8>);

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ReportedOptions {
    comments: bool,
    trailing_commas: bool,
    non_finite: bool,
    lossy: bool,
    documents: Option<Mode>,
    max_token_len: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Mode {
    Many,
    Lines,
    Sequence,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum ReportedOutput {
    Value { value: String },
    Error { error: ReportedError, offset: Option<u64> },
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum ReportedError {
    Eof,
    Invalid,
}

impl ReportedOptions {
    fn options(self) -> Options {
        let options = Options::new()
            .comments(self.comments)
            .trailing_commas(self.trailing_commas)
            .non_finite(self.non_finite)
            .lossy(self.lossy)
            .documents(match self.documents {
                None => Documents::One,
                Some(Mode::Many) => Documents::Many,
                Some(Mode::Lines) => Documents::Lines,
                Some(Mode::Sequence) => Documents::Sequence,
            });
        self.max_token_len.into_iter().fold(options, Options::max_token_len)
    }
}

impl ReportedCase {
    fn case(self) -> anyhow::Result<Case> {
        let expected = self.expect.into_iter().map(|output| match output {
            ReportedOutput::Value { value } => Expected::Value(value),
            ReportedOutput::Error { error: ReportedError::Eof, offset } => Expected::Eof { offset },
            ReportedOutput::Error { error: ReportedError::Invalid, offset } => {
                Expected::Invalid { offset }
            }
        });
        Ok(Case {
            name: self.id,
            job: Job::select(self.select.parse()?, self.options.options()),
            chunks: self.chunks_hex.into_iter().map(|chunk| chunk.0).collect(),
            expected: expected.collect(),
        })
    }
}

pub(super) fn run(path: &Path) -> anyhow::Result<Vec<Row>> {
    let reports: Vec<ReportedCase> = serde_json::from_slice(&std::fs::read(path)?)?;
    let cases = reports.into_iter().map(ReportedCase::case).collect::<anyhow::Result<Vec<_>>>()?;
    Ok(vec![Row::new("reports from other parsers", &cases, Case::check)])
}

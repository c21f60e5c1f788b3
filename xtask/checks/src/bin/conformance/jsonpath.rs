//! The JSONPath Compliance Test Suite.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, ensure};
use jsonrill_checks::job::{Job, chunkings};
use jsonrill_pull::{Matcher, Options, Parser, PathSegment, Selector, SelectorErrorKind, Step};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::Row;
use super::case::is_consistent;

#[derive(Deserialize)]
struct Suite {
    tests: Vec<Test>,
}

#[derive(Deserialize)]
struct Test {
    name: String,
    selector: String,
    document: Option<Box<RawValue>>,
    #[serde(default)]
    invalid_selector: bool,
    result_paths: Option<BTreeSet<String>>,
    /// Several right orders of the same paths.
    #[serde(default)]
    results_paths: Vec<BTreeSet<String>>,
}

impl Test {
    fn needs_more_passes(&self) -> bool {
        self.selector
            .parse::<Selector>()
            .is_err_and(|error| error.kind() == SelectorErrorKind::MultiPass)
    }

    fn is_refused(&self) -> anyhow::Result<()> {
        ensure!(self.selector.parse::<Selector>().is_err(), "{} was taken", self.name);
        Ok(())
    }

    fn has_reason_for_refusal(&self) -> anyhow::Result<()> {
        ensure!(
            self.selector.contains(['?', '-']),
            "{} has no filter and no negative number",
            self.name
        );
        Ok(())
    }

    fn gives_its_paths(&self) -> anyhow::Result<()> {
        let selector: Selector = self.selector.parse()?;
        let document = self.document.as_ref().map_or("null", |raw| raw.get()).as_bytes();
        let expected = self
            .result_paths
            .as_ref()
            .or(self.results_paths.first())
            .context("no paths are listed")?;
        for chunks in chunkings(document) {
            let mut found = paths(&selector, &chunks)?;
            found.sort();
            ensure!(found.iter().eq(expected), "found {found:?}, not {expected:?}");
        }
        is_consistent(&Job::select(selector, Options::new()), document)
    }
}

/// The path of every match, those inside other matches too.
fn paths(selector: &Selector, chunks: &[&[u8]]) -> anyhow::Result<Vec<String>> {
    let mut matcher = Matcher::from(selector.clone());
    let mut parser = Parser::new(Options::new());
    let mut paths = Vec::new();
    for index in 0..=chunks.len() {
        let mut events =
            if let Some(chunk) = chunks.get(index) { parser.feed(chunk) } else { parser.finish() };
        while let Step::Ready(_) = events.next_match(&mut matcher)? {
            paths.push(
                events
                    .path()
                    .segments()
                    .iter()
                    .map(normalized)
                    .fold("$".to_owned(), |path, step| path + &step),
            );
        }
    }
    Ok(paths)
}

/// A step as a Normalized Path spells it: JSON's escapes, in single quotes.
fn normalized(step: &PathSegment) -> String {
    match step {
        PathSegment::Index(index) => format!("[{index}]"),
        PathSegment::Key(key) => {
            let quoted = serde_json::Value::from(key.as_str()).to_string();
            format!(
                "['{}']",
                quoted[1..quoted.len() - 1].replace("\\\"", "\"").replace('\'', "\\'")
            )
        }
    }
}

pub(super) fn run(suite: &Path) -> anyhow::Result<Vec<Row>> {
    let Suite { tests } = serde_json::from_slice(&std::fs::read(suite.join("cts.json"))?)?;
    let (invalid, valid): (Vec<_>, Vec<_>) =
        tests.into_iter().partition(|test| test.invalid_selector);
    let (refused, answered): (Vec<_>, Vec<_>) =
        valid.into_iter().partition(Test::needs_more_passes);
    Ok(vec![
        Row::new("jsonpath-cts invalid: refused", &invalid, Test::is_refused),
        Row::new("jsonpath-cts valid: the right paths", &answered, |test| {
            test.gives_its_paths().with_context(|| test.name.clone())
        }),
        Row::new(
            "jsonpath-cts valid: refused, needing more than one pass",
            &refused,
            Test::has_reason_for_refusal,
        ),
    ])
}

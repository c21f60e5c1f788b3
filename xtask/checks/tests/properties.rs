//! Seeded properties that span layers. Those about one crate are in its own tests.

use jsonrill_checks::generate::{self, Document, Trial, check};
use jsonrill_checks::job::Job;
use jsonrill_checks::reference::ModelPath;
use jsonrill_checks::rules;

#[test]
fn the_layers_agree_with_one_another() {
    check(3000, (|trial: Trial| rules::layers_agree(&trial.job, &trial.bytes)) as fn(_) -> _);
}

#[test]
fn the_layers_select_the_same_values() {
    let property = |document: Document, path: ModelPath| {
        rules::layers_agree(&path.job(), document.0.as_bytes())
    };
    check(2000, property as fn(_, _) -> _);
}

#[test]
fn values_and_verdicts_agree_with_serde_json() {
    let property = |document: Document, damage: Vec<[u8; 3]>| {
        rules::agrees_with_serde_json(document.0.as_bytes())?;
        rules::agrees_with_serde_json(&generate::mutate(document.0.into(), &damage))
    };
    check(3000, property as fn(_, _) -> _);
}

#[test]
fn the_default_seed_is_the_default_job() {
    assert_eq!(Job::from_seed([0; 6]).options, jsonrill_pull::Options::new());
}

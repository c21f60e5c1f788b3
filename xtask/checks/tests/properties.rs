//! Seeded properties that span layers. Those about one crate are in its own tests.

use jsonrill_checks::generate::{self, Document, Typed};
use jsonrill_checks::job::{Job, cut};
use jsonrill_checks::plain::shortcuts_change_nothing;
use jsonrill_checks::property::check;
use jsonrill_checks::reference::ModelPath;
use jsonrill_checks::rules;
use jsonrill_checks::structs::{repeated, types_agree};
use jsonrill_checks::trial::{Mixed, Single, Trial};

#[test]
fn the_layers_agree_with_one_another() {
    check(3000, (|trial: Trial| rules::layers_agree(&trial.job, &trial.bytes)) as fn(_) -> _);
}

#[test]
fn the_layers_agree_on_one_value() {
    check(1500, (|Single(trial)| rules::layers_agree(&trial.job, &trial.bytes)) as fn(_) -> _);
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "only a debug build has the plain path")]
fn every_layer_agrees_with_the_plain_path() {
    let property = |any: Trial, Single(single), sizes: Vec<u8>, script: [u8; 24]| {
        [any, single].iter().try_for_each(|trial| {
            shortcuts_change_nothing(&trial.job, &cut(&trial.bytes, &sizes), &script)
        })
    };
    check(700, property as fn(_, _, _, _) -> _);
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "only a debug build has the plain path")]
fn derived_types_and_mixed_encodings_agree_with_the_plain_path() {
    let property = |sample: Typed, Mixed(mixed), damage: Vec<[u8; 3]>, sizes: Vec<u8>| {
        let bytes = generate::mutate(sample.0.into(), &damage);
        shortcuts_change_nothing(&Job::from_seed([0; 6]), &cut(&bytes, &sizes), &sizes)?;
        shortcuts_change_nothing(&mixed.job, &cut(&mixed.bytes, &sizes), &sizes)
    };
    check(300, property as fn(_, _, _, _) -> _);
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "only a debug build has the plain path")]
fn wayward_types_agree_with_the_plain_path() {
    let property = |any: Trial, Single(single), sizes: Vec<u8>, script: [u8; 23]| {
        [any, single].iter().try_for_each(|it| types_agree(&it.job, &it.bytes, &sizes, &script))
    };
    check(1000, property as fn(_, _, _, _) -> _);
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "only a debug build has the plain path")]
fn remembered_gaps_agree_with_the_plain_path() {
    let property = |sample: Typed, seed, damage: Vec<[u8; 3]>, sizes: Vec<u8>, script: [u8; 11]| {
        let damage = &damage[..damage.len().min(1)];
        [Job::from_seed([0; 6]), Job::from_seed(seed)].iter().try_for_each(|job| {
            types_agree(job, &repeated(job, sample.0.as_bytes(), damage), &sizes, &script)
        })
    };
    check(300, property as fn(_, _, _, _, _) -> _);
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

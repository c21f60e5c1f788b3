//! Seeded properties over generated and mutated documents.

use jsonrill_checks::generate::{self, Document, Trial, check};
use jsonrill_checks::harness::Layer;
use jsonrill_checks::job::{Job, cut};
use jsonrill_checks::pace::decoder_keeps_pace;
use jsonrill_checks::reference::ModelPath;
use jsonrill_checks::rules;
use jsonrill_checks::steps::steps_do_not_depend_on_the_cut;

#[test]
fn any_chunking_gives_the_same_values_and_errors() {
    let property = |input: Trial, sizes: Vec<u8>| {
        rules::chunking_is_invisible(&input.job, &cut(&input.bytes, &sizes))
    };
    check(3000, property as fn(_, _) -> _);
}

#[test]
fn any_steps_give_the_same_answers_at_any_chunking() {
    let property = |input: Trial, sizes: Vec<u8>, script: [u8; 24]| {
        steps_do_not_depend_on_the_cut(&input.job, &cut(&input.bytes, &sizes), &script)
    };
    check(8000, property as fn(_, _, _) -> _);
}

#[test]
fn feed_parse_and_read_can_be_mixed() {
    let property = |input: Trial, sizes: Vec<u8>, fed_count: u8| {
        rules::ways_of_feeding_mix(&input.job, &cut(&input.bytes, &sizes), fed_count.into())
    };
    check(3000, property as fn(_, _, _) -> _);
}

#[test]
fn a_decoder_answers_in_the_feed_that_allows_it() {
    let property =
        |input: Trial, sizes: Vec<u8>| decoder_keeps_pace(&input.job, &cut(&input.bytes, &sizes));
    check(6000, property as fn(_, _) -> _);
}

/// A `Decoder` drops or replaces its text once that has reached some power of two.
#[test]
fn a_decoder_is_right_wherever_its_window_fills_up() {
    let property = |input: Trial, sizes: Vec<u8>, power: u8, shortfall: u8| {
        let padding = " \n".repeat((1 << (13 + power % 2)) - usize::from(shortfall % 32));
        let chunks = [vec![padding.as_bytes()], cut(&input.bytes, &sizes)].concat();
        let job = Job::new(input.job.options.documents(jsonrill_pull::Documents::One));
        assert_eq!(
            Layer::Decoder.run(&job, &chunks),
            Layer::Decoder.run(&job, &[&chunks.concat()])
        );
        decoder_keeps_pace(&job, &chunks)
    };
    check(600, property as fn(_, _, _, _) -> _);
}

#[test]
fn the_layers_agree_with_one_another() {
    check(3000, (|input: Trial| rules::layers_agree(&input.job, &input.bytes)) as fn(_) -> _);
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
fn derived_types_agree_with_serde_json_at_any_chunking() {
    let property = |sample: generate::Typed, damage: Vec<[u8; 3]>, sizes: Vec<u8>| {
        rules::typed_decoding_agrees(&cut(sample.0.as_bytes(), &sizes))?;
        rules::typed_decoding_agrees(&cut(&generate::mutate(sample.0.into(), &damage), &sizes))
    };
    check(3000, property as fn(_, _, _) -> _);
}

#[test]
fn items_are_what_a_search_of_the_whole_value_finds() {
    let property = |document: Document, query: Vec<u8>, sizes: Vec<u8>| match serde_json::from_str(
        &document.0,
    ) {
        Ok(document) => rules::selection_agrees(
            &ModelPath::from_seed(&query[..query.len() % 4]),
            &document,
            &sizes,
        ),
        Err(_) => Ok(()),
    };
    check(2000, property as fn(_, _, _) -> _);
}

#[test]
fn a_checkpoint_at_any_cut_loses_and_repeats_nothing() {
    let property = |input: Trial, sizes: Vec<u8>, eagerness: u8| {
        rules::checkpoints_lose_nothing(
            &input.job,
            &cut(&input.bytes, &sizes),
            usize::from(eagerness % 4),
        )
    };
    check(1500, property as fn(_, _, _) -> _);
}

#[test]
fn splits_at_any_cuts_cover_each_record_once() {
    let property = |records: Vec<Document>, damage: Vec<[u8; 3]>, sizes: Vec<u8>| {
        let endings = ["\n", "\r\n", "\r", "\n\n"].iter().cycle().skip(sizes.len());
        let lines: String = records
            .iter()
            .zip(endings)
            .map(|(record, ending)| record.on_one_line() + ending)
            .collect();
        rules::splits_cover_each_record_once(&cut(&generate::mutate(lines.into(), &damage), &sizes))
    };
    check(500, property as fn(_, _, _) -> _);
}

#[test]
fn the_default_seed_is_the_default_job() {
    assert_eq!(Job::from_seed([0; 6]).options, jsonrill_pull::Options::new());
}

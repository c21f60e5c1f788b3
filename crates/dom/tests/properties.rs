//! Seeded properties over generated and mutated documents.

use jsonrill_checks::flat::document_reads_as_value;
use jsonrill_checks::generate::{Document, Typed, mutate};
use jsonrill_checks::growing::{self, ReplyText};
use jsonrill_checks::harness::Layer;
use jsonrill_checks::job::{Job, cut};
use jsonrill_checks::property::check;
use jsonrill_checks::rules;
use jsonrill_checks::trial::{Single, Trial};

#[test]
fn any_chunking_gives_the_same_values_and_errors() {
    let property = |trial: Trial, sizes: Vec<u8>| {
        rules::layers_ignore_the_cut(&[Layer::Values], &trial.job, &cut(&trial.bytes, &sizes))
    };
    check(3000, property as fn(_, _) -> _);
}

#[test]
fn any_chunking_gives_the_same_tree_or_error() {
    let property = |Single(trial), sizes: Vec<u8>| {
        let layers = [Layer::Builder, Layer::Document];
        rules::layers_ignore_the_cut(&layers, &trial.job, &cut(&trial.bytes, &sizes))
    };
    check(3000, property as fn(_, _) -> _);
}

#[test]
fn feed_and_read_can_be_mixed() {
    let property = |trial: Trial, sizes: Vec<u8>, fed_count: u8| {
        let chunks = cut(&trial.bytes, &sizes);
        rules::ways_of_feeding_mix(Layer::Values, &trial.job, &chunks, fed_count.into())
    };
    check(3000, property as fn(_, _, _) -> _);
}

#[test]
fn a_typed_view_of_any_prefix_is_never_taken_back() {
    check(300, (|reply: ReplyText| growing::typed_views_only_grow(&reply)) as fn(_) -> _);
}

#[test]
fn typed_views_of_damaged_input_change_nothing() {
    let property = |reply: ReplyText, sample: Typed, damage: Vec<[u8; 3]>, sizes: Vec<u8>| {
        [reply.0, sample.0].into_iter().try_for_each(|text| {
            growing::typed_views_change_nothing(&cut(&mutate(text.into(), &damage), &sizes))
        })
    };
    check(500, property as fn(_, _, _, _) -> _);
}

#[test]
fn a_document_reads_what_a_value_reads() {
    let property = |Single(trial), sample: Typed, sizes: Vec<u8>| {
        document_reads_as_value(&trial.job, &cut(&trial.bytes, &sizes))?;
        document_reads_as_value(&Job::from_seed([0; 6]), &cut(sample.0.as_bytes(), &sizes))
    };
    check(1500, property as fn(_, _, _) -> _);
}

/// Small and large objects find their repeats in different ways, and wide gaps are not copied.
#[test]
fn a_document_merges_repeated_keys_in_objects_of_any_size() {
    let property = |values: Vec<Document>, key_count: u8, member_count: u8, gap_len: u16| {
        let member = |(index, value): (usize, &Document)| {
            let gap = " ".repeat(index % 3 * usize::from(gap_len % 300));
            format!("{gap}\"k{}k\":{}", index * 7 % (usize::from(key_count) + 1), value.0)
        };
        let values = values.iter().cycle().take(member_count.into());
        let text = format!("{{{}}}", values.enumerate().map(member).collect::<Vec<_>>().join(","));
        let chunks: Vec<_> = text.as_bytes().chunks(1000).collect();
        document_reads_as_value(&Job::from_seed([0; 6]), &chunks)
    };
    check(40, property as fn(_, _, _, _) -> _);
}

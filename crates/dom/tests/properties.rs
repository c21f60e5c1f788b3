//! Seeded properties over generated and mutated documents.

use jsonrill_checks::generate::{Trial, Typed, check, mutate};
use jsonrill_checks::growing::{self, ReplyText};
use jsonrill_checks::harness::Layer;
use jsonrill_checks::job::cut;
use jsonrill_checks::rules;

#[test]
fn any_chunking_gives_the_same_values_and_errors() {
    let property = |trial: Trial, sizes: Vec<u8>| {
        let layers = [Layer::Builder, Layer::Values];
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

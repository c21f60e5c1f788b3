//! Seeded properties over generated and mutated documents.

use jsonrill_checks::harness::Layer;
use jsonrill_checks::job::cut;
use jsonrill_checks::property::check;
use jsonrill_checks::rules;
use jsonrill_checks::trial::{Plural, Trial};

#[test]
fn any_chunking_gives_the_same_values_and_errors() {
    let property = |trial: Trial, sizes: Vec<u8>| {
        rules::layers_ignore_the_cut(&[Layer::Sax], &trial.job, &cut(&trial.bytes, &sizes))
    };
    check(3000, property as fn(_, _) -> _);
}

#[test]
fn feed_parse_and_read_can_be_mixed() {
    let property = |trial: Trial, sizes: Vec<u8>, fed_count: u8| {
        let chunks = cut(&trial.bytes, &sizes);
        rules::ways_of_feeding_mix(Layer::Sax, &trial.job, &chunks, fed_count.into())
    };
    check(3000, property as fn(_, _, _) -> _);
}

#[test]
fn filters_and_holding_back_change_no_document() {
    let property = |Plural(trial), sizes: Vec<u8>| {
        rules::filters_and_holding_back_change_no_document(&trial.job, &cut(&trial.bytes, &sizes))
    };
    check(2000, property as fn(_, _) -> _);
}

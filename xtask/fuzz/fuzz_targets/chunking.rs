//! Any chunking against the whole input, and the layers against one another, with any options.

#![no_main]

use jsonrill_checks::checker::{Extensions, checker_agrees_with_pull};
use jsonrill_checks::harness::Layer;
use jsonrill_checks::job::{Job, cut};
use jsonrill_checks::rules;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&seed, rest)) = data.split_first_chunk() else { return };
    let Some((sizes, input)) = rest.split_first_chunk::<3>() else { return };
    let job = Job::from_seed(seed);
    rules::chunking_is_invisible(&job, &cut(input, sizes)).unwrap();
    jsonrill_checks::pace::decoder_keeps_pace(&job.single(), &cut(input, sizes)).unwrap();
    jsonrill_checks::pace::misfits_keep_pace(&job.single(), &cut(input, sizes)).unwrap();
    jsonrill_checks::pace::items_keep_pace(&job, &cut(input, sizes)).unwrap();
    for layer in Layer::MIXING {
        rules::ways_of_feeding_mix(layer, &job, &cut(input, sizes), input.len()).unwrap();
    }
    let (script, text) = input.split_at(input.len().min(16));
    jsonrill_checks::steps::steps_do_not_depend_on_the_cut(&job, &cut(text, sizes), script)
        .unwrap();
    rules::filters_and_holding_back_change_no_document(&job, &cut(input, sizes)).unwrap();
    jsonrill_checks::flat::document_reads_as_value(&job.single(), &cut(input, sizes)).unwrap();
    jsonrill_checks::fragments::fragments_make_up_the_strings(&job, &cut(input, sizes)).unwrap();
    rules::layers_agree(&job, input).unwrap();
    checker_agrees_with_pull::<8>(Extensions::from_seed(seed[0]), &cut(input, sizes)).unwrap();
});

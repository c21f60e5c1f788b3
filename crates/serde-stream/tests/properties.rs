//! Seeded properties over generated and mutated documents.

use jsonrill_checks::generate::{self, Document, Selection};
use jsonrill_checks::harness::Layer;
use jsonrill_checks::job::{Job, cut, cut_at};
use jsonrill_checks::pace::{decoder_keeps_pace, items_keep_pace, misfits_keep_pace};
use jsonrill_checks::property::check;
use jsonrill_checks::tagged::{TaggedText, derives_agree, tags_ignore_the_cut};
use jsonrill_checks::trial::{Flawed, Mixed, Plural, Single, Sound, Trial, WithArray, WithString};
use jsonrill_checks::{around, borrowing, rules, seeds};

#[test]
fn any_chunking_gives_the_same_values_and_errors() {
    let property = |trial: Trial, sizes: Vec<u8>| {
        rules::layers_ignore_the_cut(&[Layer::Items], &trial.job, &cut(&trial.bytes, &sizes))
    };
    check(3000, property as fn(_, _) -> _);
}

#[test]
fn any_chunking_gives_the_same_one_value_or_error() {
    let property = |Single(trial), sizes: Vec<u8>| {
        let layers = [Layer::Decoder, Layer::Buffering, Layer::Async, Layer::Reader];
        rules::layers_ignore_the_cut(&layers, &trial.job, &cut(&trial.bytes, &sizes))
    };
    check(2000, property as fn(_, _) -> _);
}

#[test]
fn feed_and_read_can_be_mixed() {
    let property = |trial: Trial, sizes: Vec<u8>, fed_count: u8| {
        let chunks = cut(&trial.bytes, &sizes);
        rules::ways_of_feeding_mix(Layer::Items, &trial.job, &chunks, fed_count.into())
    };
    check(3000, property as fn(_, _, _) -> _);
}

#[test]
#[cfg_attr(jsonrill_buffering, ignore = "a buffering decoder finds a misfit only at the end")]
fn a_decoder_answers_in_the_feed_that_allows_it() {
    let property =
        |Single(trial), sizes: Vec<u8>| decoder_keeps_pace(&trial.job, &cut(&trial.bytes, &sizes));
    check(3000, property as fn(_, _) -> _);
}

#[test]
#[cfg_attr(jsonrill_buffering, ignore = "a buffering decoder finds a misfit only at the end")]
fn a_decoder_refuses_a_misfit_in_the_feed_that_shows_it() {
    let property = |Sound(trial), sizes: Vec<u8>| {
        // One more chunk shows whether the reader had to ask for the end of the input.
        misfits_keep_pace(&trial.job, &[cut(&trial.bytes, &sizes), vec![b" "]].concat())
    };
    check(2000, property as fn(_, _) -> _);
}

/// A `Decoder` drops or replaces its text once that has reached some power of two.
#[test]
#[cfg_attr(jsonrill_buffering, ignore = "a buffering decoder finds a misfit only at the end")]
fn a_decoder_is_right_wherever_its_window_fills_up() {
    let property = |Single(trial), sizes: Vec<u8>, power: u8, shortfall: u8| {
        let padding = " \n".repeat((1 << (13 + power % 2)) - usize::from(shortfall % 32));
        let chunks = [vec![padding.as_bytes()], cut(&trial.bytes, &sizes)].concat();
        let job = trial.job;
        assert_eq!(
            Layer::Decoder.run(&job, &chunks),
            Layer::Decoder.run(&job, &[&chunks.concat()])
        );
        misfits_keep_pace(&job, &chunks)?;
        decoder_keeps_pace(&job, &chunks)
    };
    check(600, property as fn(_, _, _, _) -> _);
}

#[test]
#[cfg_attr(jsonrill_buffering, ignore = "a buffering decoder finds a misfit only at the end")]
fn derived_types_agree_with_serde_json_at_any_chunking() {
    let property = |sample: generate::Typed, damage: Vec<[u8; 3]>, sizes: Vec<u8>| {
        let damaged = generate::mutate(sample.0.clone().into(), &damage);
        rules::typed_decoding_agrees(&cut(&damaged, &sizes))?;
        rules::typed_decoding_agrees(&cut(sample.0.as_bytes(), &sizes))
    };
    check(3000, property as fn(_, _, _) -> _);
}

#[test]
fn a_streaming_enum_accepts_and_gives_what_serdes_does() {
    let property = |TaggedText(text), damage: Vec<[u8; 3]>, sizes: Vec<u8>| {
        derives_agree(&cut(&generate::mutate(text.clone().into(), &damage), &sizes))?;
        derives_agree(&cut(text.as_bytes(), &sizes))
    };
    check(4000, property as fn(_, _, _) -> _);
}

#[test]
fn a_streaming_enum_has_the_same_values_and_errors_at_any_cut() {
    let property = |TaggedText(text), seed: [u8; 6], damage: Vec<[u8; 3]>, sizes: Vec<u8>| {
        let damaged = generate::mutate(text.clone().into(), &damage);
        let job = Job::from_seed(seed);
        tags_ignore_the_cut(&job, &cut(&damaged, &sizes))?;
        tags_ignore_the_cut(&job.single(), &cut(&damaged, &sizes))?;
        tags_ignore_the_cut(&Job::from_seed([0; 6]), &cut(text.as_bytes(), &sizes))
    };
    check(1500, property as fn(_, _, _, _) -> _);
}

#[test]
fn items_are_what_a_search_of_the_whole_value_finds() {
    let property = |Selection { document, path }, sizes: Vec<u8>| {
        rules::selection_agrees(Layer::Items, &path, &document, &sizes)
    };
    check(2000, property as fn(_, _) -> _);
}

#[test]
fn a_checkpoint_at_any_cut_loses_and_repeats_nothing() {
    let property = |Plural(trial), places: [u16; 8], eagerness: u8| {
        rules::checkpoints_lose_nothing(
            &trial.job,
            &cut_at(&trial.bytes, &places),
            usize::from(eagerness % 4),
        )
    };
    check(1000, property as fn(_, _, _) -> _);
}

#[test]
fn a_checkpoint_does_not_depend_on_the_cut() {
    let property = |Plural(trial), sizes: Vec<u8>, len: usize| {
        let start = &trial.bytes[..len % (trial.bytes.len() + 1)];
        rules::checkpoints_ignore_the_cut(&trial.job, &cut(start, &sizes))
    };
    check(1500, property as fn(_, _, _) -> _);
}

#[test]
fn splits_at_any_cuts_cover_each_record_once() {
    let property = |records: Vec<Document>, damage: Vec<[u8; 3]>, places: [u16; 8]| {
        let endings = ["\n", "\r\n", "\r", "\n\n"].iter().cycle().skip(records.len());
        let lines: String = records
            .iter()
            .zip(endings)
            .map(|(record, ending)| record.on_one_line() + ending)
            .collect();
        rules::splits_cover_each_record_once(&cut_at(
            &generate::mutate(lines.into(), &damage),
            &places,
        ))
    };
    check(500, property as fn(_, _, _) -> _);
}

#[test]
fn paths_envelopes_and_rejected_text_do_not_depend_on_the_cut() {
    let property = |trial: Trial, sizes: Vec<u8>, eagerness: u8| {
        let eagerness = [0, 1, 2, usize::MAX][usize::from(eagerness % 4)];
        around::extras_ignore_the_cut(&trial.job, &cut(&trial.bytes, &sizes), eagerness)
    };
    check(2000, property as fn(_, _, _) -> _);
}

#[test]
fn rejected_text_is_what_stands_in_the_input() {
    let property = |Flawed(trial), sizes: Vec<u8>| {
        around::rejected_text_is_the_inputs_own(&trial.job, &cut(&trial.bytes, &sizes))
    };
    check(1500, property as fn(_, _) -> _);
}

#[test]
fn the_envelope_is_the_document_without_its_items() {
    let property = |Selection { document, path }, sizes: Vec<u8>| {
        around::envelope_is_the_rest(&path, &document, &sizes)
    };
    check(2000, property as fn(_, _) -> _);
}

#[test]
fn the_containers_around_an_item_nest_up_to_the_envelope() {
    let property = |Selection { document, path }, sizes: Vec<u8>| {
        around::enclosing_containers_nest(&path, &document, &sizes)
    };
    check(1000, property as fn(_, _) -> _);
}

#[test]
fn borrowed_items_are_the_owned_ones() {
    let property = |WithString(trial), other: Trial, sizes: Vec<u8>, eagerness: u8| {
        let eagerness = [0, 1, 2, usize::MAX][usize::from(eagerness % 4)];
        borrowing::borrowing_changes_nothing(&other.job, &cut(&other.bytes, &sizes), eagerness)?;
        borrowing::borrowing_changes_nothing(&trial.job, &cut(&trial.bytes, &sizes), eagerness)
    };
    check(1000, property as fn(_, _, _, _) -> _);
}

#[test]
fn planned_splits_of_any_length_give_each_item_once() {
    let property = |Plural(trial), sizes: Vec<u8>, split_len: u8| {
        let chunks = cut(&trial.bytes, &sizes);
        around::planned_splits_give_each_item_once(&trial.job, &chunks, (split_len % 32).into())
    };
    check(800, property as fn(_, _, _) -> _);
}

/// It keeps 256 KiB of text, and then hands all over to a thread.
#[test]
fn an_async_decoder_is_right_wherever_its_thread_takes_over() {
    let property = |Single(trial), sizes: Vec<u8>, shortfall: u8| {
        let padding = vec![b' '; (256 << 10) - usize::from(shortfall % 64)];
        let chunks = [vec![&padding[..]], cut(&trial.bytes, &sizes)].concat();
        let job = trial.job;
        Layer::Async.run(&job, &chunks) == Layer::Reader.run(&job, &chunks)
    };
    check(200, property as fn(_, _, _) -> _);
}

#[test]
fn a_seed_keeps_just_the_items_that_are_handed_out() {
    let property = |WithArray(trial), sizes: Vec<u8>| {
        seeds::seed_agrees_with_type(&trial.job, &cut(&trial.bytes, &sizes))
    };
    check(1500, property as fn(_, _) -> _);
}

#[test]
fn items_come_in_the_feed_that_allows_them() {
    let property =
        |trial: Trial, sizes: Vec<u8>| items_keep_pace(&trial.job, &cut(&trial.bytes, &sizes));
    check(2500, property as fn(_, _) -> _);
}

#[test]
fn checkpoints_and_splits_are_exact_where_the_encoding_changes() {
    let property = |Mixed(trial), places: [u16; 8], eagerness: u8| {
        let chunks = cut_at(&trial.bytes, &places);
        around::planned_splits_give_each_item_once(&trial.job, &chunks, 1)?;
        rules::checkpoints_ignore_the_cut(&trial.job, &chunks[..chunks.len() / 2])?;
        rules::checkpoints_lose_nothing(&trial.job, &chunks, usize::from(eagerness % 4))
    };
    check(600, property as fn(_, _, _) -> _);
}

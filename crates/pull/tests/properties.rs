//! Seeded properties over generated and mutated documents.

use jsonrill_checks::fragments::fragments_make_up_the_strings;
use jsonrill_checks::generate::{Selection, mutate};
use jsonrill_checks::harness::Layer;
use jsonrill_checks::job::cut;
use jsonrill_checks::property::check;
use jsonrill_checks::replies::{self, Composed, Fenced, Lenient};
use jsonrill_checks::rules;
use jsonrill_checks::steps::steps_do_not_depend_on_the_cut;
use jsonrill_checks::trial::{Begun, Trial, WithString};

#[test]
fn any_chunking_gives_the_same_events_values_and_errors() {
    let property = |trial: Trial, sizes: Vec<u8>| {
        let chunks = cut(&trial.bytes, &sizes);
        rules::events_ignore_the_cut(&trial.job, &chunks)?;
        rules::layers_ignore_the_cut(&[Layer::Pull, Layer::Raw, Layer::Skip], &trial.job, &chunks)
    };
    check(3000, property as fn(_, _) -> _);
}

#[test]
fn any_steps_give_the_same_answers_at_any_chunking() {
    let property = |Begun(trial), sizes: Vec<u8>, script: [u8; 24]| {
        steps_do_not_depend_on_the_cut(&trial.job, &cut(&trial.bytes, &sizes), &script)
    };
    check(5000, property as fn(_, _, _) -> _);
}

#[test]
fn a_sub_readers_fragments_make_up_its_strings() {
    let property = |WithString(trial), sizes: Vec<u8>| {
        fragments_make_up_the_strings(&trial.job, &cut(&trial.bytes, &sizes))
    };
    check(1500, property as fn(_, _) -> _);
}

#[test]
fn matches_are_what_a_search_of_the_whole_value_finds() {
    let property = |Selection { document, path }, sizes: Vec<u8>| {
        rules::selection_agrees(Layer::Raw, &path, &document, &sizes)
    };
    check(2000, property as fn(_, _) -> _);
}

#[test]
fn a_reply_gives_its_answer_and_nothing_else() {
    let property = |reply: Composed, sizes: Vec<u8>| {
        replies::answer_is_found(&reply, &cut(reply.text.as_bytes(), &sizes))
    };
    check(3000, property as fn(_, _) -> _);
}

#[test]
fn a_fenced_answer_is_passed_on_as_it_arrives() {
    let property = |Fenced(reply)| replies::fenced_answer_is_not_held_back(&reply);
    check(300, property as fn(_) -> _);
}

#[test]
fn any_chunking_of_a_damaged_reply_gives_the_same_bytes_and_errors() {
    let property = |reply: Composed, damage: Vec<[u8; 3]>, sizes: Vec<u8>, max_kept_len: u8| {
        let bytes = mutate(reply.text.into(), &damage);
        replies::thinking_is_passed_over(&bytes)?;
        replies::replies_ignore_the_cut(&cut(&bytes, &sizes), max_kept_len.into())
    };
    check(1000, property as fn(_, _, _, _) -> _);
}

#[test]
fn a_reply_leaves_it_to_the_parser_what_is_valid() {
    let property = |Lenient(text)| replies::the_parser_decides(&text);
    check(1000, property as fn(_) -> _);
}

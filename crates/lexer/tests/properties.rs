//! Seeded properties over generated and mutated documents.

use jsonrill_checks::checker::{Extensions, checker_agrees_with_pull};
use jsonrill_checks::generate::{Document, mutate};
use jsonrill_checks::job::cut;
use jsonrill_checks::property::check;
use jsonrill_checks::rules;
use jsonrill_checks::trial::Trial;

#[test]
fn any_chunking_gives_the_same_tokens_and_errors() {
    let property =
        |trial: Trial, sizes: Vec<u8>| rules::tokens_ignore_the_cut(&cut(&trial.bytes, &sizes));
    check(3000, property as fn(_, _) -> _);
}

#[test]
fn the_checker_gives_pulls_verdict_and_offset_at_any_chunking() {
    let property = |document: Document, damage: Vec<[u8; 3]>, extensions: u8, sizes: Vec<u8>| {
        let bytes = mutate(document.0.into(), &damage);
        let (extensions, chunks) = (Extensions::from_seed(extensions), cut(&bytes, &sizes));
        // Many generated documents nest deeper than 2, and none deeper than 80.
        checker_agrees_with_pull::<2>(extensions, &chunks)?;
        checker_agrees_with_pull::<80>(extensions, &chunks)
    };
    check(3000, property as fn(_, _, _, _) -> _);
}

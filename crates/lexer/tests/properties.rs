//! Seeded properties over generated and mutated documents.

use jsonrill_checks::generate::{Trial, check};
use jsonrill_checks::job::cut;
use jsonrill_checks::rules;

#[test]
fn any_chunking_gives_the_same_tokens_and_errors() {
    let property =
        |trial: Trial, sizes: Vec<u8>| rules::tokens_ignore_the_cut(&cut(&trial.bytes, &sizes));
    check(3000, property as fn(_, _) -> _);
}

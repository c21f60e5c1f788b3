//! Every layer against the plain path, with any options, and at any depth or length.

#![no_main]

use jsonrill_checks::job::{Job, cut};
use jsonrill_checks::plain::shortcuts_change_nothing;
use jsonrill_checks::thresholds::stretch;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&seed, rest)) = data.split_first_chunk() else { return };
    let Some((sizes, rest)) = rest.split_first_chunk::<3>() else { return };
    let Some((&run, rest)) = rest.split_first_chunk() else { return };
    let Some((script, input)) = rest.split_first_chunk::<8>() else { return };
    let input = stretch(input, run);
    let chunks = match input.len() {
        ..1000 => cut(&input, sizes),
        len => input.chunks(len / (1 + usize::from(sizes[0] % 32))).collect(),
    };
    shortcuts_change_nothing(&Job::from_seed(seed), &chunks, script).unwrap();
});

//! Any chunking against the whole input, and the layers against one another, with any options.

#![no_main]

use xtask::checks;
use xtask::job::{Job, cut};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&seed, rest)) = data.split_first_chunk() else { return };
    let Some((sizes, input)) = rest.split_first_chunk::<3>() else { return };
    let job = Job::from_seed(seed);
    checks::chunking_is_invisible(&job, &cut(input, sizes)).unwrap();
    xtask::pace::decoder_keeps_pace(&job, &cut(input, sizes)).unwrap();
    checks::ways_of_feeding_mix(&job, &cut(input, sizes), input.len()).unwrap();
    let (script, text) = input.split_at(input.len().min(16));
    xtask::steps::steps_do_not_depend_on_the_cut(&job, &cut(text, sizes), script).unwrap();
    checks::layers_agree(&job, input).unwrap();
});

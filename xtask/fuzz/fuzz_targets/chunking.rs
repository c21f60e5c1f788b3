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
    checks::layers_agree(&job, input).unwrap();
});

//! Paths, envelopes, rejected text, planned splits and borrowed items, with any options and any chunking.

#![no_main]

use jsonrill_checks::job::{Job, cut};
use jsonrill_checks::{around, borrowing};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&seed, rest)) = data.split_first_chunk() else { return };
    let Some((sizes, input)) = rest.split_first_chunk::<3>() else { return };
    let (job, chunks) = (Job::from_seed(seed), cut(input, sizes));
    around::extras_ignore_the_cut(&job, &chunks, usize::from(sizes[0] >> 6)).unwrap();
    borrowing::borrowing_changes_nothing(&job, &chunks, usize::from(sizes[0] >> 6)).unwrap();
    around::rejected_text_is_the_inputs_own(&job, &chunks).unwrap();
    around::planned_splits_give_each_item_once(&job, &chunks, u64::from(sizes[1] >> 3)).unwrap();
});

//! `DeserializeTagged` against serde's own derive, and with any options and any chunking.

#![no_main]

use jsonrill_checks::job::{Job, cut};
use jsonrill_checks::tagged::{TaggedText, derives_agree, tags_ignore_the_cut};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&seed, rest)) = data.split_first_chunk() else { return };
    let Some((sizes, rest)) = rest.split_first_chunk::<3>() else { return };
    let Some((&shape, insertion)) = rest.split_first_chunk() else { return };
    let input = TaggedText::spliced(shape, insertion);
    let (job, chunks) = (Job::from_seed(seed), cut(&input, sizes));
    derives_agree(&chunks).unwrap();
    tags_ignore_the_cut(&job, &chunks).unwrap();
    tags_ignore_the_cut(&job.single(), &chunks).unwrap();
});

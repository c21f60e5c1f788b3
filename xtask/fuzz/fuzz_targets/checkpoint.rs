//! Checkpoints at any cut, and resuming from bytes that are forged under a right checksum.

#![no_main]

use jsonrill_checks::job::{Job, cut};
use jsonrill_checks::rules;
use jsonrill_serde_stream::{Checkpoint, Items};
use serde_json::Value;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&seed, rest)) = data.split_first_chunk() else { return };
    let Some((sizes, rest)) = rest.split_first_chunk::<3>() else { return };
    let Some((edits, input)) = rest.split_first_chunk::<6>() else { return };
    let job = Job::from_seed(seed);
    rules::checkpoints_ignore_the_cut(&job, &cut(input, sizes)).unwrap();
    rules::checkpoints_lose_nothing(&job, &cut(input, sizes), usize::from(sizes[0] >> 6)).unwrap();
    rules::splits_cover_each_record_once(&cut(input, sizes)).unwrap();

    let (front, back) = input.split_at(input.len() / 2);
    let mut items = Items::<Value>::new(job.selector.clone(), job.options.clone());
    items.feed(front).for_each(drop);
    let mut forged = items.checkpoint().to_bytes();
    let body_len = forged.len() - 4;
    edits.chunks(2).for_each(|edit| forged[usize::from(edit[0]) % body_len] ^= edit[1]);
    let checksum = crc32fast::hash(&forged[..body_len]);
    forged[body_len..].copy_from_slice(&checksum.to_le_bytes());
    for checkpoint in [&forged, data].into_iter().flat_map(Checkpoint::from_bytes) {
        if let Ok(resumed) =
            Items::<Value>::resume(job.selector.clone(), job.options.clone(), &checkpoint)
        {
            assert!(resumed.read(back).count() <= back.len() + 1);
        }
    }
});

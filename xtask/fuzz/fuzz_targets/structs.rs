//! Derived and wayward types against the plain path, on values that repeat.

#![no_main]

use jsonrill_checks::job::Job;
use jsonrill_checks::structs::{repeated, types_agree};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&seed, rest)) = data.split_first_chunk() else { return };
    let Some((sizes, rest)) = rest.split_first_chunk::<3>() else { return };
    let Some((&damage, rest)) = rest.split_first_chunk() else { return };
    let Some((script, value)) = rest.split_first_chunk::<11>() else { return };
    let job = Job::from_seed(seed);
    types_agree(&job, &repeated(&job, value, &[damage]), sizes, script).unwrap();
});

//! A derived type at any chunking, against the whole input and against serde_json.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((sizes, input)) = data.split_first_chunk::<3>() else { return };
    let chunks = jsonrill_checks::job::cut(input, sizes);
    jsonrill_checks::rules::typed_decoding_agrees(&chunks).unwrap();
    jsonrill_checks::growing::typed_views_change_nothing(&chunks).unwrap();
});

//! Verdicts and values against serde_json's.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    jsonrill_checks::rules::agrees_with_serde_json(input).unwrap();
});

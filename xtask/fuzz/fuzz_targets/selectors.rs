//! Any text as a selector, and generated selectors against a search of the whole value.

#![no_main]

use jsonrill_checks::harness::Layer;
use jsonrill_checks::job::Job;
use jsonrill_checks::reference::ModelPath;
use jsonrill_checks::rules;
use jsonrill_serde_stream::Options;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&len, rest)) = data.split_first() else { return };
    let (query, input) = rest.split_at(rest.len().min(usize::from(len % 32)));
    if let Ok(selector) = String::from_utf8_lossy(query).parse() {
        rules::layers_agree(&Job::select(selector, Options::new()), input).unwrap();
    }
    if let Ok(document) = serde_json::from_slice(input) {
        let path = ModelPath::from_seed(query);
        for layer in [Layer::Raw, Layer::Items] {
            rules::selection_agrees(layer, &path, &document, query).unwrap();
        }
        rules::layers_agree(&path.job(), input).unwrap();
    }
});

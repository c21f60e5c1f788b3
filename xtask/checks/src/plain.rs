//! Every layer gives what it gives on the plain path, where only the grammar runs.

use anyhow::Context;
use jsonrill_pull::__private::without_shortcuts;
use jsonrill_serde_stream::{Items, from_slice_with};

use crate::harness::{Layer, decode, items};
use crate::job::Job;
use crate::rules::{ensure_same, events};
use crate::typed::Sample;
use crate::{around, steps};

/// Up to this length the reference is fed a byte at a time, so that no vector is scanned either.
const MAX_BYTEWISE_LEN: usize = 600;

/// Holds these chunks, and the whole input, to the plain path. `script` picks the caller's steps.
///
/// Fails in a build without debug assertions, which has no such path.
pub fn shortcuts_change_nothing(job: &Job, chunks: &[&[u8]], script: &[u8]) -> anyhow::Result<()> {
    let options = without_shortcuts(job.options.clone()).context("this needs debug assertions")?;
    let plain = Job::select(job.selector.clone(), options);
    let whole = chunks.concat();
    let size = if whole.len() <= MAX_BYTEWISE_LEN { 1 } else { whole.len() };
    let expected = observe(&plain, &Vec::from_iter(whole.chunks(size)), script);
    for chunks in [chunks, &[&whole]] {
        for (found, expected) in observe(job, chunks, script).iter().zip(&expected) {
            ensure_same!(found, expected, "with shortcuts and without");
        }
    }
    Ok(())
}

/// What comes out of each way of reading, after that way's name.
fn observe(job: &Job, chunks: &[&[u8]], script: &[u8]) -> Vec<String> {
    let run = |layer: Layer| format!("{layer:?}: {:?}", layer.run(job, chunks));
    let mut seen: Vec<_> = Layer::able(job).map(run).collect();
    seen.extend([
        format!("events: {:?}", events(job, chunks)),
        format!("steps: {:?}", steps::play(job, chunks, script)),
        format!("typed items: {:?}", items::<Sample>(job, chunks)),
        format!("around items: {}", around::all_reports(job, chunks)),
        format!("checkpoint: {:?}", checkpoint(job, chunks)),
    ]);
    if job.is_single() {
        let (whole, options) = (chunks.concat(), || job.options.clone());
        seen.extend([
            format!("typed decoder: {:?}", decode::<Sample>(job, chunks)),
            format!("typed slice: {:?}", from_slice_with::<Sample>(&whole, options())),
            format!("any slice: {:?}", from_slice_with::<serde_json::Value>(&whole, options())),
            format!("tree: {:?}", jsonrill_dom::from_slice_with(&whole, options())),
        ]);
    }
    seen
}

fn checkpoint(job: &Job, chunks: &[&[u8]]) -> Option<Vec<u8>> {
    let mut items = Items::<Sample>::new(job.selector.clone(), job.options.clone());
    chunks.iter().for_each(|chunk| items.feed(chunk).for_each(drop));
    (!items.is_done()).then(|| items.checkpoint().to_bytes())
}

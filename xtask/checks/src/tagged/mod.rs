//! `DeserializeTagged` against serde's own derive, and against itself at any chunking.

mod generate;
mod models;

use std::fmt::Debug;

use anyhow::Context;
pub use generate::TaggedText;
use jsonrill_pull::__private::without_shortcuts;
use jsonrill_pull::{Event, Options, Reader};
use jsonrill_serde_stream::{Error, from_slice, from_slice_with};
use models::{ours, serdes};
use serde::Deserialize;
use serde_json::Value;

use crate::harness::{Output, decode, items};
use crate::job::Job;
use crate::property::Case;
use crate::rules::ensure_same;

fn shown<T: Debug, E>(result: Result<T, E>) -> Option<String> {
    result.ok().map(|value| format!("{value:?}"))
}

/// Both derives accept the same, and give the same: under jsonrill and under serde_json, from text and
/// from a tree. That of serde_json sorts the members.
pub fn derives_agree(chunks: &[&[u8]]) -> anyhow::Result<Case> {
    let (whole, job) = (chunks.concat(), Job::new(Options::new()));
    let Some(tree) =
        serde_json::from_slice::<Value>(&whole).ok().filter(|_| !may_have_quirk(&whole))
    else {
        return Ok(Case::PassedOver);
    };
    let expected = shown(serde_json::from_slice::<serdes::Block>(&whole));
    ensure_same!(
        shown(serde_json::from_slice::<ours::Block>(&whole)),
        expected,
        "under serde_json"
    );
    ensure_same!(shown(from_slice::<ours::Block>(&whole)), expected, "from a slice");
    ensure_same!(shown(decode::<ours::Block>(&job, chunks)), expected, "from chunks");
    ensure_same!(shown(items::<ours::Block>(&job, chunks).remove(0)), expected, "as an item");
    let expected = shown(serdes::Block::deserialize(&tree));
    ensure_same!(shown(ours::Block::deserialize(&tree)), expected, "from a tree");
    let value = jsonrill_dom::from_slice(&whole)?;
    let expected = shown(serdes::Block::deserialize(&value));
    ensure_same!(shown(ours::Block::deserialize(&value)), expected, "from our own tree");
    Ok(Case::Checked)
}

/// Whether the text may have what only serde's buffer takes, as the macro's documentation lists it: an
/// index for a tag, `{}` for a unit variant's `null`, or an array for a variant that holds its own enum.
fn may_have_quirk(text: &[u8]) -> bool {
    let mut reader = Reader::from_slice(text, Options::new());
    let (mut starts_array, mut may_be_tag, mut is_in_unit) = (false, false, false);
    let mut is_in_mix = false;
    while let Ok(Some(event)) = reader.next_event() {
        match event {
            Event::Number(_) if may_be_tag => return true,
            Event::String(name) if starts_array && name.unescape() == "not" => return true,
            Event::StartObject if is_in_unit => return true,
            _ => {}
        }
        let key = if let Event::Key(key) = event { key.unescape() } else { "".into() };
        starts_array = event == Event::StartArray;
        may_be_tag = starts_array && !is_in_mix || ["t", "k", "u"].contains(&&*key);
        is_in_mix = key == "Mix";
        is_in_unit = ["Red", "Stop", "Go", "Pair", "Maybe", "Named"].contains(&&*key);
    }
    false
}

/// Values and errors depend neither on the cut nor on the shortcuts. Where the plain path is fed chunks,
/// its window drops each, so there the members before a tag are read from a copy.
///
/// Fails in a build without debug assertions, which has no such path.
pub fn tags_ignore_the_cut(job: &Job, chunks: &[&[u8]]) -> anyhow::Result<Case> {
    let options = without_shortcuts(job.options.clone()).context("this needs debug assertions")?;
    let (plain, whole) = (Job::select(job.selector.clone(), options), chunks.concat());
    let output =
        |result: Result<ours::Block, Error>| Output::of(result.map(|it| format!("{it:?}")));
    let as_items = |job, chunks| Vec::from_iter(items(job, chunks).into_iter().map(output));
    let (whole, options) = ([&whole[..]], job.options.clone());
    let expected = as_items(&plain, &whole);
    ensure_same!(as_items(job, chunks), expected, "items, cut");
    ensure_same!(as_items(job, &whole), expected, "items, whole");
    if job.is_single() {
        let expected = output(decode(&plain, &whole));
        ensure_same!(output(decode(&plain, chunks)), expected, "the plain path, cut");
        ensure_same!(output(decode(job, chunks)), expected, "a decoder");
        if !cfg!(jsonrill_buffering) {
            ensure_same!(output(from_slice_with(whole[0], options)), expected, "a slice");
        }
    }
    Ok(Case::checked_if(!expected.is_empty()))
}

#[cfg(test)]
mod tests {
    use quickcheck::Arbitrary;

    use super::*;
    use crate::property::seeded;

    /// Two derives that refuse everything would agree too.
    #[test]
    fn many_generated_texts_fit_and_many_do_not() {
        let rng = &mut seeded();
        let texts = (0..1000).map(|_| TaggedText::arbitrary(rng));
        let fitting =
            texts.filter(|text| serde_json::from_str::<serdes::Block>(&text.0).is_ok()).count();
        assert!((300..800).contains(&fitting), "{fitting} of 1000 fit");
    }
}

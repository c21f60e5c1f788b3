//! Typed steps against the plain path, on input that has remembered gaps.

use anyhow::Context;
use jsonrill_pull::__private::without_shortcuts;
use jsonrill_pull::Documents;
use jsonrill_serde_stream::from_slice_with;

use crate::generate::mutate;
use crate::harness::{decode, items};
use crate::job::{Job, cut};
use crate::rules::ensure_same;
use crate::typed::Sample;
use crate::wayward::Wayward;

/// Gaps are remembered only in input of this length, and recalled only this far from a window's end.
const LEAD_IN_LEN: usize = (8 << 10) + 1;
const LEAD_OUT_LEN: usize = 64;

/// A value several times, so that its gaps are learnt, then damaged, and then whole again.
pub fn repeated(job: &Job, value: &[u8], damage: &[[u8; 3]]) -> Vec<u8> {
    let (opening, between, closing): (&[u8], &[u8], &[u8]) = match job.documents() {
        Documents::Sequence => (b"\x1e", b"\n\x1e", b"\n"),
        Documents::Lines | Documents::Many => (b"", b"\n", b"\n"),
        _ => (b"[", b",", b"]"),
    };
    let values = [value, value, value, &mutate(value.into(), damage), value].join(between);
    [&[b' '; LEAD_IN_LEN], opening, &values, closing, &[b' '; LEAD_OUT_LEN]].concat()
}

/// Holds a derived type and a [`Wayward`] one to the plain path, whole and cut to these `sizes`.
///
/// Fails in a build without debug assertions, which has no such path.
pub fn types_agree(job: &Job, input: &[u8], sizes: &[u8], script: &[u8]) -> anyhow::Result<()> {
    let options = without_shortcuts(job.options.clone()).context("this needs debug assertions")?;
    let plain = Job::select(job.selector.clone(), options);
    Wayward::follow(script);
    let (lead_in, rest) = input.split_at(input.len().min(LEAD_IN_LEN));
    let expected = observe(&plain, &[input]);
    for chunks in [vec![input], [vec![lead_in], cut(rest, sizes)].concat()] {
        for (found, expected) in observe(job, &chunks).iter().zip(&expected) {
            ensure_same!(found, expected, "with shortcuts and without");
        }
    }
    Ok(())
}

fn observe(job: &Job, chunks: &[&[u8]]) -> Vec<String> {
    let mut seen = vec![format!("wayward items: {:?}", items::<Wayward>(job, chunks))];
    if job.is_single() {
        let (whole, options) = (chunks.concat(), || job.options.clone());
        seen.extend([
            format!("wayward decoder: {:?}", decode::<Wayward>(job, chunks)),
            format!("wayward slice: {:?}", from_slice_with::<Wayward>(&whole, options())),
            format!("derived decoder: {:?}", decode::<Vec<Sample>>(job, chunks)),
        ]);
    } else {
        seen.push(format!("derived items: {:?}", items::<Sample>(job, chunks)));
    }
    seen
}

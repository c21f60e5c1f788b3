//! What `Items` gives beside its items: paths, envelopes, rejected text, and planned splits.

use std::ops::Range;

use anyhow::{Context, ensure};
use jsonrill_dom::Value;
use jsonrill_pull::{Documents, ErrorKind};
use jsonrill_serde_stream::{Checkpoint, Error, Items, plan_splits};
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::harness::{ChunkReader, Layer, Output};
use crate::job::{Job, cut};
use crate::property::Case;
use crate::reference::ModelPath;
use crate::rules::ensure_same;

/// One result of `Items`, and all that can be asked just after it.
#[derive(Clone, Debug, PartialEq)]
struct Report {
    output: Output,
    path: String,
    span: Range<u64>,
    rejected: Vec<u8>,
    envelope: Output,
    enclosing: [Output; 2],
}

/// A type that many generated values do not fit.
type Picky = Vec<Value>;

fn output(result: Result<impl Into<Value>, Error>) -> Output {
    Output::of(result.map(Into::into))
}

/// `Items` and `Feed` have these methods alike, but no trait for them.
macro_rules! report {
    ($result:expr, $source:expr) => {
        Report {
            output: output($result),
            path: $source.path().to_string(),
            span: $source.span(),
            rejected: $source.rejected().to_vec(),
            envelope: Output::of($source.envelope::<Value>()),
            enclosing: [1, 2].map(|levels| Output::of($source.enclosing::<Value>(levels))),
        }
    };
}

/// Feeds the chunks, taking at most `eagerness` results of each.
fn feed_all(mut items: Items<Picky>, chunks: &[&[u8]], eagerness: usize) -> Vec<Report> {
    let mut reports = Vec::new();
    for chunk in chunks {
        let mut feed = items.feed(chunk);
        for _ in 0..eagerness {
            let Some(result) = feed.next() else { break };
            reports.push(report!(result, feed));
        }
    }
    reports.extend(read_all(items, &[]));
    reports
}

fn read_all<T: DeserializeOwned + Into<Value>>(items: Items<T>, chunks: &[&[u8]]) -> Vec<Report> {
    let mut iterator = items.read(ChunkReader::new(chunks));
    std::iter::from_fn(|| Some(report!(iterator.next()?, iterator.items()))).collect()
}

fn items<T>(job: &Job) -> Items<T> {
    Items::new(job.selector.clone(), job.options.clone())
}

/// All that `Items` gives and can be asked, with everything kept.
pub(crate) fn all_reports(job: &Job, chunks: &[&[u8]]) -> String {
    format!("{:#?}", feed_all(items(job).keep_envelope().keep_rejected(), chunks, usize::MAX))
}

/// Paths, spans, envelopes and rejected text do not depend on how the input is cut or fed.
pub fn extras_ignore_the_cut(
    job: &Job,
    chunks: &[&[u8]],
    eagerness: usize,
) -> anyhow::Result<Case> {
    let keeping = || items(job).keep_envelope().keep_rejected();
    let expected = feed_all(keeping(), &[&chunks.concat()], usize::MAX);
    ensure_same!(feed_all(keeping(), chunks, eagerness), expected, "fed, cut and whole");
    ensure_same!(read_all(keeping(), chunks), expected, "read and fed");
    Ok(Case::checked_if(!expected.is_empty()))
}

/// Keeping rejected text changes no result, and that text is what lies in the input at its span.
pub fn rejected_text_is_the_inputs_own(job: &Job, chunks: &[&[u8]]) -> anyhow::Result<Case> {
    let whole = chunks.concat();
    let reports = read_all(items::<Picky>(job).keep_rejected(), chunks);
    let outputs =
        |reports: &[Report]| reports.iter().map(|it| it.output.clone()).collect::<Vec<_>>();
    ensure_same!(
        outputs(&reports),
        outputs(&read_all(items::<Picky>(job), chunks)),
        "kept and not"
    );
    let has_rejected = reports.iter().any(|report| !report.rejected.is_empty());
    for Report { output, span, rejected, .. } in reports {
        let Some(failure) = output.failure().filter(|failure| !failure.is_fatal) else {
            ensure!(rejected.is_empty(), "{rejected:?} after {output:?}");
            continue;
        };
        let text = whole.get(span.start as usize..span.end as usize).context("a span outside")?;
        let is_cut = job.options.clone().max_item_len(rejected.len()) == job.options;
        ensure!(
            text == rejected || is_cut && text.starts_with(&rejected),
            "{rejected:?} at {span:?}"
        );
        let is_utf8 = job.reads_as_utf8(&whole);
        if job.documents() == Documents::Lines && failure.kind != ErrorKind::Data && is_utf8 {
            let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
            let (before, after) = whole.split_at(failure.offset as usize);
            let start = before.iter().rposition(is_break).map_or(0, |at| at + 1);
            let start =
                start + if whole[start..].starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
            let end = before.len() + after.iter().position(is_break).unwrap_or(after.len());
            ensure_same!(span, start as u64..end as u64, "the line of {failure:?}");
        }
    }
    Ok(Case::checked_if(has_rejected))
}

/// Each item's path leads to it, and the envelope is the document without them.
pub fn envelope_is_the_rest(
    query: &ModelPath,
    document: &serde_json::Value,
    sizes: &[u8],
) -> anyhow::Result<Case> {
    let text = format!("{document:#}");
    let chunks = cut(text.as_bytes(), sizes);
    let mut rows =
        items::<serde_json::Value>(&query.job()).keep_envelope().read(ChunkReader::new(&chunks));
    let mut expected = query.outermost_matches(document).into_iter();
    while let Some(row) = rows.next().transpose()? {
        let at_path = document.pointer(&rows.items().path().to_string());
        ensure_same!(Some(&row), expected.next(), "{query}");
        ensure_same!(Some(&row), at_path, "{query}, by its path");
    }
    ensure_same!(rows.items().envelope().ok(), query.without_matches(document), "{query}");
    Ok(Case::checked_if(query.has_inner_match(document)))
}

/// However far the search has gone past the last item, each container around that is a child of the next,
/// and the outermost is the envelope.
pub fn enclosing_containers_nest(
    query: &ModelPath,
    document: &serde_json::Value,
    sizes: &[u8],
) -> anyhow::Result<Case> {
    let text = format!("{document:#}");
    let mut items = items::<IgnoredAny>(&query.job()).keep_envelope();
    let mut depth = 0;
    for chunk in cut(text.as_bytes(), sizes) {
        let mut feed = items.feed(chunk);
        while feed.next().transpose()?.is_some() {
            depth = feed.path().segments().len();
            ensure!(feed.enclosing::<IgnoredAny>(depth + 1).is_err(), "a level above the document");
        }
        drop(feed);
        if depth > 0 {
            let outermost: serde_json::Value = items.enclosing(depth)?;
            ensure_same!(outermost, items.envelope::<serde_json::Value>()?, "{query}, outermost");
        }
        for levels in 1..depth {
            let inner: serde_json::Value = items.enclosing(levels)?;
            let has_inner = match items.enclosing(levels + 1)? {
                serde_json::Value::Array(elements) => elements.contains(&inner),
                serde_json::Value::Object(members) => members.values().any(|it| *it == inner),
                _ => false,
            };
            ensure!(has_inner, "{query}: level {levels}, {inner}, is not in the next");
        }
    }
    Ok(Case::checked_if(depth > 0))
}

/// Planned splits give each item and each error once, in order, with its true place.
pub fn planned_splits_give_each_item_once(
    job: &Job,
    chunks: &[&[u8]],
    split_len: u64,
) -> anyhow::Result<Case> {
    let whole = chunks.concat();
    let plan = |chunks| -> Vec<_> {
        let reader = ChunkReader::new(chunks);
        let splits = plan_splits(reader, job.selector.clone(), job.options.clone(), split_len);
        splits.map(|split| split.map(|split| split.to_bytes()).map_err(Output::from)).collect()
    };
    let splits = plan(chunks);
    ensure_same!(splits, plan(&[&whole]), "the plan, cut and whole");

    let nothing = || Output::Value(String::new());
    let brief =
        |it: Report| Report { envelope: nothing(), enclosing: [nothing(), nothing()], ..it };
    let mut found = Vec::new();
    for split in splits.iter().flatten() {
        let split = Checkpoint::from_bytes(split)?;
        let resumed = Items::<Value>::resume(job.selector.clone(), job.options.clone(), &split)?;
        let rest = &whole[split.offset() as usize..];
        let reports = read_all(resumed.clone(), &[rest]);
        if let Some(end) = split.end() {
            let has_records = matches!(job.documents(), Documents::Lines | Documents::Sequence);
            let margin = if has_records && !job.reads_as_utf8(&whole) { 256 } else { 0 };
            let own = &rest[..rest.len().min((end - split.offset()) as usize + margin)];
            ensure_same!(read_all(resumed, &[own]), reports, "only the split's own bytes");
        }
        found.extend(reports.into_iter().map(brief));
    }
    let expected: Vec<_> =
        read_all(items::<Value>(job), &[&whole]).into_iter().map(brief).collect();
    let fatal = Layer::Items.run(job, &[&whole]).pop();
    let fatal = fatal.as_ref().and_then(Output::failure).filter(|failure| failure.is_fatal);
    let planners = splits.last().and_then(|last| last.as_ref().err()?.failure());
    ensure_same!(planners.map(|it| it.offset), fatal.map(|it| it.offset), "the plan's error");
    ensure_same!(found, expected, "splits against the whole");
    Ok(Case::checked_if(splits.iter().flatten().count() > 1))
}

//! The rules that every layer keeps, as checks on one input.

use anyhow::{Context, ensure};
use jsonrill_dom::Value;
use jsonrill_pull::{Documents, ErrorKind, Options, Parser, Selector};
use jsonrill_serde_stream::{Checkpoint, Items, from_slice};

use crate::harness::{Layer, Output, decode, decode_async, items, lex, write_filtered};
use crate::job::Job;
use crate::property::Case;
use crate::reference::ModelPath;
use crate::typed::Sample;

macro_rules! ensure_same {
    ($left:expr, $right:expr, $($what:tt)*) => {{
        let (left, right) = (&$left, &$right);
        anyhow::ensure!(left == right, "{}:\n  {left:?}\n  {right:?}", format_args!($($what)*));
    }};
}
pub(crate) use ensure_same;

/// The lexer, the events and every layer give for these chunks what they give for the whole input.
pub fn chunking_is_invisible(job: &Job, chunks: &[&[u8]]) -> anyhow::Result<()> {
    tokens_ignore_the_cut(chunks)?;
    events_ignore_the_cut(job, chunks)?;
    layers_ignore_the_cut(&Vec::from_iter(Layer::able(job)), job, chunks)
}

/// The lexer gives for these chunks what it gives for the whole input.
pub fn tokens_ignore_the_cut(chunks: &[&[u8]]) -> anyhow::Result<()> {
    ensure_same!(lex(&[&chunks.concat()]), lex(chunks), "the lexer, whole and cut");
    Ok(())
}

/// Pull gives for these chunks the events, spans and errors that it gives for the whole input.
pub fn events_ignore_the_cut(job: &Job, chunks: &[&[u8]]) -> anyhow::Result<()> {
    ensure_same!(events(job, &[&chunks.concat()]), events(job, chunks), "events, whole and cut");
    Ok(())
}

/// Each of `layers`, which must be able to do the job, gives for these chunks what it gives for the whole input.
pub fn layers_ignore_the_cut(layers: &[Layer], job: &Job, chunks: &[&[u8]]) -> anyhow::Result<()> {
    let whole = chunks.concat();
    for layer in layers {
        ensure!(Layer::able(job).any(|able| able == *layer), "{layer:?} cannot do this job");
        ensure_same!(layer.run(job, &[&whole]), layer.run(job, chunks), "{layer:?}, whole and cut");
    }
    Ok(())
}

/// It makes no difference which of these chunks are fed, and which go to `parse` or `read`.
pub fn ways_of_feeding_mix(
    layer: Layer,
    job: &Job,
    chunks: &[&[u8]],
    fed_count: usize,
) -> anyhow::Result<()> {
    let (front, back) = chunks.split_at(fed_count % (chunks.len() + 1));
    let expected = layer.run(job, &[&chunks.concat()]);
    for outputs in layer.run_mixed(job, front, back) {
        ensure_same!(expected, outputs, "{layer:?}, whole and mixed");
    }
    Ok(())
}

/// Each event with its span and depth, and each error.
pub(crate) fn events(job: &Job, chunks: &[&[u8]]) -> Vec<String> {
    let mut parser = Parser::new(job.options.clone());
    let mut log = Vec::new();
    for index in 0..=chunks.len() {
        let mut events =
            if let Some(chunk) = chunks.get(index) { parser.feed(chunk) } else { parser.finish() };
        while let Some(result) = events.next_spanned().transpose() {
            log.push(format!("{result:?}"));
            if result.is_err_and(|error| error.is_fatal()) {
                return log;
            }
        }
    }
    log
}

/// A filter that changes nothing writes what the writer alone does, and holding back leaves out
/// just the documents that do not end well.
pub fn filters_and_holding_back_change_no_document(
    job: &Job,
    chunks: &[&[u8]],
) -> anyhow::Result<Case> {
    let documents = Layer::Sax.run(job, chunks).into_iter().filter_map(|output| match output {
        Output::Value(text) => Some(text.trim_end().to_owned() + "\n"),
        Output::Error(_) => None,
    });
    let written = write_filtered(job, chunks);
    ensure_same!(written, documents.collect::<String>(), "held back");
    Ok(Case::checked_if(!written.is_empty()))
}

/// Every layer gives the same values, and the same errors. Only skipping may cut a path short.
pub fn layers_agree(job: &Job, input: &[u8]) -> anyhow::Result<Case> {
    // These depend on what a layer keeps and converts.
    let is_own = |output: &Output| {
        use ErrorKind::{Data, ItemTooLong, TokenTooLong};
        output.failure().is_some_and(|failure| {
            // A record that hides others has its error replaced, also that of a limit.
            let may_be_limit = job.has_own_limits() && failure.message.contains("what looks like");
            matches!(failure.kind, Data | ItemTooLong | TokenTooLong) || may_be_limit
        })
    };
    let expected = Layer::Pull.run(job, &[input]);
    let mut case = Case::Checked;
    for layer in Layer::able(job) {
        let outputs = layer.run(job, &[input]);
        if outputs.iter().chain(&expected).any(is_own) {
            case = Case::PassedOver;
            continue;
        }
        let expected =
            if layer.gives_one_result() { &expected[expected.len() - 1..] } else { &expected };
        let is_same = outputs.len() == expected.len()
            && outputs
                .iter()
                .zip(expected)
                .all(|(found, expected)| is_alike(layer, found, expected));
        ensure!(
            is_same,
            "{layer:?} against pull on b\"{}\" with {job:?}:\n  {outputs:?}\n  {expected:?}",
            input.escape_ascii()
        );
    }
    Ok(case)
}

fn is_alike(layer: Layer, found: &Output, expected: &Output) -> bool {
    match (found, expected) {
        (Output::Value(found), Output::Value(expected)) => {
            layer == Layer::Skip || is_same_json(layer, found, expected)
        }
        (Output::Error(found), Output::Error(expected)) => {
            [found.offset, found.line, found.column]
                == [expected.offset, expected.line, expected.column]
                && found.kind == expected.kind
                && found.is_fatal == expected.is_fatal
                && (layer == Layer::Skip || found.message == expected.message)
        }
        _ => false,
    }
}

/// Whether two texts spell one value, as exactly as the layer can carry numbers.
pub fn is_same_json(layer: Layer, left: &str, right: &str) -> bool {
    let lenient = Options::new()
        .comments(true)
        .trailing_commas(true)
        .non_finite(true)
        .lossy(true)
        .control_characters(true)
        .max_depth(1000);
    let trees = [left, right].map(|text| jsonrill_dom::from_str_with(text, lenient.clone()).ok());
    let typed = [left, right]
        .map(|text| jsonrill_serde_stream::from_str_with::<Value>(text, lenient.clone()).ok());
    let is_same = |[left, right]: [Option<Value>; 2]| left.is_some() && left == right;
    is_same(trees) || layer.is_typed() && is_same(typed)
}

/// Verdicts and values are serde_json's, and what the DOM writes reads back the same.
pub fn agrees_with_serde_json(input: &[u8]) -> anyhow::Result<Case> {
    // serde_json takes neither other encodings nor a byte-order mark, and nests 127 deep.
    if input.starts_with("\u{feff}".as_bytes()) {
        return Ok(Case::PassedOver);
    }
    let options = Options::new().encoding(jsonrill_pull::Encoding::Utf8).max_depth(127);
    let theirs = serde_json::from_slice::<serde_json::Value>(input).ok();
    let ours = jsonrill_serde_stream::from_slice_with::<serde_json::Value>(input, options.clone());
    ensure_same!(ours.as_ref().ok(), theirs.as_ref(), "from_slice against serde_json");
    if let Ok(value) = jsonrill_dom::from_slice_with(input, options.clone()) {
        for text in [format!("{value}"), format!("{value:#}")] {
            ensure_same!(text.parse::<Value>()?, value, "parse, write, parse");
            ensure!(
                theirs.is_none() || serde_json::from_str(&text).ok() == theirs,
                "the DOM wrote {text}"
            );
        }
    }
    let is_out_of_range = ours.is_err_and(|error| error.kind() == ErrorKind::Data);
    let is_valid = Layer::Pull
        .run(&Job::new(options), &[input])
        .iter()
        .all(|output| output.failure().is_none());
    ensure!(is_out_of_range || is_valid == theirs.is_some(), "pull's verdict is {is_valid}");
    Ok(Case::Checked)
}

/// A derived type gets what serde_json gives it, and the same error however the input is cut.
pub fn typed_decoding_agrees(chunks: &[&[u8]]) -> anyhow::Result<Case> {
    let whole = chunks.concat();
    let job = Job::new(Options::new());
    let describe = |result: Result<Sample, jsonrill_serde_stream::Error>| format!("{result:?}");
    ensure_same!(
        describe(from_slice(&whole)),
        describe(decode(&job, chunks)),
        "from_slice and Decoder"
    );
    let threaded = Job::new(Options::new().max_item_len(whole.len() / 2));
    ensure_same!(
        describe(from_slice(&whole)),
        describe(decode_async(&threaded, chunks)),
        "and async"
    );
    let [of_whole, of_chunks] =
        [&[&whole[..]], chunks].map(|chunks| format!("{:?}", items::<Sample>(&job, chunks)));
    ensure_same!(of_whole, of_chunks, "Items, whole and cut");
    // serde_json checks less in what it skips.
    if serde_json::from_slice::<serde_json::Value>(&whole).is_err() {
        return Ok(Case::PassedOver);
    }
    let [ours, theirs] = [from_slice::<Sample>(&whole).ok(), serde_json::from_slice(&whole).ok()];
    // It reads no escapes in numeric or boolean keys.
    if ours.is_some() && theirs.is_none() && whole.windows(4).any(|four| four == br"\u00") {
        return Ok(Case::PassedOver);
    }
    ensure_same!(ours, theirs, "against serde_json");
    Ok(Case::Checked)
}

/// The layer selects what a search of the whole value selects.
pub fn selection_agrees(
    layer: Layer,
    query: &ModelPath,
    document: &serde_json::Value,
    sizes: &[u8],
) -> anyhow::Result<Case> {
    let job = query.job();
    let text = format!("{document:#}");
    let chunks = crate::job::cut(text.as_bytes(), sizes);
    let parse = |output| match output {
        Output::Value(text) => Ok(serde_json::from_str(&text)?),
        Output::Error(failure) => anyhow::bail!("{query}: {failure:?}"),
    };
    let found: Vec<serde_json::Value> =
        layer.run(&job, &chunks).into_iter().map(parse).collect::<anyhow::Result<_>>()?;
    ensure_same!(found.iter().collect::<Vec<_>>(), query.outermost_matches(document), "{query}");
    Ok(Case::checked_if(query.has_inner_match(document)))
}

/// Resuming after each chunk, of which at most `eagerness` items were taken, changes nothing.
pub fn checkpoints_lose_nothing(
    job: &Job,
    chunks: &[&[u8]],
    eagerness: usize,
) -> anyhow::Result<Case> {
    let whole = chunks.concat();
    let expected = Layer::Items.run(job, &[&whole]);
    let mut items = Items::<Value>::new(job.selector.clone(), job.options.clone());
    // Then an error may be waiting for its record's end.
    if whole.len() % 2 == 0 {
        items = items.keep_rejected();
    }
    let mut outputs: Vec<Output> = Vec::new();
    let mut has_resumed_midway = false;
    for chunk in chunks {
        outputs.extend(items.feed(chunk).take(eagerness).map(Output::of));
        if items.is_done() {
            break;
        }
        let checkpoint = Checkpoint::from_bytes(&items.checkpoint().to_bytes())?;
        ensure_same!(checkpoint, items.checkpoint(), "stored and not");
        let mut resumed =
            Items::<Value>::resume(job.selector.clone(), job.options.clone(), &checkpoint)?;
        let rest =
            whole.get(checkpoint.offset() as usize..).context("the checkpoint is past the end")?;
        let mut all = outputs.clone();
        all.extend(resumed.feed(rest).map(Output::of));
        all.extend(resumed.finish().map(Output::of));
        ensure_same!(all, expected, "resumed from {checkpoint:?}");
        has_resumed_midway |= checkpoint.offset() > 0 && all.len() > outputs.len();
    }
    Ok(Case::checked_if(has_resumed_midway))
}

/// The checkpoint after some input is the same, however that was cut.
pub fn checkpoints_ignore_the_cut(job: &Job, chunks: &[&[u8]]) -> anyhow::Result<Case> {
    let after = |chunks: &[&[u8]]| {
        let mut items = Items::<Value>::new(job.selector.clone(), job.options.clone());
        chunks.iter().for_each(|chunk| items.feed(chunk).for_each(drop));
        (!items.is_done()).then(|| items.checkpoint())
    };
    let [cut, whole] = [after(chunks), after(&[&chunks.concat()])];
    let bytes = |checkpoint: &Option<Checkpoint>| checkpoint.as_ref().map(Checkpoint::to_bytes);
    ensure!(bytes(&cut) == bytes(&whole), "{cut:?}, but fed whole {whole:?}");
    Ok(Case::checked_if(whole.is_some_and(|checkpoint| checkpoint.offset() > 0)))
}

/// Splits that tile the input give each record once. Lines are numbered within each split.
pub fn splits_cover_each_record_once(chunks: &[&[u8]]) -> anyhow::Result<Case> {
    let whole = chunks.concat();
    let brief = |result: Result<Value, jsonrill_serde_stream::Error>| {
        result.map_err(|error| error.offset())
    };
    let options =
        Options::new().documents(Documents::Lines).encoding(jsonrill_pull::Encoding::Utf8);
    let expected: Vec<_> = items(&Job::new(options), &[&whole]).into_iter().map(brief).collect();
    let mut found = Vec::new();
    let mut start = 0;
    for chunk in chunks {
        let range = start as u64..(start + chunk.len()) as u64;
        found.extend(
            Items::split(Selector::root(), Options::new(), range).read(&whole[start..]).map(brief),
        );
        start += chunk.len();
    }
    ensure_same!(found, expected, "splits against the whole");
    Ok(Case::checked_if(chunks.len() > 1 && found.len() > 1))
}

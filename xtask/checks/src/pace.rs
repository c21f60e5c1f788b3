//! A `Decoder` answers in the very feed in which the pull parser does, and so does `Items`.

use anyhow::ensure;
use jsonrill_dom::Values;
use jsonrill_pull::{Error, ErrorKind, Event, Events, Parser, Step};
use jsonrill_serde_stream::{Decoder, Items, Status, from_reader_with};
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::harness::{ChunkReader, Failure, Output};
use crate::job::Job;
use crate::property::Case;
use crate::typed::Sample;

/// The first feed that brought the value's end or an error.
#[derive(Debug, PartialEq)]
struct Answer {
    feed: usize,
    error: Option<Failure>,
}

/// Neither a value nor an error waits for a later feed, whether the document is read or skipped.
pub fn decoder_keeps_pace(job: &Job, chunks: &[&[u8]]) -> anyhow::Result<()> {
    ensure!(job.is_single(), "a `Decoder` cannot do this job");
    let read = |events: &mut Events| loop {
        match events.next_event()? {
            Some(Event::EndDocument) => return Ok(true),
            Some(_) => {}
            None => return Ok(false),
        }
    };
    let skip = |events: &mut Events| Ok(events.skip()? == Step::Ready(()));
    compare::<jsonrill_dom::Value>(job, chunks, parser_answer(job, chunks, read))?;
    compare::<IgnoredAny>(job, chunks, parser_answer(job, chunks, skip))
}

/// Nor does the error of a document that does not fit its type. The job must be for one document.
pub fn misfits_keep_pace(job: &Job, chunks: &[&[u8]]) -> anyhow::Result<Case> {
    let cases = [
        compare_misfit::<(IgnoredAny,)>(job, chunks)?,
        compare_misfit::<Vec<Option<f64>>>(job, chunks)?,
        compare_misfit::<Sample>(job, chunks)?,
    ];
    Ok(Case::checked_if(cases.contains(&Case::Checked)))
}

/// The parser knows no types, so here the pace is set by `from_reader`, which reads when it must.
fn compare_misfit<T: DeserializeOwned + 'static>(
    job: &Job,
    chunks: &[&[u8]],
) -> anyhow::Result<Case> {
    let mut reader = ChunkReader::new(chunks);
    let result = from_reader_with::<_, T>(&mut reader, job.options.clone());
    let Some(error) = result.err().filter(|error| error.kind() == ErrorKind::Data) else {
        return Ok(Case::PassedOver);
    };
    // If it took every chunk, it may also have needed the end of the input.
    if reader.chunks_left() == 0 {
        return Ok(Case::PassedOver);
    }
    let expected = Answer { feed: chunks.len() - reader.chunks_left() - 1, error: failure(error) };
    let found = decoder_answer::<T>(job, chunks);
    ensure!(found.as_ref() == Some(&expected), "{found:?}, but the reader {expected:?}");
    Ok(Case::Checked)
}

/// All that the error says but its message, to which serde adds the path.
fn failure(error: impl Into<Output>) -> Option<Failure> {
    error.into().failure().map(|failure| Failure { message: String::new(), ..failure.clone() })
}

fn parser_answer(
    job: &Job,
    chunks: &[&[u8]],
    reach_end: impl Fn(&mut Events) -> Result<bool, Error>,
) -> Option<Answer> {
    let mut parser = Parser::new(job.options.clone());
    chunks.iter().enumerate().find_map(|(feed, chunk)| match reach_end(&mut parser.feed(chunk)) {
        Ok(has_ended) => has_ended.then_some(Answer { feed, error: None }),
        Err(error) => Some(Answer { feed, error: failure(error) }),
    })
}

fn decoder_answer<T: DeserializeOwned + 'static>(job: &Job, chunks: &[&[u8]]) -> Option<Answer> {
    let mut decoder = Decoder::<T>::with_options(job.options.clone());
    chunks.iter().enumerate().find_map(|(feed, chunk)| match decoder.feed(chunk) {
        Ok(status) => (status == Status::Complete).then_some(Answer { feed, error: None }),
        Err(error) => Some(Answer { feed, error: failure(error) }),
    })
}

fn compare<T: DeserializeOwned + 'static>(
    job: &Job,
    chunks: &[&[u8]],
    expected: Option<Answer>,
) -> anyhow::Result<()> {
    let found = decoder_answer::<T>(job, chunks);
    // A number such as `1e400` is valid, but does not fit.
    let is_unfit =
        |answer: &Answer| answer.error.as_ref().is_some_and(|error| error.kind == ErrorKind::Data);
    ensure!(
        found == expected || found.as_ref().is_some_and(is_unfit),
        "{}: {found:?}, but the parser {expected:?}",
        std::any::type_name::<T>()
    );
    Ok(())
}

/// `Items` may leave an item unread until more comes, but is never later than `Values`, which reads
/// event by event: not with an item, an error or its offset.
pub fn items_keep_pace(job: &Job, chunks: &[&[u8]]) -> anyhow::Result<Case> {
    let mut items = Items::<IgnoredAny>::new(job.selector.clone(), job.options.clone());
    let mut values = Values::new(job.selector.clone(), job.options.clone());
    let mut has_given_any = false;
    for (feed, chunk) in chunks.iter().enumerate() {
        let found: Vec<_> = items.feed(chunk).map(|item| item.err().map(|it| it.kind())).collect();
        let expected: Vec<_> =
            values.feed(chunk).map(|value| value.err().map(|it| it.kind())).collect();
        ensure!(found == expected, "feed {feed}: {found:?}, but `Values` {expected:?}");
        has_given_any |= !found.is_empty();
        let offsets = [items.offset(), values.offset()];
        ensure!(items.is_done() || offsets[0] == offsets[1], "feed {feed}: offsets {offsets:?}");
    }
    Ok(Case::checked_if(has_given_any))
}

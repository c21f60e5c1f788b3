//! A `Decoder` answers in the very feed in which the pull parser does.

use anyhow::ensure;
use jsonrill_pull::{Error, ErrorKind, Event, Events, Parser, Step};
use jsonrill_serde_stream::{Decoder, Status};
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::harness::{Failure, Outcome};
use crate::job::Job;

/// The first feed that brought the value's end or an error.
#[derive(Debug, PartialEq)]
struct Answer {
    feed: usize,
    error: Option<Failure>,
}

/// Neither a value nor an error waits for a later feed, whether the document is read or skipped.
pub fn decoder_keeps_pace(job: &Job, chunks: &[&[u8]]) -> anyhow::Result<()> {
    if !job.is_single() {
        return Ok(());
    }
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

/// All that the error says but its message, to which serde adds the path.
fn failure(error: impl Into<Outcome>) -> Option<Failure> {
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

fn compare<T: DeserializeOwned + 'static>(
    job: &Job,
    chunks: &[&[u8]],
    expected: Option<Answer>,
) -> anyhow::Result<()> {
    let mut decoder = Decoder::<T>::with_options(job.options.clone());
    let found = chunks.iter().enumerate().find_map(|(feed, chunk)| match decoder.feed(chunk) {
        Ok(status) => (status == Status::Complete).then_some(Answer { feed, error: None }),
        Err(error) => Some(Answer { feed, error: failure(error) }),
    });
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

//! The pull layer, by events and by caller-driven steps.

use jsonrill_pull::{Documents, Error, Event, Events, Matcher, Parser, Step};
use jsonrill_sax::{FmtSink, Handler, Writer};

use super::{Output, feeds};
use crate::job::Job;

/// How each match is taken.
#[derive(Clone, Copy)]
pub(super) enum Taking {
    Events,
    Raw,
    Skip,
}

enum WalkStage {
    Seeking,
    Taking {
        depth: usize,
    },
    /// A whole document waits for the end of its record.
    Ending,
}

struct Walk {
    taking: Taking,
    has_records: bool,
    matcher: Matcher,
    stage: WalkStage,
    text: Writer<FmtSink<String>>,
}

pub(super) fn run(job: &Job, chunks: &[&[u8]], taking: Taking) -> Vec<Output> {
    let mut parser = Parser::new(job.options.clone()).fragments(true);
    let mut walk = Walk {
        taking,
        has_records: matches!(job.documents(), Documents::Lines | Documents::Sequence),
        matcher: job.selector.clone().into(),
        stage: WalkStage::Seeking,
        text: Writer::to_fmt(String::new()),
    };
    let mut outputs = Vec::new();
    for chunk in feeds(chunks) {
        let mut events = match chunk {
            Some(chunk) => parser.feed(chunk),
            None => parser.finish(),
        };
        while let Some(result) = walk.next(&mut events).transpose() {
            walk.stage = WalkStage::Seeking;
            walk.text = Writer::to_fmt(String::new());
            let is_fatal = result.as_ref().is_err_and(Error::is_fatal);
            outputs.push(Output::of(result));
            if is_fatal {
                return outputs;
            }
        }
    }
    outputs
}

impl Walk {
    fn next(&mut self, events: &mut Events<'_>) -> Result<Option<String>, Error> {
        if let WalkStage::Seeking = self.stage {
            let Step::Ready(_) = events.next_match(&mut self.matcher)? else { return Ok(None) };
            self.stage = WalkStage::Taking { depth: events.depth() };
        }
        if let WalkStage::Taking { depth } = self.stage {
            if !self.take(events, depth)? {
                return Ok(None);
            }
            self.stage = WalkStage::Ending;
        }
        if self.has_records && events.depth() == 0 && events.check_end()? == Step::NeedMore {
            return Ok(None);
        }
        Ok(Some(self.text.sink_mut().0.clone()))
    }

    /// Answers whether the value is whole.
    fn take(&mut self, events: &mut Events<'_>, depth: usize) -> Result<bool, Error> {
        match self.taking {
            Taking::Skip => Ok(events.skip()? != Step::NeedMore),
            Taking::Raw => Ok(events.read_raw()?.map(|raw| self.text.sink_mut().0.push_str(raw))
                != Step::NeedMore),
            Taking::Events => loop {
                let Some(spanned) = events.next_spanned()? else { return Ok(false) };
                write(&mut self.text, spanned.event);
                if spanned.depth == depth && !matches!(spanned.event, Event::Fragment(_)) {
                    return Ok(true);
                }
            },
        }
    }
}

fn write(out: &mut Writer<FmtSink<String>>, event: Event<'_>) {
    match event {
        Event::StartObject => out.start_object(),
        Event::EndObject => out.end_object(),
        Event::StartArray => out.start_array(),
        Event::EndArray => out.end_array(),
        Event::Key(key) => out.key(key),
        Event::String(text) => out.string(text),
        Event::Fragment(text) => out.fragment(text),
        Event::Number(number) => out.number(number),
        Event::Bool(value) => out.bool(value),
        Event::Null => out.null(),
        other => panic!("{other:?} inside a value"),
    }
    .expect("a string takes any text");
}

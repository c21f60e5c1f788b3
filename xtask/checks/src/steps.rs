//! Any sequence of the caller's steps gives the same answers, however the input is cut.

use std::fmt::Debug;

use anyhow::ensure;
use jsonrill_pull::{Events, Matcher, Parser, Step};
use jsonrill_serde_stream::DecodeNext;

use crate::harness::Output;
use crate::job::Job;
use crate::property::Case;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Action {
    Event,
    Peek,
    EnterArray,
    EnterObject,
    Element,
    Key,
    Null,
    Bool,
    Number,
    String,
    Raw,
    Decode,
    Skip,
    Leave,
    CheckEnd,
    Match,
}

/// One step of a script.
#[derive(Clone, Copy, Debug)]
struct Move {
    action: Action,
    /// If not, the script goes on after `NeedMore`, as it may after a skip or a leave.
    is_awaited: bool,
}

fn script(seed: &[u8]) -> Vec<Move> {
    use Action::*;
    const ACTIONS: [Action; 25] = [
        Event,
        Event,
        Event,
        Event,
        Event,
        Peek,
        EnterArray,
        EnterArray,
        EnterObject,
        EnterObject,
        Element,
        Key,
        Null,
        Bool,
        Number,
        String,
        Raw,
        Decode,
        Skip,
        Skip,
        Skip,
        Leave,
        Leave,
        CheckEnd,
        Match,
    ];
    let action =
        |index: usize| seed.get(index).map(|&byte| ACTIONS[usize::from(byte) % ACTIONS.len()]);
    let plan = |index| {
        let (action, next) = (action(index)?, action(index + 1));
        // The same step twice in a row would be taken for a repeat.
        let may_go_on = matches!(action, Skip | Leave) && next.is_some_and(|next| next != action);
        Some(Move { action, is_awaited: !may_go_on || seed[index] >= 192 })
    };
    (0..).map_while(plan).collect()
}

fn show<T: Debug>(answer: Result<Step<T>, impl Into<Output>>) -> Result<Step<String>, Output> {
    answer.map(|step| step.map(|value| format!("{value:?}"))).map_err(Into::into)
}

impl Action {
    fn take(self, events: &mut Events<'_>, matcher: &mut Matcher) -> Result<Step<String>, Output> {
        match self {
            Self::Event => {
                show(events.next_spanned().map(|it| it.map_or(Step::NeedMore, Step::Ready)))
            }
            Self::Peek => show(events.peek()),
            Self::EnterArray => show(events.enter_array()),
            Self::EnterObject => show(events.enter_object()),
            Self::Element => show(events.next_element()),
            Self::Key => show(events.next_key()),
            Self::Null => show(events.read_null()),
            Self::Bool => show(events.read_bool()),
            Self::Number => show(events.read_number()),
            Self::String => show(events.read_str()),
            Self::Raw => show(events.read_raw()),
            Self::Decode => show(events.decode::<Vec<jsonrill_dom::Value>>()),
            Self::Skip => show(events.skip()),
            Self::Leave => show(events.leave()),
            Self::CheckEnd => show(events.check_end()),
            Self::Match => show(events.next_match(matcher)),
        }
    }
}

/// What each awaited step answers, with the depth and the path after it.
pub(crate) fn play(job: &Job, chunks: &[&[u8]], seed: &[u8]) -> Vec<String> {
    let mut parser = Parser::new(job.options.clone());
    let mut matcher = Matcher::from(job.selector.clone());
    let mut chunks = chunks.iter();
    drop(parser.feed(chunks.next().copied().unwrap_or_default()));
    let mut log = Vec::new();
    let mut follows_unawaited = false;
    for Move { action, is_awaited } in script(seed) {
        let mut answer = action.take(&mut parser.feed(&[]), &mut matcher);
        while is_awaited && answer == Ok(Step::NeedMore) {
            let Some(chunk) = chunks.next() else {
                answer = action.take(&mut parser.finish(), &mut matcher);
                break;
            };
            answer = action.take(&mut parser.feed(chunk), &mut matcher);
        }
        match answer {
            // Which step meets such an error does depend on the cut.
            Err(error) if !is_awaited || follows_unawaited => {
                log.push(format!("{error:?}"));
                break;
            }
            _ if is_awaited => {
                let events = parser.feed(&[]);
                log.push(format!("{action:?} {answer:?} {} {}", events.depth(), events.path()));
            }
            _ => {}
        }
        follows_unawaited = !is_awaited;
    }
    log
}

/// Plays the script that `seed` picks on these chunks, and on the whole input.
pub fn steps_do_not_depend_on_the_cut(
    job: &Job,
    chunks: &[&[u8]],
    seed: &[u8],
) -> anyhow::Result<Case> {
    let (whole, cut) = (play(job, &[&chunks.concat()], seed), play(job, chunks, seed));
    ensure!(whole == cut, "{:?}, whole and cut:\n  {whole:#?}\n  {cut:#?}", script(seed));
    Ok(Case::checked_if(whole.iter().any(|answer| answer.contains("Ok(Ready("))))
}

//! That shortcuts do run, and stop when they are turned off. No result could show either.

use super::ChunkCursor;
use crate::grammar::Keep;
use crate::grammar::shortcuts::without_shortcuts;
use crate::options::Options;

type Step = fn(&mut ChunkCursor<'_>);

/// Each takes one string, and hides the text from the shortcuts on its way.
const STEPS: [(&str, Step); 4] = [
    ("the grammar", |cursor| _ = cursor.take(Keep::Whole).unwrap()),
    ("a capture", |cursor| _ = cursor.raw().unwrap()),
    ("a skip", |cursor| _ = cursor.skip_slowly(1).unwrap()),
    ("an item", |cursor| {
        let read = |cursor: &mut ChunkCursor<'_>| cursor.ignore();
        cursor.item(&mut (0..0), read, |error| error).unwrap().unwrap();
    }),
];

/// Whether a shortcut takes the value after the one that `step` has taken, and that in a later feed.
fn shortcuts_after(step: Step, options: &Options) -> [bool; 2] {
    let mut cursor = ChunkCursor::new(options);
    let mut fed = cursor.feed(br#"["abc", 10, 20, 30]"#);
    fed.next_raw_event(Keep::Whole).unwrap();
    assert!(fed.element().unwrap());
    step(&mut fed);
    let take = |cursor: &mut ChunkCursor<'_>| shortcut!(cursor.token()).is_some();
    let at_once = take(&mut fed);
    drop(fed);
    [at_once, take(&mut cursor)]
}

#[test]
fn every_step_leaves_the_shortcuts_their_view() {
    let options = Options::new().max_item_len(5);
    for (name, step) in STEPS {
        assert_eq!(shortcuts_after(step, &options), [true; 2], "after {name}");
    }
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "only a debug build has the plain path")]
fn the_plain_path_takes_no_shortcut() {
    let options = without_shortcuts(Options::new()).unwrap();
    for (name, step) in STEPS {
        assert_eq!(shortcuts_after(step, &options), [false; 2], "after {name}");
    }
}

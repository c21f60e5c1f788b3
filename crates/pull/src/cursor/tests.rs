//! That shortcuts do run, and stop when they are turned off. No result could show that.

use alloc::format;

use super::{ChunkCursor, Cursor, Item, NextElement, Typed};
use crate::event::Container;
use crate::grammar::{Keep, shortcuts};
use crate::options::{Options, without_shortcuts};

type Step = fn(&mut ChunkCursor<'_>);

/// Each takes one string, and hides the text from the shortcuts on its way.
const STEPS: [(&str, Step); 4] = [
    ("the grammar", |cursor| _ = cursor.take(Keep::Whole).unwrap()),
    ("a capture", |cursor| _ = Typed::new(cursor).raw().unwrap()),
    ("a skip", |cursor| _ = cursor.skipping().rest_of_value(1).unwrap()),
    ("an item", |cursor| {
        let item = Item { cursor, span: &mut (0..0) };
        item.read(&mut |typed, _| typed.ignore()).unwrap().unwrap();
    }),
];

/// Whether a shortcut takes the value after the one that `step` has taken, and that in a later feed.
fn shortcuts_after(step: Step, options: &Options) -> [bool; 2] {
    let mut cursor = ChunkCursor::new(options);
    let mut fed = cursor.feed(br#"["abc", 10, 20, 30]"#);
    fed.next_raw_event(Keep::Whole).unwrap();
    assert!(fed.shortcut(shortcuts::element).unwrap_or_else(|| fed.peek().is_ok()));
    step(&mut fed);
    let take = |cursor: &mut ChunkCursor<'_>| cursor.shortcut(shortcuts::token).is_some();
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

#[test]
fn only_structs_in_long_input_get_a_table_of_gaps() {
    let has_table = |count| {
        let text = format!("[{}0]", r#"{"id": 1},"#.repeat(count));
        let mut cursor = Cursor::over_slice(text.as_bytes(), &Options::new());
        let (mut typed, mut rows) = (Typed::new(&mut cursor), NextElement::FIRST);
        typed.enter(Container::Array).unwrap();
        while typed.element(&mut rows).unwrap() && typed.enter(Container::Object).is_some() {
            let mut next = typed.first_member(&["id"]);
            assert_eq!(typed.key::<true>(&mut next).unwrap().unwrap().as_str(), "id");
            assert!(typed.begin_value(&mut next) && typed.ignore().is_ok());
            assert!(typed.key::<true>(&mut next).unwrap().is_none());
        }
        drop(typed);
        cursor.gaps.is_some()
    };
    assert_eq!([800, 850].map(has_table), [false, true]);
}

//! Both sides of each threshold, against serde_json, the plain path and results that are known.

use jsonrill_checks::flat::document_reads_as_value;
use jsonrill_checks::harness::{Layer, Output, items};
use jsonrill_checks::job::Job;
use jsonrill_checks::plain::shortcuts_change_nothing;
use jsonrill_checks::property::seeded;
use jsonrill_checks::rules;
use jsonrill_checks::thresholds::{Nest, depths, lengths, string_text};
use jsonrill_pull::{Documents, ErrorKind, Options, PathSegment, Selector};
use jsonrill_serde_stream::{Items, from_str};
use serde::de::IgnoredAny;
use serde_json::{Value, json};

const PACKET_LEN: usize = 1460;

fn select(selector: &str) -> Job {
    Job::select(selector.parse().unwrap(), Options::new())
}

/// Every layer gives these values, whole and in chunks of `size`, with shortcuts and without.
#[track_caller]
fn assert_gives(job: &Job, input: &[u8], size: usize, expected: &[Value]) {
    let chunks: Vec<_> = input.chunks(size).collect();
    for layer in Layer::able(job) {
        let parse = |output| match output {
            Output::Value(_) if layer == Layer::Skip => None,
            Output::Value(text) => Some(from_str::<Value>(&text).unwrap()),
            Output::Error(failure) => panic!("{layer:?} on {} bytes: {failure:?}", input.len()),
        };
        let found: Vec<_> = layer.run(job, &chunks).into_iter().map(parse).collect();
        let is_same = |(found, expected): (&Option<_>, _)| found.iter().all(|it| it == expected);
        let is_right = found.len() == expected.len() && found.iter().zip(expected).all(is_same);
        assert!(is_right, "{layer:?} on {} bytes in chunks of {size}", input.len());
    }
    if cfg!(debug_assertions) {
        shortcuts_change_nothing(job, &chunks, &[]).unwrap();
    }
}

/// As [`assert_gives`], for the whole array and for its elements, as serde_json reads them.
#[track_caller]
fn assert_reads_array(text: &str, size: usize) {
    let elements: Vec<Value> = serde_json::from_str(text).unwrap();
    assert_gives(&select("$[*]"), text.as_bytes(), size, &elements);
    assert_gives(&select(""), text.as_bytes(), size, &[elements.into()]);
}

#[test]
fn deep_values_are_read_skipped_and_selected() {
    let mut rng = seeded();
    for depth in depths().filter(|&depth| depth <= 256) {
        let nest = Nest::new(&mut rng, depth - 1);
        let text = format!("[{}, 8]", nest.around("7"));
        rules::layers_agree(&select(""), text.as_bytes()).unwrap();
        rules::agrees_with_serde_json(text.as_bytes()).unwrap();
        assert_gives(&select("/1"), text.as_bytes(), 7, &[json!(8)]);
        let innermost = select(&format!("/0{}", nest.pointer));
        assert_gives(&innermost, text.as_bytes(), 7, &[json!(7)]);
        let chunks: Vec<_> = text.as_bytes().chunks(text.len() / 5).collect();
        rules::checkpoints_lose_nothing(&innermost, &chunks, 1).unwrap();
    }
}

#[test]
fn deep_errors_are_found_and_have_their_path() {
    let mut rng = seeded();
    for depth in depths() {
        let nest = Nest::new(&mut rng, depth);
        let bad = nest.around("tru");
        let error = from_str::<Value>(&bad).unwrap_err();
        if depth <= 256 {
            assert_eq!((error.kind(), error.path()), (ErrorKind::Syntax, &*nest.pointer));
        } else {
            assert_eq!(error.kind(), ErrorKind::TooDeep);
        }
        // A skip that had lost a level would take the wrong last bracket, or the end before it.
        let good = nest.around("7");
        let (front, last) = good.split_at(good.len() - 1);
        let mismatched = front.to_owned() + if last == "]" { "}" } else { "]" };
        for text in [&bad, &mismatched, front] {
            assert!(from_str::<IgnoredAny>(text).is_err(), "{text}");
            rules::layers_agree(&select(""), text.as_bytes()).unwrap();
        }
        assert_eq!(from_str::<IgnoredAny>(&good).is_ok(), depth <= 256, "{good}");
    }
}

#[test]
fn long_strings_are_whole() {
    let mut rng = seeded();
    for len in lengths(64 << 10) {
        let text = format!(r#"["{}", "é"]"#, string_text(&mut rng, len));
        assert_reads_array(&text, if len < PACKET_LEN { 11 } else { PACKET_LEN });
    }
}

#[test]
fn a_buffer_that_is_given_back_is_of_use_again() {
    for len in [255 << 10, 257 << 10] {
        let text = format!(r#"["\n{}", "\n{}"]"#, "x".repeat(len), "y".repeat(PACKET_LEN));
        assert_reads_array(&text, 16 << 10);
    }
}

#[test]
fn long_keys_match_whole_and_are_cut_in_paths() {
    let cut = |key: &str, max_len: usize| match key.get(..max_len) {
        Some(start) if start != key => format!("{start}…"),
        _ => key.to_owned(),
    };
    for len in lengths(4096) {
        let key = "k".repeat(len);
        for raw in [key.clone(), r"\u006b".repeat(len)].iter().filter(|raw| raw.len() < 4200) {
            let text = format!(r#"{{"{raw}k": [0], "{raw}": [true]}}"#);
            assert_gives(&select(&format!("/{key}/0")), text.as_bytes(), 50, &[json!(true)]);
            for size in [50, text.len()] {
                let mut flags = Items::<u8>::new("$.*[0]".parse().unwrap(), Options::new());
                let feed = |chunk| flags.feed(chunk).find_map(Result::err);
                let error = text.as_bytes().chunks(size).find_map(feed).unwrap();
                assert_eq!(error.path(), format!("/{}/0", cut(&key, 64)));
                assert_eq!(flags.path().segments()[0], PathSegment::Key(cut(&key, 4096)));
            }
        }
    }
}

#[test]
fn long_gaps_and_comments_are_passed() {
    for len in lengths(1024) {
        assert_reads_array(
            &format!(r#"["a",{}"b",{}"c"]"#, " ".repeat(len), "\n".repeat(len)),
            300,
        );
        let comment = "é".repeat(len / 2) + &"*".repeat(len % 2);
        let text = format!("[1, /*{comment}*/ 2, //{comment}\n3]");
        let job = Job::select("$[*]".parse().unwrap(), Options::new().comments(true));
        assert_gives(&job, text.as_bytes(), 300, &[json!(1), json!(2), json!(3)]);
    }
}

#[test]
fn wide_objects_keep_the_last_of_a_repeated_key() {
    for count in lengths(128) {
        let members: String = (1..count).map(|index| format!(r#""k{index}": {index}, "#)).collect();
        for last in ["k1", &format!("k{}", count - 1), "other"] {
            let text = format!(r#"{{{members}"{last}": "last"}}"#);
            let expected: Value = serde_json::from_str(&text).unwrap();
            let tree = jsonrill_dom::from_str(&text).unwrap();
            let expected = expected.as_object().unwrap();
            assert_eq!(tree.as_object().unwrap().len(), expected.len());
            for (key, value) in expected {
                assert_eq!(tree[key].to_string(), value.to_string());
            }
            document_reads_as_value(&select(""), &[text.as_bytes()]).unwrap();
        }
    }
}

/// Has a token of every kind.
const DENSE: &str = r#"{"é\n":[-1.5e3,true,"😀"]}"#;

#[test]
fn tokens_are_whole_across_the_end_of_a_block_or_a_window() {
    let mut shortfalls = (1..DENSE.len()).cycle().step_by(4);
    for len in lengths(64 << 10).filter(|&len| len > 4000) {
        let padding = " ".repeat(len - shortfalls.next().unwrap());
        // A chunk of this very length is the largest that is gathered, or the smallest that is not.
        for size in [len, 4096] {
            assert_reads_array(&format!("[{padding}{DENSE},{DENSE}]"), size);
        }
        let first = Job::new(Options::new().documents(Documents::First));
        let expected = serde_json::from_str(DENSE).unwrap();
        assert_gives(&first, format!("{padding}{DENSE}?").as_bytes(), usize::MAX, &[expected]);
    }
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn wide_records_are_whole_and_let_utf8_follow() {
    let mut rng = seeded();
    let lines = Job::select(Selector::root(), Options::new().documents(Documents::Lines));
    for len in lengths(16 << 10) {
        // In UTF-16, `《` has the byte of a line feed.
        let line = format!("\"{}《\"\n", string_text(&mut rng, len));
        let value: Value = serde_json::from_str(&line).unwrap();
        let input = [utf16(&line.repeat(2)), line.clone().into()].concat();
        assert_gives(&lines, &input, PACKET_LEN, &[value.clone(), value.clone(), value]);
        let bad = utf16(&format!("{line}[{}?\n", " ".repeat(len)));
        let error = items::<Value>(&lines, &[&bad]).pop().unwrap().unwrap_err();
        assert_eq!((error.offset(), error.line()), (bad.len() as u64 - 4, 2));
    }
}

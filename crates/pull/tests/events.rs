//! Events: their spans, their text, and when they come.

use allocation_counter::measure;
use jsonrill_pull::{Documents, ErrorKind, Event, Events, Options, Parser, PathSegment};

fn drain(mut events: Events<'_>) -> Vec<String> {
    let describe =
        |it: jsonrill_pull::Spanned<'_>| format!("{:?} {:?} {}", it.event, it.span, it.depth);
    std::iter::from_fn(|| events.next_spanned().unwrap().map(describe)).collect()
}

#[test]
fn each_event_comes_out_of_the_feed_that_completes_it() {
    let mut parser = Parser::default();
    assert_eq!(drain(parser.feed(b" {\"a\"")), ["StartObject 1..2 1", "Key(\"a\") 2..5 1"]);
    assert_eq!(drain(parser.feed(b": [null")), ["StartArray 7..8 2", "Null 8..12 2"]);
    assert_eq!(drain(parser.feed(b",1")), [""; 0]);
    assert_eq!(
        drain(parser.feed(b"2]}")),
        ["Number(12) 13..15 2", "EndArray 15..16 1", "EndObject 16..17 0", "EndDocument 17..17 0"]
    );
    assert_eq!(drain(parser.finish()), [""; 0]);
}

#[test]
fn text_is_borrowed_from_the_chunk_and_unescaped_on_request() {
    let chunk = br#""a\u00e9""#;
    let mut parser = Parser::default();
    let mut events = parser.feed(chunk);
    let Some(Event::String(text)) = events.next_event().unwrap() else { panic!("no string") };
    assert!(std::ptr::eq(text.raw().as_bytes(), &chunk[1..8]));
    assert_eq!((&*text.unescape(), text.unescape_into(&mut String::new())), ("aé", "aé"));
    assert!(text == "aé" && text != "a");
}

#[test]
fn fragments_are_never_cut_inside_a_character_or_an_escape() {
    let input = r#""a😀\ud83d\ude00\n\u00e9é""#.as_bytes();
    for size in 1..=input.len() {
        let mut parser = Parser::new(Options::new().max_token_len(4)).fragments(true);
        let mut joined = String::new();
        for chunk in input.chunks(size) {
            let mut events = parser.feed(chunk);
            while let Some(Event::Fragment(text) | Event::String(text)) =
                events.next_event().unwrap()
            {
                joined += &text.unescape();
            }
        }
        assert_eq!(joined, "a😀😀\néé");
    }
}

#[test]
fn the_text_before_an_error_comes_out_as_a_fragment() {
    let mut parser = Parser::default().fragments(true);
    let mut events = parser.feed(br#""good\x""#);
    assert_eq!(events.next_event().unwrap(), Some(Event::Fragment("good".into())));
    assert_eq!(events.next_event().unwrap_err().offset(), 5);
}

#[test]
fn a_fatal_error_is_returned_again_until_a_reset() {
    let mut parser = Parser::default();
    for chunk in [&b" ?"[..], b"", b"1"] {
        assert_eq!(parser.feed(chunk).next_event().unwrap_err().offset(), 1);
    }
    parser.reset();
    assert_eq!(drain(parser.feed(b"\"\" "))[0], "String(\"\") 0..2 0");
}

#[test]
fn input_after_the_end_is_refused_rather_than_lost() {
    let mut parser = Parser::new(Options::new().documents(Documents::Many));
    drain(parser.finish());
    assert_eq!(parser.feed(b"1").next_event().unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_clone_goes_its_own_way() {
    let mut parser = Parser::default();
    drain(parser.feed(b"[\"a"));
    let mut clone = parser.clone();
    assert_eq!(drain(parser.feed(b"b\"")), ["String(\"ab\") 1..5 1"]);
    assert_eq!(drain(clone.feed(b"c\"")), ["String(\"ac\") 1..5 1"]);
}

#[test]
fn the_path_outlives_its_chunks_and_cuts_only_huge_keys() {
    let (long, huge) = ("k".repeat(4096), "é".repeat(5000));
    let mut parser = Parser::default();
    drain(parser.feed(format!(r#"{{"{long}": {{"\u0061/": [0, {{"{huge}": "#).as_bytes()));
    let key = |key: &str| PathSegment::Key(key.into());
    let expected =
        [key(&long), key("a/"), PathSegment::Index(1), key(&format!("{}…", &huge[..4096]))];
    assert_eq!(parser.feed(b"").path().segments(), expected);
}

#[test]
fn lines_are_counted_once_whatever_ends_them() {
    for size in 1..12 {
        let mut parser = Parser::new(Options::new().documents(Documents::Lines));
        let mut places = Vec::new();
        for chunk in b"?\r\n ?\r\r?\n\n?".chunks(size) {
            let mut events = parser.feed(chunk);
            while let Err(error) = events.next_event() {
                places.push([error.line(), error.column()]);
            }
        }
        assert_eq!(places, [[1, 1], [2, 2], [4, 1], [6, 1]]);
    }
}

#[test]
fn tokens_allocate_nothing_once_the_buffers_are_warm() {
    let input = format!("[{}0]", r#"{"key\n": ["é\u00e9", -1.5e3, null]},"#.repeat(500));
    let mut parser = Parser::default();
    let mut pass = || {
        parser.reset();
        for chunk in input.as_bytes().chunks(7) {
            let mut events = parser.feed(chunk);
            while events.next_event().unwrap().is_some() {}
        }
    };
    pass();
    assert_eq!(measure(pass).count_total, 0);
}

#[test]
fn a_long_string_in_fragments_takes_constant_memory() {
    let chunk = "text\\n".repeat(700);
    let mut len = 0;
    let counts = measure(|| {
        let mut parser = Parser::default().fragments(true);
        for chunk in ["\""].into_iter().chain([chunk.as_str(); 500]) {
            let mut events = parser.feed(chunk.as_bytes());
            while let Some(Event::Fragment(text)) = events.next_event().unwrap() {
                len += text.raw().len();
            }
        }
    });
    assert_eq!(len, 500 * chunk.len());
    assert!(counts.bytes_max < 16 << 10, "{counts:?}");
}

/// ASCII is transcoded many units at a time. The low byte of `Ģ` is that of a quote.
#[test]
fn a_wide_character_is_found_anywhere_in_a_run_of_ascii() {
    for place in 0..100 {
        let text = format!("{}Ģ{}", "a".repeat(place), "b".repeat(100 - place));
        let document = format!("\"{text}\"");
        let encodings: [Vec<u8>; 4] = [
            document.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            document.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            document.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            document.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        ];
        for input in &encodings {
            let mut parser = Parser::new(Options::new());
            let event = Event::String(text.as_str().into());
            assert_eq!(parser.feed(input).next_event().unwrap(), Some(event));
        }
    }
}

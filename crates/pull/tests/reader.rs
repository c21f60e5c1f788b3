//! The reader, and its sub-readers.

use std::io::{self, Read};

use jsonrill_pull::{Documents, Error, Kind, Matcher, Options, Reader, Selector, Verdict};

/// Would block before each byte.
struct Reluctant<'a> {
    rest: &'a [u8],
    is_ready: bool,
}

impl Read for Reluctant<'_> {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        self.is_ready = !self.is_ready;
        if self.is_ready {
            self.rest.read(&mut block[..1])
        } else {
            Err(io::ErrorKind::WouldBlock.into())
        }
    }
}

#[test]
fn would_block_loses_nothing() {
    let rest = r#"{"é": [12, "a\n"]}"#.as_bytes();
    let mut reader = Reader::from_reader(Reluctant { rest, is_ready: true }, Options::new());
    let mut events = Vec::new();
    while let Some(result) = reader.next_event().transpose() {
        match result {
            Ok(event) => events.push(format!("{event:?}")),
            Err(error) => assert!(!error.is_fatal() && error.io_error().is_some()),
        }
    }
    assert_eq!(
        events.join(" "),
        r#"StartObject Key("é") StartArray Number(12) String("a\n") EndArray EndObject EndDocument"#
    );
}

#[test]
fn the_bytes_after_a_first_document_are_handed_back() {
    for (document, rest) in
        [(&b"12"[..], &b" \xe2\x82\xac"[..]), (b"{}", b"\xff\0"), (b"[\0]\0", b"odd")]
    {
        let input = [document, rest].concat();
        for (front, back) in (0..input.len()).map(|at| input.split_at(at)) {
            let mut reader =
                Reader::from_reader(front.chain(back), Options::new().documents(Documents::First));
            assert!(reader.skip().unwrap());
            let mut unread = Vec::new();
            reader.into_rest().read_to_end(&mut unread).unwrap();
            assert_eq!(unread, rest);
        }
    }
}

#[test]
fn what_a_sub_reader_leaves_is_skipped() -> Result<(), Error> {
    let input = br#"[{"a": [1, 2], "b": 3}, "unread", [true, 4], {"c": 5, "d": null}] "#;
    let mut reader = Reader::from_slice(input, Options::new());
    let mut array = reader.value()?.enter_array()?;
    array
        .next_element()?
        .unwrap()
        .enter_object()?
        .next_member()?
        .unwrap()
        .value()?
        .enter_array()?;
    assert!(array.next_element()?.unwrap().read_null().is_err());
    assert!(array.next_element()?.unwrap().enter_array()?.next_element()?.unwrap().read_bool()?);
    let mut object = array.next_element()?.unwrap().enter_object()?;
    assert_eq!(object.next_member()?.unwrap().key(), "c");
    assert_eq!(object.next_member()?.unwrap().value()?.kind(), Kind::Null);
    assert!(object.next_member()?.is_none() && object.next_member()?.is_none());
    reader.check_end()
}

#[test]
fn selectors_tell_at_each_node_what_may_still_match() {
    let selectors = ["/a/0", "$.a[*]", "$.b..c"].map(|text| text.parse::<Selector>().unwrap());
    let mut matcher = Matcher::new(selectors);
    matcher.enter_key("a");
    assert_eq!(matcher.verdict(), Verdict::MayMatchBelow);
    matcher.enter_index(0);
    assert_eq!((matcher.verdict(), matcher.may_match_below()), (Verdict::Match, false));
    assert_eq!(matcher.matches().collect::<Vec<_>>(), [0, 1]);
    matcher.leave();
    matcher.leave();
    matcher.enter_key("c");
    assert_eq!(matcher.verdict(), Verdict::NoMatch);
}

#[test]
fn selectors_that_cannot_be_answered_say_why() {
    let message = |text: &str| text.parse::<Selector>().unwrap_err().to_string();
    assert_eq!(
        message("a.b"),
        "invalid selector at offset 0: expected `$` for JSONPath, or `/` for a JSON Pointer"
    );
    assert_eq!(message("/a~"), "invalid selector at offset 2: expected `~0` or `~1`");
    assert!(message("$.first name").ends_with("write `['first name']`"));
    assert!(message("$.headers.content-type[0]").ends_with("write `['content-type']`"));
    assert!(message(".rows[].id").ends_with("this may be jq's notation for `$.rows[*].id`"));
    assert!(message("$.rows[]").ends_with("jq's `[]` is `[*]`"));
    assert!(message("$[?@.a]").contains("more than one pass at offset 2: a filter"));
    assert!(message("$[1:-1]").contains("more than one pass at offset 4: a negative number"));
}

#[test]
fn would_block_in_a_sub_reader_is_fatal_rather_than_a_lost_value() {
    let input = br#"["ab"#.chain(Reluctant { rest: br#"c", "d"]"#, is_ready: true });
    let mut reader = Reader::from_reader(input, Options::new());
    let mut array = reader.value().unwrap().enter_array().unwrap();
    assert!(array.next_element().unwrap().unwrap().read_str().unwrap_err().is_fatal());
    assert!(array.next_element().is_err());
}

#[test]
fn a_string_comes_in_fragments_and_what_is_left_of_it_is_skipped() -> Result<(), Error> {
    let text = "é\\n".repeat(50_000);
    let input = format!(r#""{text}" ["{text}", "{text}", 7]"#);
    let options = Options::new().documents(Documents::Many).max_token_len(10);
    let mut reader = Reader::from_reader(input.as_bytes(), options);
    assert!(reader.value()?.enter_string()?.next_fragment()?.is_some());

    let mut array = reader.value()?.enter_array()?;
    assert!(array.next_element()?.unwrap().enter_string()?.next_fragment()?.is_some());
    let (mut string, mut whole) = (array.next_element()?.unwrap().enter_string()?, String::new());
    while let Some(fragment) = string.next_fragment()? {
        whole += &fragment.unescape();
    }
    assert_eq!(whole, "é\n".repeat(50_000));
    let error = array.next_element()?.unwrap().enter_string().unwrap_err();
    assert!(error.to_string().starts_with("expected a string, found a number at /2"));
    assert!(array.next_element()?.is_none());
    Ok(())
}

#[test]
fn a_string_that_is_only_entered_is_skipped_too() -> Result<(), Error> {
    let mut reader = Reader::from_slice(br#""a" "b""#, Options::new().documents(Documents::Many));
    reader.value()?.enter_string()?;
    assert_eq!(reader.value()?.read_str()?, "b");
    Ok(())
}

#[test]
fn a_string_that_has_failed_never_seems_closed() -> Result<(), Error> {
    for documents in [Documents::One, Documents::Lines] {
        let mut reader = Reader::from_slice(b"\"abc\n\"d\"", Options::new().documents(documents));
        let mut string = reader.value()?.enter_string()?;
        assert_eq!(string.next_fragment()?.unwrap(), "abc");
        for _ in 0..2 {
            assert_eq!(string.next_fragment().unwrap_err().offset(), 4);
        }
    }
    Ok(())
}

/// The matcher holds 64 states in a word, and takes another way if it needs more than one.
#[test]
fn selectors_with_more_states_than_a_word_holds_match_too() -> Result<(), Error> {
    let input = format!("{}[0, 7]{}", r#"{"a":"#.repeat(70), "}".repeat(70));
    let deep = format!("{}/1", "/a".repeat(70));
    let selectors =
        (0..40).map(|_| "$.b").chain([&deep, "$..a[0]"]).map(|text| text.parse().unwrap());
    let mut matcher = Matcher::new(selectors);
    let mut reader = Reader::from_slice(input.as_bytes(), Options::new());
    for (selector, text) in [(41, "0"), (40, "7")] {
        assert_eq!(reader.next_match(&mut matcher)?.unwrap().read_raw()?, text);
        assert!(matcher.matches().eq([selector]));
    }
    assert!(reader.next_match(&mut matcher)?.is_none());
    Ok(())
}

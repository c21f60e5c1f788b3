//! The flat tree. Its properties hold it to `Value`.

use jsonrill_dom::{Document, DocumentBuilder, Documents, ErrorKind, Options, Status, ValueRef};

#[test]
fn a_repeated_key_keeps_its_first_place_and_its_last_value() {
    let document: Document =
        r#"{"a": [1], "b": 2, "\u0061": {"c": 3, "c": 4}, "a": [5]}"#.parse().unwrap();
    assert_eq!(document.to_string(), r#"{"a":[5],"b":2}"#);
    let object = document.root().as_object().unwrap();
    assert!(object.len() == 2 && object.keys().eq(["a", "b"]) && !object.contains_key("c"));
}

#[test]
fn a_key_is_a_repeat_only_in_its_own_object() {
    for (text, merged) in [
        (r#"{"a":{"a":1},"b":{"a":2}}"#, r#"{"a":{"a":1},"b":{"a":2}}"#),
        (r#"{"b":{"a":1},"a":2}"#, r#"{"b":{"a":1},"a":2}"#),
        (r#"{"a":1,"b":[{"a":2}],"a":3}"#, r#"{"a":3,"b":[{"a":2}]}"#),
        (r#"{"a":1,"a":{"b":2,"b":3},"c":{"b":4}}"#, r#"{"a":{"b":3},"c":{"b":4}}"#),
    ] {
        assert_eq!(text.parse::<Document>().unwrap().to_string(), merged);
    }
}

#[test]
fn numbers_of_any_size_are_kept() {
    let text = "[1e400,-123456789012345678901234567890,1.50,-0.0]";
    assert_eq!(text.parse::<Document>().unwrap().to_string(), text.replace("1.50", "1.5"));
    let exact =
        Document::from_slice_with(text.as_bytes(), Options::new().arbitrary_precision(true));
    assert_eq!(exact.unwrap().to_string(), text);
}

#[test]
fn any_depth_is_safe_to_build_print_convert_and_drop() {
    let text = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    let document =
        Document::from_slice_with(text.as_bytes(), Options::new().max_depth(usize::MAX)).unwrap();
    let printed = [document.clone().to_string(), document.root().to_value().to_string()];
    assert!(printed.iter().all(|printed| *printed == text));
}

#[test]
fn a_builder_says_when_it_is_complete_and_repeats_its_error() {
    let mut builder = DocumentBuilder::new(Options::new());
    assert_eq!(builder.feed(b"[1").unwrap(), Status::NeedMore);
    assert_eq!(builder.feed(b"] x").unwrap(), Status::Complete);
    assert_eq!(builder.feed(b"").unwrap_err().offset(), 4);
    assert_eq!(builder.finish().unwrap_err().offset(), 4);

    let lines = Options::new().documents(Documents::Lines);
    assert_eq!(DocumentBuilder::new(lines.clone()).finish().unwrap_err().kind(), ErrorKind::Usage);
    let error = Document::from_slice_with(b"1", lines).unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::Usage, 0));
}

#[test]
fn it_can_be_sent_to_another_thread() {
    let text = format!("[{}0]", r#"{"key": ["some text", "\n", 1.5]},"#.repeat(5000));
    let document: Document = text.parse().unwrap();
    let last = std::thread::spawn(move || document.root().get(5000).and_then(ValueRef::as_u64));
    assert_eq!(last.join().unwrap(), Some(0));
}

//! Values while they grow.

use jsonrill_dom::{Builder, Options, Value};

fn shown(builder: &mut Builder) -> String {
    builder.partial().map(Value::to_string).unwrap_or_default()
}

#[test]
fn only_what_is_certain_appears() {
    let cases: [(&[u8], &str); 10] = [
        (b" ", ""),
        (b"12", ""),
        (b"\"ab", r#""ab""#),
        (b"{\"ke", "{}"),
        (b"{\"a\": ", "{}"),
        (b"{\"a\": [1, 2", r#"{"a":[1]}"#),
        (b"[tru", "[]"),
        (b"[{\"a\": \"", r#"[{"a":""}]"#),
        (b"[\"a\xf0\x9f", r#"["a"]"#),
        (br#"["a\n\ud83d\ude"#, r#"["a\n"]"#),
    ];
    for (input, expected) in cases {
        let mut builder = Builder::new(Options::new());
        builder.feed(input).unwrap();
        assert_eq!(shown(&mut builder), expected);
    }
}

/// Whether `later` holds all that `earlier` does.
fn extends(later: &Value, earlier: &Value) -> bool {
    match (later, earlier) {
        (Value::String(later), Value::String(earlier)) => later.starts_with(earlier),
        (_, Value::Array(earlier)) => earlier
            .iter()
            .enumerate()
            .all(|(at, it)| later.get(at).is_some_and(|later| extends(later, it))),
        (_, Value::Object(earlier)) => {
            earlier.iter().all(|(key, it)| later.get(key).is_some_and(|later| extends(later, it)))
        }
        _ => later == earlier,
    }
}

#[test]
fn what_has_been_shown_is_never_taken_back_and_does_not_depend_on_the_chunks() {
    let wide: String = (0..70).map(|index| format!(r#""k{index}":["é"],"#)).collect();
    let input = format!(
        r#"{{"a": ["x😀\u00e9", "y", {{"b": "\ud83d\ude00"}}, -1.5, [[]]], {wide} "c": null}}"#
    );
    let mut builder = Builder::new(Options::new());
    let mut earlier = Value::Object(Default::default());
    for end in 1..=input.len() {
        builder.feed(&input.as_bytes()[end - 1..end]).unwrap();
        let mut at_once = Builder::new(Options::new());
        at_once.feed(&input.as_bytes()[..end]).unwrap();
        assert_eq!(shown(&mut builder), shown(&mut at_once));
        if let Some(later) = builder.partial() {
            assert!(extends(later, &earlier), "{later} after {earlier}");
            earlier = later.clone();
        }
    }
    assert_eq!(builder.finish().unwrap(), input.parse::<Value>().unwrap());
}

#[test]
fn a_repeated_key_keeps_its_old_value_until_the_new_one_starts() {
    let mut builder = Builder::new(Options::new());
    let steps = [
        (r#"{"a": 1, "b": 2, "a": "#, r#"{"a":1,"b":2}"#),
        ("[3,", r#"{"a":[3],"b":2}"#),
        ("4]}", r#"{"a":[3,4],"b":2}"#),
    ];
    for (chunk, expected) in steps {
        builder.feed(chunk.as_bytes()).unwrap();
        assert_eq!(shown(&mut builder), expected);
    }
}

#[test]
fn an_error_loses_nothing_that_came_before_it() {
    for (input, expected) in [(&b"[1, {\"a\": \"bc\n"[..], r#"[1,{"a":"bc"}]"#), (b"[1] x", "[1]")]
    {
        let mut builder = Builder::new(Options::new());
        assert!(builder.feed(input).and_then(|_| builder.feed(b"")).is_err());
        assert_eq!(shown(&mut builder), expected);
    }
}

#[test]
fn what_the_key_filter_skips_never_appears() {
    let mut builder = Builder::new(Options::new()).keep_keys(["a"]);
    for (chunk, expected) in
        [(r#"{"b": "sec"#, "{}"), (r#"ret", "a": {"c": [1], "a": "x"#, r#"{"a":{"a":"x"}}"#)]
    {
        builder.feed(chunk.as_bytes()).unwrap();
        assert_eq!(shown(&mut builder), expected);
    }
}

#[test]
fn showing_a_value_copies_nothing() {
    let mut builder = Builder::new(Options::new());
    builder.feed(format!("[{}\"{}", "[0],".repeat(5000), "x".repeat(50_000)).as_bytes()).unwrap();
    builder.partial();
    let counts = allocation_counter::measure(|| {
        for _ in 0..1000 {
            builder.feed(b"x").unwrap();
            builder.partial();
        }
    });
    assert!(counts.count_total < 10, "{counts:?}");
}

#[test]
fn a_key_that_waits_for_its_value_is_not_copied_again() {
    let members: String = (0..100).map(|n| format!("\"{n}\":0,")).collect();
    let key = "k".repeat(1000);
    let mut builder = Builder::new(Options::new());
    builder.feed(format!("{{{members}\"{key}\":").as_bytes()).unwrap();
    let mut wait = || {
        builder.feed(b" ").unwrap();
        assert_eq!(builder.partial().unwrap().as_object().unwrap().len(), 100);
    };
    wait();
    assert_eq!(allocation_counter::measure(wait).count_total, 0);
    builder.feed(b"true}").unwrap();
    assert_eq!(builder.finish().unwrap()[&key], true);
}

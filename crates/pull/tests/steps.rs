//! Caller-driven reading, at every chunk size.

use std::slice::Chunks;

use jsonrill_pull::{
    Container, Documents, Error, ErrorKind, Event, Events, Kind, Matcher, Options, Parser, Step,
};

/// Repeats each step with more input for as long as it needs more.
struct Driven<'a> {
    parser: Parser,
    chunks: Chunks<'a, u8>,
}

impl Driven<'_> {
    fn try_step<T>(
        &mut self,
        step: impl Fn(&mut Events<'_>) -> Result<Step<T>, Error>,
    ) -> Result<Option<T>, Error> {
        let mut answer = step(&mut self.parser.feed(&[]))?;
        while matches!(answer, Step::NeedMore) {
            answer = match self.chunks.next() {
                Some(chunk) => step(&mut self.parser.feed(chunk))?,
                None => step(&mut self.parser.finish())?,
            };
        }
        Ok(answer.ready())
    }

    fn step<T>(&mut self, step: impl Fn(&mut Events<'_>) -> Result<Step<T>, Error>) -> Option<T> {
        self.try_step(step).unwrap()
    }

    fn raw(&mut self) -> Option<String> {
        self.step(|events| Ok(events.read_raw()?.map(String::from)))
    }

    fn key(&mut self) -> Option<String> {
        self.step(|events| Ok(events.next_key()?.map(|key| key.to_string())))
    }

    fn string(&mut self) -> Result<Option<String>, Error> {
        self.try_step(|events| Ok(events.read_str()?.map(|text| text.to_string())))
    }
}

fn at_every_chunk_size(options: &Options, input: &str, read: impl Fn(Driven<'_>)) {
    for size in 1..=input.len() {
        read(Driven {
            parser: Parser::new(options.clone()),
            chunks: input.as_bytes().chunks(size),
        });
    }
}

#[test]
fn descend_then_read_whole_values() {
    at_every_chunk_size(&Options::new(), r#"[[1,{"a":2}],[3]]"#, |mut input| {
        input.step(|events| events.enter_array()).unwrap();
        input.step(|events| events.enter_array()).unwrap();
        let values = [(); 5].map(|()| input.raw());
        assert_eq!(
            values.each_ref().map(Option::as_deref),
            [Some("1"), Some(r#"{"a":2}"#), None, Some("[3]"), None]
        );
        assert_eq!(input.step(|events| events.check_end()), Some(()));
    });
}

#[test]
fn typed_pulls() {
    let document = r#"{"name":"John", "age": 30, "documents":["1","2","3"] }"#;
    for (text, leftover) in [(document.to_owned(), None), (format!("{document} x"), Some(55))] {
        at_every_chunk_size(&Options::new(), &text, |mut input| {
            input.step(|events| events.enter_object()).unwrap();
            assert_eq!(
                [input.key(), input.string().unwrap(), input.key()].map(Option::unwrap),
                ["name", "John", "age"]
            );
            let error = input.string().unwrap_err();
            assert_eq!(
                error.to_string(),
                "expected a string, found a number at /age, line 1 column 24"
            );
            assert!(!error.is_fatal());
            assert_eq!(
                input.step(|events| Ok(events.read_number()?.map(|age| age.parse()))),
                Some(Ok(30))
            );
            assert_eq!(input.key().unwrap(), "documents");
            input.step(|events| events.enter_array()).unwrap();
            assert_eq!(
                std::iter::from_fn(|| input.string().unwrap()).collect::<Vec<_>>(),
                ["1", "2", "3"]
            );
            assert_eq!(input.key(), None);
            assert_eq!(
                input.try_step(|events| events.check_end()).err().map(|error| error.offset()),
                leftover
            );
        });
    }
}

#[test]
fn values_can_be_skipped_and_containers_left() {
    at_every_chunk_size(
        &Options::new(),
        r#"{"a": [1, {"x": "]"}], "b": [[0], true, null, [2], 3], "c": 4}"#,
        |mut input| {
            input.step(|events| events.enter_object()).unwrap();
            assert_eq!([input.key(), input.key()].map(Option::unwrap), ["a", "b"]);
            input.step(|events| events.enter_array()).unwrap();
            assert_eq!(input.step(|events| events.next_element()), Some(Kind::Array));
            input.step(|events| events.skip()).unwrap();
            assert_eq!(input.step(|events| events.read_bool()), Some(true));
            input.step(|events| events.read_null()).unwrap();
            assert_eq!(
                input.try_step(|events| events.check_end()).unwrap_err().kind(),
                ErrorKind::Data
            );
            assert!(input.try_step(|events| Ok(events.next_key()?.map(drop))).is_err());
            input.step(|events| events.leave()).unwrap();
            assert_eq!([input.key(), input.raw()].map(Option::unwrap), ["c", "4"]);
            assert_eq!(input.step(|events| events.peek()), None);
            assert_eq!(input.parser.feed(&[]).depth(), 1);
        },
    );
}

#[test]
fn steps_go_on_from_one_document_to_the_next() {
    at_every_chunk_size(&Options::new().documents(Documents::Many), "[1] 2 {}", |mut input| {
        input.step(|events| events.skip()).unwrap();
        assert_eq!(std::iter::from_fn(|| input.raw()).collect::<Vec<_>>(), ["2", "{}"]);
    });
}

fn drain(mut events: Events<'_>) -> Vec<String> {
    std::iter::from_fn(|| events.next_event().unwrap().map(|event| format!("{event:?}"))).collect()
}

#[test]
fn a_skip_carries_on_under_later_events() {
    let mut parser = Parser::default();
    let mut events = parser.feed(br#"{"a""#);
    assert_eq!(events.next_event().unwrap(), Some(Event::StartObject));
    assert_eq!(events.next_event().unwrap(), Some(Event::Key("a".into())));
    assert_eq!(events.skip().unwrap(), Step::NeedMore);
    drop(events);
    assert_eq!(drain(parser.feed(b": [1, [")), [""; 0]);
    assert_eq!(drain(parser.feed(b"2]]}")), ["EndObject", "EndDocument"]);
}

#[test]
fn starting_in_the_middle() {
    let input = br#"1,2,3,4] }, "a":"b", "c":"d""#;
    for size in 1..=input.len() {
        let mut parser = Parser::inside(
            Options::new(),
            &[Container::Object, Container::Object, Container::Array],
        );
        let events: Vec<_> =
            input.chunks(size).flat_map(|chunk| drain(parser.feed(chunk))).collect();
        let expected = r#"Number(1) Number(2) Number(3) Number(4) EndArray EndObject Key("a") String("b") Key("c") String("d")"#;
        assert_eq!(events.join(" "), expected);
        assert!(parser.finish().next_event().unwrap_err().is_eof());
    }
}

#[test]
fn resynchronising_after_an_error() {
    let input = b"[{oops}, true, ?]";
    let mut parser = Parser::default();
    let mut events = parser.feed(input);
    assert_eq!(events.skip().unwrap_err().offset(), 2);
    drop(events);
    parser.resync(8, &[Container::Array]);
    let mut events = parser.feed(&input[8..]);
    assert_eq!(events.next_event().unwrap(), Some(Event::Bool(true)));
    let error = events.next_event().unwrap_err();
    assert_eq!((error.offset(), error.column()), (15, 16));
}

/// A parser that has entered the outer container, and has begun to capture the value after it.
fn capturing(options: Options, start: &str) -> Parser {
    let mut parser = Parser::new(options);
    let mut events = parser.feed(start.as_bytes());
    events.next_event().unwrap();
    if start.starts_with('{') {
        events.next_key().unwrap();
    }
    assert_eq!(events.read_raw().unwrap(), Step::NeedMore);
    drop(events);
    parser
}

#[test]
fn a_value_that_one_step_has_begun_is_not_lost_to_another() {
    let mut parser = capturing(Options::new(), "[[1");
    let mut events = parser.feed(b"],2]");
    assert_eq!(events.peek().unwrap(), Step::Ready(Kind::Array));
    assert_eq!(events.next_element().unwrap(), Step::Ready(Kind::Array));
    let refusals = [
        events.next_event().err(),
        events.enter_array().err(),
        events.next_key().err(),
        events.check_end().err(),
    ];
    assert!(refusals.iter().all(|error| error.as_ref().is_some_and(|error| !error.is_fatal())));
    assert_eq!(events.read_raw().unwrap(), Step::Ready("[1]"));
    assert_eq!(events.read_raw().unwrap(), Step::Ready("2"));

    let mut parser = Parser::default().fragments(true);
    assert_eq!(drain(parser.feed(b"\"ab")), ["Fragment(\"ab\")"]);
    assert_eq!(parser.feed(b"cd\"").read_str().unwrap_err().kind(), ErrorKind::Usage);
    assert_eq!(drain(parser.feed(b"")), ["String(\"cd\")", "EndDocument"]);
}

#[test]
fn a_value_that_has_been_begun_can_still_be_skipped() {
    let mut parser = capturing(Options::new(), "[[1");
    assert_eq!(parser.feed(b"],2]").skip().unwrap(), Step::Ready(()));
    assert_eq!(parser.feed(b"").read_raw().unwrap(), Step::Ready("2"));

    let mut parser = capturing(Options::new(), r#"{"a": [1"#);
    assert_eq!(parser.feed(br#"], "b": 2}"#).next_key().unwrap(), Step::Ready("b".into()));
    assert_eq!(parser.feed(b"").read_raw().unwrap(), Step::Ready("2"));
}

#[test]
fn a_match_is_announced_again_until_its_step_has_finished() {
    let input = br#"{"a": [["b"], "cd", "ef"]}"#;
    for size in 1..input.len() {
        let mut matcher = Matcher::new(["$.a[*]".parse().unwrap()]);
        let mut parser = Parser::default();
        let mut found = Vec::new();
        for chunk in input.chunks(size) {
            let mut events = parser.feed(chunk);
            while let Step::Ready(kind) = events.next_match(&mut matcher).unwrap() {
                let step = match kind {
                    Kind::String => events.read_str().unwrap().map(|text| text.to_string()),
                    _ => events.read_raw().unwrap().map(String::from),
                };
                let Step::Ready(text) = step else { break };
                found.push(text);
            }
        }
        assert_eq!(found, [r#"["b"]"#, "cd", "ef"]);
    }
}

#[test]
fn a_matcher_follows_the_callers_own_steps() {
    let mut matcher = Matcher::new(["$.rows[0,2].a".parse().unwrap()]);
    let mut parser = Parser::default();
    let mut events = parser.feed(br#"{"rows": [{"a": 1, "b": 2}, {"a": 3}, {"a": 4}]}"#);
    let mut next = |events: &mut Events<'_>| {
        events.next_match(&mut matcher).unwrap();
        events.read_raw().unwrap().map(String::from)
    };
    events.enter_object().unwrap();
    events.next_key().unwrap();
    assert_eq!(next(&mut events), Step::Ready("1".into()));
    events.leave().unwrap();
    events.enter_object().unwrap();
    events.next_key().unwrap();
    assert_eq!(next(&mut events), Step::Ready("4".into()));
}

#[test]
fn nothing_is_open_after_a_record_that_the_end_cut_short() {
    let mut parser = capturing(Options::new().documents(Documents::Lines), "[[1");
    let mut events = parser.finish();
    assert!(events.read_raw().unwrap_err().is_eof());
    assert_eq!((events.leave().unwrap(), events.depth()), (Step::End, 0));
}

#[test]
fn an_unread_document_is_a_leftover() {
    assert_eq!(Parser::default().feed(b"[]").check_end().unwrap_err().offset(), 0);
}

#[test]
fn skips_and_leaves_that_need_more_all_take_effect() {
    type Passing = fn(&mut Events<'_>) -> Result<Step<()>, Error>;
    let (skip, leave): (Passing, Passing) = (|events| events.skip(), |events| events.leave());
    let cases: [(&str, &[Passing], &str, &str); 4] = [
        ("[[[1", &[skip, leave], "],2],3]", "3"),
        ("[[1", &[leave, skip], "],2,3]", "3"),
        ("[[1", &[skip, leave, skip], ",2],3,4]", "4"),
        ("[[", &[skip], "],2]", "2"),
    ];
    for (front, steps, back, expected) in cases {
        let mut parser = Parser::default();
        let mut events = parser.feed(front.as_bytes());
        assert_eq!(
            [events.enter_array().unwrap(), events.enter_array().unwrap()],
            [Step::Ready(()); 2]
        );
        steps.iter().for_each(|step| assert_eq!(step(&mut events).unwrap(), Step::NeedMore));
        drop(events);
        assert_eq!(parser.feed(back.as_bytes()).read_raw().unwrap(), Step::Ready(expected));
    }
}

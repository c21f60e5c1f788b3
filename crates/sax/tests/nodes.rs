//! The key filter, the matcher and patterns.

use std::convert::Infallible;

use jsonrill_sax::{
    Documents, Flow, Handler, KeyFilter, NodeHandler, NodeKind, Nodes, Options, Parser, Pattern,
    Patterns, Selector, WithNodes, Writer,
};

const HOURS: &str = r#"{"workingHours":{"daysOfWeek":["monday","tuesday","wednesday","thursday","friday"],
 "startTime":"08:00:00.0000000","endTime":"17:00:00.0000000","timeZone":{"name":"Pacific Standard Time"}}}"#;

const CHUNK_SIZES: [usize; 3] = [1, 7, 64];

fn parse(handler: impl Handler<Error: std::fmt::Debug>, input: &str, size: usize) {
    let mut parser = Parser::new(handler, Options::new().documents(Documents::Many));
    input.as_bytes().chunks(size).for_each(|chunk| _ = parser.feed(chunk).unwrap());
    parser.finish().unwrap();
}

fn line<D>(nodes: &Nodes<D>) -> String {
    let node = nodes.current();
    node.text().map_or(node.kind().to_string(), |text| format!("{} {text}", node.kind()))
}

fn pattern(text: &str) -> Pattern {
    text.parse().unwrap()
}

#[test]
fn the_key_filter_keeps_listed_keys_at_any_depth() {
    let input = r#"{"coord":{"lon":-122.2,"lat":37.5},"weather":[{"id":803,"main":"Clouds"}],"main":{"temp":48.94,"humidity":81},"sys":{"name":"x"},"name":"Menlo Park"}"#;
    for size in CHUNK_SIZES {
        let mut text = String::new();
        parse(
            KeyFilter::new(Writer::to_fmt(&mut text), ["main", "name", "temp", "weather"]),
            input,
            size,
        );
        assert_eq!(
            text.trim_end(),
            r#"{"weather":[{"main":"Clouds"}],"main":{"temp":48.94},"name":"Menlo Park"}"#
        );
    }
}

/// Calls a closure as each node closes.
struct OnClose<F>(F);

impl<F: FnMut(&mut Nodes<u32>)> NodeHandler for OnClose<F> {
    type Error = Infallible;
    type Data = u32;

    fn close(&mut self, nodes: &mut Nodes<u32>) -> Result<Flow, Infallible> {
        self.0(nodes);
        Ok(Flow::Continue)
    }
}

#[test]
fn a_matcher_is_called_as_each_node_closes() {
    let expected = "string monday, string tuesday, string wednesday, string thursday, string friday, array, \
        field daysOfWeek, string 08:00:00.0000000, field startTime, string 17:00:00.0000000, field endTime, \
        string Pacific Standard Time, field name, object, field timeZone, object, field workingHours, object";
    for size in CHUNK_SIZES {
        let mut calls = Vec::new();
        parse(
            WithNodes::new(OnClose(|nodes: &mut Nodes<u32>| calls.push(line(nodes)))),
            HOURS,
            size,
        );
        assert_eq!(calls.join(", "), expected);
    }
}

#[test]
fn a_matcher_sees_the_open_nodes_and_keeps_data_on_them() {
    for size in CHUNK_SIZES {
        let mut seen = Vec::new();
        let matcher =
            |nodes: &mut Nodes<u32>| match (nodes.current().kind(), nodes.current().text()) {
                (NodeKind::String, _) if nodes.above(2).unwrap().text() == Some("daysOfWeek") => {
                    *nodes.above_mut(2).unwrap().data_mut() += nodes.current().index() as u32;
                }
                (NodeKind::Array, _) => seen.push(nodes.current().child_count().to_string()),
                (NodeKind::Field, Some("daysOfWeek")) => {
                    seen.push(nodes.current().data().to_string())
                }
                (NodeKind::Field, Some("endTime")) => {
                    seen.push(nodes.field_value().unwrap().text().unwrap().into())
                }
                (NodeKind::Field, Some("timeZone")) => {
                    seen.push(
                        HOURS[nodes.current().start() as usize
                            ..nodes.current().end().unwrap() as usize]
                            .into(),
                    );
                }
                _ => {}
            };
        parse(WithNodes::new(OnClose(matcher)), HOURS, size);
        assert_eq!(
            seen,
            ["5", "10", "17:00:00.0000000", r#""timeZone":{"name":"Pacific Standard Time"}"#]
        );
    }
}

fn matches(pattern: &Pattern, input: &str) -> String {
    let [first, rest @ ..] = CHUNK_SIZES.map(|size| {
        let mut patterns =
            Patterns::<Vec<String>>::new(Vec::new()).on_close(pattern.clone(), |found, nodes| {
                found.push(line(nodes));
                Ok(Flow::Continue)
            });
        parse(WithNodes::new(&mut patterns), input, size);
        patterns.into_state().join(", ")
    });
    assert!(rest.iter().all(|found| *found == first));
    first
}

#[test]
fn patterns_match_chains_of_nodes() {
    let cases = [
        (
            "field:daysOfWeek/array/string",
            "string monday, string tuesday, string wednesday, string thursday, string friday",
        ),
        ("field:startTime/string", "string 08:00:00.0000000"),
        ("field:timeZone/object/field:name/string", "string Pacific Standard Time"),
        ("/object/field:workingHours", "field workingHours"),
        ("/object/field:name", ""),
        ("object", "object, object, object"),
        ("root/object", "object"),
        ("field/array", "array"),
        (r"string:17\:00\:00.0000000", "string 17:00:00.0000000"),
    ];
    for (text, expected) in cases {
        assert_eq!(matches(&pattern(text), HOURS), expected, "{text}");
    }
    assert_eq!(
        matches(
            &pattern(r"field:a\/b/number"),
            r#"{"a/b": 1, "c": {"a\/b": 2}} {"a/b": "x"} [{"a/b": 3}]"#
        ),
        "number 1, number 2, number 3"
    );
}

#[test]
fn selectors_serve_as_patterns() {
    let selector = |text: &str| Pattern::from(text.parse::<Selector>().unwrap());
    assert_eq!(matches(&selector("/workingHours/daysOfWeek/1"), HOURS), "string tuesday");
    assert_eq!(matches(&selector("$..a"), r#"{"a": {"a": null}}"#), "null, object");
}

#[test]
fn patterns_that_cannot_match_are_refused() {
    for text in [
        "",
        "/",
        "thing",
        "array:x",
        "object/string",
        "/field",
        "string/null",
        r"field:a\b",
        "array/",
    ] {
        assert!(text.parse::<Pattern>().is_err(), "{text}");
    }
}

#[test]
fn patterns_together_read_a_document_with_no_tree() {
    #[derive(Debug, Default, PartialEq)]
    struct Hours {
        days: Option<Vec<String>>,
        times: Vec<String>,
        zone: String,
    }

    let text = |nodes: &Nodes<()>| nodes.current().text().unwrap().to_owned();
    let time = |hours: &mut Hours, nodes: &mut Nodes<()>| {
        hours.times.push(text(nodes)[..5].into());
        Ok(Flow::Continue)
    };
    let mut patterns = Patterns::<Hours>::new(Hours::default())
        .on_open(pattern("field:daysOfWeek/array"), |hours, _| {
            hours.days = Some(Vec::new());
            Ok(Flow::Continue)
        })
        .on_close(pattern("field:daysOfWeek/array/string"), |hours, nodes| {
            hours.days.as_mut().unwrap().push(text(nodes));
            Ok(Flow::Continue)
        })
        .on_close(pattern("field:startTime/string"), time)
        .on_close(pattern("field:endTime/string"), time)
        .on_close(pattern("field:timeZone/object/field:name/string"), |hours, nodes| {
            hours.zone = text(nodes);
            Ok(Flow::Continue)
        });
    parse(WithNodes::new(&mut patterns), HOURS, 64);
    let days = ["monday", "tuesday", "wednesday", "thursday", "friday"].map(String::from).into();
    let expected = Hours {
        days: Some(days),
        times: vec!["08:00".into(), "17:00".into()],
        zone: "Pacific Standard Time".into(),
    };
    assert_eq!(patterns.into_state(), expected);
}

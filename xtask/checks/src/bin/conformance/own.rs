//! The project's own cases, which need nothing outside the checkout.

use jsonrill_checks::job::Job;
use jsonrill_pull::{Documents, Encoding, Options};

use super::Row;
use super::case::{Case, Expected};

fn value(text: &str) -> Expected {
    Expected::Value(text.into())
}

fn invalid(offset: u64) -> Expected {
    Expected::Invalid { offset: Some(offset) }
}

fn eof(offset: u64) -> Expected {
    Expected::Eof { offset: Some(offset) }
}

fn case(options: &Options, selector: &str, input: impl AsRef<[u8]>, expected: &[Expected]) -> Case {
    let job = Job::select(selector.parse().expect("the selector is valid"), options.clone());
    let input = input.as_ref();
    Case {
        name: input.escape_ascii().to_string(),
        job,
        chunks: vec![input.into()],
        expected: expected.into(),
    }
}

pub(super) fn run() -> Row {
    let cases: Vec<_> = [grammar(), extensions(), documents(), encodings(), limits()]
        .into_iter()
        .flatten()
        .collect();
    Row::new("our own", &cases, Case::check)
}

fn grammar() -> Vec<Case> {
    let strict = Options::new();
    let whole = |input: &str, expected: &[Expected]| case(&strict, "", input, expected);
    vec![
        whole(
            " {\"a\" :\t[ 1 , -2.5e+1 ,true,null]\r\n} ",
            &[value(r#"{"a":[1,-25.0,true,null]}"#)],
        ),
        whole(r#""\ud83d\ude00\u00e9\/\b""#, &[value("\"😀é/\\b\"")]),
        whole(
            "[18446744073709551615,-9223372036854775808]",
            &[value("[18446744073709551615,-9223372036854775808]")],
        ),
        whole("", &[eof(0)]),
        whole("[1,]", &[invalid(3)]),
        whole("[1 2]", &[invalid(3)]),
        whole("[-]", &[invalid(2)]),
        whole("[01]", &[invalid(2)]),
        whole("[1}", &[invalid(2)]),
        whole("truth", &[invalid(3)]),
        whole("nullx", &[invalid(4)]),
        whole(r#"{"a":1,"b"}"#, &[invalid(10)]),
        whole(r#"["ab\ud800x"]"#, &[invalid(4)]),
        whole(r#"{"a":[1.5"#, &[eof(9)]),
        whole("{} x", &[value("{}"), invalid(3)]),
        case(
            &strict,
            "$.a[*]",
            r#"{"b":[0],"\u0061":[1,[2]],"a":[3"#,
            &[value("1"), value("[2]"), value("3"), eof(32)],
        ),
        case(&strict, "/a", r#"{"b":[0,,1],"a":2}"#, &[invalid(8)]),
        case(&strict, "$..a", r#"{"a":{"a":1},"b":[{"a":2}]}"#, &[value(r#"{"a":1}"#), value("2")]),
    ]
}

fn extensions() -> Vec<Case> {
    let lenient = Options::new().comments(true).trailing_commas(true).non_finite(true).lossy(true);
    let whole = |input: &[u8], expected: &[Expected]| case(&lenient, "", input, expected);
    vec![
        whole(b"/**/{/*a*/\"a\"/***/://\n[1/*/*/,/**/],}// end", &[value(r#"{"a":[1]}"#)]),
        whole(b"[NaN,Infinity,-Infinity]", &[value("[NaN,Infinity,-Infinity]")]),
        whole(b"\"a\xff\xe2\x82b\\ud800\\n\"", &[value("\"a\u{fffd}\u{fffd}b\u{fffd}\\n\"")]),
        whole(b"[\"\xff\xff\",x]", &[invalid(6)]),
        whole(b"[,]", &[invalid(1)]),
        whole(b"1 /* open", &[value("1"), eof(9)]),
    ]
}

fn documents() -> Vec<Case> {
    let [first, many, lines, sequence] =
        [Documents::First, Documents::Many, Documents::Lines, Documents::Sequence]
            .map(|documents| Options::new().documents(documents));
    vec![
        case(&first, "", b"[1]\xff\xfe rest", &[value("[1]")]),
        case(
            &many,
            "",
            "1 2[]\"a\"{}\u{feff}null",
            &["1", "2", "[]", "\"a\"", "{}", "null"].map(value),
        ),
        case(&many, "", " ", &[]),
        case(&lines, "", "1\r\n\n2\r3", &["1", "2", "3"].map(value)),
        case(
            &lines,
            "",
            "[1,\n2\n{} {}\n\"a\n3\n[",
            &[invalid(3), value("2"), invalid(9), invalid(14), value("3"), eof(18)],
        ),
        case(&lines, "", b"\"\xff\" \xff 1\n2", &[invalid(1), value("2")]),
        case(
            &lines,
            "$[*]",
            "[1,x,2]\n[3] y\n",
            &[value("1"), invalid(3), value("3"), invalid(12)],
        ),
        case(
            &lines.comments(true),
            "",
            "1 // a\n/* b\n2 */\n3",
            &[value("1"), invalid(11), invalid(14), value("3")],
        ),
        case(
            &sequence,
            "",
            "\x1e[1,\n2]\n\x1e\x1e[\x1e12\x1e3\n",
            &[value("[1,2]"), invalid(11), invalid(14), value("3")],
        ),
        case(&sequence, "", "1\n\x1e2\n3\n\x1e4", &[invalid(0), value("2"), invalid(5), eof(9)]),
    ]
}

fn encodings() -> Vec<Case> {
    let text = "[\"é😀\"]";
    let mut cases = Vec::new();
    let lines = Options::new().documents(Documents::Lines);
    let encoders: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        |text| text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
    ];
    for encode in encoders {
        for mark in ["", "\u{feff}"] {
            let good = format!("{mark}{text}\r\n{mark}");
            let offset = encode(&good).len() as u64;
            cases.push(case(&Options::new(), "", encode(&format!("{mark}7")), &[value("7")]));
            cases.push(case(
                &lines,
                "",
                encode(&format!("{good}?\r\n7")),
                &[value(text), invalid(offset), value("7")],
            ));
        }
    }
    cases.extend([
        case(&Options::new(), "", b"[\"it\x92s\"]", &[invalid(4)]),
        case(
            &Options::new().encoding(Encoding::Windows1252),
            "",
            b"\"\x80\xe9\x92\"",
            &[value("\"€é’\"")],
        ),
        case(&Options::new(), "", b"\"\xf0\x9f", &[eof(3)]),
        case(&Options::new(), "", b"[\0\"", &[eof(3)]),
        case(&Options::new(), "", b"\"\0\0\xd8\"\0", &[invalid(2)]),
    ]);
    cases
}

fn limits() -> Vec<Case> {
    let lines = Options::new().documents(Documents::Lines);
    vec![
        case(&Options::new().max_depth(2), "", "[[],[[]]]", &[invalid(5)]),
        case(
            &lines.clone().max_token_len(3),
            "",
            "123\n1234\n{\"abc\":0}\n{\"abcd\":0}",
            &[value("123"), invalid(4), value(r#"{"abc":0}"#), invalid(20)],
        ),
        case(
            &lines.max_document_len(3),
            "",
            " 123 \n[12]\n[1]",
            &[value("123"), invalid(9), value("[1]")],
        ),
    ]
}

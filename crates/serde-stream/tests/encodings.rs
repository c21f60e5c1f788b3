//! Records in another encoding than the stream began in are never passed over in silence.

use jsonrill_serde_stream::{Documents, Encoding, Error, ErrorKind, Items, Options, Selector};
use serde_json::{Value, json};

type Encode = fn(&str) -> Vec<u8>;

const WIDE: [(Encoding, &str, Encode); 4] = [
    (Encoding::Utf16Le, "UTF-16LE", |text| {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    }),
    (Encoding::Utf16Be, "UTF-16BE", |text| {
        text.encode_utf16().flat_map(u16::to_be_bytes).collect()
    }),
    (Encoding::Utf32Le, "UTF-32LE", |text| {
        text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect()
    }),
    (Encoding::Utf32Be, "UTF-32BE", |text| {
        text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect()
    }),
];

fn lines() -> Options {
    Options::new().documents(Documents::Lines)
}

fn good_values() -> Vec<Value> {
    (0..20).map(|n| json!({ "n": n })).collect()
}

fn good_lines(prefix: &str) -> String {
    good_values().iter().map(|value| format!("{prefix}{value}\n")).collect()
}

/// The values and the errors, which must be the same at every chunk size.
fn read(options: &Options, parts: &[&[u8]]) -> (Vec<Value>, Vec<Error>) {
    let input = parts.concat();
    let [whole, others @ ..] = [usize::MAX, 1, 3, 7].map(|size| {
        let mut items = Items::<Value>::new(Selector::root(), options.clone());
        let mut found = Vec::new();
        input.chunks(size).for_each(|chunk| found.extend(items.feed(chunk)));
        found.extend(items.finish());
        found
    });
    others.iter().for_each(|other| assert_eq!(format!("{other:?}"), format!("{whole:?}")));
    let errors = whole.iter().filter_map(|item| item.clone().err()).collect();
    (whole.into_iter().flatten().collect(), errors)
}

#[test]
fn a_stray_nul_spoils_only_its_line() {
    let first_lines: [&[u8]; 7] = [
        b"\0{\"n\":1}\n",
        b"{\0\"n\":1}\r\n",
        b"\0\0\0[1]\n",
        b"[\0\0\0]\n",
        b"\0\"ab\"\n",
        b"\"\0abc\"\n",
        b"\x001\n",
    ];
    for first in first_lines {
        for options in [lines(), lines().lossy(true)] {
            let (values, errors) = read(&options, &[first, good_lines("").as_bytes(), b"?"]);
            assert_eq!(values, good_values(), "{}", first.escape_ascii());
            let places: Vec<_> =
                errors.iter().map(|error| (error.line(), error.is_fatal())).collect();
            assert_eq!(places, [(1, false), (22, false)], "{}", first.escape_ascii());
        }
    }
}

#[test]
fn utf8_after_a_guessed_encoding_comes_out() {
    for (_, _, encode) in WIDE {
        for (documents, prefix) in [(Documents::Lines, ""), (Documents::Sequence, "\x1e")] {
            let (options, rest) = (Options::new().documents(documents), good_lines(prefix));
            let first = encode(&format!("{prefix}\"é\"\n"));
            let (values, errors) = read(&options, &[&first, rest.as_bytes()]);
            assert_eq!((values, errors.len()), ([vec![json!("é")], good_values()].concat(), 0));

            let torn = encode(&format!("{prefix}[\"a"));
            let (values, errors) = read(&options, &[&torn, b"\n", rest.as_bytes()]);
            assert_eq!((values, errors.len()), (good_values(), 1));
        }
    }
}

#[test]
fn utf8_is_recognised_among_lines_that_are_not_strict_json() {
    let untidy: [&[u8]; 5] =
        [b"INFO done", b"// note", b"\"caf\xe9\"", br#""\ud800""#, b"\xef\xbb\xbf"];
    let starts = WIDE.map(|(_, _, encode)| encode("\"wide\"\n"));
    for start in starts.iter().map(Vec::as_slice).chain([&b"\0{\"n\":1}\n"[..]]) {
        for line in untidy {
            let mixed = |value: &Value| [value.to_string().as_bytes(), b"\n", line, b"\n"].concat();
            let rest: Vec<u8> = good_values().iter().flat_map(mixed).collect();
            let (mut values, errors) = read(&lines(), &[start, &rest]);
            values.retain(Value::is_object);
            assert_eq!(values, good_values(), "{}", line.escape_ascii());
            assert!(!errors.iter().any(Error::is_fatal));
        }
    }
}

#[test]
fn utf8_is_recognised_whatever_its_records_are() {
    let long = json!({ "text": "é".repeat(300) });
    for value in [json!(7), json!(-1.5), json!("ab"), json!([]), json!(null), long] {
        let (values, errors) =
            read(&lines(), &[b"\0[1]\n", format!("{value}\n").repeat(200).as_bytes()]);
        assert_eq!((values, errors.len()), (vec![value; 200], 1));
    }
    let (values, _) = read(&lines(), &[b"\0[1]\n", "3\nnot JSON\n".repeat(50).as_bytes()]);
    assert_eq!(values, vec![json!(3); 50]);
    let sequence = Options::new().documents(Documents::Sequence);
    let indented: String = good_values().iter().map(|value| format!("\x1e{value:#}\n")).collect();
    assert_eq!(read(&sequence, &[b"\x1e\0?\0\n\0", indented.as_bytes()]).0, good_values());
}

#[test]
fn wide_text_whose_bytes_spell_a_little_json_is_just_text() {
    let long = |start: &str| format!("{start}{}", "語".repeat(130));
    let texts = [
        "《素不相识》",
        "」素不",
        "笊紱上",
        "ਜ਼ਰਬਰਬਰ",
        "\u{a5b}ਰਬਰਬਰਬਰ",
        &"ഹര".repeat(20),
        &long("《漢"),
        &long("∊"),
        &format!("《{}", "あ".repeat(200)),
    ];
    for (encoding, _, encode) in WIDE {
        for text in texts {
            let input = encode(&format!("\"{text}\"\n[\"{text}\",]\n{text}\n1\n"));
            for options in [lines(), lines().encoding(encoding)] {
                let (values, errors) = read(&options, &[&input]);
                assert_eq!((values, errors.len()), (vec![json!(text), json!(1)], 2), "{text}");
            }
        }
    }
}

#[test]
fn a_change_of_encoding_is_seen_after_a_checkpoint_at_a_lines_start() {
    let sequence = Options::new().documents(Documents::Sequence);
    let (wide, rest) = (WIDE[0].2("\x1e[1,\n"), b"[2, 3]\n]\n");
    let mut items = Items::<Value>::new("$[*]".parse().unwrap(), sequence.clone());
    assert_eq!(items.feed(&wide).count(), 1);
    let checkpoint = items.checkpoint();
    let rest = [&wide[checkpoint.offset() as usize..], rest].concat();
    let resumed = Items::<Value>::resume("$[*]".parse().unwrap(), sequence, &checkpoint).unwrap();
    assert_eq!(resumed.read(&rest[..]).map(Result::ok).collect::<Vec<_>>(), [Some(json!([2, 3]))]);
}

#[test]
fn utf8_after_a_declared_encoding_is_fatal_and_names_both() {
    for (encoding, name, encode) in WIDE {
        let starts = [
            (lines(), "\u{feff}1\n"),
            (lines(), "\u{feff}1\n\"torn"),
            (lines().encoding(encoding), "1\n"),
            (lines().encoding(encoding), ""),
        ];
        for (options, start) in starts {
            let (values, errors) = read(&options, &[&encode(start), good_lines("").as_bytes()]);
            assert_eq!(values.len(), start.matches('1').count());
            let last = errors.last().unwrap();
            assert_eq!((last.kind(), last.is_fatal()), (ErrorKind::Encoding, true), "{last}");
            assert!(
                last.to_string()
                    .starts_with(&format!("expected {name}, found what looks like UTF-8"))
            );
        }
    }
}

#[test]
fn another_byte_order_or_width_is_fatal_or_an_error_for_each_line() {
    for (first, (_, name, encode)) in WIDE.into_iter().enumerate() {
        for (second, (_, other, encode_other)) in WIDE.into_iter().enumerate() {
            let rest = encode_other(&good_lines(""));
            // In the same encoding, a lost byte has the same effect.
            let (values, errors) =
                read(&lines(), &[&encode("1\n"), &rest[usize::from(first == second)..]]);
            let is_fatal = errors
                .last()
                .is_some_and(|error| error.is_fatal() && error.to_string().contains(name));
            assert!(
                is_fatal || values.len() + errors.len() > 20,
                "{name}, then {other}: {errors:?}"
            );
        }
    }
}

#[test]
fn text_that_holds_the_byte_of_a_line_break_is_just_text() {
    let text = "上不《あいうえおかきくけこさしすせそ》ਰਲਸ😊\u{a00}Ḁ∊第";
    for (_, _, encode) in WIDE {
        let (values, errors) =
            read(&lines(), &[&encode(&format!("\"{text}\"\n上不《第》\n\"{text}\""))]);
        assert_eq!(values, [json!(text), json!(text)]);
        assert!(matches!(&errors[..], [error] if error.line() == 2 && !error.is_fatal()));
    }
}

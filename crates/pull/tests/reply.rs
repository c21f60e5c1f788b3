//! Which value of a model's reply is the answer. Each case is run whole, byte by byte, and cut at every place.

use Container::{Array, Object};
use jsonrill_checks::replies::read;
use jsonrill_pull::{Container, Error, ErrorKind, Options, Reply};

#[track_caller]
fn outcome(wanted: Container, options: &Options, text: &str) -> Result<String, String> {
    let run = |chunks: &[&[u8]]| {
        let result = read(wanted, options.clone(), chunks);
        result.map(|value| value.to_string()).map_err(|error| error.to_string())
    };
    let (bytes, whole) = (text.as_bytes(), run(&[text.as_bytes()]));
    assert_eq!(run(&bytes.chunks(1).collect::<Vec<_>>()), whole, "{text:?} byte by byte");
    for at in 0..bytes.len() {
        assert_eq!(run(&[&bytes[..at], &bytes[at..]]), whole, "{text:?} cut at {at}");
    }
    whole
}

/// In each text, `@` stands for the answer.
#[track_caller]
fn finds(wanted: Container, texts: &[&str]) {
    let answer = if wanted == Object { r#"{"score":9}"# } else { "[10,20]" };
    for text in texts {
        let found = outcome(wanted, &Options::new(), &text.replace('@', answer));
        assert_eq!(found.as_deref(), Ok(answer), "{text:?}");
    }
}

#[track_caller]
fn fails(wanted: Container, words: &str, texts: &[&str]) {
    for text in texts {
        let found = outcome(wanted, &Options::new(), text);
        assert!(found.as_ref().is_err_and(|error| error.contains(words)), "{text:?}: {found:?}");
    }
}

#[test]
fn thinking_is_never_the_answer() {
    finds(
        Object,
        &[
            "<think>Maybe {\"score\": 2}? No.</think>\n@",
            "<thinking>\n{\"score\": 2}\n</thinking>@ and not {\"score\": 3}",
            "<reasoning step=\"1\">\n```json\n{\"score\": 2}\n</reasoning>It is @.",
            "<THINK>{\"score\": \"</thinking>\n{}</Think>@",
            "<think>Café {</think>@<think>{\"score\": 2}</think>",
            "Not {\"score\": 2, <think>\n{}\n</think>\n@",
            "<thinker> and <think /> and <think about it\n> @",
        ],
    );
    fails(Object, "no JSON object", &["<think>{\"score\": 2}</think>Sorry."]);
    fails(
        Object,
        "closing tag",
        &["<think>\n{\"score\": 2}", "Maybe {\"score\": 2}. <think>No, wa"],
    );
}

#[test]
fn only_a_proper_closing_tag_ends_thinking() {
    for near_miss in ["<//think>", "</think/>", "</ think>", "< /think>", "</think if a > b"] {
        finds(Object, &[&format!("<think>{near_miss}\n{{\"score\": 2}}\n</think >It is @.")]);
        finds(Object, &[&format!("It is @. {near_miss}")]);
    }
}

#[test]
fn a_closing_tag_alone_makes_all_before_it_thinking() {
    finds(Object, &["Maybe {\"score\": 2}, or {\"score\": 3? No.</think>It is @."]);
    fails(Object, "no JSON object", &["Maybe {\"score\": 2}?</think>I cannot say."]);
    fails(Object, "is a draft", &["Maybe:\n{\"score\": 2}\nNo.</think>I cannot say."]);
}

#[test]
fn a_value_that_is_set_apart_wins_over_those_in_prose() {
    finds(
        Object,
        &[
            "@",
            "\u{feff}@, not {\"score\": 2}",
            "Not {\"score\": 2} or {}, but:\r\n  @\r\nUnlike {\"score\": 3}.",
            "Not {\"score\": 2}:\n```json\n@\n```\nUnlike {\"score\": 3}.",
            "Not {\"score\": 2}: ```json @``` Unlike {\"score\": 3}.",
            "Not {\"score\": 2}:\n~~~\nresult = @\n~~~\nUnlike {\"score\": 3}.",
            "Fill in {\"score\": <n>}:\n```JSON\n@",
            "Fill in {\"score\": …:\n```json\n@\n```",
            "```sh\ncurl -d '{\"score\": 2}'\n```\n```json\n@\n```",
            "Use ```json fences, or ```ls``` for {\"score\": 2}.\n@",
            "````markdown\n```json\n@\n```\n````",
        ],
    );
}

#[test]
fn a_bracket_that_starts_no_json_is_prose() {
    finds(
        Object,
        &[
            "I filled in {score} for you:\n```json\n@\n```",
            "{score} and {{name}} and {key: value} and {a, b} give @",
            "Start with \"{\" or '{', as in @",
            "An open { brace, then: @",
            "[Answer: @]",
            "As [3] and [0, 1) and [5\" disk, http://a.example] show, it is @",
            "```\n{score}\n```\n```c\nint main()\n{\nreturn;\n}\n```\n@",
        ],
    );
    finds(
        Array,
        &[
            "See [the docs](a.md). Ids: @",
            "[the docs] [note] [fig. 1] [true story] [Inf] [[wiki]] [/path] [-] give @",
            "[2024-01-01 12:00] [12:30] [3 items] [1st] [a, b] @",
            "In [0, 1) are @, and in [0, n) too",
        ],
    );
}

#[test]
fn two_values_are_an_error() {
    fails(
        Array,
        "found two: the first at line 1 column 4, and a second at line 1 column 27",
        &["As [3] shows, the ids are [10, 20]"],
    );
    fails(
        Object,
        "found two",
        &[
            "{\"score\": 2}\n{\"score\": 9}",
            "{\"score\": 2}{\"score\": 9}",
            "{\"score\": 2}, {\"score\": 9}",
            "```json\n{\"score\": 2}\n```\nOr rather:\n```json\n{\"score\": 9}\n```",
            "{\"score\": 2}\nOr rather:\n{'score': 9}",
            "{\"score\": 2}\nOr rather:\n{",
            "Maybe {\"score\": 2}, or rather {score: 9}",
            "Maybe {\"score\": 2}, or rather {\"score\": 9",
        ],
    );
}

#[test]
fn a_citation_at_the_start_of_a_line_does_not_win() {
    fails(
        Array,
        "found two",
        &["[3] shows that the ids are [10, 20]", "The ids are [10, 20].\n\n[1]: a.md"],
    );
    assert_eq!(outcome(Array, &Options::new(), "Not [1, 2] but:\n[3] \nBye.").unwrap(), "[3]");
    assert_eq!(outcome(Array, &Options::new(), "[3] is the list.").unwrap(), "[3]");
}

#[test]
fn no_answer_is_an_error() {
    fails(Object, "no JSON object", &["", "No JSON today.", "Only {score} and [3].", "\"text\""]);
    fails(Array, "no JSON array", &["No JSON today.", "See [the docs]"]);
}

#[test]
fn a_value_inside_another_is_not_the_answer() {
    fails(Object, "found an array", &["[{\"a\": 1}]", "It is [{\"a\": 1}].", "```json\n[]\n```"]);
    fails(Array, "found an object", &["{\"ids\": [10, 20]}", "{\n\"ids\":\n[10, 20]\n}"]);
    finds(Object, &["Of [{\"a\": 1}] I get @", "[{\"a\": 1}]\n@", "[1, 2]\nThat gives @"]);
}

#[test]
fn a_value_inside_one_that_broke_off_is_not_the_answer() {
    fails(
        Object,
        "",
        &[
            "It is {\"a\": {\"b\": 1}",
            "It is {\"a\": oops, \"b\": {\"c\": 1}}",
            "It is {\"a\": oops, \"b\":\n{\"c\": 1}\n}",
            "It is {'a': '}', 'b': {}}",
            "It is {name: Ada, b: {\"c\": 1}",
            "It is {…, \"b\": {\"c\": 1}}",
            "It is {my key: {\"c\": 1}}",
            "It is [{\"a\": 1}, oops",
            "[\n  # all of them\n  {\"a\": 1}\n]",
        ],
    );
    fails(Array, "", &["It is [1 oops [2]]", "It is [oops, [2]]", "It is [a b, [2]]", "[[1], [2"]);
}

#[test]
fn a_draft_does_not_stand_in_for_an_answer_that_went_wrong() {
    for rest in [
        "```json\n",
        "```json\nnull\n```",
        "```json\n{score}\n```",
        "```\n{score: nine}\n```",
        "{score: nine}",
        "{'score': 9}",
        "{\"score\": 9",
        "[{\"score\": 9}]",
        "No: [{\"score\": 9}",
    ] {
        fails(Object, "", &[&format!("Maybe {{\"score\": 2}}.\n{rest}")]);
    }
    fails(Object, "", &["{\"score\": 2}\nNot {\"score\n```json\n{\"score\": 9}\n```"]);
}

#[test]
fn a_value_that_closes_early_or_has_lost_its_start_is_an_error() {
    fails(
        Object,
        "seems to go on",
        &[
            "{\"a\": {\"b\": 1}}, \"c\": 2}",
            "```json\n{\"a\": 1},\n\"c\": 2\n```",
            "It is {\"a\": \"say \"}\" twice\"}",
            "\"a\": {\"b\": 1}}",
            "\"a\": {\"b\": 1}, \"c\": 2}",
        ],
    );
    fails(Array, "seems to go on", &["[1, [2]], 3]"]);
    finds(
        Object,
        &["@, where the score is in (0, 10]", "@\n\"score\": how good it is", "Say \"@\"."],
    );
}

#[test]
fn nothing_is_repaired_and_the_error_names_the_cause() {
    for around in ["@", "```json\n@\n```", "```\n@\n```", "It is @."] {
        let fails = |wanted, words, text| fails(wanted, words, &[&around.replace('@', text)]);
        fails(Object, "single quotes", "{'a': 1}");
        fails(Array, "single quotes", "['a']");
        fails(Object, "curly quotes", "{“a b”: 1}");
        fails(Object, "unquoted key", "{a: 1}");
        fails(Object, "unquoted key", "{name: Ada}");
        fails(Object, "backslash", r#"{"a": "C:\dir"}"#);
        fails(Object, "backslash", r#"{"a": "C:\dir\"}"#);
        fails(Object, "comma may be missing", r#"{"a": 1 "b": 2}"#);
        fails(Array, "comma may be missing", "[10 20]");
        fails(Array, "Python's True", "[True]");
        fails(Array, "trailing comma", "[1,]");
    }
    fails(Object, "fence that comes too early", &["```json\n{\"a\": 1\n```"]);
}

#[test]
fn the_parsers_options_decide_what_is_valid() {
    let lenient = Options::new().comments(true).control_characters(true).non_finite(true);
    for (wanted, text, expected) in [
        (Object, "{\"a\": \"x\n```\n{}\n</think>\"}", r#"{"a":"x\n```\n{}\n</think>"}"#),
        (Object, "{ // it's }\n\"a\": 1 /* \" } */}", r#"{"a":1}"#),
        (Array, "[-Infinity]", "[-Infinity]"),
    ] {
        for text in [text.into(), format!("It is {text}."), format!("```json\n{text}\n```")] {
            assert_eq!(outcome(wanted, &lenient, &text).as_deref(), Ok(expected));
            fails(wanted, "option", &[&text]);
        }
    }
}

#[test]
fn an_error_waits_for_the_bytes_before_it_and_then_stays() {
    let mut reply = Reply::new(Array);
    assert_eq!(reply.feed(b"[1]\n[2]").unwrap(), b"[1]");
    for result in [reply.feed(b"").map(drop), reply.finish().map(drop), reply.feed(b"[").map(drop)]
    {
        let error = result.unwrap_err();
        assert_eq!((error.offset(), error.line(), error.column()), (4, 2, 1));
        assert!(error.is_fatal());
    }
}

#[test]
fn a_reply_that_is_cut_short_says_so() {
    for text in ["```json\n{\"a\": \"b", "{\"a\": 1", "Hm.\nIt is {\"a\": [", "It is {"] {
        let error = read(Object, Options::new(), &[text.as_bytes()]).unwrap_err();
        assert!(error.is_eof() && error.to_string().contains("cut short"), "{text:?}: {error}");
        assert_eq!(error.offset(), text.len() as u64);
    }
}

#[test]
fn the_answer_is_given_once_and_no_input_follows_the_end() {
    let mut reply = Reply::new(Array);
    assert_eq!(reply.feed(b"It is [1].").unwrap(), b"");
    assert_eq!(reply.finish().unwrap(), b"[1]");
    assert_eq!(reply.finish().unwrap(), b"");
    assert_eq!(reply.feed(b"[2]").unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn only_what_is_kept_is_bounded() {
    let run = |text: &str| {
        let mut reply = Reply::new(Array).max_kept_len(8);
        let len = reply.feed(text.as_bytes())?.len();
        Ok::<_, Error>(len + reply.finish()?.len())
    };
    assert_eq!(run("It is [10, 20].").unwrap(), 8);
    assert_eq!(run("[10, 20, 30], and not [40, 50, 60] or {\"a\": [70, 80]}").unwrap(), 12);
    for text in ["It is [10, 200].", "It is [         "] {
        let error = run(text).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::ItemTooLong, 6));
        assert!(error.to_string().contains("`max_kept_len` (8 bytes)"), "{error}");
    }
}

#[test]
fn long_prose_thinking_and_answers_take_no_memory() {
    let long = |start: &'static str, part: &'static str| {
        std::iter::once(start).chain(std::iter::repeat_n(part, 5000))
    };
    let parts = long("", "{a} [b c] {d: e} [[f ")
        .chain(long("{", "word"))
        .chain(long("<think>", "{\"a\": [1]}"))
        .chain(long("</think>{\"a\": \"", "text"));
    let heap = allocation_counter::measure(|| {
        let mut reply = Reply::new(Object);
        let len: usize = parts.map(|part| reply.feed(part.as_bytes()).unwrap().len()).sum();
        assert_eq!(len, 7 + 4 * 5000);
    });
    assert!(heap.bytes_max < 2000, "{heap:?}");
}

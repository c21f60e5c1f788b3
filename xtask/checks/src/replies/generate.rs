//! Puts replies together from parts whose meaning is known, so that the right answer is too.

use jsonrill_dom::from_slice_with;
use jsonrill_pull::Container;
use quickcheck::{Arbitrary, Gen};

use super::lenient;
use crate::generate::{mutate, pick, space, string, such_that, value};

/// None of these holds a value.
const PROSE: [&str; 16] = [
    "Sure, ",
    "I filled in {score} for you. ",
    "See [the docs](a.md) and [note]. ",
    "Use {key: value} pairs, as in [a, b]. ",
    "There are [3 items] from [2024-01-01] on. ",
    "It lies in [0, 1). ",
    "Start with \"{\" or '[', please. ",
    "Café 😀 {{name}} [[wiki]] ",
    "If a < b, <b>say</b> <thinker> so. ",
    "Run `ls` or ```ls -l``` first. ",
    "It's 5\" wide. ",
    "Smile :-[ now ",
    "Done.\n\n",
    "{score} is the field.\n",
    "[the docs](a.md) say so.\r\n",
    "Like so:\n```c\nint main()\n{\n  return x;\n}\n```\n",
];

/// What a string may hold that would mean something outside one.
const MARKUP: [&str; 8] = [
    r#""}""#,
    r#""]]""#,
    r#""{[""#,
    r#""```""#,
    r#""</think>""#,
    r#""<think>""#,
    r#""\\""#,
    r#""//'""#,
];

/// A reply, and what must come of it.
#[derive(Clone, Debug)]
pub struct Composed {
    /// The kind of answer that is asked for.
    pub wanted: Container,
    /// The reply.
    pub text: String,
    /// The answer's text, unless there must be an error.
    pub answer: Option<String>,
    /// Where the answer starts, if it is in a `json` fence.
    pub fenced_at: Option<usize>,
}

fn container(rng: &mut Gen, kind: Container) -> String {
    let entry = |rng: &mut Gen| {
        let value = if bool::arbitrary(rng) { value(rng, 2) } else { pick(rng, &MARKUP).into() };
        let key = if kind == Container::Object { string(rng) + ":" } else { String::new() };
        [space(rng), &key, &value].concat()
    };
    let entries: Vec<_> = (0..pick(rng, &[0, 1, 1, 2, 3])).map(|_| entry(rng)).collect();
    let entries = entries.join(",") + space(rng);
    if kind == Container::Object { format!("{{{entries}}}") } else { format!("[{entries}]") }
}

fn thinking(rng: &mut Gen, wanted: Container) -> String {
    let name = pick(rng, &["think", "thinking", "reasoning", "Think"]);
    let draft = container(rng, wanted).replace("</think>", "");
    let around =
        pick(rng, &["Maybe @? No.", "\n@\n", "\n```json\n@\n```\n", "{\"a @", "</other>@"]);
    format!(
        "<{name}{}>{}</{name}>",
        pick(rng, &["", "", " step=\"1\""]),
        around.replace('@', &draft)
    )
}

impl Arbitrary for Composed {
    fn arbitrary(rng: &mut Gen) -> Self {
        use Container::{Array, Object};
        let (wanted, other) = pick(rng, &[(Array, Object), (Object, Array)]);
        let (mut text, mut fenced_at) = (String::new(), None);
        let (mut set_apart, mut in_prose) = (Vec::new(), Vec::new());
        for _ in 0..pick(rng, &[1, 3, 5, 8]) {
            let value = container(rng, wanted);
            match u8::arbitrary(rng) % 12 {
                0 => {
                    text += pick(rng, &["\n```json\n", "Here: ```json ", "\n  ~~~ JSON\r\n  "]);
                    fenced_at = Some(text.len());
                    let closing = if text.ends_with("\r\n  ") { "\n~~~\n" } else { "\n```\n" };
                    text += &[&value, closing].concat();
                    set_apart.push(value);
                }
                1 => {
                    let around = ["\n@\n", "\n \t@\n", "\n```\n@```\n", "\n````js\n@\n````\n"];
                    text += &pick(rng, &around).replace('@', &value);
                    set_apart.push(value);
                }
                2 | 3 => {
                    text += &pick(rng, &["It is @. ", "So `@` then ", "Say \"@\" "])
                        .replace('@', &value);
                    in_prose.push(value);
                }
                4 => text += &format!("Not {} though. ", container(rng, other)),
                5 | 6 => text += &thinking(rng, wanted),
                _ => text += pick(rng, &PROSE),
            }
        }
        let answer = match (&set_apart[..], &in_prose[..]) {
            ([only], _) | ([], [only]) => Some(only.clone()),
            _ => None,
        };
        Self { wanted, text, fenced_at: fenced_at.filter(|_| answer.is_some()), answer }
    }
}

/// A reply whose answer is in a `json` fence.
#[derive(Clone, Debug)]
pub struct Fenced(pub Composed);

impl Arbitrary for Fenced {
    fn arbitrary(rng: &mut Gen) -> Self {
        Self(such_that(rng, Composed::arbitrary, |reply| reply.fenced_at.is_some()))
    }
}

/// A container that mostly is not strict JSON, but valid with every extension on.
#[derive(Clone, Debug)]
pub struct Lenient(pub Vec<u8>);

impl Arbitrary for Lenient {
    fn arbitrary(rng: &mut Gen) -> Self {
        let damaged = |rng: &mut Gen| {
            let kind = pick(rng, &[Container::Array, Container::Object]);
            mutate(container(rng, kind).into(), &[Arbitrary::arbitrary(rng)])
        };
        Self(such_that(rng, damaged, |text| from_slice_with(text, lenient()).is_ok()))
    }
}

//! Generates JSON text as text, so that spacing and spelling vary too.

use quickcheck::{Arbitrary, Gen};

use crate::reference::ModelPath;
use crate::thresholds::Nest;

pub(crate) fn pick<T: Copy>(rng: &mut Gen, choices: &[T]) -> T {
    *rng.choose(choices).unwrap()
}

/// The first of a few dozen tries that fits, or else the last.
pub(crate) fn such_that<T>(
    rng: &mut Gen,
    make: impl Fn(&mut Gen) -> T,
    fits: impl Fn(&T) -> bool,
) -> T {
    (0..40).map(|_| make(rng)).find(fits).unwrap_or_else(|| make(rng))
}

/// One valid document. Most nest up to three deep, and a few about 12 or 63.
#[derive(Clone, Debug)]
pub struct Document(pub String);

impl Document {
    /// The text with spaces for its line breaks.
    pub fn on_one_line(&self) -> String {
        self.0.replace(['\n', '\r'], " ")
    }
}

impl Arbitrary for Document {
    fn arbitrary(rng: &mut Gen) -> Self {
        let inner = value(rng, 3);
        let depth = match u8::arbitrary(rng) {
            ..232 => return Self(inner),
            232..252 => pick(rng, &[9, 10, 11, 12, 13]),
            252.. => pick(rng, &[60, 61, 62, 63, 64]),
        };
        Self(Nest::new(rng, depth).around(&inner))
    }
}

pub(crate) fn space(rng: &mut Gen) -> &'static str {
    pick(rng, &["", "", "", "", " ", " ", "\n", "\t ", "\r\n                    "])
}

pub(crate) fn string(rng: &mut Gen) -> String {
    let parts = [
        "a",
        "b",
        "é",
        "€",
        "😀",
        "\\n",
        "\\\"",
        "\\\\",
        "\\u0061",
        "\\ud83d\\ude00",
        "/~",
        "a longer run of plain text",
    ];
    let text: String = (0..pick(rng, &[0, 1, 1, 1, 2, 5])).map(|_| pick(rng, &parts)).collect();
    format!("\"{text}\"")
}

fn number(rng: &mut Gen) -> String {
    match pick(rng, &[0, 0, 0, 1, 2, 3, 4, 5]) {
        0 => i8::arbitrary(rng).to_string(),
        1 => i64::arbitrary(rng).to_string(),
        2 => {
            format!("{}.{}", i16::arbitrary(rng), u64::arbitrary(rng) >> (u8::arbitrary(rng) % 64))
        }
        3 => format!(
            "{}{}{}",
            u32::arbitrary(rng),
            pick(rng, &["e", "E+", "e-", ".0e-0"]),
            u8::arbitrary(rng)
        ),
        // Up to 19 digits fit a word, and up to 10^27 is scaled in one step.
        4 => {
            let digit = |_| char::from(b'1' + u8::arbitrary(rng) % 9);
            let mut digits: String = (0..21).map(digit).collect();
            digits.truncate(pick(rng, &[18, 19, 20, 21]));
            if bool::arbitrary(rng) {
                digits.insert(pick(rng, &[1, 17]), '.');
            }
            digits + pick(rng, &["", "", "e26", "e27", "e28", "e-26", "e-27", "e-28"])
        }
        _ => pick(
            rng,
            &["-0", "0.0", "18446744073709551616", "-9223372036854775809", "1e-400", "1e400"],
        )
        .into(),
    }
}

pub(crate) fn value(rng: &mut Gen, depth: u8) -> String {
    match u8::arbitrary(rng) % if depth == 0 { 3 } else { 8 } {
        0 => pick(rng, &["null", "true", "false"]).into(),
        1 => number(rng),
        2 => string(rng),
        _ => container(rng, depth),
    }
}

fn container(rng: &mut Gen, depth: u8) -> String {
    let list = |rng: &mut Gen, entry: &dyn Fn(&mut Gen) -> String| {
        let entries: Vec<_> =
            (0..pick(rng, &[0, 1, 2, 3, 4])).map(|_| space(rng).to_owned() + &entry(rng)).collect();
        entries.join(",") + space(rng)
    };
    let key = |rng: &mut Gen| {
        if bool::arbitrary(rng) { pick(rng, &["\"a\"", "\"b\""]).into() } else { string(rng) }
    };
    let member =
        |rng: &mut Gen| [&key(rng), space(rng), ":", space(rng), &value(rng, depth - 1)].concat();
    match u8::arbitrary(rng) % 5 {
        ..3 => format!("[{}]", list(rng, &|rng| value(rng, depth - 1))),
        _ => format!("{{{}}}", list(rng, &member)),
    }
}

/// Applies up to three edits, each picked by three arbitrary bytes.
pub fn mutate(mut bytes: Vec<u8>, edits: &[[u8; 3]]) -> Vec<u8> {
    const SNIPPETS: [&[u8]; 30] = [
        b",",
        b"]",
        b"}",
        b"[",
        b"{",
        b":",
        b"\"",
        b"\\",
        b"\n",
        b"\r",
        b"\x1e",
        b"0",
        b"-",
        b".",
        b"e",
        b"x",
        b"/*c*/",
        b"//c\n",
        b"/",
        b"/*",
        b"NaN",
        b"-Infinity",
        b"\\ud800",
        b"\xff",
        b"\xe2\x82",
        b"\xef\xbb\xbf",
        b"\0",
        b" ",
        b"\t",
        b"\"a\x01\n\\t\x1e\"",
    ];
    for &[place, action, snippet] in edits.iter().take(edits.len() % 4) {
        let at = bytes.len() * usize::from(place) / 255;
        let snippet = SNIPPETS[usize::from(snippet) % SNIPPETS.len()];
        match action % 8 {
            0 => bytes.truncate(at),
            1 if at < bytes.len() => drop(bytes.remove(at)),
            _ => drop(bytes.splice(at..at, snippet.iter().copied())),
        }
    }
    bytes
}

/// Short, so that it often matches.
impl Arbitrary for ModelPath {
    fn arbitrary(rng: &mut Gen) -> Self {
        let seed = Vec::arbitrary(rng);
        Self::from_seed(&seed[..seed.len() % 4])
    }
}

/// A document and a query, which mostly has a match below the root.
#[derive(Clone, Debug)]
pub struct Selection {
    /// As serde_json reads it.
    pub document: serde_json::Value,
    /// The query.
    pub path: ModelPath,
}

impl Arbitrary for Selection {
    fn arbitrary(rng: &mut Gen) -> Self {
        // serde_json has no value for a number such as `1e400`.
        let document = serde_json::from_str(&container(rng, 3)).unwrap_or_default();
        let path = such_that(rng, ModelPath::arbitrary, |path| path.has_inner_match(&document));
        Self { document, path }
    }
}

/// A document whose members mostly fit [`crate::typed::Sample`].
#[derive(Clone, Debug)]
pub struct Typed(pub String);

impl Arbitrary for Typed {
    fn arbitrary(rng: &mut Gen) -> Self {
        let member = |rng: &mut Gen| match u8::arbitrary(rng) % 13 {
            0 if bool::arbitrary(rng) => format!(r#""a":{}"#, Self::arbitrary(rng).0),
            1 => r#""b":["a",{"a":null},{"b":-5},{"c":[true,"x"]},{"d":{"a":7}},{"d":[8]}]"#.into(),
            2 => format!(
                r#""c":[{},{}]"#,
                u8::arbitrary(rng),
                pick(rng, &["\"é\"", "\"a\",1", "\"ab\""])
            ),
            3 => format!(
                r#""d":{{"{}":{}}}"#,
                pick(rng, &["-3", "0", "12", "012", "1.0", "x"]),
                number(rng)
            ),
            4 => r#""e":[1,"x",[[]]]"#.into(),
            5 => r#""f":{"x":1,"a":"b","y":2}"#.into(),
            6 => format!(r#""g":{{"b":[{}],"a":"b"}}"#, number(rng)),
            7 => r#""h":{"true":null,"false":null}"#.into(),
            8 => format!(r#""{}":{}"#, pick(rng, &["i", "j"]), number(rng)),
            9 => format!(r#""{}":{}"#, pick(rng, &["é", "l"]), string(rng)),
            _ => format!(
                r#""{}": {}"#,
                pick(rng, &["z", "z", "z", "a", "b", "e", "j", "l"]),
                value(rng, 2)
            ),
        };
        let members: Vec<_> = (0..u8::arbitrary(rng) % 4).map(|_| member(rng)).collect();
        Self(format!("{{{}}}", members.join(",")))
    }
}

//! Generates JSON text as text, so that spacing and spelling vary too.

use std::fmt;

use jsonrill_pull::Documents;
use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};

use crate::job::Job;
use crate::reference::ModelPath;

/// Tests a property on so many cases, which are the same in every run.
///
/// `JSONRILL_CASES` multiplies the number of cases, for a longer search by hand or a shorter one
/// under an emulator.
pub fn check(cases: u64, property: impl Testable) {
    let factor = std::env::var("JSONRILL_CASES").map_or(1.0, |factor| factor.parse().unwrap());
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(12, 2026))
        .tests((cases as f64 * factor).ceil() as u64)
        .max_tests(u64::MAX)
        .quickcheck(property);
}

pub(crate) fn pick<T: Copy>(rng: &mut Gen, choices: &[T]) -> T {
    *rng.choose(choices).unwrap()
}

/// One valid document.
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
        Self(value(rng, 3))
    }
}

fn space(rng: &mut Gen) -> &'static str {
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
    match pick(rng, &[0, 0, 1, 2, 3, 4]) {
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
        _ => pick(
            rng,
            &["-0", "0.0", "18446744073709551616", "-9223372036854775809", "1e-400", "1e400"],
        )
        .into(),
    }
}

fn value(rng: &mut Gen, depth: u8) -> String {
    let list = |rng: &mut Gen, entry: &dyn Fn(&mut Gen) -> String| {
        let entries: Vec<_> =
            (0..pick(rng, &[0, 1, 2, 3, 4])).map(|_| space(rng).to_owned() + &entry(rng)).collect();
        entries.join(",") + space(rng)
    };
    let key = |rng: &mut Gen| {
        if bool::arbitrary(rng) { pick(rng, &["\"a\"", "\"b\""]).into() } else { string(rng) }
    };
    match u8::arbitrary(rng) % if depth == 0 { 3 } else { 8 } {
        0 => pick(rng, &["null", "true", "false"]).into(),
        1 => number(rng),
        2 => string(rng),
        3..=5 => format!("[{}]", list(rng, &|rng| value(rng, depth - 1))),
        _ => {
            let member = |rng: &mut Gen| {
                [&key(rng), space(rng), ":", space(rng), &value(rng, depth - 1)].concat()
            };
            format!("{{{}}}", list(rng, &member))
        }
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

/// A job, and input that is made for its mode and then perhaps damaged or encoded otherwise.
#[derive(Clone)]
pub struct Trial {
    /// How to read it.
    pub job: Job,
    /// What to read.
    pub bytes: Vec<u8>,
}

impl Arbitrary for Trial {
    fn arbitrary(rng: &mut Gen) -> Self {
        let job = Job::from_seed(Arbitrary::arbitrary(rng));
        let record = |rng: &mut Gen| match job.documents() {
            Documents::Lines => {
                Document::arbitrary(rng).on_one_line() + pick(rng, &["\n", "\r\n", "\r", " \n\n"])
            }
            Documents::Sequence => {
                format!("\x1e{}{}", value(rng, 3), pick(rng, &["\n", "\n", "\n", ""]))
            }
            _ => value(rng, 3) + space(rng),
        };
        let count = if job.documents() == Documents::One { 1 } else { 3 };
        let prose: &[_] =
            if job.is_embedded() { &["", "data: ", "```é\n", "// \"", "1, "] } else { &[""] };
        let text: String = (0..count).map(|_| pick(rng, prose).to_owned() + &record(rng)).collect();
        let bytes = mutate(text.into(), &Vec::arbitrary(rng));
        let text = pick(rng, &["", "", "\u{feff}"]).to_owned() + &String::from_utf8_lossy(&bytes);
        let wide: Vec<u8> = match u8::arbitrary(rng) % 12 {
            1 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            2 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            3 => text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            _ => return Self { job, bytes },
        };
        let bytes = match u8::arbitrary(rng) % 4 {
            0 => mutate(wide, &Vec::arbitrary(rng)),
            1 => [&wide[..wide.len().saturating_sub(pick(rng, &[0, 0, 1, 5]))], &bytes].concat(),
            _ => wide,
        };
        Self { job, bytes }
    }
}

impl fmt::Debug for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "b\"{}\" with {:?}", self.bytes.escape_ascii(), self.job)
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

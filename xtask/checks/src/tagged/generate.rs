//! Texts for the models: about half fit, with the tag anywhere, and the others have one of many faults.

use quickcheck::{Arbitrary, Gen};

use crate::generate::{pick, space};

/// Valid JSON that is meant as a tagged enum.
#[derive(Clone, Debug)]
pub struct TaggedText(pub String);

impl Arbitrary for TaggedText {
    fn arbitrary(rng: &mut Gen) -> Self {
        Self(block(rng, 3))
    }
}

impl TaggedText {
    /// The text that `shape` picks, with these bytes in place of some. A fuzzer would seldom get so far
    /// byte by byte.
    pub fn spliced(shape: [u8; 4], bytes: &[u8]) -> Vec<u8> {
        let [low, high, place, removed_len] = shape;
        let Self(text) = Self::arbitrary(&mut Gen::from_size_and_seed(
            12,
            u16::from_le_bytes([low, high]).into(),
        ));
        let (before, after) = text.as_bytes().split_at(text.len() * usize::from(place) / 256);
        [before, bytes, after.get(removed_len.into()..).unwrap_or_default()].concat()
    }
}

/// A key and a value, as JSON text.
struct Member(&'static str, String);

fn is_one_in(rng: &mut Gen, count: u32) -> bool {
    u32::arbitrary(rng) % count == 0
}

fn member(rng: &mut Gen, keys: &[&'static str], values: &[&str]) -> Member {
    Member(pick(rng, keys), pick(rng, values).into())
}

fn text(rng: &mut Gen) -> Member {
    member(rng, &["a", r"\u0061"], &[r#""""#, r#""é😀""#, r#""a\nb""#, r#""t""#])
}

fn count(rng: &mut Gen) -> Member {
    member(rng, &["b"], &["0", "7", "255"])
}

fn stray(rng: &mut Gen) -> Member {
    let values =
        ["null", "300", "true", r#""x""#, r#"["x", {"t": "ping"}]"#, r#"{"t": "text", "z": {}}"#];
    member(rng, &["z", "z", "y", "", "a", "b", "v"], &values)
}

fn block(rng: &mut Gen, depth: usize) -> String {
    const LEAVES: [&str; 14] = [
        "ping", "text", "txt", "flat", "both", "size", "map", "any", "unit", "mark", "color",
        "strict", "hidden", "new",
    ];
    let name = match depth > 0 && is_one_in(rng, 2) {
        true => pick(rng, &["nest", "nest", "nest", "sign", "signal", "not"]),
        false => pick(rng, &LEAVES),
    };
    let mut members = match name {
        "text" | "txt" => {
            let color =
                member(rng, &["c"], &["null", r#""Red""#, r#"{"Grey": 1}"#, r#"{"Mix": [1]}"#]);
            let mut members = vec![text(rng), color, member(rng, &["b", "é"], &["1"])];
            members.truncate(pick(rng, &[1, 2, 3]));
            members
        }
        "nest" => {
            let blocks = Vec::from_iter((0..pick(rng, &[0, 1, 2])).map(|_| block(rng, depth - 1)));
            let signal = signal(rng, depth);
            vec![
                Member("d", format!("[{}]", blocks.join(", "))),
                Member("e", container(rng, signal)),
            ]
        }
        "flat" | "any" => vec![text(rng), count(rng)],
        "size" | "map" => vec![count(rng)],
        "color" => {
            let contents = ["null", "1", r#"{"b": 1}"#, "[1]", "[true, 1]"];
            vec![member(rng, &["Red", "Grey", "Mix", "Two"], &contents)]
        }
        "both" | "strict" => vec![member(rng, &["u"], &[r#""One""#, r#""Bare""#]), count(rng)],
        "sign" | "signal" => signal(rng, depth),
        "not" => vec![member(rng, &["t"], &[r#""ping""#])],
        _ => Vec::new(),
    };
    members.insert(0, Member(pick(rng, &["t", "t", "t", r"\u0074"]), format!("\"{name}\"")));
    container(rng, members)
}

fn signal(rng: &mut Gen, depth: usize) -> Vec<Member> {
    let name = pick(rng, &["Stop", "Go", "Go", "Pair", "Maybe", "Named"]);
    let content = match name {
        "Go" => block(rng, depth - 1),
        "Pair" => r#"["x", true]"#.into(),
        "Named" => r#"{"a": "x"}"#.into(),
        _ => pick(rng, &["null", "null", "1"]).into(),
    };
    vec![Member("k", format!("\"{name}\"")), Member("v", content)]
}

/// Mostly an object with the members in any order, of which the tag is given first.
fn container(rng: &mut Gen, mut members: Vec<Member>) -> String {
    match u8::arbitrary(rng) % 32 {
        0..4 => members.push(stray(rng)),
        4 => drop(members.remove(0)),
        5 => drop(members.pop()),
        6 => members.push(Member(members[0].0, members[0].1.clone())),
        7 => members[0].1 = stray(rng).1,
        _ => {}
    }
    if is_one_in(rng, 12) {
        let values = Vec::from_iter(members.into_iter().map(|Member(_, value)| value));
        return format!("[{}]", values.join(","));
    }
    for end in (1..members.len()).rev() {
        members.swap(end, usize::arbitrary(rng) % (end + 1));
    }
    let mut written = |Member(key, value)| format!("{}\"{key}\":{}{value}", space(rng), space(rng));
    let members = Vec::from_iter(members.into_iter().map(&mut written));
    format!("{{{}}}", members.join(","))
}

//! The rules that `Reply` keeps.

mod generate;

use anyhow::ensure;
pub use generate::{Composed, Fenced, Lenient};
use jsonrill_dom::{Builder, Value};
use jsonrill_pull::{Container, Documents, Encoding, Error, Options, Reply};

use crate::property::Case;
use crate::rules::ensure_same;

/// All that a `Reply` has given.
#[derive(Debug, PartialEq)]
struct Filtered {
    passed: Vec<u8>,
    error: Option<String>,
}

fn filter(mut reply: Reply, chunks: &[&[u8]]) -> Filtered {
    let mut passed = Vec::new();
    let fed = chunks.iter().try_for_each(|chunk| reply.feed(chunk).map(|it| passed.extend(it)));
    let finished = fed.and_then(|()| reply.finish().map(|it| passed.extend(it)));
    Filtered { passed, error: finished.err().map(|error| format!("{error:?}")) }
}

/// Reads a reply as the manual does.
pub fn read(wanted: Container, options: Options, chunks: &[&[u8]]) -> Result<Value, Error> {
    let (mut reply, mut builder) = (Reply::new(wanted), Builder::new(options));
    for chunk in chunks {
        builder.feed(reply.feed(chunk)?)?;
    }
    builder.feed(reply.finish()?)?;
    builder.finish()
}

/// The answer's bytes come out, and nothing else. With none or two, there is an error.
pub fn answer_is_found(reply: &Composed, chunks: &[&[u8]]) -> anyhow::Result<()> {
    let Filtered { passed, error } = filter(Reply::new(reply.wanted), chunks);
    let found = error.is_none().then(|| String::from_utf8_lossy(&passed).into_owned());
    ensure!(found == reply.answer, "found {found:?}, with the error {error:?}");
    Ok(())
}

/// Each byte of a fenced answer comes out of the feed that brings it, and a reply that ends inside the answer
/// is an error.
pub fn fenced_answer_is_not_held_back(reply: &Composed) -> anyhow::Result<Case> {
    let (Some(start), Some(answer)) = (reply.fenced_at, &reply.answer) else {
        return Ok(Case::PassedOver);
    };
    let (mut filter, range) = (Reply::new(reply.wanted), start..start + answer.len());
    for (index, byte) in reply.text.as_bytes().chunks(1).enumerate() {
        if range.contains(&index) {
            ensure!(filter.clone().finish().is_err(), "it ended well after {index} bytes");
        }
        let expected = if range.contains(&index) { byte } else { &[] };
        ensure_same!(filter.feed(byte)?, expected, "one feed");
    }
    Ok(Case::Checked)
}

/// For any bytes, what is passed on is one run of them. Neither that nor an error depends on the cut, also
/// with a parser behind.
pub fn replies_ignore_the_cut(chunks: &[&[u8]], max_kept_len: usize) -> anyhow::Result<()> {
    let whole = chunks.concat();
    for wanted in [Container::Array, Container::Object] {
        let reply = Reply::new(wanted).max_kept_len(max_kept_len);
        let expected = filter(reply.clone(), &[&whole]);
        ensure_same!(filter(reply, chunks), expected, "cut and whole");
        let Filtered { passed, error } = expected;
        let is_run = || whole.windows(passed.len()).any(|run| run == passed);
        ensure!(if passed.is_empty() { error.is_some() } else { is_run() }, "passed {passed:?}");
        let [cut, uncut] = [chunks, &[&whole]].map(|chunks| read(wanted, Options::new(), chunks));
        ensure_same!(format!("{cut:?}"), format!("{uncut:?}"), "with a parser");
    }
    Ok(())
}

/// No text in a thinking block changes the answer.
pub fn thinking_is_passed_over(text: &[u8]) -> anyhow::Result<Case> {
    if text.windows(7).any(|run| run.eq_ignore_ascii_case(b"</think")) {
        return Ok(Case::PassedOver);
    }
    let found = filter(Reply::new(Container::Array), &[b"<think>", text, b"</think>It is [9]."]);
    ensure_same!(found, Filtered { passed: b"[9]".into(), error: None }, "after thinking");
    Ok(Case::Checked)
}

fn lenient() -> Options {
    let options = Options::new().encoding(Encoding::Utf8).lossy(true).control_characters(true);
    options.comments(true).trailing_commas(true).non_finite(true)
}

/// Whatever the parser takes with every extension on, it takes from a `Reply` too, wherever that stands.
pub fn the_parser_decides(text: &[u8]) -> anyhow::Result<Case> {
    let wanted = match text {
        [b'[', .., b']'] => Container::Array,
        [b'{', .., b'}'] => Container::Object,
        _ => return Ok(Case::PassedOver),
    };
    // A comment after the value is prose to a `Reply`, so `[] // [1]` would be two values.
    let mut first = Builder::new(lenient().documents(Documents::First));
    let is_one_value = first.feed(text).is_ok() && first.offset() == text.len() as u64;
    let Some(expected) = first.finish().ok().filter(|_| is_one_value) else {
        return Ok(Case::PassedOver);
    };
    for [before, after] in [["```json\n", "\n```"], ["", ""], ["It is ", ", I think."]] {
        let found = read(wanted, lenient(), &[before.as_bytes(), text, after.as_bytes()])?;
        ensure_same!(format!("{found:?}"), format!("{expected:?}"), "through a reply");
    }
    Ok(Case::Checked)
}

#[cfg(test)]
mod tests {
    use quickcheck::Arbitrary;

    use super::*;
    use crate::property::seeded;

    #[test]
    fn many_generated_replies_have_an_answer_and_many_have_none() {
        let rng = &mut seeded();
        let count = (0..1000).filter_map(|_| Composed::arbitrary(rng).answer).count();
        assert!((350..750).contains(&count), "{count} of 1000 have one");
    }
}

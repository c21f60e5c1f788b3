//! Stored checkpoints. Every release must open every one of these.

use jsonrill_serde_stream::{Checkpoint, Documents, Encoding, ErrorKind, Items, Options, Selector};

const INPUT: &[u8] = b"{\"x\": 0,\n \"rows\": [[1], [2], [3], [\"4\"]]}";

/// Version 1: `$..rows[*]` with comments allowed, after 26 bytes of `INPUT`.
const VERSION_1: &str = "
    6a736f6e72696c6c01010000000000010a00000000000000242e2e726f77735b2a5d18000000000000000200
    0000000000001000000000000000180000000000000000000000000000000100000002000000000000000104
    00000000000000726f7773020000000000000000000000000000000100000000000000000100000000000000
    020000000000000000000000000000000200000000000000be93b662";

/// Version 1: the split `1..u64::MAX` after its first record, with no end noted.
const OPEN_SPLIT: &str = "
    6a736f6e72696c6c010000000003010100000000000000000400000000000000030000000000000001000000
    0000000003000000000000000000000000000000000000000000000000000000eb917d3f";

fn stored() -> Vec<u8> {
    from_hex(VERSION_1)
}

fn from_hex(text: &str) -> Vec<u8> {
    let digits: String = text.split_whitespace().collect();
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

fn selector() -> Selector {
    "$..rows[*]".parse().unwrap()
}

fn options() -> Options {
    Options::new().comments(true)
}

#[test]
fn version_1_resumes() {
    let checkpoint = Checkpoint::from_bytes(&stored()).unwrap();
    assert_eq!(checkpoint.offset(), 24);
    let items = Items::<[u8; 1]>::resume(selector(), options(), &checkpoint).unwrap();
    let found: Vec<_> =
        items.read(&INPUT[24..]).map(|item| item.map_err(|error| error.to_string())).collect();
    let error = "invalid type: string \"4\", expected u8 at /rows/3/0, line 2 column 27";
    assert_eq!(found, [Ok([2]), Ok([3]), Err(error.to_owned())]);
}

#[test]
fn version_1_is_what_is_written() {
    let mut items = Items::<[u8; 1]>::new(selector(), options());
    assert_eq!(items.feed(&INPUT[..26]).count(), 1);
    assert_eq!(items.checkpoint().to_bytes(), stored());
}

#[test]
fn damaged_bytes_are_refused() {
    let bytes = stored();
    for at in 0..bytes.len() {
        let mut flipped = bytes.clone();
        flipped[at] ^= 0x10;
        for damaged in [&bytes[..at], &flipped] {
            assert_eq!(Checkpoint::from_bytes(damaged).unwrap_err().kind(), ErrorKind::Checkpoint);
        }
    }
}

#[test]
fn an_unknown_version_is_named() {
    let mut bytes = stored();
    bytes[8] = 200;
    assert!(Checkpoint::from_bytes(&bytes).unwrap_err().to_string().contains("version 200"));
}

#[test]
fn another_job_is_refused() {
    let checkpoint = Checkpoint::from_bytes(&stored()).unwrap();
    let refusal = |selector: &str, options| {
        Items::<u8>::resume(selector.parse().unwrap(), options, &checkpoint)
            .err()
            .map(|error| error.to_string())
    };
    assert!(refusal("$.rows[*]", options()).unwrap().contains("another selector"));
    assert!(refusal("$..rows[*]", Options::new()).unwrap().contains("`comments`"));
    assert!(
        refusal("$..rows[*]", options().documents(Documents::Many))
            .unwrap()
            .contains("`documents`")
    );
    assert!(
        refusal("$..rows[*]", options().encoding(Encoding::Windows1252))
            .unwrap()
            .contains("`encoding`")
    );
    assert_eq!(refusal("$..['rows'].*", options().max_depth(9).encoding(Encoding::Utf8)), None);
}

fn rest_of_split(stored: &[u8], input: &[u8]) -> Vec<u8> {
    let checkpoint = Checkpoint::from_bytes(stored).unwrap();
    let resumed = Items::<u8>::resume(Selector::root(), Options::new(), &checkpoint).unwrap();
    let rest = input.get(checkpoint.offset() as usize..).unwrap_or_default();
    resumed.read(rest).map(Result::unwrap).collect()
}

#[test]
fn a_split_resumes_as_a_split() {
    let input = b"1\n2\n3\n4\n5\n";
    for (range, rest) in [(1..6, &[3, 4][..]), (1..u64::MAX, &[3, 4, 5]), (0..u64::MAX, &[3, 4, 5])]
    {
        let mut items = Items::<u8>::split(Selector::root(), Options::new(), range.clone());
        assert_eq!(items.feed(&input[range.start as usize..5]).last().unwrap().unwrap(), 2);
        assert_eq!(rest_of_split(&items.checkpoint().to_bytes(), input), rest);
    }
    for start in [1 << 60, u64::MAX - 1, u64::MAX] {
        let mut items = Items::<u8>::split(Selector::root(), Options::new(), start..u64::MAX);
        assert_eq!(items.feed(b"1234").count(), 0);
        assert_eq!(rest_of_split(&items.checkpoint().to_bytes(), input), [0; 0]);
    }
}

#[test]
fn a_split_that_was_stored_without_its_end_resumes() {
    assert_eq!(rest_of_split(&from_hex(OPEN_SPLIT), b"1\n2\n3\n4\n"), [3, 4]);
}

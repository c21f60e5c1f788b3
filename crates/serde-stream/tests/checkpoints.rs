//! Stored checkpoints. Every release must open every one of these.

use jsonrill_serde_stream::{
    Checkpoint, Container, Documents, Encoding, ErrorKind, Items, Options, Selector, plan_splits,
};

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

const DUMP: &[u8] = b"rows: [\"a\",\n\"b\t\", 3, \"d\"] end";

/// Version 2: the second planned split of `DUMP`, for `$[*]` with both of that version's options.
const VERSION_2: &str = "
    6a736f6e72696c6c02000000000000010400000000000000245b2a5d0c000000000000000200000000000000
    01000000000000000c0000000000000006000000000000000100000001000000000000000001000000000000
    0001000000000000000100000000000000010101150000000000000097b6617a";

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

fn dump_options() -> Options {
    Options::new().embedded(Container::Array).control_characters(true)
}

#[test]
fn version_2_resumes() {
    let split = Checkpoint::from_bytes(&from_hex(VERSION_2)).unwrap();
    assert_eq!((split.offset(), split.end()), (12, Some(21)));
    let resume = |options| Items::<String>::resume("$[*]".parse().unwrap(), options, &split);
    let found = resume(dump_options()).unwrap().read(&DUMP[12..]);
    let found: Vec<_> = found.map(|item| item.map_err(|error| error.to_string())).collect();
    let error = "invalid type: integer `3`, expected a string at /2, line 2 column 7";
    assert_eq!(found, [Ok("b\t".to_owned()), Err(error.to_owned())]);

    let refusal = |options| resume(options).unwrap_err().to_string();
    assert!(refusal(dump_options().embedded(Container::Object)).contains("`embedded`"));
    assert!(refusal(dump_options().control_characters(false)).contains("`control_characters`"));
}

#[test]
fn version_2_is_written_only_where_version_1_would_not_do() {
    let plan = |options| plan_splits(DUMP, "$[*]".parse().unwrap(), options, 8).flatten();
    assert_eq!(plan(dump_options()).nth(1).unwrap().to_bytes(), from_hex(VERSION_2));
    assert_eq!(plan(Options::new()).next().unwrap().to_bytes()[8], 2);

    let version = |options| {
        let items = Items::<u8>::new(selector(), options).keep_envelope().keep_rejected();
        items.checkpoint().to_bytes()[8]
    };
    assert_eq!(version(Options::new().control_characters(true)), 2);
    assert_eq!(version(Options::new().embedded(Container::Object)), 2);
    assert_eq!(version(options().control_characters(false)), 1);
}

/// `[1]` and a line feed in UTF-16 with a mark, then a record in UTF-8.
const MARKED: &[u8] = b"\xff\xfe[\x001\0]\0\n\0[2, 3]\n";

/// JSON Lines, after the first line of `MARKED`, in each of the versions that it has had.
const MARKED_IN_VERSION_1: &str = "
    6a736f6e72696c6c010000000003000200000000000000000a00000000000000020000000000000001000000
    000000000700000000000000000000000000000000000000000000000000000049889074";
const MARKED_IN_VERSION_3: &str = "
    6a736f6e72696c6c030000000003000200000000000000000a00000000000000020000000000000001000000
    000000000700000000000000000000000000000000000000000000000000000000000000010001006fc06e9f";

/// Version 3: `Many` objects under `embedded`, after the text `no `.
const IN_PROSE: &str = "
    6a736f6e72696c6c030000000002000100000000000000000300000000000000010000000000000004000000
    00000000030000000000000000000000000000000000000000000000000000000002000200ff87b9ac";

fn lines() -> Options {
    Options::new().documents(Documents::Lines)
}

fn prose() -> Options {
    Options::new().documents(Documents::Many).embedded(Container::Object)
}

fn rest_after(stored: &str, options: Options, input: &[u8]) -> Vec<Result<Vec<u8>, ErrorKind>> {
    let checkpoint = Checkpoint::from_bytes(&from_hex(stored)).unwrap();
    assert_eq!(checkpoint.to_bytes(), from_hex(stored));
    let items = Items::resume(Selector::root(), options, &checkpoint).unwrap();
    let found = items.read(&input[checkpoint.offset() as usize..]);
    found.map(|item| item.map_err(|error| error.kind())).collect()
}

#[test]
fn version_3_resumes() {
    assert_eq!(rest_after(MARKED_IN_VERSION_3, lines(), MARKED), [Err(ErrorKind::Encoding)]);
    assert_eq!(rest_after(IN_PROSE, prose(), b"no "), [Err(ErrorKind::Eof)]);
}

#[test]
fn wide_records_in_version_1_resume_as_if_they_had_no_mark() {
    assert_eq!(rest_after(MARKED_IN_VERSION_1, lines(), MARKED), [Ok(vec![2, 3])]);
}

#[test]
fn version_3_is_written_only_where_the_others_would_not_do() {
    let after = |options, input: &[u8]| {
        let mut items = Items::<Vec<u8>>::new(Selector::root(), options);
        items.feed(input).for_each(drop);
        items.checkpoint().to_bytes()
    };
    assert_eq!(after(lines(), &MARKED[..10]), from_hex(MARKED_IN_VERSION_3));
    assert_eq!(after(prose(), b"no "), from_hex(IN_PROSE));
    assert_eq!(after(prose(), b"no {} ")[8], 2);
    assert_eq!(after(Options::new(), &MARKED[..6])[8], 1);
}

//! Items that borrow their strings.

use std::borrow::Cow;
use std::io::{self, Read};

use jsonrill_checks::borrowing::borrowing_changes_nothing;
use jsonrill_checks::job::{Job, chunkings};
use jsonrill_serde_stream::{Documents, ErrorKind, Items, Options, Selector};
use serde::Deserialize;

#[derive(Debug, Deserialize)]
struct Row<'a> {
    level: &'a str,
    #[serde(borrow)]
    text: Cow<'a, str>,
    #[serde(borrow)]
    extra: Option<&'a serde_json::value::RawValue>,
}

fn lines() -> Options {
    Options::new().documents(Documents::Lines)
}

fn rows() -> Items<()> {
    Items::new(Selector::root(), lines())
}

fn log(count: usize) -> String {
    (0..count)
        .map(|id| format!("{{\"level\": \"é{id}\", \"text\": \"a\\nb\", \"extra\": [{id}]}}\n"))
        .collect()
}

#[test]
fn only_a_cow_takes_a_string_with_an_escape() {
    let log = br#"{"level": "a", "text": "b", "extra": [1, "x"]}
{"level": "\t", "text": ""}
{"level": "c", "text": "\n"}"#;
    for chunks in chunkings(log) {
        let (mut items, mut seen) = (rows(), Vec::new());
        for chunk in chunks.into_iter().map(Some).chain([None]) {
            let mut feed = if let Some(chunk) = chunk { items.feed(chunk) } else { items.finish() };
            while let Some(row) = feed.next_borrowed::<Row>() {
                seen.push(match row {
                    Ok(Row { level, text: Cow::Borrowed(text), extra }) => {
                        format!("{level} lent {text} {}", extra.unwrap())
                    }
                    Ok(Row { level, text: Cow::Owned(text), .. }) => {
                        format!("{level} copied {text}")
                    }
                    Err(error) => error.to_string(),
                });
            }
        }
        let refusal =
            r#"invalid type: string "\t", expected a borrowed string at /level, line 2 column 11"#;
        assert_eq!(seen, [r#"a lent b [1, "x"]"#, refusal, "c copied \n"]);
    }
}

#[test]
fn a_row_inside_a_chunk_borrows_from_that_chunk() {
    let (log, mut items) = (log(3), rows());
    let mut feed = items.feed(log.as_bytes());
    for _ in 0..3 {
        let row: Row = feed.next_borrowed().unwrap().unwrap();
        assert!(log.as_bytes().as_ptr_range().contains(&row.level.as_ptr()));
    }
}

#[test]
fn rows_of_a_reader_take_no_allocation_each() {
    #[derive(Deserialize)]
    struct Brief<'a> {
        level: &'a str,
        #[serde(borrow)]
        extra: &'a serde_json::value::RawValue,
    }
    let log = log(20_000);
    for options in [lines(), lines().max_item_len(100)] {
        let mut count = 0;
        let heap = allocation_counter::measure(|| {
            let mut rows = Items::<()>::new(Selector::root(), options).read(log.as_bytes());
            while let Some(row) = rows.next_borrowed::<Brief>() {
                let Brief { level, extra } = row.unwrap();
                assert_eq!(level[2..].parse(), Ok(count));
                assert_eq!(extra.get().trim_matches(['[', ']']).parse(), Ok(count));
                count += 1;
            }
        });
        assert_eq!(count, 20_000);
        assert!(heap.count_total < 500 && heap.bytes_max < 512 << 10, "{heap:?}");
    }
}

#[test]
fn rows_are_right_across_packets_and_blocks() {
    let log = log(3000).replace("[77]", "oops");
    for size in [1460, 16 << 10, 70_000] {
        let chunks = Vec::from_iter(log.as_bytes().chunks(size));
        borrowing_changes_nothing(&Job::new(lines()), &chunks, usize::MAX).unwrap();
    }
}

#[test]
fn a_reader_that_would_block_loses_nothing() {
    /// Gives seven bytes at every other call.
    struct Halting<'a>(&'a [u8], u32);

    impl Read for Halting<'_> {
        fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
            self.1 += 1;
            if self.1 % 2 == 1 {
                Err(io::ErrorKind::WouldBlock.into())
            } else {
                self.0.read(&mut block[..7])
            }
        }
    }

    let log = log(3);
    let (mut rows, mut levels) = (rows().read(Halting(log.as_bytes(), 0)), Vec::new());
    while let Some(row) = rows.next_borrowed::<Row>() {
        match row {
            Ok(row) => levels.push(row.level.to_owned()),
            Err(error) => assert_eq!((error.kind(), error.is_fatal()), (ErrorKind::Io, false)),
        }
    }
    assert_eq!(levels, ["é0", "é1", "é2"]);
}

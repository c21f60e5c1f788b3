//! Where batches end, what an error leaves, and splits.

use std::io::{self, Read};

use arrow_array::RecordBatch;
use arrow_array::cast::AsArray;
use arrow_array::types::Int64Type;
use arrow_schema::{DataType, Field, Schema};
use jsonrill_arrow::{
    BadRows, Batches, Documents, Error, ErrorKind, Options, Selector, plan_splits,
};

const LOG: &[u8] =
    b"{\"id\": 1}\n{\"id\": 2, \"x\": 1.5}\n{\"id\": 2.5}\n{\"id\": 4} oops\n7\n{\"id\": 6}";

fn schema() -> Schema {
    Schema::new(vec![Field::new("id", DataType::Int64, true)])
}

fn lines() -> Options {
    Options::new().documents(Documents::Lines)
}

fn log() -> Batches {
    Batches::new(schema(), Selector::root(), lines()).unwrap()
}

fn ids(batches: impl Iterator<Item = Result<RecordBatch, Error>>) -> Vec<Result<Vec<i64>, String>> {
    let ids = |batch: RecordBatch| batch.column(0).as_primitive::<Int64Type>().values().to_vec();
    batches.map(|batch| batch.map(ids).map_err(|error| error.to_string())).collect()
}

const MISFIT: &str = "offset 37: invalid value: 2.5, expected a value that Int64 holds exactly";

#[test]
fn the_rows_before_an_error_come_out_and_nothing_after_it() {
    let expected = [Ok(vec![1, 2]), Err(format!("at /id, line 3, {MISFIT}"))];
    assert_eq!(ids(log().read(LOG)), expected);

    let mut batches = log();
    assert_eq!(ids(batches.feed(LOG)), expected);
    assert!(batches.is_done());
    assert_eq!(batches.feed(b"\n{}\n").count() + batches.finish().count(), 0);
}

#[test]
fn skipped_rows_are_counted() {
    let mut batches = log().bad_rows(BadRows::Skip).batch_size(2).read(LOG);
    assert_eq!(ids(batches.by_ref()), [Ok(vec![1, 2]), Ok(vec![6])]);
    assert_eq!(batches.batches().skipped_rows(), 3);
}

#[test]
fn bad_json_in_one_document_cannot_be_skipped() {
    let batches = Batches::new(schema(), "$[*]".parse().unwrap(), Options::new()).unwrap();
    let mut found = batches.bad_rows(BadRows::Skip).read(&br#"[{"id": 1}, true, {"id": 2"#[..]);
    assert_eq!(found.next().unwrap().unwrap().num_rows(), 1);
    assert!(
        matches!(found.next(), Some(Err(Error::Input(error))) if error.kind() == ErrorKind::Eof)
    );
}

#[test]
fn a_readers_failure_comes_after_its_rows() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the disk is gone"))
        }
    }
    let found = ids(log().bad_rows(BadRows::Skip).read(LOG[..15].chain(Broken)));
    assert_eq!(found, [Ok(vec![1]), Err("could not read the input: the disk is gone".into())]);
}

#[test]
fn only_a_split_that_knows_its_line_gives_it() {
    let split = Batches::split(schema(), Selector::root(), lines(), 5..40).unwrap();
    assert_eq!(ids(split.read(&LOG[5..])), [Ok(vec![2]), Err(format!("at /id, {MISFIT}"))]);

    let planned = plan_splits(LOG, Selector::root(), lines(), 1).nth(2).unwrap().unwrap();
    let split = Batches::resume(schema(), Selector::root(), lines(), &planned).unwrap();
    let found = ids(split.read(&LOG[planned.offset() as usize..]));
    assert_eq!(found, [Err(format!("at /id, line 3, {MISFIT}"))]);
}

#[test]
fn a_batch_is_bounded_in_bytes_whatever_takes_them() {
    let wide: Vec<_> =
        (0..100).map(|index| Field::new(format!("f{index}"), DataType::Int64, true)).collect();
    let columns = [
        (DataType::Utf8, format!("\"{}\"", "x".repeat(1000))),
        // Little text, and many nulls.
        (DataType::new_list(DataType::Struct(wide.into()), true), "[{}]".into()),
        (DataType::new_list(DataType::Null, true), format!("[{}null]", "null,".repeat(100))),
    ];
    for (data_type, value) in columns {
        let schema = Schema::new(vec![Field::new("v", data_type, true)]);
        let batches = Batches::new(schema, Selector::root(), lines()).unwrap().batch_bytes(10_000);
        let input = format!("{{\"v\": {value}}}\n").repeat(100);
        let counts: Vec<_> =
            batches.read(input.as_bytes()).map(|it| it.unwrap().num_rows()).collect();
        assert_eq!(counts.iter().sum::<usize>(), 100);
        assert!((5..=12).contains(&counts[0]), "{counts:?}");
    }
}

#[test]
fn rows_are_counted_without_columns() {
    let batches = Batches::new(Schema::empty(), Selector::root(), lines()).unwrap();
    assert_eq!(batches.read(&LOG[..44]).next().unwrap().unwrap().num_rows(), 3);
}

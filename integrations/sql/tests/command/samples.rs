//! Which columns a sample gives.

use crate::common::Folder;

#[test]
fn keys_are_drawn_from_across_the_files() {
    let folder = Folder::new();
    for day in 10..50 {
        let more = match day {
            ..30 => "",
            30..49 => r#", "user": {"zip": 7}"#,
            _ => r#", "region": "eu""#,
        };
        folder.write(
            &format!("d/{day}.jsonl"),
            format!("{{\"a\": {day}, \"user\": {{\"id\": 1}}{more}}}\n").repeat(3),
        );
    }
    let last = folder.rows("SELECT DISTINCT * FROM read_json('d/', 'sample_rows=4') WHERE a = 49");
    assert_eq!(last, r#"{"a":49,"user":{"id":1,"zip":null},"region":"eu"}"#);
}

#[test]
fn a_late_value_fails_with_its_remedy_or_is_sampled() {
    let folder = Folder::new();
    folder.write("a.jsonl", "{\"p\": 1}\n".repeat(10_000) + "{\"p\": 0.5, \"late\": 1}");
    assert!(folder.error("SELECT sum(p) FROM read_json('a.jsonl')").contains("'sample_rows=all'"));
    assert!(folder.error("SELECT late FROM read_json('a.jsonl')").contains("'sample_rows=all'"));
    let all = folder
        .rows("SELECT sum(p) AS p, sum(late) AS n FROM read_json('a.jsonl', 'sample_rows=all')");
    assert_eq!(all, r#"{"p":10000.5,"n":1}"#);
}

#[test]
fn a_stray_value_in_another_file_keeps_its_columns_type_if_it_is_skipped() {
    let folder = Folder::new();
    folder.write("d/1.jsonl", "{\"n\": 1, \"s\": {\"n\": 1}, \"l\": [1]}\n".repeat(12));
    for (name, stray) in
        [("2", r#"{"n": "n/a"}"#), ("3", r#"{"s": {"n": 0.5}}"#), ("4", r#"{"l": 1}"#)]
    {
        folder.write(&format!("d/{name}.jsonl"), format!("{stray}\n7\n"));
    }
    let sums = "SELECT sum(n) + sum(s.n) + sum(l[1]) AS n FROM read_json('d/', 'sample_rows=12', 'bad_rows=skip')";
    let printed = folder.query(sums);
    assert_eq!([printed.out, printed.err], ["{\"n\":36}\n", "skipped 6 bad rows\n"]);

    // Without skipping, numbers are widened, and a query that ends early still works.
    let first =
        folder.rows("SELECT n + 1 AS n, s.n AS s FROM read_json('d/', 'sample_rows=12') LIMIT 1");
    assert_eq!(first, r#"{"n":2,"s":1.0}"#);
}

#[test]
fn what_further_files_add_spoils_no_query_that_does_not_read_it() {
    let folder = Folder::new();
    folder.write("d/1.jsonl", r#"{"user": {"id": 1}, "note": null}"#.to_owned() + "\n{}");
    folder.write("d/2.jsonl", "{\"user\": {\"id\": 2, \"zip\": 1}, \"note\": 1}\n{\"user\": {\"id\": 4, \"zip\": \"x\"}, \"note\": \"x\"}");
    let query = "SELECT sum(\"user\"['id']) AS ids, count(note) AS notes FROM read_json('d/', 'sample_rows=2')";
    assert_eq!(folder.rows(query), r#"{"ids":7,"notes":2}"#);

    // No row is skipped for such a key's sake, even if the query reads it.
    let printed = folder.query("SELECT \"user\" FROM read_json('d/', 'sample_rows=2', 'bad_rows=skip') WHERE note IS NOT NULL");
    assert_eq!(printed.sorted_rows(), r#"{"user":{"id":2,"zip":1}} {"user":{"id":4,"zip":null}}"#);
    assert!(printed.notices()[0].contains("values of the key `user.zip`"), "{printed:?}");
}

#[test]
fn every_sampled_row_fits() {
    let folder = Folder::new();
    folder.write("numbers.jsonl", "{\"v\": 0.5}\n{\"v\": 9007199254740993}\n{\"v\": 1e999}");
    assert_eq!(
        folder.rows("SELECT * FROM read_json('numbers.jsonl')"),
        r#"{"v":0.5} {"v":1e999} {"v":9007199254740993}"#
    );
    assert_eq!(
        folder.rows("SELECT sum(v) AS v FROM read_json('numbers.jsonl', 'bad_rows=skip')"),
        r#"{"v":0.5}"#
    );

    folder.write("values.json", r#"[null, 1, "1", {}]"#);
    assert_eq!(
        folder.rows("SELECT * FROM read_json('values.json')"),
        r#"{"value":"1"} {"value":1} {"value":null} {"value":{}}"#
    );

    folder.write("empty.json", "[{}, {}]");
    assert_eq!(folder.rows("SELECT * FROM read_json('empty.json')"), "{} {}");

    folder.write("rows.json", r#"[{"value": 1}, [2, "x"]]"#);
    let printed = folder.query("SELECT * FROM read_json('rows.json')");
    assert_eq!(
        printed.sorted_rows(),
        r#"{"value":1,"value_":null} {"value":null,"value_":[2,"x"]}"#
    );
    assert!(printed.notices()[0].contains("`value_`"), "{printed:?}");
}

#[test]
fn a_default_is_refused() {
    let folder = Folder::new();
    folder.write("a.jsonl", "{}");
    let table = |value| {
        format!(
            "CREATE EXTERNAL TABLE t (n INT DEFAULT {value}) STORED AS JSONRILL LOCATION 'a.jsonl'"
        )
    };
    assert!(folder.error(&table("5")).contains("coalesce(n,"));
    assert_eq!(folder.rows(&table("NULL")), "");
}

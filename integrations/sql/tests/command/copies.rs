//! What `COPY` leaves.

use crate::common::{Folder, names_in};

#[test]
fn a_copy_has_the_name_that_it_was_given_and_reads_back_equal() {
    let folder = Folder::new();
    folder.write("a.json", "{\"v\": {\n\"c\": 7}, \"e\": {}, \"n\": null, \"l\": [1, \"x\"]}\n{\"v\": \"{}\", \"e\": {}}");
    let rows = folder.rows("SELECT * FROM read_json('a.json')");
    assert_eq!(
        rows,
        r#"{"v":"{}","e":{},"n":null,"l":null} {"v":{"c":7},"e":{},"n":null,"l":[1,"x"]}"#
    );
    let mut names = [
        "b.jsonl",
        "b.NDJSON",
        "b [1].json",
        "b?.json",
        "b*#%20.jsonl",
        "b.json.gz",
        "b [1].parquet",
        "b.arrow",
    ];
    for name in names {
        let table = match name.to_lowercase().contains("json") {
            true => format!("read_json('out [x]/{name}')"),
            false => format!("'out [x]/{name}'"),
        };
        let copy = format!("COPY (SELECT * FROM read_json('a.json')) TO 'out [x]/{name}'");
        assert_eq!(folder.rows(&format!("{copy}; {copy}; SELECT * FROM {table}")), rows, "{name}");
    }
    names.sort_unstable();
    assert_eq!(names_in(&folder.0.path().join("out [x]")), names);
}

#[test]
fn a_copy_that_fails_leaves_nothing_and_harms_nothing() {
    let folder = Folder::new();
    folder.write("a.jsonl", "{\"a\": 1}\n".repeat(30_000) + "oops");
    let old = ["old.csv", "old.json", "old.jsonl", "old.parquet"];
    old.iter().for_each(|name| folder.write(&format!("out/{name}"), "old"));
    let others = ["new.json'", "' STORED AS JSON", "new/' STORED AS CSV"].map(String::from);
    for place in old.map(|name| format!("{name}'")).iter().chain(&others) {
        for explain in ["", "EXPLAIN ANALYZE"] {
            let error = folder.error(&format!(
                "{explain} COPY (SELECT * FROM read_json('a.jsonl')) TO 'out/{place}"
            ));
            assert!(error.contains("line 30001"), "{error}");
        }
    }
    assert_eq!(names_in(&folder.0.path().join("out")), old);
    assert!(
        old.iter()
            .all(|name| std::fs::read(folder.0.path().join("out").join(name)).unwrap() == b"old")
    );
}

#[test]
fn a_copy_of_no_rows_replaces_the_old_ones() {
    let copy = |count| format!("COPY (SELECT * FROM range({count})) TO 'a.jsonl'");
    let sql = format!("{}; {}; SELECT count(*) AS n FROM read_json('a.jsonl')", copy(3), copy(0));
    assert_eq!(Folder::new().rows(&sql), r#"{"n":0}"#);
}

#[cfg(unix)]
#[test]
fn a_copy_does_not_replace_a_pipe() {
    let folder = Folder::new();
    assert!(
        std::process::Command::new("mkfifo")
            .arg(folder.0.path().join("a.json"))
            .status()
            .unwrap()
            .success()
    );
    assert!(folder.error("COPY (SELECT 1) TO 'a.json'").contains("no regular file"));
}

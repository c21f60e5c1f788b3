//! Links and hidden folders.

use std::os::unix::fs::symlink;

use crate::common::Folder;

fn link(folder: &Folder, name: &str, target: &str) {
    symlink(target, folder.0.path().join(name)).unwrap();
}

#[test]
fn a_file_counts_once_under_its_own_name() {
    let folder = Folder::new();
    folder.write("d/day=2/x.jsonl", r#"{"a": 1}"#);
    folder.write("elsewhere/day=3/y.jsonl", r#"{"a": 10}"#);
    let links = [
        ("d/current", "day=2"),
        ("d/a.jsonl", "day=2/x.jsonl"),
        ("d/latest", "day=2/x.jsonl"),
        ("d/day=2/up", ".."),
        ("d/self", "."),
        ("d/more", "../elsewhere"),
        ("d/same", "../elsewhere"),
    ];
    links.iter().for_each(|(name, target)| link(&folder, name, target));
    for location in ["d", "d/**/*.jsonl"] {
        let table = format!(
            "CREATE EXTERNAL TABLE t STORED AS JSONRILL LOCATION '{location}' PARTITIONED BY (day)"
        );
        assert_eq!(
            folder.rows(&format!("{table}; SELECT * FROM t")),
            r#"{"a":1,"day":2} {"a":10,"day":3}"#
        );
    }
    assert_eq!(folder.rows("SELECT * FROM read_json('d/*/x.jsonl')"), r#"{"a":1}"#);
}

#[test]
fn a_hard_link_and_a_broken_link_are_pointed_out() {
    let folder = Folder::new();
    folder.write("d/a.jsonl", r#"{"a": 1}"#);
    std::fs::hard_link(folder.0.path().join("d/a.jsonl"), folder.0.path().join("d/b.jsonl"))
        .unwrap();
    link(&folder, "d/c.jsonl", "gone.jsonl");
    folder.write("d/line\nbreak.json", "{}");
    let printed = folder.query("SELECT * FROM read_json('d')");
    let [broken, hard] = printed.notices()[..] else { panic!("{printed:?}") };
    assert!(
        broken.contains("c.jsonl and line%0Abreak.json") && hard.contains("b.jsonl: a hard link"),
        "{printed:?}"
    );
    assert_eq!(printed.sorted_rows(), r#"{"a":1}"#);
}

#[test]
fn two_dots_after_a_link_lead_out_of_its_target() {
    let folder = Folder::new();
    folder.write("a.jsonl", r#"{"a": "beside the link"}"#);
    folder.write("far/a.jsonl", r#"{"a": "beside the target"}"#);
    folder.write("far/target/.keep", "");
    link(&folder, "link", "far/target");
    folder.rows("COPY (SELECT * FROM read_json('link/../a.jsonl')) TO 'link/../b.parquet'");
    for table in [
        "read_json('link/../*.jsonl')",
        "read_json('link/..')",
        "'far/b.parquet'",
        "'link/../b.parquet'",
    ] {
        assert_eq!(
            folder.query(&format!("SELECT * FROM {table}")).sorted_rows(),
            r#"{"a":"beside the target"}"#
        );
    }
    assert!(folder.error("SELECT * FROM read_json('gone/../a.jsonl')").contains("no folder"));
}

#[test]
fn a_hidden_folder_is_read_only_by_its_name() {
    let folder = Folder::new();
    folder.write("d/a.jsonl", r#"{"a": 1}"#);
    folder.write("d/.cache/b.jsonl", r#"{"a": 2}"#);
    assert_eq!(folder.rows("SELECT * FROM read_json('d')"), r#"{"a":1}"#);
    assert_eq!(folder.rows("SELECT * FROM read_json('d/**/*.json*')"), r#"{"a":1}"#);
    assert_eq!(folder.rows("SELECT * FROM read_json('**/.cache/*.jsonl')"), r#"{"a":2}"#);
}

//! How a file's text is cut into rows.

use crate::common::Folder;

const INDENTED: &str = "{\n  \"a\": 1,\n  \"l\": [\n    {\"a\": 9}\n  ]\n}\n";

#[test]
fn indented_documents_are_read_under_the_name_of_lines() {
    let folder = Folder::new();
    folder.write("small.jsonl", INDENTED.repeat(2));
    folder.write("large.jsonl", INDENTED.repeat(5000).replace('\n', "\r\n"));
    folder.write("late.jsonl", format!("{{\"a\": 1}}\n{}", INDENTED.repeat(2)));
    folder.write("array.ndjson", format!("[\n{}]\n", [INDENTED; 3000].join(",")));
    let split = "SET datafusion.optimizer.repartition_file_min_size = 1000; SET datafusion.execution.target_partitions = 4";
    for (name, sum) in
        [("small.jsonl", 2), ("large.jsonl", 5000), ("late.jsonl", 3), ("array.ndjson", 3000)]
    {
        for bad_rows in ["fail", "skip"] {
            let printed = folder.query(&format!(
                "{split}; SELECT sum(a) AS a FROM read_json('{name}', 'bad_rows={bad_rows}')"
            ));
            assert_eq!(
                [printed.out, printed.err],
                [format!("{{\"a\":{sum}}}\n"), String::new()],
                "{name}"
            );
        }
    }
}

#[test]
fn one_bad_line_costs_only_that_line() {
    let folder = Folder::new();
    for bad in ["{", "[", "{\"a\":", "{\"a\": [", "{\"a\": 1,", "\"a\": 1}", "[INFO] started"] {
        for good_count in [1, 2, 9000] {
            let good = "{\"a\": 1}\n".repeat(good_count);
            folder.write(
                &format!("d/{}-{good_count}.jsonl", bad.bytes().map(u32::from).sum::<u32>()),
                format!("{bad}\n{good}"),
            );
        }
    }
    let printed = folder.query("SELECT sum(a) AS a FROM read_json('d/', 'bad_rows=skip')");
    assert_eq!([printed.out, printed.err], ["{\"a\":63021}\n", "skipped 21 bad rows\n"]);
}

#[test]
fn a_line_that_is_broken_in_two_does_not_pass_for_indenting() {
    let folder = Folder::new();
    folder.write("a.jsonl", "{\"a\": 1\n}\n{\"a\": 2\n".to_owned() + &"{\"a\": 1}\n".repeat(50));
    assert_eq!(
        folder.rows("SELECT sum(a) AS a FROM read_json('a.jsonl', 'bad_rows=skip')"),
        r#"{"a":50}"#
    );
}

#[test]
fn the_option_that_an_error_names_reads_the_file() {
    let folder = Folder::new();
    let cases = [
        ("a.jsonl", "{\"a\": 1}{\"a\": 2}\n", "'documents=many'", r#"{"a":1} {"a":2}"#),
        ("a.json", "[{\"a\": 1}]\n[{\"a\": 2}]", "'documents=many'", r#"{"a":1} {"a":2}"#),
        (
            "a.json",
            "[{\"a\": 1}]\n{\"a\": 2}",
            "'$'",
            r#"{"a":2,"value":null} {"a":null,"value":[{"a":1}]}"#,
        ),
        ("a.json", "{\"a\": 1}\noops\n{\"a\": 2}", "'documents=lines'", r#"{"a":1} {"a":2}"#),
    ];
    for (name, text, option, rows) in cases {
        folder.write(name, text);
        let skip = if text.contains("oops") { ", 'bad_rows=skip'" } else { "" };
        let error = folder.error(&format!("SELECT * FROM read_json('{name}'{skip})"));
        assert!(error.contains(option), "{error}");
        assert_eq!(
            folder
                .query(&format!("SELECT * FROM read_json('{name}', {option}{skip})"))
                .sorted_rows(),
            rows
        );
    }
}

#[test]
fn an_object_among_arrays_is_pointed_out() {
    let folder = Folder::new();
    let query = "SELECT count(*) AS n FROM read_json('a.json', 'documents=many')";
    let arrays = "[{\"a\": 1}, {\"a\": 2}]\n".repeat(20_000);
    folder.write("a.json", &arrays);
    assert_eq!(folder.rows(query), r#"{"n":40000}"#);
    for other in ["{\"x\": {\"a\": 3}}", "7"] {
        folder.write("a.json", format!("{arrays}{other}"));
        assert!(folder.query(query).notices()[0].contains("is no array"), "{other}");
    }
}

#[test]
fn an_empty_compressed_file_has_no_rows() {
    let folder = Folder::new();
    folder.write("d/a.jsonl", r#"{"a": 1}"#);
    for name in ["0.json.gz", "b.jsonl.zst", "c.json.bz2", "d.jsonl.xz"] {
        folder.write(&format!("d/{name}"), "");
    }
    assert_eq!(folder.rows("SELECT * FROM read_json('d/')"), r#"{"a":1}"#);
}

#[test]
fn a_compressed_file_that_is_cut_off_says_so() {
    let folder = Folder::new();
    for ending in ["gz", "zst", "bz2", "xz"] {
        let name = format!("a.jsonl.{ending}");
        folder.rows(&format!("COPY (SELECT value AS a FROM range(500)) TO '{name}'"));
        let count = format!("SELECT count(*) AS n FROM read_json('{name}')");
        assert_eq!(folder.rows(&count), r#"{"n":500}"#);
        let whole = std::fs::read(folder.0.path().join(&name)).unwrap();
        for len in [3, whole.len() / 2, whole.len() - 1] {
            folder.write(&name, &whole[..len]);
            let error = folder.error(&count);
            assert!(
                error.contains(&format!("{name}: the compressed data is cut short")),
                "{error}"
            );
        }
    }
}

//! Output, errors and help.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::common::{Folder, Printed};

const ROWS: &str =
    r#"[{"id": 1, "text": "=1+1,\n\"a\"\u001b[2J", "tags": ["x"], "v": NaN}, {"id": -2}]"#;
const ALL: &str = "SELECT * FROM read_json('a.json', 'non_finite=true')";

fn printed(arguments: &[&str]) -> String {
    let folder = Folder::new();
    folder.write("a.json", ROWS);
    let Printed { is_success, out, err } = folder.run(&[&["query"], arguments].concat());
    assert!(is_success && err.is_empty(), "{err}");
    out
}

#[test]
fn json_is_one_object_to_a_line() {
    let expected = r#"{"id":1,"text":"=1+1,\n\"a\"\u001b[2J","tags":["x"],"v":"NaN"}
{"id":-2,"text":null,"tags":null,"v":null}
"#;
    assert_eq!(printed(&["--format", "json", ALL]), expected);
}

#[test]
fn csv_is_exact_unless_formulas_are_to_be_escaped() {
    let expected = "id,text,tags,v\n1,\"=1+1,\n\"\"a\"\"\u{1b}[2J\",\"[\"\"x\"\"]\",NaN\n-2,,,\n";
    assert_eq!(printed(&["--format", "csv", ALL]), expected);
    let escaped = printed(&["--format", "csv", "--escape-formulas", ALL]);
    assert_eq!(escaped, expected.replace("=1", "'=1"));
    assert_eq!(printed(&["--format", "csv", &format!("{ALL} WHERE id > 5")]), "id,text,tags,v\n");
}

#[test]
fn a_table_shows_what_a_terminal_would_act_on() {
    let expected = r#"+----+---------------------+-------+------+
| id | text                | tags  | v    |
+----+---------------------+-------+------+
| 1  | =1+1,\n"a"\u{1b}[2J | ["x"] | NaN  |
| -2 | NULL                | NULL  | NULL |
+----+---------------------+-------+------+
"#;
    assert_eq!(printed(&[ALL]), expected);
    assert!(printed(&[&format!("{ALL} WHERE id > 5")]).contains("| id | text | tags | v |"));
}

#[test]
fn only_rows_go_to_standard_output() {
    let folder = Folder::new();
    folder.write("a.jsonl", "{\"id\": \"a;\"}\noops\n");
    let sql = "-- Three statements.
        CREATE EXTERNAL TABLE logs STORED AS JSONRILL LOCATION '.' OPTIONS ('bad_rows' 'skip');
        COPY (SELECT * FROM logs) TO 'logs.parquet';
        SELECT * FROM 'logs.parquet' WHERE id = 'a;';";
    let expected = Printed {
        is_success: true,
        out: "{\"id\":\"a;\"}\n".into(),
        err: "wrote 1 row\nskipped 1 bad row\n".into(),
    };
    assert_eq!(folder.run(&["query", "--format", "json", sql]), expected);
}

#[test]
fn skipped_rows_are_reported_wherever_a_file_is_read() {
    let folder = Folder::new();
    folder.write("a.jsonl", "{\"id\": 1}\noops\n");
    let read = "SELECT id FROM read_json('a.jsonl', 'bad_rows=skip')";
    let statements = [
        format!(
            "CREATE TABLE t AS {read}; CREATE TABLE IF NOT EXISTS t AS {read}; SELECT * FROM t"
        ),
        format!("CREATE TABLE t (id BIGINT); CREATE OR REPLACE TABLE t AS {read}; SELECT * FROM t"),
        format!("CREATE VIEW t AS {read}; SELECT * FROM t"),
        format!("SELECT ({read}) AS id"),
    ];
    for sql in statements {
        let Printed { out, err, .. } = folder.run(&["query", "--format", "csv", &sql]);
        assert_eq!([out, err], ["id\n1\n", "skipped 1 bad row\n"], "{sql}");
    }
}

#[test]
fn a_date_that_cannot_be_printed_is_an_error() {
    let (folder, day) = (Folder::new(), "CAST(CAST(1710460800 AS INT) AS DATE)");
    for format in ["table", "json", "csv"] {
        for query in [format!("SELECT {day} AS d"), format!("SELECT [{day}] AS d")] {
            let printed = folder.run(&["query", "--format", format, &query]);
            assert!(!printed.is_success && printed.err.contains("1710460800"), "{printed:?}");
        }
    }
}

#[test]
fn one_long_cell_pads_no_other() {
    let sql = "SELECT value AS n, CASE WHEN value = 1 THEN repeat('x', 1000000) ELSE '日本' END AS s FROM range(900)";
    let table = Folder::new().run(&["query", sql]).out;
    assert!(table.len() < 1_020_000 && table.contains(&"x".repeat(1_000_000)));
    assert!(table.starts_with("+-----+------+\n| n   | s    |\n+-----+------+\n| 0   | 日本 |\n"));
}

#[test]
fn json_has_no_repeated_key() {
    let folder = Folder::new();
    folder.write("a.jsonl", r#"{"id": 1, "v": {"k": 1, "k": 2}}"#);
    let declared = "CREATE EXTERNAL TABLE t (id INT, v JSON) STORED AS JSONRILL LOCATION 'a.jsonl'";
    let join = r#"SELECT a.id, b.id, b.v FROM t a JOIN t b ON a.id = b.id"#;
    let row = r#"{"a.id":1,"b.id":1,"v":{"k":2}}"#;
    assert_eq!(folder.rows(&format!("{declared}; {join}")), row);
    assert_eq!(
        folder.rows(&format!(
            "{declared}; COPY ({join}) TO 'b.json'; SELECT * FROM read_json('b.json')"
        )),
        row
    );
    assert!(folder.error("SELECT named_struct('k', 1, 'k', 2)").contains("\"k\" twice"));
}

#[test]
fn hints_are_spelled_as_in_sql() {
    let folder = Folder::new();
    let cases: [(&str, &[u8], &str); 6] = [
        ("a.jsonl", b"{} {}", "'documents=many'"),
        ("a.json", b"\x1e{}", "'documents=sequence'"),
        ("a.json", b"[{}] x", "'documents=first'"),
        ("a.json", b"{\"a\": \"\xe9\"}", "'encoding=windows-1252', or 'lossy=true'"),
        ("a.json", b"{\"a\": 1,}", "'trailing_commas=true'"),
        ("a.json", b"```json\n{}\n```", "'embedded=object'"),
    ];
    for (name, text, hint) in cases {
        folder.write(name, text);
        let error = folder.error(&format!("SELECT count(*) FROM read_json('{name}')"));
        assert!(
            error.contains(hint) && !error.contains("::") && !error.contains("Reply"),
            "{error}"
        );
    }
}

#[test]
fn an_error_comes_after_the_rows_before_it() {
    let folder = Folder::new();
    folder.write("a.jsonl", "{\"id\": 1}\noops\n");
    let printed = folder.run(&["query", "SELECT * FROM read_json('a.jsonl'); SELECT 77"]);
    assert!(!printed.is_success && printed.out.contains("| 1  |") && !printed.out.contains("77"));
    assert!(
        printed.err.contains("/a.jsonl: at line 2, offset 10: expected a value"),
        "{}",
        printed.err
    );
}

#[test]
fn a_selector_that_finds_nothing_is_pointed_out() {
    let folder = Folder::new();
    folder.write("a.json", "{}");
    let printed = folder.run(&["query", "SELECT * FROM read_json('a.json', '$.rows[*]')"]);
    assert!(printed.is_success && printed.out.is_empty());
    assert!(printed.err.starts_with("found 0 rows and no columns"), "{}", printed.err);
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    for format in ["table", "json", "csv"] {
        let folder = Folder::new();
        let mut command =
            folder.command(&["query", "--format", format, "SELECT * FROM range(1000000000)"]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        assert!(BufReader::new(child.stdout.take().unwrap()).lines().next().is_some());
        let printed = Printed::from(child.wait_with_output().unwrap());
        assert!(printed.is_success && printed.err.is_empty(), "{printed:?}");
    }
}

#[test]
fn it_explains_itself() {
    let folder = Folder::new();
    assert_eq!(
        folder.run(&["--version"]).out,
        format!("jsonrill-sql {}\n", env!("CARGO_PKG_VERSION"))
    );
    assert!(folder.run(&["scheduler", "--help"]).out.contains("[default: 127.0.0.1]"));
    assert!(folder.run(&["query", "SELECT * FROM 'a.json'"]).err.contains("read_json('a.json')"));
    assert!(folder.run(&["executor", "--help"]).out.contains("no authentication"));
    assert!(folder.run(&["query", "--cluster", "nowhere", "SELECT 1"]).err.contains("HOST:PORT"));
}

#[test]
fn the_readmes_query_gives_the_readmes_table() {
    let readme = include_str!("../../../../README.md");
    let (_, rest) = readme.split_once("-- query \\\n  \"").expect("the README has a query");
    let (sql, rest) = rest.split_once("\"\n").unwrap();
    let mut command = Folder::new().command(&["query", &sql.replace("\\$", "$")]);
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
    let printed = Printed::from(command.current_dir(root).output().unwrap());
    assert!(printed.out.lines().count() > 4 && rest.contains(&printed.out), "{printed:?}");
}

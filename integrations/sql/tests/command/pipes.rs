//! Input that can be read only once.

use std::io::Write;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::{Command, Stdio};

use crate::common::{Folder, Printed};

/// `input` may be endless.
fn piped(sql: &str, input: impl Iterator<Item = String> + Send + 'static) -> Printed {
    let (folder, (reader, mut writer)) = (Folder::new(), std::io::pipe().unwrap());
    std::thread::spawn(move || {
        input.into_iter().try_for_each(|part| writer.write_all(part.as_bytes()))
    });
    folder.command(&["query", "--format", "json", sql]).stdin(reader).output().unwrap().into()
}

fn lines() -> impl Iterator<Item = String> {
    (1u64..).map(|k| format!("{{\"k\": {k}}}\n"))
}

#[test]
fn a_pipe_is_read_past_its_sample() {
    let declared = "CREATE EXTERNAL TABLE t (k INT) STORED AS JSONRILL LOCATION '/dev/stdin'";
    let queries = [
        "SELECT sum(k) AS k FROM read_json('/dev/stdin')",
        "SELECT sum(k) AS k FROM read_json('/dev/fd/0', 'sample_rows=all')",
        "CREATE VIEW v AS SELECT * FROM read_json('/dev/stdin'); SELECT sum(k) AS k FROM read_json('/dev/stdin', 'sample_rows=20000')",
        &format!(
            "{declared}; CREATE TABLE kept AS SELECT * FROM t; SELECT sum(a.k) AS k FROM kept a JOIN kept b USING (k)"
        ),
    ];
    for sql in queries {
        let printed = piped(sql, lines().take(60_000));
        assert_eq!([printed.out, printed.err], ["{\"k\":1800030000}\n", ""], "{sql}");
    }
    let array = ["[", "{\"k\": 1},", " {\"k\": 2}]"].map(String::from).into_iter();
    assert_eq!(
        piped("SELECT * FROM read_json('/dev/stdin')", array).sorted_rows(),
        r#"{"k":1} {"k":2}"#
    );
}

#[test]
fn a_limit_ends_an_endless_pipe() {
    assert_eq!(piped("SELECT * FROM read_json('/dev/stdin') LIMIT 1", lines()).out, "{\"k\":1}\n");
}

#[test]
fn a_second_read_is_an_error() {
    let declared = "CREATE EXTERNAL TABLE t (k INT) STORED AS JSONRILL LOCATION '/dev/stdin'";
    let queries = [
        "SELECT count(*) FROM read_json('/dev/stdin'); SELECT count(*) FROM read_json('/dev/fd/0')",
        "SELECT k FROM read_json('/dev/stdin') UNION ALL SELECT k FROM read_json('/dev/stdin')",
        &format!("{declared}; SELECT * FROM t LIMIT 1; SELECT * FROM t"),
        &format!("{declared}; SELECT * FROM t a JOIN t b USING (k)"),
    ];
    for sql in queries {
        let printed = piped(sql, lines().take(3));
        assert!(!printed.is_success && printed.err.contains("only once"), "{sql}: {printed:?}");
    }
}

#[test]
fn a_named_pipe_and_a_socket_are_read() {
    let folder = Folder::new();
    let path = folder.0.path().join("a.jsonl");
    assert!(Command::new("mkfifo").arg(&path).status().unwrap().success());
    std::thread::spawn(move || std::fs::write(path, "{\"k\": 1}\noops\n"));
    assert_eq!(folder.rows("SELECT * FROM read_json('a.jsonl', 'bad_rows=skip')"), r#"{"k":1}"#);

    let (mut ours, theirs) = UnixStream::pair().unwrap();
    ours.write_all(b"{\"k\": 2}").unwrap();
    drop(ours);
    let mut command =
        folder.command(&["query", "--format", "json", "SELECT * FROM read_json('/dev/stdin')"]);
    let printed =
        Printed::from(command.stdin(Stdio::from(OwnedFd::from(theirs))).output().unwrap());
    assert_eq!(printed.out, "{\"k\":2}\n");
}

//! A cluster gives what a local query gives.

use std::io::Write;

use crate::common::{Printed, sorted_lines};
use crate::servers::{Cluster, MERGING, records};

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_cluster_gives_the_rows_of_a_local_query() {
    const COUNT: usize = 3000;
    let (cluster, rows) = (Cluster::start(), records(COUNT));
    let (lines, array) = (rows.join("\n"), format!("[{}]", rows.join(",")));
    let utf16 = "\u{feff}".encode_utf16().chain(lines.encode_utf16()).flat_map(u16::to_le_bytes);
    let spoilt =
        |(index, row): (usize, &String)| format!("{row}\n{}", ["oops\n", ""][(index % 100).min(1)]);
    cluster.data.write("lines.jsonl", &lines);
    cluster.data.write("nested.json", format!(r#"{{"page": /* one */ {{"rows": {array}}}}}"#));
    cluster.data.write("array.json", &array);
    cluster.data.write("packed.jsonl.gz", gzip(&lines));
    cluster.data.write("wide.jsonl", utf16.collect::<Vec<_>>());
    cluster.data.write("bad.jsonl", rows.iter().enumerate().map(spoilt).collect::<String>());

    let sources = [
        ("'lines.jsonl'", ""),
        ("'nested.json', '$.page.rows[*]', 'comments=true'", ""),
        ("'arr*.json'", ""),
        ("'packed.jsonl.gz'", ""),
        ("'wide.jsonl'", ""),
        ("'bad.jsonl', 'bad_rows=skip'", "skipped 30 bad rows\n"),
    ];
    for (index, (source, err)) in sources.into_iter().enumerate() {
        let sql = format!("SELECT * FROM read_json({source}, 'sample_rows=50') ORDER BY id");
        let local = cluster.local(&sql);
        assert_eq!((local.out.lines().count(), local.err.as_str()), (COUNT, err), "{source}");
        let remote = cluster.remote(&sql);
        assert!(
            remote == local,
            "{source}: {} rows, and {}",
            remote.out.lines().count(),
            remote.err
        );
        // The first three are split, and so shared out.
        assert!(
            index >= 3 || cluster.executors.iter().all(|it| it.jobs().len() > index),
            "{source}"
        );
    }

    let sql = "CREATE EXTERNAL TABLE t STORED AS JSONRILL LOCATION 'bad.jsonl' OPTIONS ('bad_rows' 'skip');
        SELECT \"user\"['name'] AS name, count(*) AS n FROM t GROUP BY 1 ORDER BY 1;
        SELECT id FROM t LIMIT 2;
        COPY (SELECT id FROM t) TO 'ids.parquet';
        CREATE EXTERNAL TABLE ids STORED AS PARQUET LOCATION 'ids.parquet';
        SELECT sum(id) AS sum FROM ids";
    let (remote, local) = (cluster.remote(sql), cluster.local(sql));
    assert!(local.out.ends_with("{\"sum\":4498500}\n"), "{local:?}");
    assert_eq!(remote, local);

    let failed = cluster.remote("SELECT count(*) FROM read_json('bad.jsonl')");
    assert!(!failed.is_success && failed.out.is_empty());
    assert!(
        failed.err.starts_with("error: /") && failed.err.contains("/bad.jsonl: at "),
        "{}",
        failed.err
    );
}

pub const TABLES: &str = "CREATE EXTERNAL TABLE w STORED AS JSONRILL LOCATION 'w.jsonl';
    CREATE EXTERNAL TABLE e STORED AS JSONRILL LOCATION 'e/';
    CREATE EXTERNAL TABLE none (t BIGINT) STORED AS JSONRILL LOCATION 'none.jsonl';";

pub fn cluster_with_tables() -> Cluster {
    let cluster = Cluster::start();
    let rows = [
        r#"{"lo":0,"hi":2,"v":10,"l":[0,1]}"#,
        r#"{"lo":4,"hi":6,"v":null,"l":[4,1]}"#,
        r#"{"lo":8,"hi":10,"v":30,"l":[8,1]}"#,
    ];
    cluster.data.write("w.jsonl", rows.join("\n"));
    std::fs::create_dir(cluster.path("e")).unwrap();
    cluster.data.write("e/1.jsonl", r#"{"t":1}"#);
    cluster.data.write("e/2.jsonl", r#"{"t":5}"#);
    cluster.data.write("none.jsonl", "");
    cluster
}

/// `"1 2"` stands for the rows `{"x":1}` and `{"x":2}`.
pub fn rows_of(values: &str) -> Vec<String> {
    values.split_whitespace().map(|value| format!("{{\"x\":{value}}}")).collect()
}

#[track_caller]
fn assert_rows(cluster: &Cluster, remote_settings: &str, sql: &str, values: &str) {
    let remote = cluster.remote(&format!("{TABLES} {remote_settings} {sql}"));
    assert_eq!((remote.is_success, remote.err.as_str()), (true, ""), "{sql}");
    for printed in [remote, cluster.local(&format!("{TABLES} {sql}"))] {
        assert_eq!(sorted_lines(&printed.out), rows_of(values), "{sql}");
    }
}

#[test]
fn what_ballista_gets_wrong_comes_out_right() {
    let cluster = cluster_with_tables();
    let cases = [
        ("SELECT [lo, t] AS x FROM w LEFT JOIN e ON t BETWEEN lo AND hi", "[0,1] [4,5] [8,null]"),
        ("SELECT lo AS x FROM w WHERE NOT EXISTS (SELECT 1 FROM e WHERE t BETWEEN lo AND hi)", "8"),
        ("SELECT sum(v) FILTER (WHERE lo = 0) OVER () AS x FROM w", "10 10 10"),
        ("SELECT last_value(v) IGNORE NULLS OVER (ORDER BY lo) AS x FROM w", "10 10 30"),
        ("SELECT l[1] + CAST(cardinality(l) AS BIGINT) AS x FROM w", "10 2 6"),
        ("SELECT [lo, t] AS x FROM w LEFT JOIN none ON t = lo", "[0,null] [4,null] [8,null]"),
        ("SELECT value AS x FROM generate_series(3, 5) JOIN w ON value = lo", "4"),
        (
            "WITH RECURSIVE r AS (SELECT min(lo) AS x FROM w UNION ALL SELECT lo FROM r JOIN w ON lo = x + 4)
             SELECT x FROM r",
            "0 4 8",
        ),
        ("SELECT lo AS x FROM w LIMIT 0", ""),
        ("SELECT sum(t) AS x FROM (SELECT t FROM e UNION ALL SELECT nullif(7, CAST(random() AS BIGINT)))", "13"),
        ("SELECT sum(t) AS x FROM (SELECT t FROM e UNION ALL (SELECT lo FROM w ORDER BY hi LIMIT 2))", "10"),
        ("SELECT lo AS x FROM w WHERE lo IN (SELECT DISTINCT ON (lo) lo FROM w ORDER BY lo DESC OFFSET 2)", "0"),
        ("SELECT * FROM (SELECT DISTINCT lo AS x FROM w ORDER BY x OFFSET 2)", "8"),
        ("SELECT (SELECT arrow_cast(max(t), 'Float16') FROM e) AS x FROM w WHERE lo = 0", "5.0"),
        ("SELECT a.hi AS x FROM (SELECT hi, l FROM w ORDER BY l[1] DESC OFFSET 2) a JOIN w USING (hi)", "2"),
        ("SELECT lo AS x FROM w WHERE lo > (SELECT avg(t) FROM e)", "4 8"),
        ("SELECT t AS x FROM e WHERE t NOT IN (SELECT v FROM w)", ""),
        ("SELECT lo AS x FROM w WHERE v > 0 LIMIT 4294967297", "0 8"),
        ("SELECT lo AS x FROM w ORDER BY v OFFSET 4294967297", ""),
        ("CREATE TABLE kept AS SELECT lo FROM w WHERE v > 0; SELECT hi AS x FROM kept JOIN w USING (lo)", "10 2"),
        (
            "SET datafusion.execution.time_zone = '+02:00'; SELECT to_timestamp(lo) AS x FROM w WHERE lo = 4",
            "\"1970-01-01T00:00:04+02:00\"",
        ),
    ];
    for (sql, values) in cases {
        assert_rows(&cluster, "", sql, values);
    }
}

#[test]
fn a_merge_gives_the_rows_of_a_hash_join() {
    let cluster = cluster_with_tables();
    let cases = [
        (
            "SELECT t AS x FROM (SELECT * FROM w ORDER BY lo LIMIT 99) a JOIN (SELECT t FROM e ORDER BY t LIMIT 2) b
             ON lo % 2 + 1 = t % 2 AND lo > t",
            "1 1 5",
        ),
        (
            "SELECT DISTINCT lo AS x FROM w JOIN w AS other USING (lo) LIMIT 7",
            "0 4 8",
        ),
    ];
    for (sql, values) in cases {
        assert_rows(&cluster, MERGING, sql, values);
    }
}

#[test]
fn a_query_fails_in_the_words_of_a_local_one() {
    let cluster = cluster_with_tables();
    for (sql, words) in [
        ("SELECT lo FROM w WHERE lo > (SELECT t FROM e)", "more than one row"),
        ("SELECT hi / lo FROM w", "Divide by zero"),
        ("SELECT CAST(concat('\"\\', lo) AS INT) FROM w WHERE lo = 4", "'\"\\4'"),
        ("SELECT lo IN (SELECT t FROM e) FROM w", "a subquery cannot run where this one stands"),
        ("DELETE FROM w", "DELETE"),
    ] {
        let sql = format!("{TABLES} {sql}");
        let remote = cluster.remote(&sql);
        assert!(!remote.is_success && remote.err.contains(words), "{remote:?}");
        assert_eq!(remote, cluster.local(&sql));
    }
}

#[test]
fn a_batch_may_be_larger_than_a_message() {
    let cluster = cluster_with_tables();
    let remote = cluster.remote(&format!("{TABLES} SELECT repeat('x', 6000000 + lo) AS x FROM w"));
    assert_eq!(
        (remote.out.len(), remote.err.as_str()),
        (18_000_012 + 3 * r#"{"x":""} "#.len(), "")
    );
}

#[cfg(unix)]
#[test]
fn standard_input_is_read_by_the_client() {
    let cluster = Cluster::start();
    cluster.data.write("t.jsonl", records(9).join("\n"));
    let sql = "SELECT count(*) AS n FROM read_json('/dev/stdin') a JOIN read_json('t.jsonl') b USING (id)";
    let (reader, mut writer) = std::io::pipe().unwrap();
    std::io::Write::write_all(&mut writer, b"{\"id\": 3}").unwrap();
    drop(writer);
    let file = std::fs::File::open(cluster.path("t.jsonl")).unwrap();
    for (input, rows) in
        [(std::process::Stdio::from(reader), "{\"n\":1}\n"), (file.into(), "{\"n\":9}\n")]
    {
        let printed = Printed::from(cluster.client(sql).stdin(input).output().unwrap());
        assert_eq!([printed.out, printed.err], [rows, ""]);
    }
}

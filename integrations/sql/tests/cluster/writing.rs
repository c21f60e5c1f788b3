//! `COPY` and `INSERT` leave what they leave locally, or nothing.

use std::collections::BTreeMap;
use std::path::Path;

use crate::common::names_in;
use crate::servers::{Cluster, records};

const ROWS: &str = "(SELECT id, id % 2 AS odd, \"user\"['name'] || '/#' AS name, CAST(CAST(id AS INT) AS DATE) AS day,
    nullif(id, 3) AS gap FROM read_json('t.jsonl') ORDER BY id)";

/// Each file's bytes by its path, without the random start that a folder's files have.
fn files_in(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entry = |name: String| match folder.join(&name) {
        path if path.is_dir() => files_in(&path)
            .into_iter()
            .map(|(inner, bytes)| (format!("{name}/{inner}"), bytes))
            .collect(),
        path => {
            let is_random = name.split(['_', '.']).next().unwrap().len() == 16;
            vec![(name[if is_random { 16 } else { 0 }..].to_owned(), std::fs::read(path).unwrap())]
        }
    };
    names_in(folder).into_iter().flat_map(entry).collect()
}

#[test]
fn the_files_are_those_of_a_local_copy() {
    let cluster = Cluster::start();
    cluster.data.write("t.jsonl", records(300).join("\n"));
    let statements = [
        "COPY ROWS TO 'OUT/x.json.gz' STORED AS JSON OPTIONS ('format.compression' 'gzip')",
        "COPY ROWS TO 'OUT/x.json.zst' STORED AS JSON OPTIONS ('compression' 'zstd', 'compression_level' '19')",
        "COPY ROWS TO 'OUT/a b%é.csv'",
        "COPY ROWS TO 'OUT/x.csv' OPTIONS ('delimiter' ';', 'has_header' 'false', 'null_value' '-', 'date_format' '%d.%m')",
        "COPY ROWS TO 'OUT/deep/er/' STORED AS CSV PARTITIONED BY (odd, name)",
        "COPY ROWS TO 'OUT/bare' STORED AS JSON",
        "COPY (SELECT id FROM ROWS WHERE id < 0) TO 'OUT/none.csv'",
        "COPY (SELECT max(id) AS id FROM ROWS) TO 'OUT/x.arrow'",
        "COPY (SELECT sum(id) AS id FROM ROWS) TO 'OUT/x.parquet' OPTIONS ('compression' 'gzip(3)')",
        "SET datafusion.execution.parquet.created_by = 'me'; COPY (SELECT sum(id) FROM ROWS) TO 'OUT/me.parquet'",
        "COPY (SELECT id, lag(id) OVER (ORDER BY id) AS last FROM ROWS) TO 'OUT/window.json'",
        "CREATE EXTERNAL TABLE sums (n BIGINT) STORED AS CSV LOCATION 'OUT/sums/'; INSERT INTO sums SELECT sum(id) FROM ROWS",
    ];
    let sql = statements.join(";").replace("ROWS", ROWS);
    let (local, remote) =
        (cluster.local(&sql.replace("OUT", "here")), cluster.remote(&sql.replace("OUT", "there")));
    assert!(local.is_success, "{}", local.err);
    assert_eq!(remote, local);
    let (here, there) = (files_in(&cluster.path("here")), files_in(&cluster.path("there")));
    assert_eq!(here.keys().collect::<Vec<_>>(), there.keys().collect::<Vec<_>>());
    for (name, bytes) in &here {
        assert!(*bytes == there[name], "{name}");
    }
    assert!(there["x.json.gz"].starts_with(&[0x1f, 0x8b]));
    assert_eq!(names_in(&cluster.path("there")), names_in(&cluster.path("here")));
    assert_eq!(names_in(&cluster.path("")), ["here", "t.jsonl", "there"]);
}

#[test]
fn a_copy_that_fails_leaves_nothing_and_harms_nothing() {
    let cluster = Cluster::start();
    // It is not split, so the writer has had many rows by the time that the bad one comes.
    cluster.data.write("t.json", records(20_000).join("\n") + "oops");
    cluster.data.write("old.csv", "old");
    for rows in ["id", "id, count(*) OVER (ROWS CURRENT ROW) AS n"] {
        for place in ["'old.csv'", "'new/' STORED AS CSV"] {
            let sql = format!(
                "SET datafusion.execution.target_partitions = 1; SET datafusion.execution.batch_size = 100;
                 COPY (SELECT {rows} FROM read_json('t.json', 'sample_rows=9')) TO {place}"
            );
            let failed = cluster.remote(&sql);
            assert!(!failed.is_success && failed.err.contains("t.json"), "{failed:?}");
            assert_eq!(names_in(&cluster.path("")), ["old.csv", "t.json"]);
            assert_eq!(std::fs::read(cluster.path("old.csv")).unwrap(), b"old");
        }
    }
}

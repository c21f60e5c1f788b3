//! `PARTITIONED BY`, locally and on a cluster.

use crate::servers::Cluster;

fn table(columns: &str, location: &str, by: &str) -> String {
    format!(
        "CREATE EXTERNAL TABLE t {columns} STORED AS JSONRILL LOCATION '{location}' PARTITIONED BY ({by})"
    )
}

#[test]
fn columns_come_from_folders_and_a_filter_opens_no_other_file() {
    let cluster = Cluster::start();
    cluster
        .data
        .write("d/day=1/Site=a%2Fb/p.jsonl", "{\"a\": 1, \"day\": \"ignored\"}\n".repeat(200));
    cluster.data.write("d/day=10/Site=__HIVE_DEFAULT_PARTITION__/p.json", r#"[{"a": 2}]"#);
    let grouped = "SELECT * FROM (SELECT DISTINCT * FROM t)";
    let cases = [
        (
            table("(day INT, a INT, site TEXT)", "d/", "site, day"),
            r#"{"day":1,"a":1,"site":"a/b"} {"day":10,"a":2,"site":null}"#,
        ),
        (
            table("(a INT, day INT)", "d/", "DAY, \"Site\""),
            r#"{"a":1,"day":1,"Site":"a/b"} {"a":2,"day":10,"Site":null}"#,
        ),
        (
            table("", "d/", "day, site"),
            r#"{"a":1,"day":1,"site":"a/b"} {"a":2,"day":10,"site":null}"#,
        ),
        (table("", "d/day=10/", "day TEXT"), r#"{"a":2,"day":"10"}"#),
        ("CREATE VIEW t AS SELECT * FROM read_json('d/day=10/')".into(), r#"{"a":2}"#),
    ];
    for (table, rows) in cases {
        let printed = cluster.both(&format!("{table}; {grouped}"));
        assert_eq!([printed.sorted_rows().as_str(), &printed.err], [rows, ""], "{table}");
    }

    cluster.data.write("d/day=3/Site=c/broken.jsonl.gz", "oops");
    cluster.data.write("d/day=3/Site=c/passed.over", "oops");
    let declared = table("(a INT, day INT)", "d/", "day");
    for (filter, count) in
        [("day = 10", 1), ("day IN (1, 10) AND a = 1", 200), ("day % 3 <> 0", 201), ("day > 99", 0)]
    {
        let printed =
            cluster.both(&format!("{declared}; SELECT count(*) AS n FROM t WHERE {filter}"));
        assert_eq!([printed.out, printed.err], [format!("{{\"n\":{count}}}\n"), String::new()]);
    }
    assert!(
        cluster
            .local(&format!("{declared}; SELECT count(*) FROM t WHERE day = 3"))
            .err
            .contains("broken.jsonl.gz")
    );
}

#[test]
fn a_folder_that_gives_no_value_is_an_error() {
    let cluster = Cluster::start();
    let cases = [
        ("day=x", "INT"),
        ("day=1.5", "INT"),
        ("day=2024-03-1-", "DATE"),
        ("day=0.125", "DECIMAL(9, 2)"),
        ("other", "INT"),
    ];
    for (index, (folder, data_type)) in cases.iter().enumerate() {
        cluster.data.write(&format!("{index}/{folder}/p.jsonl"), r#"{"a": 1}"#);
        let table = table(&format!("(a INT, day {data_type})"), &format!("{index}/"), "day");
        let printed = cluster.both(&format!("{table}; SELECT * FROM t"));
        assert!(
            !printed.is_success && printed.err.contains(&format!("{folder}/p.jsonl: it")),
            "{printed:?}"
        );
    }
}

#[test]
fn a_copy_names_its_folders_by_the_values_or_fails() {
    let cluster = Cluster::start();
    cluster
        .data
        .write("t.jsonl", r#"{"a": 1, "k": "x"} {"a": 2, "k": 5} {"a": 3}"#.replace("} ", "}\n"));
    let copy = |key, place| {
        format!(
            "COPY (SELECT a, {key} AS k FROM read_json('t.jsonl')) TO '{place}' STORED AS JSON PARTITIONED BY (k)"
        )
    };
    let failed = cluster.both(&copy("TRY_CAST(k AS INT)", "never/"));
    assert!(failed.err.contains("`k` has a null") && !cluster.path("never").exists(), "{failed:?}");
    cluster.remote(&copy("coalesce(k, 'none')", "d/"));
    let rows = cluster.both(&format!("{}; SELECT * FROM t", table("", "d/", "k"))).sorted_rows();
    assert_eq!(rows, r#"{"a":1,"k":"x"} {"a":2,"k":"5"} {"a":3,"k":"none"}"#);
}

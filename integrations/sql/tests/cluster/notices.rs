//! A query that loses something says so, and one that does not is silent, locally and on a cluster.

use crate::servers::Cluster;

/// Each notice must have its words, and there must be no other.
#[track_caller]
fn check(cluster: &Cluster, sql: &str, expected: &[&str]) {
    let printed = cluster.both(sql);
    let notices = printed.notices();
    let has_words = notices.iter().zip(expected).all(|(notice, words)| notice.contains(words));
    assert!(
        printed.is_success && notices.len() == expected.len() && has_words,
        "{sql}: {}",
        printed.err
    );
}

#[test]
fn a_late_key_is_named_if_its_row_or_struct_is_read_whole() {
    let cluster = Cluster::start();
    let usual =
        "{\"a\": 1, \"s\": {\"n\": 1, \"t\": {\"n\": 1}}, \"l\": [{\"n\": 1}]}\n".repeat(200);
    let late = r#"{"a": 2, "coupon": "x", "s": {"zip": 1, "t": {"deep": 1}}, "l": [{"sku": 1}]}"#;
    cluster.data.write("t.jsonl", format!("{usual}{late}\n{usual}"));
    cluster.data.write("one.jsonl", "{\"a\": 1}\n".repeat(9) + r#"{"a": 1, "b\n\u001b": 1}"#);
    let all = "keys `coupon`, `l.sku`, `s.t.deep` and `s.zip`, which the sample does not have; add 'sample_rows=all'";
    let cases: [(&str, &[&str]); 14] = [
        ("SELECT * FROM t WHERE a = 2", &[all]),
        ("COPY t TO 'copy.jsonl'", &[all]),
        ("CREATE TABLE kept AS SELECT * FROM t; SELECT count(*) FROM kept", &[all]),
        ("CREATE VIEW v AS SELECT DISTINCT * FROM t; SELECT count(*) FROM v", &[all]),
        ("SELECT * EXCEPT (l, s) FROM t", &["key `coupon`,"]),
        ("SELECT s FROM t", &["keys `s.t.deep` and `s.zip`,"]),
        ("SELECT s['t'], s.n FROM t", &["key `s.t.deep`,"]),
        ("SELECT s->>'zip' FROM t", &["`s.zip`"]),
        ("SELECT a, s.t.n, s->>'n' FROM t WHERE s['n'] = 1 ORDER BY a", &[]),
        ("SELECT count(*) FROM t", &[]),
        ("SELECT * FROM t LIMIT 3", &[]),
        ("SELECT * FROM read_json('t.jsonl', 'sample_rows=all')", &[]),
        ("SELECT a FROM read_json('one.jsonl', 'sample_rows=9')", &[]),
        ("SELECT * FROM read_json('one.jsonl', 'sample_rows=9')", &["`b\\n\\u{1b}`"]),
    ];
    let table =
        "CREATE EXTERNAL TABLE t STORED AS JSONRILL LOCATION 't.jsonl' OPTIONS ('sample_rows' '9')";
    for (sql, expected) in cases {
        check(&cluster, &format!("{table}; {sql}"), expected);
    }
}

#[test]
fn declared_columns_that_get_nothing_or_the_wrong_time_are_named() {
    let cluster = Cluster::start();
    let usual = "{\"userId\": 7, \"s\": {\"zipCode\": 1}, \"none\": null, \"ts\": 1710496800, \"ms\": 1710496800000}\n";
    cluster.data.write("t.jsonl", usual.repeat(200) + r#"{"rare": 1, "ts": 1710496700}"#);
    let cases: [(&str, &[&str]); 11] = [
        ("userId INT", &["key `userId`, declared in another case"]),
        ("s STRUCT<zipcode INT>", &["key `s.zipCode`, declared in another case"]),
        ("typo INT, rare INT, s STRUCT<zap INT>", &["has the keys `s.zap` and `typo`,"]),
        ("gone STRUCT<n INT>", &["has the key `gone`,"]),
        ("\"userId\" INT, rare INT, none INT", &[]),
        ("ts TIMESTAMP", &["`ts` has the integer 1710496700,"]),
        ("ts TIMESTAMP(3)", &["1710496700"]),
        ("ms TIMESTAMP(0)", &["1710496800000"]),
        ("ms TIMESTAMP(6)", &["1710496800000"]),
        ("ts TIMESTAMP(0), ms TIMESTAMP(3)", &[]),
        ("ts BIGINT", &[]),
    ];
    for (columns, expected) in cases {
        let table =
            format!("CREATE EXTERNAL TABLE t ({columns}) STORED AS JSONRILL LOCATION 't.jsonl'");
        check(&cluster, &format!("{table}; SELECT DISTINCT * FROM t"), expected);
    }
}

#[test]
fn files_that_are_passed_over_and_selectors_without_a_match_are_named() {
    let cluster = Cluster::start();
    for name in [
        "d/app.json",
        "d/app.json.1",
        "d/old/app.log.gz",
        "d/_id.json",
        "d/README.md",
        "d/_SUCCESS",
        "d/_2024/a.json",
        "d/_temporary/a.json",
        "d/.x.json",
    ] {
        cluster.data.write(name, r#"{"rows": [{"a": 1}]}"#);
    }
    cluster.data.write("d/none.json", r#"{"rows": []}"#);
    let (typo, nothing) =
        ("read_json('d/*.json', '$.row[*]')", "the selector $.row[*] matches nothing");
    let declared = "CREATE EXTERNAL TABLE t (a INT) STORED AS JSONRILL LOCATION 'd/app.json' OPTIONS ('selector' '$.row[*]')";
    cluster.data.write("e/1.json", r#"{"rows": [{"a": 1}]}"#);
    cluster.data.write("e/2.json", r#"{"Rows": [{"a": 1}]}"#);
    cluster.data.write("e/empty.json", " ");
    let cases: [(&str, &[&str]); 7] = [
        (
            "SELECT count(*) FROM read_json('d/')",
            &["over app.json.1 and old/app.log.gz:", "over _2024 and _id.json:"],
        ),
        ("SELECT count(*) FROM read_json('d/*.json*', '$.rows[*]')", &[]),
        ("SELECT count(*) FROM read_json('e/', '$.rows[*]')", &["matches nothing in 2.json;"]),
        (&format!("SELECT count(*) FROM {typo}"), &[nothing]),
        (&format!("SELECT 1 WHERE NOT EXISTS (SELECT 1 FROM {typo})"), &[nothing]),
        (&format!("{declared}; SELECT sum(a) FROM t"), &[nothing]),
        (&format!("{declared}; COPY t TO 'a.csv'"), &[nothing]),
    ];
    for (sql, expected) in cases {
        check(&cluster, sql, expected);
    }
    assert!(
        cluster.both(&format!("SELECT a FROM {typo}")).err.contains("selector matches nothing")
    );
}

#[test]
fn a_copy_beside_old_files_is_named() {
    let cluster = Cluster::start();
    cluster.data.write("t.jsonl", r#"{"a": 1, "b": 2}"#);
    for (run, side) in
        [(Cluster::local as fn(&Cluster, &str) -> _, "here"), (Cluster::remote, "there")]
    {
        for (folder, how) in [("plain/", ""), ("bare", ""), ("parts/", "PARTITIONED BY (b)")] {
            let copy = format!(
                "COPY (SELECT * FROM read_json('t.jsonl')) TO '{side}/{folder}' STORED AS CSV {how}"
            );
            assert_eq!(run(&cluster, &copy).err, "wrote 1 row\n");
            let again = run(&cluster, &copy);
            let words = format!("{side}/{}/ already had files", folder.trim_end_matches('/'));
            assert!(again.is_success && again.err.contains(&words), "{again:?}");
        }
    }
}

//! `s3://` and `http://`, locally and on a cluster. Each process is given its endpoint and its keys.

mod programs;
mod server;

use std::sync::atomic::Ordering;
use std::time::Duration;

use self::server::{Fault, KEY, SECRET, Server, TOKEN};
use crate::common::Printed;
use crate::servers::{Cluster, records};

const SUM: &str = r#"{"n":6000,"sum":17997000}"#;

fn start() -> (Server, Cluster) {
    let server = Server::start();
    for bucket in ["logs", "open"] {
        server.files.write(&format!("{bucket}/a b/t [1].jsonl"), records(6000).join("\n"));
    }
    let mut variables = server.variables();
    variables.insert("RUST_LOG", "info,object_store=trace,reqwest=trace,hyper_util=trace".into());
    let cluster = Cluster::new(Duration::from_secs(120), variables);
    (server, cluster)
}

fn sum(location: &str) -> String {
    format!("SELECT count(*) AS n, sum(id) AS sum FROM read_json('{location}')")
}

#[track_caller]
fn assert_rows(printed: &Printed, rows: &str) {
    assert!(printed.is_success && printed.notices().is_empty(), "{printed:?}");
    assert_eq!(printed.sorted_rows(), rows);
}

#[test]
fn objects_are_split_by_ranges() {
    let (server, cluster) = start();
    server.files.write("logs/array.json", format!("[{}]", records(6000).join(",")));
    let web = format!("http://{}/open/a%20b/t [1].jsonl", server.address);
    for location in [
        "s3://logs/a b/t [1].jsonl",
        "s3://logs/a b",
        "s3://logs/*/*.jsonl",
        "s3://logs/array.json",
        &web,
    ] {
        server.front.ranges.lock().unwrap().clear();
        assert_rows(&cluster.both(&sum(location)), SUM);
        let ranges = server.front.ranges.lock().unwrap();
        let inner =
            ranges.iter().filter(|range| !range.starts_with("bytes=0-") && !range.ends_with('-'));
        assert!(inner.count() >= 2 * 4, "{location}: {ranges:?}");
    }
    server.set(Fault::IgnoresRanges);
    assert_rows(&cluster.both(&sum(&web)), SUM);
    assert!(cluster.both(&sum(&web.replace("[1]", "2"))).err.contains("there is no file http://"));
    assert!(cluster.both(&sum("s3://logs/gone/")).err.contains("no file in s3://logs/gone/"));
}

#[test]
fn a_row_may_reach_far_past_its_split() {
    let (server, cluster) = start();
    let long = |id| format!("{{\"id\": {id}, \"text\": \"{}\"}}\n", "x".repeat(200_000));
    server.files.write("logs/long.jsonl", (1..=4).map(long).collect::<String>());
    assert_rows(&cluster.both(&sum("s3://logs/long.jsonl")), r#"{"n":4,"sum":10}"#);
}

#[test]
fn a_listing_has_more_than_one_page() {
    let (server, cluster) = start();
    for id in 0..1100 {
        server
            .files
            .write(&format!("logs/many/day={}/{id}.jsonl", id / 1050), format!("{{\"id\": {id}}}"));
    }
    assert_rows(&cluster.local(&sum("s3://logs/many/")), r#"{"n":1100,"sum":604450}"#);
    let table = "CREATE EXTERNAL TABLE t (id INT, day INT) STORED AS JSONRILL LOCATION 's3://logs/many/*/*' PARTITIONED BY (day)";
    let counts = cluster.remote(&format!("{table}; SELECT day, count(*) AS n FROM t GROUP BY day"));
    assert_rows(&counts, r#"{"day":0,"n":1050} {"day":1,"n":50}"#);
}

#[test]
fn a_dropped_connection_is_resumed_or_fails_the_query() {
    let (server, cluster) = start();
    let table = "CREATE EXTERNAL TABLE t (id INT) STORED AS JSONRILL LOCATION 's3://logs/a b/'";
    let sql = format!("{table}; SELECT count(*) AS n, sum(id) AS sum FROM t");
    for run in [Cluster::local, Cluster::remote] {
        server.set(Fault::Drops(4));
        assert_rows(&run(&cluster, &sql), SUM);
        assert_eq!(server.front.drop_count.swap(0, Ordering::Relaxed), 4);
    }
    server.set(Fault::Drops(usize::MAX));
    let failed = cluster.local(&sql);
    assert!(
        !failed.is_success && failed.out.is_empty() && failed.err.contains("t [1].jsonl"),
        "{failed:?}"
    );
}

#[test]
fn a_copy_goes_to_a_bucket_whole_or_not_at_all() {
    let (_server, cluster) = start();
    for (name, table) in [
        ("c [1].jsonl", "read_json('s3://logs/c [1].jsonl')"),
        ("c.parquet", "'s3://logs/c.parquet'"),
    ] {
        let copy =
            format!("COPY (SELECT * FROM read_json('s3://logs/a b/')) TO 's3://logs/{name}'");
        let read =
            format!("SELECT count(*) AS n, sum(id) AS sum FROM {table} WHERE mixed IN ('x', 1.5)");
        assert_rows(&cluster.both(&format!("{copy}; {read}")), SUM);
        assert!(!cluster.both(&copy.replace('*', "1 / (id - 5999)")).is_success);
        assert_rows(&cluster.local(&read), SUM);
    }
    let all = cluster.local(
        "SELECT count(DISTINCT input_file_name()) AS n FROM read_json('s3://logs/**/*.jsonl')",
    );
    assert_rows(&all, r#"{"n":2}"#);
}

#[test]
fn no_secret_is_shown() {
    let (server, mut cluster) = start();
    let query = sum("s3://logs/a b/");
    let mut shown = String::new();
    for explain in ["EXPLAIN VERBOSE", "EXPLAIN ANALYZE"] {
        let plans = cluster.remote(&format!("{explain} {query}"));
        assert!(plans.is_success, "{plans:?}");
        shown += &plans.out;
    }
    let mut fails_with = |printed: Printed, words: &str| {
        assert!(!printed.is_success && printed.err.contains(words), "{printed:?}");
        shown += &printed.err;
    };
    let at = server.address;
    fails_with(cluster.local(&sum(&format!("s3://{KEY}:{SECRET}@logs/"))), "AWS_ACCESS_KEY_ID");
    fails_with(cluster.local(&sum(&format!("http://{at}/open/a.json?token={TOKEN}"))), "curl");
    fails_with(
        cluster.local(&format!("SELECT * FROM 'http://me:{TOKEN}@{at}/open/a.csv'")),
        "curl",
    );
    fails_with(
        cluster.local(&format!("EXPLAIN COPY (SELECT 1) TO 's3://{KEY}:{SECRET}@logs/a.csv'")),
        "AWS_ACCESS_KEY_ID",
    );

    fails_with(
        cluster.local(&sum(&format!("s3://logs/a.json?X-Amz-Signature={TOKEN}"))),
        "cannot hold keys",
    );
    fails_with(cluster.local(&sum(&format!("s3a://{KEY}:{SECRET}@logs/"))), "cannot hold keys");
    fails_with(cluster.local(&sum(&format!("http://{at}/open/a.json?{TOKEN}"))), "curl");

    // The client asks only for its size, so the executors meet the refusal.
    server.files.write("logs/t.csv", "a\n1\n");
    server.set(Fault::Echoes);
    fails_with(cluster.local(&query), "Refused: (hidden)");
    let table = "CREATE EXTERNAL TABLE t (a INT) STORED AS CSV LOCATION 's3://logs/t.csv'";
    fails_with(cluster.remote(&format!("{table}; SELECT * FROM t")), "Refused: (hidden)");
    server.set(Fault::None);

    let faults = [
        ("AWS_SECRET_ACCESS_KEY", format!("{SECRET}-wrong"), "403"),
        ("AWS_SESSION_TOKEN", format!("{TOKEN}\n"), "line break"),
        ("AWS_ENDPOINT_URL", format!("http://me:{TOKEN}@{at}"), "no user"),
    ];
    for (name, value, words) in faults {
        cluster.variables = server.variables();
        cluster.variables.insert(name, value);
        fails_with(cluster.local(&query), words);
    }
    let logs = cluster.logs();
    assert!(logs.contains("Refused"), "{logs}");
    for secret in [KEY, SECRET, TOKEN] {
        assert!(!shown.contains(secret) && !logs.contains(secret), "{secret}");
    }
}

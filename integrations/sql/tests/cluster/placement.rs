//! What runs where.

use crate::common::sorted_lines;
use crate::servers::{Cluster, MERGING, records};

const TABLE: &str = "CREATE EXTERNAL TABLE t STORED AS JSONRILL LOCATION 't.jsonl';";

/// The kinds of node that `EXPLAIN` shows above the first `ClusterExec`, and from there on.
struct Places {
    client: Vec<String>,
    cluster: Vec<String>,
}

fn places(cluster: &Cluster, settings: &str, sql: &str) -> Places {
    let out = cluster.remote(&format!("{TABLE} {settings} EXPLAIN {sql}")).out;
    let (_, plan) = out.split_once(r#""physical_plan","plan":""#).expect(sql);
    let kinds = |text: &str| {
        let lines = text.split("\\n").filter_map(|line| line.trim().split([':', '"']).next());
        lines.filter(|kind| kind.ends_with("Exec")).map(String::from).collect()
    };
    let (client, cluster) = plan.split_once("ClusterExec").expect(plan);
    Places { client: kinds(client), cluster: kinds(cluster) }
}

#[test]
fn both_executors_work_on_what_is_distributed() {
    let cluster = Cluster::start();
    cluster.data.write("t.jsonl", records(600).join("\n"));
    let top = "(SELECT id FROM t ORDER BY id DESC LIMIT 5) AS top";
    let cases = [
        ("", "SELECT * FROM t".into(), "DataSourceExec"),
        ("", "SELECT id FROM t WHERE tags[1] % 7 = 0".into(), "FilterExec"),
        ("", "SELECT id + 1, upper(\"user\"['name']) FROM t WHERE id > 3".into(), "ProjectionExec"),
        ("", "SELECT id FROM t WHERE id > (SELECT 590 + count(*) % 2 FROM t)".into(), "FilterExec"),
        (
            "",
            "SELECT id % 5, count(DISTINCT mixed), avg(id) FROM t GROUP BY 1".into(),
            "AggregateExec",
        ),
        ("", "SELECT id FROM t ORDER BY id DESC".into(), "SortExec"),
        ("", "SELECT unnest(tags) FROM t UNION ALL SELECT id FROM t".into(), "UnnestExec"),
        (
            "",
            "SELECT a.id, b.id AS b FROM t a FULL JOIN t b ON a.id = b.id * 2".into(),
            "HashJoinExec",
        ),
        ("", "SELECT id FROM t JOIN (VALUES (1), (3)) v (id) USING (id)".into(), "HashJoinExec"),
        (
            "",
            "SELECT a.id FROM t a JOIN t b ON a.id = b.id * 2 ORDER BY b.id".into(),
            "HashJoinExec",
        ),
        (
            "",
            "SELECT count(*) FROM (SELECT id FROM t UNION ALL SELECT max(id) FROM t) GROUP BY id % 2".into(),
            "UnionExec",
        ),
        ("", format!("SELECT tags FROM t JOIN {top} USING (id)"), "HashJoinExec"),
        (
            "",
            "SELECT id FROM t WHERE id NOT IN (1, 2) AND id IN (SELECT id * 3 FROM t)".into(),
            "HashJoinExec",
        ),
        (
            MERGING,
            "SELECT a.id FROM t a LEFT JOIN t b ON a.id = b.id * 2".into(),
            "SortMergeJoinExec",
        ),
        ("", "COPY (SELECT * FROM t) TO 'copy.parquet'".to_owned(), "WriteExec"),
    ];
    for (settings, sql, kind) in cases {
        let places = places(&cluster, settings, &sql);
        let only_gathers = |kind: &String| {
            ["CommitExec", "ScalarSubqueryExec", "SortPreservingMergeExec"].contains(&kind.as_str())
        };
        assert!(places.client.iter().all(only_gathers), "{sql}: {:?}", places.client);
        assert!(places.cluster.iter().any(|it| it == kind), "{sql}: {:?}", places.cluster);

        let job_counts = || cluster.executors.iter().map(|it| it.jobs().len()).collect::<Vec<_>>();
        let before = job_counts();
        let remote = cluster.remote(&format!("{TABLE} {settings} {sql}"));
        assert!(remote.is_success, "{sql}: {}", remote.err);
        assert!(job_counts().iter().zip(before).all(|(now, before)| *now > before), "{sql}");
        assert_eq!(
            sorted_lines(&remote.out),
            sorted_lines(&cluster.local(&format!("{TABLE} {sql}")).out)
        );
    }
}

#[test]
fn the_rest_runs_in_the_client_above_its_inputs() {
    let cluster = Cluster::start();
    cluster.data.write("t.jsonl", records(600).join("\n") + "\noops");
    for (sql, kind) in [
        ("SELECT sum(id) OVER () FROM t WHERE id > 3", "WindowAggExec"),
        ("SELECT a.id FROM t a LEFT JOIN t b ON a.id < b.id WHERE a.id > 3", "NestedLoopJoinExec"),
    ] {
        let places = places(&cluster, "", sql);
        assert!(places.client.iter().any(|it| it == kind), "{sql}: {:?}", places.client);
        assert!(places.cluster.iter().any(|it| it == "FilterExec"), "{sql}: {:?}", places.cluster);
    }
    let sql = "EXPLAIN ANALYZE SELECT sum(id) OVER () FROM read_json('t.jsonl', 'bad_rows=skip')";
    let out = cluster.remote(sql).out;
    let (client, cluster) = out.split_once("ClusterExec").expect(&out);
    assert!(client.contains("WindowAggExec") && cluster.contains("skipped_rows=1"), "{out}");
}

//! What DataFusion itself gets wrong comes out right, locally and on a cluster.

use crate::answers::{TABLES, cluster_with_tables, rows_of};
use crate::servers::{Cluster, MERGING};

#[track_caller]
fn assert_rows_in_order(cluster: &Cluster, sql: &str, values: &str) {
    let sql = format!("{TABLES} {sql}");
    for printed in [cluster.local(&sql), cluster.remote(&sql)] {
        assert_eq!(printed.out.lines().collect::<Vec<_>>(), rows_of(values), "{sql}");
    }
}

#[test]
fn a_constant_is_no_longer_one_among_totals_or_padded_rows() {
    let cluster = cluster_with_tables();
    let cases = [
        ("SELECT [t] AS x FROM e WHERE t = 5 GROUP BY ROLLUP (t) ORDER BY t", "[5] [null]"),
        ("SELECT [t] AS x FROM e WHERE t = 5 GROUP BY ROLLUP (t) ORDER BY t DESC", "[null] [5]"),
        (
            "SELECT [lo, k] AS x FROM w JOIN (SELECT t - 1 AS k FROM e) ON lo = k GROUP BY CUBE (lo, k) ORDER BY lo, k",
            "[0,0] [0,null] [4,4] [4,null] [null,0] [null,4] [null,null]",
        ),
        (
            "SET datafusion.execution.batch_size = 1;
             SELECT count(*) AS x FROM (SELECT 1 FROM (SELECT l[2] AS one, hi FROM w, e ORDER BY t LIMIT 9)
             WHERE one = 1 GROUP BY CUBE (one, hi))",
            "8",
        ),
        ("SELECT [t, lo] AS x FROM w LEFT JOIN e ON t = lo + 1 AND t = 5 ORDER BY t, lo", "[5,4] [null,0] [null,8]"),
        ("SELECT [t, lo] AS x FROM e RIGHT JOIN w ON t > lo AND t = 5 ORDER BY t DESC, lo", "[null,8] [5,0] [5,4]"),
        (
            "SELECT [one, hi] AS x FROM (SELECT lo, hi, 1 AS one FROM w) FULL JOIN e ON t = lo + 5
             ORDER BY one, hi NULLS FIRST",
            "[1,2] [1,6] [1,10] [null,null]",
        ),
        (
            "SELECT [t, lo] AS x FROM w LEFT JOIN e ON t = lo + 1 AND t % 4 = 1 ORDER BY t % 4, lo DESC",
            "[5,4] [1,0] [null,8]",
        ),
        (
            "SELECT arrow_metadata(m, 'k') AS x FROM (SELECT with_metadata(t, 'k', 'v') AS m FROM e) GROUP BY ROLLUP (m)",
            r#""v" "v" "v""#,
        ),
    ];
    for (sql, values) in cases {
        assert_rows_in_order(&cluster, sql, values);
    }
}

#[test]
fn a_join_of_sorted_sides_is_not_taken_for_sorted_by_both() {
    let cluster = cluster_with_tables();
    let joins = [
        "(SELECT t FROM e ORDER BY t LIMIT 2) a JOIN (SELECT l[2] AS one FROM w ORDER BY one LIMIT 3) b ON t % 4 = one",
        "(SELECT t, rank() OVER (ORDER BY t) AS r FROM e) a
         JOIN (SELECT one, rank() OVER (ORDER BY one) AS r FROM (SELECT l[2] AS one FROM w)) b
         ON t % 4 = one WHERE a.r > 0 AND b.r > 0",
    ];
    for join in joins {
        let sql = format!(
            "SET datafusion.execution.target_partitions = 1;
             SELECT [one, t] AS x FROM {join} ORDER BY one, t"
        );
        assert_rows_in_order(&cluster, &sql, "[1,1] [1,1] [1,1] [1,5] [1,5] [1,5]");
    }
}

#[test]
fn a_window_sees_the_rows_that_a_limit_drops() {
    let cluster = cluster_with_tables();
    for sorted in [
        "SELECT lo, hi * 2 AS n FROM (SELECT * FROM w ORDER BY lo LIMIT 9)",
        "SELECT lo, rank() OVER (ORDER BY lo) * 2 AS n FROM w",
        "SELECT value AS lo, value * 2 AS n FROM generate_series(0, 2)",
    ] {
        let sql = format!("SELECT [lo, count(n) OVER ()] AS x FROM ({sorted}) ORDER BY lo LIMIT 1");
        assert_rows_in_order(&cluster, &sql, "[0,3]");
    }
}

#[test]
fn a_merged_outer_join_is_not_taken_for_sorted_by_its_padded_side() {
    let cluster = cluster_with_tables();
    cluster
        .data
        .write("a.jsonl", [0, 9, 0, 9].map(|n| format!("{{\"k\":1,\"n\":{n}}}\n")).concat());
    for join in ["read_json('a.jsonl') LEFT JOIN e", "e RIGHT JOIN read_json('a.jsonl')"] {
        let sql = format!(
            "SELECT [k, t] AS x FROM {join} ON k = t AND n < t ORDER BY k NULLS FIRST, t NULLS FIRST"
        );
        let remote = cluster.remote(&format!("{TABLES} {MERGING} {sql}"));
        assert_eq!(
            remote.out.lines().collect::<Vec<_>>(),
            rows_of("[1,null] [1,null] [1,1] [1,1]"),
            "{sql}"
        );
    }
}

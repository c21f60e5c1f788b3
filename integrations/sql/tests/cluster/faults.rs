//! Processes that die.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::Duration;

use crate::common::{names_in, sorted_lines};
use crate::servers::{Cluster, Query, Stage, records, wait_until};

const TIMEOUT: Duration = Duration::from_secs(6);
const COUNT: usize = 30_000;

/// Many tasks to a stage, so that there is time to kill an executor between the first and the last.
const TABLE: &str = "SET datafusion.execution.target_partitions = 12;
    CREATE EXTERNAL TABLE t (id BIGINT) STORED AS JSONRILL LOCATION 't.jsonl';";

fn cluster_with_table() -> Cluster {
    let cluster = Cluster::with_timeout(TIMEOUT);
    cluster.data.write("t.jsonl", records(COUNT).join("\n"));
    cluster
}

#[track_caller]
fn assert_next_query_runs(cluster: &Cluster) {
    let next = cluster.remote(&format!("{TABLE} SELECT count(*) AS n FROM t WHERE id >= 0"));
    assert_eq!((next.out, next.err), (format!("{{\"n\":{COUNT}}}\n"), String::new()));
}

/// Runs `sql` until an executor has begun the stage, and tells which one has.
fn run_until_stage(cluster: &Cluster, sql: &str, number: usize) -> (Query, usize) {
    let old_jobs: BTreeSet<_> = cluster.executors.iter().flat_map(|it| it.jobs()).collect();
    let is_awaited =
        |stage: &Stage| stage.number == number.to_string() && !old_jobs.contains(&stage.job);
    let (mut query, mut found) = (cluster.begin(&format!("{TABLE} {sql}")), None);
    wait_until("the stage has begun", || {
        found = cluster.executors.iter().position(|it| it.stages().iter().any(is_awaited));
        assert!(
            found.is_some() || query.is_running(),
            "the query ended before stage {number} was seen"
        );
        found.is_some()
    });
    (query, found.unwrap())
}

#[track_caller]
fn assert_stage_count(cluster: &Cluster, sql: &str, count: usize) {
    let analysis = cluster.remote(&format!("{TABLE} EXPLAIN ANALYZE {sql}")).out;
    assert_eq!(analysis.matches("Stage ").count(), count, "{analysis}");
}

/// Kills an executor in each stage in turn.
fn assert_whole_after_kills(sql: &str, stage_count: usize) {
    let mut cluster = cluster_with_table();
    assert_stage_count(&cluster, sql, stage_count);
    let local = cluster.local(&format!("{TABLE} {sql}"));
    assert_eq!(local.out.lines().count(), COUNT);
    for stage in 1..=stage_count {
        let (query, victim) = run_until_stage(&cluster, sql, stage);
        cluster.executors.remove(victim);
        let printed = query.wait();
        if printed.is_success {
            assert!(sorted_lines(&printed.out) == sorted_lines(&local.out), "stage {stage}");
            assert!(!sql.ends_with("DESC") || printed.out == local.out);
        } else {
            // On a busy machine the job may have ended by the time of the kill, and its rows go with it.
            assert!(
                stage == stage_count && printed.err.contains("could not fetch the result"),
                "stage {stage}: {}",
                printed.err
            );
        }
        assert_next_query_runs(&cluster);
        cluster.add_executor(1);
    }
}

#[test]
fn a_group_by_outlives_an_executor() {
    assert_whole_after_kills(
        "SELECT id, count(*) AS n, max(md5(id || '')) AS m FROM t GROUP BY id",
        2,
    );
}

#[test]
fn a_sort_outlives_an_executor() {
    // The client merges the sorted partitions, unless the cluster has a use for them.
    assert_whole_after_kills("SELECT id FROM t ORDER BY id DESC", 1);
    assert_whole_after_kills(
        "SELECT md5(id || '') AS m FROM (SELECT id FROM t ORDER BY id DESC LIMIT 1000000)",
        2,
    );
}

#[test]
fn a_join_outlives_an_executor() {
    assert_whole_after_kills(
        "SELECT a.id, md5(b.id || '') AS m FROM t a LEFT JOIN t b ON a.id = b.id * 2",
        3,
    );
}

/// Whether any file at any depth is whole, by its name.
fn has_json_file(folder: &Path) -> bool {
    names_in(folder).iter().any(|name| name.ends_with(".json") || has_json_file(&folder.join(name)))
}

#[test]
fn a_copy_that_loses_an_executor_writes_each_row_once() {
    // The writer's stage is slow, and makes many small files.
    let settings = "SET datafusion.execution.batch_size = 500; SET datafusion.execution.soft_max_rows_per_output_file = 500;";
    let sql = "COPY (SELECT id, md5(repeat(id || '', 200)) AS m FROM (SELECT id FROM t ORDER BY id LIMIT 99999))
        TO 'out/' STORED AS JSON";
    let mut cluster = cluster_with_table();
    assert_stage_count(&cluster, &sql.replace("200", "1"), 2);
    std::fs::remove_dir_all(cluster.path("out")).unwrap();
    for stage in [1, 2] {
        let (query, victim) = run_until_stage(&cluster, &format!("{settings} {sql}"), stage);
        if stage == 2 {
            wait_until("some files are whole", || has_json_file(&cluster.path("")));
        }
        cluster.executors.remove(victim);
        assert_eq!(query.wait().err, format!("wrote {COUNT} rows\n"));
        let counts = cluster
            .local("SELECT count(*) AS n, count(DISTINCT id) AS ids FROM read_json('out/**/*')");
        assert_eq!(counts.out, format!("{{\"n\":{COUNT},\"ids\":{COUNT}}}\n"));
        std::fs::remove_dir_all(cluster.path("out")).unwrap();
        assert_eq!(names_in(&cluster.path("")), ["t.jsonl"]);
        assert_next_query_runs(&cluster);
        cluster.add_executor(1);
    }
}

/// It would take far longer than a test waits, and writes to its file from the start.
const ENDLESS: &str =
    "SET datafusion.execution.batch_size = 2; SET datafusion.execution.target_partitions = 1;
    SET datafusion.execution.objectstore_writer_buffer_size = 100;
    COPY (SELECT n FROM (SELECT unnest(range(id, id + 5000)) AS n FROM t)
          WHERE md5(repeat(n || '', 100)) < '02') TO 'out.csv'";

#[test]
fn a_job_ends_with_its_client() {
    let cluster = cluster_with_table();
    let (query, _) = run_until_stage(&cluster, ENDLESS, 1);
    wait_until("the writer has begun", || names_in(&cluster.path("")).len() > 1);
    drop(query);
    // Only a task that has really stopped removes its files.
    wait_until("the writer has gone", || names_in(&cluster.path("")) == ["t.jsonl"]);
    assert_next_query_runs(&cluster);
}

#[test]
fn a_query_fails_when_no_executor_is_left() {
    let mut cluster = cluster_with_table();
    let (query, _) = run_until_stage(&cluster, ENDLESS, 1);
    cluster.executors.clear();
    for printed in [query.wait(), cluster.remote(&format!("{TABLE} SELECT id FROM t"))] {
        assert_eq!(printed.err, "error: the cluster has had no executor for 6 seconds\n");
    }
    assert_eq!(names_in(&cluster.path("")), ["t.jsonl"]);
    cluster.add_executor(1);
    assert_next_query_runs(&cluster);
}

/// As when its machine has gone: its connections stay open, and nothing answers.
#[cfg(unix)]
#[test]
fn a_query_outlives_an_executor_that_freezes() {
    let cluster = cluster_with_table();
    let sql = "SELECT count(*) AS n FROM t a JOIN t b USING (id)";
    let (query, victim) = run_until_stage(&cluster, sql, 2);
    let stop = format!("kill -STOP {}", cluster.executors[victim].process.0.id());
    assert!(std::process::Command::new("sh").args(["-c", &stop]).status().unwrap().success());
    assert_eq!(query.wait().out, format!("{{\"n\":{COUNT}}}\n"));
    assert_next_query_runs(&cluster);
}

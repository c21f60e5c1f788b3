//! Generated queries give equal rows locally and on a cluster.
//!
//! `JSONRILL_SEEDS=300..5000` runs others than the usual ones, and `--nocapture` shows the counts.

mod queries;
mod tables;

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use datafusion::common::{Result, exec_datafusion_err};
use datafusion::execution::SessionStateBuilder;
use datafusion::physical_plan::{ExecutionPlan, collect};
use datafusion::prelude::SessionContext;
use jsonrill_datafusion::__private::texts;

use self::queries::{Query, query};
use self::tables::Strings;
use crate::servers::{Cluster, state_with_codecs};

/// Each kind of node that may be sent, but for the writer.
const SENT_KINDS: [&str; 16] = [
    "AggregateExec",
    "CoalescePartitionsExec",
    "DataSourceExec",
    "EmptyExec",
    "FilterExec",
    "GlobalLimitExec",
    "HashJoinExec",
    "LocalLimitExec",
    "PlaceholderRowExec",
    "ProjectionExec",
    "RepartitionExec",
    "SortExec",
    "SortMergeJoinExec",
    "SortPreservingMergeExec",
    "UnionExec",
    "UnnestExec",
];

#[derive(Clone, Copy)]
enum Guard {
    On,
    Off,
}

#[derive(Default)]
struct Tally {
    equal: usize,
    with_rows: usize,
    refused_locally: usize,
    sent_kinds: BTreeSet<String>,
    wrong: Vec<String>,
    failed: Vec<String>,
}

/// Tells the queries in which one of Ballista's known faults can show, and the other cannot.
const KNOWN_FAULTS: [fn(&str) -> bool; 2] = [
    |sql| sql.contains(".n BETWEEN ") && !sql.contains(" OVER "),
    |sql| sql.contains(") FILTER (WHERE") && sql.contains(" OVER ") && !sql.contains(" JOIN "),
];

fn given_seeds() -> Option<Range<u64>> {
    let given = std::env::var("JSONRILL_SEEDS").ok()?;
    let (start, end) = given.split_once("..").unwrap();
    Some(start.parse().unwrap()..end.parse().unwrap())
}

fn note_sent_kinds(plan: &Arc<dyn ExecutionPlan>, kinds: &mut BTreeSet<String>) {
    fn note_all(plan: &Arc<dyn ExecutionPlan>, kinds: &mut BTreeSet<String>) {
        kinds.insert(plan.name().trim_end_matches("(TopK)").into());
        plan.children().into_iter().for_each(|child| note_all(child, kinds));
    }
    let note = if plan.name() == "ClusterExec" { note_all } else { note_sent_kinds };
    plan.children().into_iter().for_each(|child| note(child, kinds));
}

/// The names of the columns, and then each row.
async fn answer(context: &SessionContext, query: &Query, tally: &mut Tally) -> Result<Vec<String>> {
    let plan = context.sql(&query.sql).await?.create_physical_plan().await?;
    note_sent_kinds(&plan, &mut tally.sent_kinds);
    let mut rows =
        vec![plan.schema().fields().iter().map(|it| format!("{}|", it.name())).collect()];
    for batch in collect(plan, context.task_ctx()).await? {
        // As JSON, a string is the same whether its column is text or JSON.
        let columns = batch.schema_ref().fields().iter().zip(batch.columns());
        let columns =
            columns.map(|(field, column)| texts(field, column)).collect::<Result<Vec<_>>>()?;
        let row = |row| columns.iter().map(|it| format!("{}|", it.value(row))).collect::<String>();
        rows.extend((0..batch.num_rows()).map(row));
    }
    if !query.is_ordered {
        rows[1..].sort();
    }
    Ok(rows)
}

/// `strings` is for the cluster. Locally they are text.
async fn compare(guard: Guard, strings: Strings, seeds: impl IntoIterator<Item = u64>) -> Tally {
    let local = jsonrill_datafusion::with_repairs(SessionStateBuilder::new_with_default_features());
    let (cluster, local) = (Cluster::start(), SessionContext::from(local.build()));
    let guarded = cluster.connect(state_with_codecs()).await;
    // It has the same tables, but stays as Ballista has made it.
    let unguarded = SessionContext::new_with_state(guarded.state());
    tables::write(&cluster);
    for (context, strings) in [(&local, Strings::AsText), (&guarded, strings)] {
        jsonrill_datafusion::register(context);
        tables::create(&cluster, context, strings).await;
    }
    let (remote, patience) = match guard {
        Guard::On => (guarded, Duration::from_secs(180)),
        Guard::Off => (unguarded, Duration::from_secs(5)),
    };
    let mut tally = Tally::default();
    for seed in seeds {
        let partitions = [2, 3, 5, 3, 1, 4, 2][seed as usize % 7];
        // A node that counts on an order may go wrong only between two batches.
        let batch_size = if seed % 3 == 0 { 16 } else { 8192 };
        let set = async |context: &SessionContext, name: &str, value: u64| {
            context.sql(&format!("SET {name} = {value}")).await.unwrap();
        };
        for context in [&local, &remote] {
            set(context, "datafusion.execution.target_partitions", partitions).await;
            set(context, "datafusion.execution.batch_size", batch_size).await;
            set(context, "datafusion.optimizer.repartition_file_min_size", 100).await;
        }
        // Every other query has its joins merged, as large ones are.
        let max_hashed_len = if seed % 2 == 0 { 1 } else { 1 << 26 };
        set(&remote, "ballista.optimizer.hash_join_max_build_partition_bytes", max_hashed_len)
            .await;

        let query = query(seed);
        let Ok(expected) = answer(&local, &query, &mut tally).await else {
            tally.refused_locally += 1;
            continue;
        };
        let found = tokio::time::timeout(patience, answer(&remote, &query, &mut tally)).await;
        let case = format!("seed {seed}, {partitions} partitions: {}", query.sql);
        match found.unwrap_or_else(|_| Err(exec_datafusion_err!("it has not ended"))) {
            Ok(found) if found == expected => {
                tally.equal += 1;
                tally.with_rows += usize::from(found.len() > 1);
            }
            Ok(found) => tally.wrong.push(format!(
                "{case}\n  {} rows for {}",
                found.len() - 1,
                expected.len() - 1
            )),
            Err(error) => tally.failed.push(format!("{case}\n  {error}")),
        }
    }
    let Tally { equal, with_rows, refused_locally, wrong, failed, .. } = &tally;
    wrong.iter().for_each(|case| println!("wrong: {case}"));
    failed.iter().for_each(|case| println!("failed: {case}"));
    println!(
        "{equal} equal ({with_rows} with rows), {} wrong, {} failed, {refused_locally} refused locally",
        wrong.len(),
        failed.len()
    );
    tally
}

#[tokio::test(flavor = "multi_thread")]
async fn a_cluster_gives_the_local_rows() {
    let seeds = given_seeds().unwrap_or(0..300);
    let count = seeds.clone().count();
    let tally = compare(Guard::On, Strings::AsText, seeds).await;
    assert!(tally.wrong.is_empty() && tally.failed.is_empty());
    // Otherwise the generator has stopped showing anything.
    assert!(tally.equal > count * 9 / 10 && tally.with_rows > count / 2);
    assert_eq!(Vec::from_iter(tally.sent_kinds), SENT_KINDS);
}

#[tokio::test(flavor = "multi_thread")]
async fn strings_in_a_json_column_give_the_rows_that_text_gives() {
    let seeds = given_seeds().unwrap_or(0..100);
    let count = seeds.clone().count();
    let tally = compare(Guard::On, Strings::AsJson, seeds).await;
    assert!(tally.wrong.is_empty() && tally.failed.is_empty() && tally.with_rows > count / 2);
}

/// Once this fails, Ballista has mended a fault, and more can be sent.
#[tokio::test(flavor = "multi_thread")]
async fn without_the_guard_it_finds_ballistas_faults() {
    // Many queries hang there, so it gets only the first few that can show each fault.
    let suspects = KNOWN_FAULTS
        .into_iter()
        .flat_map(|can_show| (0..).filter(move |&seed| can_show(&query(seed).sql)).take(20));
    let seeds: Vec<_> = given_seeds().map_or_else(|| suspects.collect(), Vec::from_iter);
    let wrong = compare(Guard::Off, Strings::AsText, seeds).await.wrong;
    assert_eq!(KNOWN_FAULTS.map(|can_show| wrong.iter().any(|case| can_show(case))), [true, true]);
}

//! Programs that use the feature `ballista`.

use std::sync::Arc;

use datafusion::arrow::array::AsArray;
use datafusion::arrow::datatypes::{DataType, Int64Type};
use datafusion::config::CsvOptions;
use datafusion::dataframe::DataFrameWriteOptions;
use datafusion::error::Result;
use datafusion::logical_expr::{ColumnarValue, Volatility, create_udf};
use datafusion::physical_plan::{ExecutionPlan, collect};
use datafusion::prelude::SessionContext;

use crate::servers::{Cluster, records, state_with_codecs};

async fn plan(
    cluster: &Cluster,
    context: &SessionContext,
    sql: &str,
) -> Result<Arc<dyn ExecutionPlan>> {
    let table = format!("read_json('{}')", cluster.path("t.jsonl").display());
    context.sql(&sql.replace("TABLE", &table)).await?.create_physical_plan().await
}

async fn first_value(context: &SessionContext, plan: Arc<dyn ExecutionPlan>) -> Result<i64> {
    let batches = collect(plan, context.task_ctx()).await?;
    Ok(batches[0].column(0).as_primitive::<Int64Type>().value(0))
}

async fn connected(row_count: usize) -> (Cluster, SessionContext) {
    let cluster = Cluster::start();
    cluster.data.write("t.jsonl", records(row_count).join("\n") + "\n");
    let context = cluster.connect(state_with_codecs()).await;
    jsonrill_datafusion::register(&context);
    (cluster, context)
}

#[tokio::test(flavor = "multi_thread")]
async fn a_programs_own_function_and_options_are_obeyed() {
    let (cluster, context) = connected(4).await;
    // The executors have another function of this name.
    let first = Arc::new(|arguments: &[ColumnarValue]| Ok(arguments[0].clone()));
    context.register_udf(create_udf(
        "abs",
        vec![DataType::Int64],
        DataType::Int64,
        Volatility::Immutable,
        first,
    ));
    let sum =
        plan(&cluster, &context, "SELECT sum(abs(-id)) FROM TABLE WHERE id > 0").await.unwrap();
    assert_eq!(first_value(&context, sum).await.unwrap(), -6);

    let sql = format!(
        "SELECT id, id + 1 AS next FROM read_json('{}') WHERE id = 1",
        cluster.path("t.jsonl").display()
    );
    let (path, options) = (cluster.path("x.csv"), CsvOptions::default().with_delimiter(b'|'));
    let rows = context.sql(&sql).await.unwrap();
    rows.write_csv(path.to_str().unwrap(), DataFrameWriteOptions::new(), Some(options))
        .await
        .unwrap();
    assert_eq!(std::fs::read_to_string(path).unwrap(), "id|next\n1|2\n");
}

#[tokio::test(flavor = "multi_thread")]
async fn an_executor_reads_the_file_that_was_planned_or_fails() {
    let (cluster, context) = connected(100).await;
    context.sql("SET datafusion.optimizer.repartition_file_min_size = 1").await.unwrap();
    let count = async || plan(&cluster, &context, "SELECT count(*) FROM TABLE").await.unwrap();

    let planned = count().await;
    cluster.data.write("t.jsonl", records(200).join("\n") + "\n");
    assert_eq!(first_value(&context, planned).await.unwrap(), 100);

    let planned = count().await;
    cluster.data.write("t.jsonl", records(400)[1..].join("\n"));
    let error = first_value(&context, planned).await.unwrap_err().to_string();
    assert!(
        error.ends_with("t.jsonl: the file has changed since the query was planned"),
        "{error}"
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_session_that_is_made_remote_later_refuses_what_would_be_wrong() {
    let (cluster, _) = connected(4).await;
    let local = SessionContext::new_with_state(state_with_codecs());
    jsonrill_datafusion::register(&local);
    let remote = cluster.connect(local.state()).await;
    let run = async |context, sql| first_value(context, plan(&cluster, context, sql).await?).await;
    assert_eq!(run(&remote, "SELECT sum(id) OVER () FROM TABLE").await.unwrap(), 6);

    let faulty = [
        "SELECT sum(id) FILTER (WHERE id = 2) OVER () FROM TABLE",
        "SELECT count(*) FROM TABLE a WHERE NOT EXISTS (SELECT 1 FROM TABLE b WHERE b.id > a.id + 1)",
    ];
    for sql in faulty {
        assert_eq!(run(&local, sql).await.unwrap(), 2);
        let error = run(&remote, sql).await.unwrap_err().to_string();
        assert!(error.contains("register on the remote context"), "{error}");
    }
    jsonrill_datafusion::register(&remote);
    for sql in faulty {
        assert_eq!(run(&remote, sql).await.unwrap(), 2);
    }
}

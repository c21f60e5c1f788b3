//! What `register` leaves of a program's session.

use std::sync::Arc;

use async_trait::async_trait;
use datafusion::arrow::datatypes::DataType;
use datafusion::arrow::util::display::array_value_to_string;
use datafusion::catalog::Session;
use datafusion::common::{Result, ScalarValue};
use datafusion::execution::SessionStateBuilder;
use datafusion::execution::context::QueryPlanner;
use datafusion::execution::object_store::ObjectStoreUrl;
use datafusion::logical_expr::{LogicalPlan, Volatility, create_udf};
use datafusion::object_store::local::LocalFileSystem;
use datafusion::physical_plan::ExecutionPlan;
use datafusion::physical_planner::{DefaultPhysicalPlanner, PhysicalPlanner};
use datafusion::prelude::{SessionContext, col, lit};
use jsonrill_datafusion::register;
use tempfile::TempDir;

/// It has the file `a.jsonl`.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.jsonl"), "{\"v\":\"x\"}\n{\"v\":{\"c\":7}}\n").unwrap();
    folder
}

/// `~` stands for the folder.
async fn first_cell(context: &SessionContext, folder: &TempDir, sql: &str) -> Result<String> {
    let batches =
        context.sql(&sql.replace('~', folder.path().to_str().unwrap())).await?.collect().await?;
    Ok(batches
        .first()
        .map(|batch| array_value_to_string(batch.column(0), 0))
        .transpose()?
        .unwrap_or_default())
}

#[tokio::test]
async fn prepared_statements_stay() -> Result<()> {
    let (context, folder) = (SessionContext::new(), folder());
    context.sql("PREPARE p AS SELECT 5").await?;
    register(&context);
    assert_eq!(first_cell(&context, &folder, "EXECUTE p").await?, "5");
    let count = "SELECT count(*) FROM read_json('~/a.jsonl') WHERE v = 'x' OR v->>'c' = '7'";
    assert_eq!(first_cell(&context, &folder, count).await?, "2");
    let copy =
        first_cell(&context, &folder, "COPY (SELECT * FROM read_json('~/a.jsonl')) TO '~/b.json'")
            .await;
    assert!(copy.unwrap_err().to_string().contains("before any PREPARE"));
    Ok(())
}

#[tokio::test]
async fn a_programs_own_function_stays_and_gets_the_json_text() -> Result<()> {
    let folder = folder();
    // Its name is an alias of one of DataFusion's, and the order of their registering is by chance.
    for _ in 0..10 {
        let context = SessionContext::new();
        let first = Arc::new(|arguments: &[_]| Ok(Clone::clone(&arguments[0])));
        context.register_udf(create_udf(
            "length",
            vec![DataType::Utf8],
            DataType::Utf8,
            Volatility::Immutable,
            first,
        ));
        register(&context);
        register(&context);
        let sql = "SELECT length(v) FROM read_json('~/a.jsonl')";
        assert_eq!(first_cell(&context, &folder, sql).await?, "\"x\"");
    }
    Ok(())
}

#[derive(Debug)]
struct OwnPlanner;

#[async_trait]
impl QueryPlanner for OwnPlanner {
    async fn create_physical_plan(
        &self,
        query: &LogicalPlan,
        session: &dyn Session,
    ) -> Result<Arc<dyn ExecutionPlan>> {
        DefaultPhysicalPlanner::default().create_physical_plan(query, session).await
    }
}

#[tokio::test]
async fn json_is_json_for_data_frames_and_under_a_later_planner() -> Result<()> {
    let (context, folder) = (SessionContext::new(), folder());
    register(&context);
    let context = SessionContext::from(
        SessionStateBuilder::from(context.state()).with_query_planner(Arc::new(OwnPlanner)).build(),
    );
    first_cell(
        &context,
        &folder,
        "CREATE EXTERNAL TABLE t (v JSON) STORED AS JSONRILL LOCATION '~/a.jsonl'",
    )
    .await?;
    let rows = context.table("t").await?.filter(col("v").not_eq(lit(ScalarValue::from("x"))))?;
    let path = folder.path().join("b.json");
    rows.write_json(path.to_str().unwrap(), Default::default(), None).await?;
    assert_eq!(std::fs::read_to_string(path)?, "{\"v\":{\"c\":7}}\n");
    Ok(())
}

#[cfg(unix)]
#[tokio::test]
async fn the_disk_is_listed_under_another_url_too() -> Result<()> {
    let (context, folder) = (SessionContext::new(), folder());
    register(&context);
    context.register_object_store(
        ObjectStoreUrl::parse("disk://here")?.as_ref(),
        Arc::new(LocalFileSystem::new()),
    );
    assert_eq!(
        first_cell(&context, &folder, "SELECT count(*) FROM read_json('disk://here~/')").await?,
        "2"
    );
    Ok(())
}

//! Writes the files of a `COPY` or an `INSERT` so that each row is there once, or none is.
//!
//! Upstream: a statement that fails leaves what it has written so far, in place of any file that was
//! there. On a cluster, a task's next try adds its own files to those. So each try writes into a hidden
//! folder ([`WriteExec`]), and the client moves the files of the one that ended well into place
//! ([`CommitExec`]).

mod commit;
mod copy;
mod exec;
mod json;
mod staging;

use std::sync::Arc;

use async_trait::async_trait;
use datafusion::catalog::Session;
use datafusion::common::Result;
use datafusion::datasource::listing::{ListingTable, ListingTableUrl};
use datafusion::datasource::sink::DataSinkExec;
use datafusion::datasource::source_as_provider;
use datafusion::execution::context::QueryPlanner;
use datafusion::logical_expr::LogicalPlan;
use datafusion::physical_plan::analyze::AnalyzeExec;
use datafusion::physical_plan::{ExecutionPlan, replace_children_if_necessary};

pub(crate) use self::commit::CommitExec;
#[cfg(feature = "ballista")]
pub(crate) use self::copy::writes_json_column_as_json;
pub(crate) use self::copy::{CopyRule, formats};
pub(crate) use self::exec::{WriteExec, Writer};
pub(crate) use self::json::UseOwnWriter;
pub(crate) use self::staging::Staging;

type Plan = Arc<dyn ExecutionPlan>;

/// Where a statement writes its files.
#[derive(Clone, Debug)]
pub(crate) struct Output {
    pub(crate) destination: ListingTableUrl,
    /// The columns of `PARTITIONED BY`.
    pub(crate) folder_columns: Vec<String>,
    /// An `INSERT` means the folder's other files to stay.
    is_insert: bool,
}

impl Output {
    pub(crate) fn of(statement: &LogicalPlan) -> Result<Option<Self>> {
        Ok(match without_explain(statement) {
            LogicalPlan::Copy(copy) => Some(Self {
                destination: ListingTableUrl::parse(&copy.output_url)?,
                folder_columns: copy.partition_by.clone(),
                is_insert: false,
            }),
            LogicalPlan::Dml(change) => source_as_provider(&change.target)
                .ok()
                .and_then(|it| Self::of_table(it.downcast_ref()?)),
            _ => None,
        })
    }

    fn of_table(table: &ListingTable) -> Option<Self> {
        let folder_columns =
            table.options().table_partition_cols.iter().map(|(name, _)| name.clone()).collect();
        Some(Self {
            destination: table.table_paths().first()?.clone(),
            folder_columns,
            is_insert: true,
        })
    }

    pub(crate) fn planned_writer(&self, node: &DataSinkExec) -> Writer {
        Writer::Planned { node: node.clone(), folder_columns: self.folder_columns.clone() }
    }
}

pub(crate) fn without_explain(statement: &LogicalPlan) -> &LogicalPlan {
    match statement {
        LogicalPlan::Explain(explain) => without_explain(&explain.plan),
        LogicalPlan::Analyze(analyze) => without_explain(&analyze.input),
        other => other,
    }
}

/// A session's own planner, with staged writers in place of DataFusion's.
#[derive(Debug)]
pub(crate) struct StagingPlanner(pub(crate) Arc<dyn QueryPlanner + Send + Sync>);

#[async_trait]
impl QueryPlanner for StagingPlanner {
    async fn create_physical_plan(
        &self,
        statement: &LogicalPlan,
        session: &dyn Session,
    ) -> Result<Plan> {
        let plan = self.0.create_physical_plan(statement, session).await?;
        let analyzed = plan.downcast_ref::<AnalyzeExec>().map(AnalyzeExec::input);
        let (Some(sink), Some(output)) =
            (analyzed.unwrap_or(&plan).downcast_ref(), Output::of(statement)?)
        else {
            return Ok(plan);
        };
        let writer = staged(sink, output, session).await?;
        if analyzed.is_some() {
            replace_children_if_necessary(plan, vec![writer])
        } else {
            Ok(writer)
        }
    }
}

async fn staged(sink: &DataSinkExec, output: Output, session: &dyn Session) -> Result<Plan> {
    let staging = Staging::near(&output.destination);
    // Keys that allow only writing could not move the files into place.
    let store = session.runtime_env().object_store(&staging.store_url)?;
    if staging.files(store.as_ref()).await.is_err() {
        return Ok(Arc::new(sink.clone()));
    }
    let written =
        WriteExec::new(sink.input().clone(), output.planned_writer(sink), staging.clone());
    Ok(Arc::new(CommitExec::new(Arc::new(written), staging, output, sink.properties().clone())))
}

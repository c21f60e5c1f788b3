//! Runs an executor's tasks so that a cancelled one stops.
//!
//! Upstream: cancelling drops only what waits for a task's writer, which runs on to the end.

use std::fmt;
use std::sync::Arc;

use async_trait::async_trait;
use ballista_core::JobId;
use ballista_core::serde::protobuf::{
    RuntimeStatsReport, ShuffleWritePartition, TaskColumnStats, WindowStateReport,
};
use ballista_executor::execution_engine::{
    DefaultExecutionEngine, ExecutionEngine, QueryStageExecutor,
};
use datafusion::common::tree_node::TreeNodeRecursion;
use datafusion::common::{Result, exec_err};
use datafusion::error::DataFusionError;
use datafusion::execution::{SendableRecordBatchStream, TaskContext};
use datafusion::physical_expr::PhysicalExpr;
use datafusion::physical_plan::metrics::MetricsSet;
use datafusion::physical_plan::stream::RecordBatchStreamAdapter;
use datafusion::physical_plan::{
    DisplayAs, DisplayFormatType, ExecutionPlan, PlanProperties, replace_children_if_necessary,
};
use datafusion::prelude::SessionConfig;
use futures::{StreamExt, TryStreamExt, stream};
use tokio_util::sync::CancellationToken;

use super::connections::Connections;

type Plan = Arc<dyn ExecutionPlan>;

pub struct StoppingEngine(DefaultExecutionEngine);

impl Default for StoppingEngine {
    fn default() -> Self {
        Self(DefaultExecutionEngine::with_client_pool(Arc::new(Connections::default())))
    }
}

impl ExecutionEngine for StoppingEngine {
    fn create_query_stage_exec(
        &self,
        job: JobId,
        stage: usize,
        task: usize,
        partitions: Vec<usize>,
        writer: Plan,
        work_dir: &str,
        config: &SessionConfig,
    ) -> Result<Arc<dyn QueryStageExecutor>> {
        let stop = CancellationToken::new();
        let stoppable =
            |input: &Plan| Arc::new(StopExec { input: input.clone(), stop: stop.clone() }) as Plan;
        let inputs = writer.children().into_iter().map(stoppable).collect();
        let writer = replace_children_if_necessary(writer, inputs)?;
        let ballistas = self
            .0
            .create_query_stage_exec(job, stage, task, partitions, writer, work_dir, config)?;
        Ok(Arc::new(Task { ballistas, stop }))
    }
}

#[derive(Debug)]
struct Task {
    ballistas: Arc<dyn QueryStageExecutor>,
    stop: CancellationToken,
}

impl fmt::Display for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ballistas.fmt(f)
    }
}

#[async_trait]
impl QueryStageExecutor for Task {
    async fn execute_query_stage(
        &self,
        task: usize,
        context: Arc<TaskContext>,
    ) -> Result<Vec<ShuffleWritePartition>> {
        let _stop_when_dropped = self.stop.drop_guard_ref();
        self.ballistas.execute_query_stage(task, context).await
    }

    fn collect_plan_metrics(&self) -> Vec<MetricsSet> {
        self.ballistas.collect_plan_metrics()
    }

    fn collect_runtime_stats_reports(&self) -> Vec<RuntimeStatsReport> {
        self.ballistas.collect_runtime_stats_reports()
    }

    fn collect_window_state_reports(&self) -> Result<Vec<WindowStateReport>> {
        self.ballistas.collect_window_state_reports()
    }

    fn collect_column_stats(&self) -> Vec<TaskColumnStats> {
        self.ballistas.collect_column_stats()
    }
}

/// Passes its input on until it is stopped. It has no metrics, since the scheduler matches those to
/// a plan without it.
#[derive(Debug)]
struct StopExec {
    input: Plan,
    stop: CancellationToken,
}

/// The client gets an error's `Debug` form, in which only this kind still has its words. Ballista
/// tells by the other kinds whether to try again.
fn worded(error: DataFusionError) -> DataFusionError {
    match error.find_root() {
        DataFusionError::Execution(words) => DataFusionError::Execution(words.clone()),
        DataFusionError::IoError(_) | DataFusionError::External(_) => error,
        root => DataFusionError::Execution(root.strip_backtrace()),
    }
}

impl DisplayAs for StopExec {
    fn fmt_as(&self, _: DisplayFormatType, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl ExecutionPlan for StopExec {
    fn name(&self) -> &str {
        "StopExec"
    }

    fn properties(&self) -> &Arc<PlanProperties> {
        self.input.properties()
    }

    fn children(&self) -> Vec<&Plan> {
        vec![&self.input]
    }

    fn with_new_children(self: Arc<Self>, mut children: Vec<Plan>) -> Result<Plan> {
        Ok(Arc::new(Self { input: children.swap_remove(0), stop: self.stop.clone() }))
    }

    fn apply_expressions(
        &self,
        _: &mut dyn FnMut(&Arc<dyn PhysicalExpr>) -> Result<TreeNodeRecursion>,
    ) -> Result<TreeNodeRecursion> {
        Ok(TreeNodeRecursion::Continue)
    }

    fn execute(
        &self,
        partition: usize,
        context: Arc<TaskContext>,
    ) -> Result<SendableRecordBatchStream> {
        let stop = self.stop.clone();
        let batches = self.input.execute(partition, context)?.map_err(worded);
        let batches = batches.take_until(stop.clone().cancelled_owned());
        // A stop must not look like the end of the rows.
        let end = stream::once(async move {
            stop.is_cancelled().then(|| exec_err!("the task was cancelled"))
        });
        let batches = batches.chain(end.filter_map(std::future::ready));
        Ok(Box::pin(RecordBatchStreamAdapter::new(self.schema(), batches)))
    }
}

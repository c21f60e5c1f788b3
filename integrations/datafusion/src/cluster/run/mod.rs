//! Runs a part of a plan as a job on the cluster, and gives its rows to the client's part.

mod fetch;
mod job;
mod report;

use std::collections::HashSet;
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use datafusion::common::tree_node::{TreeNode, TreeNodeRecursion};
use datafusion::datasource::source::DataSourceExec;
use datafusion::error::{DataFusionError, Result};
use datafusion::execution::{SendableRecordBatchStream, TaskContext};
use datafusion::physical_expr::PhysicalExpr;
use datafusion::physical_plan::stream::RecordBatchStreamAdapter;
use datafusion::physical_plan::{DisplayAs, DisplayFormatType, ExecutionPlan, PlanProperties};
use datafusion_proto::physical_plan::PhysicalExtensionCodec;
use futures::{TryStreamExt, stream};
use jsonrill_arrow::BadRows;
use tokio::sync::OnceCell;

use self::job::{Finished, Scheduler};
use super::SchedulerUrl;
use super::plan::{job_config, wire};
use crate::notices::Notice;
use crate::source::JsonSource;

type Plan = Arc<dyn ExecutionPlan>;

/// Its partitions are those of the job's last stage, each in its order.
#[derive(Debug)]
pub(crate) struct ClusterExec {
    job: Arc<Job>,
    properties: Arc<PlanProperties>,
    run: Mutex<Run>,
}

#[derive(Debug)]
struct Job {
    plan: Plan,
    scheduler: SchedulerUrl,
    codec: Arc<dyn PhysicalExtensionCodec>,
    /// The stages with their metrics, once it has run.
    report: OnceLock<Vec<Plan>>,
    /// Set if it has run, but the scheduler has not given its report.
    notice: OnceLock<Notice>,
}

/// One run of the job, which all partitions share. If all that wait for it are dropped, it ends.
#[derive(Debug, Default)]
struct Run {
    outcome: Arc<OnceCell<Result<Finished, Arc<DataFusionError>>>>,
    started_partitions: HashSet<usize>,
}

impl ClusterExec {
    pub(super) fn new(
        plan: Plan,
        properties: Arc<PlanProperties>,
        scheduler: SchedulerUrl,
        codec: Arc<dyn PhysicalExtensionCodec>,
    ) -> Self {
        let job = Arc::new(Job {
            plan,
            scheduler,
            codec,
            report: OnceLock::new(),
            notice: OnceLock::new(),
        });
        Self { job, properties, run: Mutex::default() }
    }

    pub(crate) fn sent_plan(&self) -> &dyn ExecutionPlan {
        self.job.plan.as_ref()
    }

    pub(crate) fn notice(&self) -> Option<Notice> {
        self.job.notice.get().cloned()
    }
}

impl Job {
    async fn run(&self, task: &TaskContext) -> Result<Finished> {
        let plan = wire::encode(&self.plan, self.codec.as_ref())?;
        let config = job_config(task.session_config().clone());
        let mut scheduler = Scheduler::connect(&self.scheduler, &config).await?;
        let finished = scheduler.run(plan, &config, task.session_id()).await?;
        match scheduler.metrics(&finished).await.and_then(report::stages) {
            Ok(stages) => drop(self.report.set(stages)),
            Err(cause) if self.may_skip_rows()? => {
                return Err(cause.context("could not learn whether rows were skipped"));
            }
            Err(cause) => {
                let words =
                    format!("could not learn whether the cluster passed anything over: {cause}");
                let _ = self.notice.set(Notice::new(&words));
            }
        }
        Ok(finished)
    }

    fn may_skip_rows(&self) -> Result<bool> {
        self.plan.exists(|node| {
            let leaf = node.downcast_ref::<DataSourceExec>();
            let source = leaf.and_then(|it| it.downcast_to_file_source::<JsonSource>());
            Ok(source.is_some_and(|(_, source)| source.settings.options.bad_rows == BadRows::Skip))
        })
    }
}

impl DisplayAs for ClusterExec {
    fn fmt_as(&self, format: DisplayFormatType, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match format {
            DisplayFormatType::TreeRender => write!(f, "above=client\nbelow=cluster"),
            _ => {
                write!(f, "ClusterExec: nodes above run in the client, nodes below on the cluster")
            }
        }
    }
}

impl ExecutionPlan for ClusterExec {
    fn name(&self) -> &str {
        "ClusterExec"
    }

    fn properties(&self) -> &Arc<PlanProperties> {
        &self.properties
    }

    /// They are there for `EXPLAIN` and for their metrics, and are never run here.
    fn children(&self) -> Vec<&Plan> {
        self.job.report.get().map_or_else(|| vec![&self.job.plan], |it| it.iter().collect())
    }

    fn with_new_children(self: Arc<Self>, _: Vec<Plan>) -> Result<Plan> {
        Ok(self)
    }

    fn reset_state(self: Arc<Self>) -> Result<Plan> {
        let Job { plan, scheduler, codec, .. } = self.job.as_ref();
        Ok(Arc::new(Self::new(
            plan.clone(),
            self.properties.clone(),
            scheduler.clone(),
            codec.clone(),
        )))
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
        task: Arc<TaskContext>,
    ) -> Result<SendableRecordBatchStream> {
        let mut run = self.run.lock().unwrap_or_else(PoisonError::into_inner);
        // A plan that is run again reads its files again, as it does locally.
        if run.started_partitions.contains(&partition) {
            *run = Run::default();
        }
        run.started_partitions.insert(partition);
        let (job, outcome, schema) = (self.job.clone(), run.outcome.clone(), self.schema());
        let rows = async move {
            let outcome =
                outcome.get_or_init(async || job.run(&task).await.map_err(Arc::new)).await;
            let finished = outcome.as_ref().map_err(DataFusionError::from)?;
            fetch::partition(finished, partition, schema, task.session_config())
        };
        Ok(Box::pin(RecordBatchStreamAdapter::new(self.schema(), stream::once(rows).try_flatten())))
    }
}

//! A client's side of a cluster.

use anyhow::Context;
use ballista::prelude::{SessionConfigExt, SessionContextExt};
use ballista_core::execution_plans::DistributedQueryExec;
use ballista_core::serde::protobuf::scheduler_grpc_client::SchedulerGrpcClient;
use ballista_core::serde::protobuf::{GetJobMetricsParams, OperatorMetricsSet};
use datafusion::execution::SessionStateBuilder;
use datafusion::physical_plan::ExecutionPlan;
use datafusion::physical_plan::metrics::MetricsSet;
use datafusion::prelude::{SessionConfig, SessionContext};
use datafusion_proto::protobuf::LogicalPlanNode;
use jsonrill_datafusion::{SKIPPED_ROWS, logical_codec, physical_codec};

use crate::address::Address;

pub async fn connect(scheduler: &Address) -> anyhow::Result<SessionContext> {
    // Ballista would connect only with the first query, and then not say where it tried.
    SchedulerGrpcClient::connect(format!("http://{scheduler}"))
        .await
        .with_context(|| format!("could not reach a scheduler at {scheduler}"))?;
    let config = SessionConfig::new_with_ballista()
        .with_ballista_logical_extension_codec(logical_codec())
        .with_ballista_physical_extension_codec(physical_codec());
    let state = SessionStateBuilder::new().with_config(config).with_default_features().build();
    Ok(SessionContext::remote_with_state(&format!("df://{scheduler}"), state).await?)
}

/// Asks the scheduler, which has the metrics of a plan that has run.
pub async fn skipped_rows(plan: &dyn ExecutionPlan, scheduler: &Address) -> anyhow::Result<u64> {
    let query = plan.downcast_ref::<DistributedQueryExec<LogicalPlanNode>>();
    let Some(job) = query.and_then(DistributedQueryExec::job_id) else { return Ok(0) };
    let failure = "could not learn from the scheduler whether rows were skipped";
    let client = SchedulerGrpcClient::connect(format!("http://{scheduler}")).await;
    let mut client = client.context(failure)?.max_decoding_message_size(usize::MAX);
    let request = GetJobMetricsParams { job_id: job.to_string() };
    let stages = client.get_job_metrics(request).await.context(failure)?.into_inner().stages;
    let mut count = 0;
    for operator in stages.into_iter().flat_map(|stage| stage.operators) {
        let metrics: MetricsSet = OperatorMetricsSet { metrics: operator.metrics }.try_into()?;
        count += metrics.sum_by_name(SKIPPED_ROWS).map_or(0, |sum| sum.as_usize() as u64);
    }
    Ok(count)
}

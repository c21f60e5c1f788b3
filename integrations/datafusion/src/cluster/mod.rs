//! Makes a Ballista session give the local answer.
//!
//! Ballista's client sends a whole logical plan away. Ours plans the query as a local session
//! would, sends only the parts that are known to be right on a cluster, and runs the rest itself.
//!
//! Each comment that starts with "Upstream:" names a fault of Ballista 55 or DataFusion 55, and
//! stands at the code that can go once the fault is mended.

mod plan;
mod recipe;
mod run;
mod unguarded;

use std::sync::Arc;

use async_trait::async_trait;
use ballista_core::config::{BALLISTA_NOT_IN_SUBQUERY_REWRITE, BallistaConfig};
use ballista_core::execution_plans::DistributedQueryExec;
use ballista_core::extension::SessionConfigExt;
use datafusion::catalog::Session;
use datafusion::common::tree_node::TreeNodeRecursion;
use datafusion::common::{Result, not_impl_err};
use datafusion::execution::context::QueryPlanner;
use datafusion::execution::{SessionState, TaskContext};
use datafusion::logical_expr::{LogicalPlan, LogicalPlanBuilder, lit};
use datafusion::physical_plan::{ExecutionPlan, VerboseDisplay};
use datafusion::physical_planner::{DefaultPhysicalPlanner, PhysicalPlanner};
use datafusion::prelude::{SessionConfig, SessionContext};
use datafusion_proto::protobuf::LogicalPlanNode;
use futures::FutureExt;

use self::plan::Placement;
pub(crate) use self::recipe::Recipe;
pub(crate) use self::run::ClusterExec;
use crate::session::builder_from;
use crate::with_repairs;
use crate::write::Output;

/// Where a cluster's scheduler listens, as in `http://localhost:50050`.
#[derive(Clone, Debug)]
struct SchedulerUrl(String);

/// Takes over the planning of a session that is connected to a cluster.
pub(crate) fn guard(context: &SessionContext) {
    unguarded::watch(context);
    let state = context.state();
    let Some(scheduler) = scheduler_of(&state) else { return };
    let planner = ClusterPlanner { scheduler, ballistas: state.query_planner().clone() };
    let config = with_local_rewrites(state.config().clone());
    let session = with_repairs(builder_from(&state));
    *context.state_ref().write() =
        session.with_config(config).with_query_planner(Arc::new(planner)).build();
}

/// Ballista keeps the address to itself, but shows it in any plan that it makes.
fn scheduler_of(state: &SessionState) -> Option<SchedulerUrl> {
    state.config_options().extensions.get::<BallistaConfig>()?;
    let query = LogicalPlanBuilder::empty(true).project([lit(1)]).ok()?.build().ok()?;
    let plan = state.query_planner().create_physical_plan(&query, state).now_or_never()?.ok()?;
    let plan = plan.downcast_ref::<DistributedQueryExec<LogicalPlanNode>>()?;
    let shown = VerboseDisplay(plan.clone()).to_string();
    Some(SchedulerUrl(shown.lines().next()?.split_once("scheduler_url=")?.1.into()))
}

/// Undoes what Ballista sets in order to send any query away whole.
fn with_local_rewrites(config: SessionConfig) -> SessionConfig {
    config
        // Upstream: as a join, a scalar subquery of several rows repeats rows, and does not fail.
        .set_bool("datafusion.optimizer.enable_physical_uncorrelated_scalar_subquery", true)
        .set_bool(BALLISTA_NOT_IN_SUBQUERY_REWRITE, false)
        // Only a large join is turned into a merge, when it is sent.
        .set_bool("datafusion.optimizer.prefer_hash_join", true)
        .with_create_default_catalog_and_schema(false)
}

#[derive(Debug)]
struct ClusterPlanner {
    scheduler: SchedulerUrl,
    ballistas: Arc<dyn QueryPlanner + Send + Sync>,
}

#[async_trait]
impl QueryPlanner for ClusterPlanner {
    async fn create_physical_plan(
        &self,
        query: &LogicalPlan,
        session: &dyn Session,
    ) -> Result<Arc<dyn ExecutionPlan>> {
        if has_extension_node(query)? {
            unguarded::check(query)?;
            return self.ballistas.create_physical_plan(query, session).await;
        }
        let Some(state) = session.as_any().downcast_ref::<SessionState>() else {
            return not_impl_err!("a query for a cluster needs DataFusion's own SessionState");
        };
        let config = plan::planning_config(state.config().clone());
        let placement = Placement {
            scheduler: self.scheduler.clone(),
            codec: config.ballista_physical_extension_codec(),
            task: Arc::new(TaskContext::from(state)),
            output: Output::of(query)?,
            recipe: Recipe::of(query, state),
        };
        // As the last rule, it sees the finished plan, and `EXPLAIN` shows what it has made of that.
        let state = builder_from(state)
            .with_config(config)
            .with_physical_optimizer_rule(Arc::new(placement))
            .build();
        DefaultPhysicalPlanner::default().create_physical_plan(query, &state).await
    }
}

/// Only a program's own scheduler knows how to run such a node.
fn has_extension_node(query: &LogicalPlan) -> Result<bool> {
    let walk = query.apply_with_subqueries(|node| match node {
        LogicalPlan::Extension(_) => Ok(TreeNodeRecursion::Stop),
        _ => Ok(TreeNodeRecursion::Continue),
    })?;
    Ok(walk == TreeNodeRecursion::Stop)
}

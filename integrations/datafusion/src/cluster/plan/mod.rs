//! Decides which parts of a physical plan go to the cluster.

mod expressions;
mod merge_join;
mod nodes;
mod order;
mod stages;
pub(super) mod wire;

use std::sync::Arc;

use ballista_core::config::BALLISTA_BROADCAST_JOIN_THRESHOLD_BYTES;
use datafusion::common::Result;
use datafusion::common::tree_node::TreeNode;
use datafusion::config::ConfigOptions;
use datafusion::datasource::sink::DataSinkExec;
use datafusion::execution::TaskContext;
use datafusion::physical_optimizer::PhysicalOptimizerRule;
use datafusion::physical_plan::recursive_query::RecursiveQueryExec;
use datafusion::physical_plan::{ExecutionPlan, replace_children_if_necessary};
use datafusion::prelude::SessionConfig;
use datafusion_proto::physical_plan::PhysicalExtensionCodec;

use self::order::Order;
use super::run::ClusterExec;
use super::{Recipe, SchedulerUrl};
use crate::write::{CommitExec, Output, Staging, WriteExec, Writer};

type Plan = Arc<dyn ExecutionPlan>;

/// Steers DataFusion to the nodes that can be sent, whatever the user has set.
pub(super) fn planning_config(mut config: SessionConfig) -> SessionConfig {
    let optimizer = &mut config.options_mut().optimizer;
    // A cluster moves rows only by their hash.
    optimizer.enable_round_robin_repartition = false;
    optimizer.prefer_existing_sort = false;
    optimizer.prefer_existing_union = true;
    optimizer.hash_join_single_partition_threshold = 0;
    optimizer.hash_join_single_partition_threshold_rows = 0;
    // These filters live in one process's memory.
    optimizer.enable_dynamic_filter_pushdown = false;
    optimizer.enable_join_dynamic_filter_pushdown = false;
    optimizer.enable_topk_dynamic_filter_pushdown = false;
    optimizer.enable_aggregate_dynamic_filter_pushdown = false;
    config
}

/// The settings of a job, which leave the scheduler as little as can be to change in its plan.
pub(super) fn job_config(config: SessionConfig) -> SessionConfig {
    planning_config(config)
        .with_repartition_file_scans(false)
        .with_repartition_sorts(false)
        // Upstream: a join is turned into a broadcast though the nodes above count on its partitions.
        .set_usize(BALLISTA_BROADCAST_JOIN_THRESHOLD_BYTES, 0)
}

/// Puts a [`ClusterExec`] above each largest part of a plan that can be sent.
#[derive(Debug)]
pub(super) struct Placement {
    pub(super) scheduler: SchedulerUrl,
    pub(super) codec: Arc<dyn PhysicalExtensionCodec>,
    pub(super) task: Arc<TaskContext>,
    /// Where the statement writes files, if it does.
    pub(super) output: Option<Output>,
    /// Without one, the client writes them.
    pub(super) recipe: Option<Recipe>,
}

impl PhysicalOptimizerRule for Placement {
    fn optimize(&self, plan: Plan, _: &ConfigOptions) -> Result<Plan> {
        let job = job_config(self.task.session_config().clone());
        let placer = Placer { placement: self, job: job.options() };
        match (plan.downcast_ref::<DataSinkExec>(), &self.output) {
            (Some(sink), Some(output)) => placer.place_write(sink, output),
            _ => placer.place(&plan, Order::of_result(&plan)),
        }
    }

    fn name(&self) -> &str {
        "ClusterPlacement"
    }

    fn schema_check(&self) -> bool {
        true
    }
}

struct Placer<'a> {
    placement: &'a Placement,
    job: &'a ConfigOptions,
}

impl Placer<'_> {
    fn place(&self, node: &Plan, order: Order) -> Result<Plan> {
        if let Some(sent) = self.send(node, order)? {
            return Ok(sent);
        }
        let children = node.children().into_iter().enumerate().map(|(index, child)| {
            // The second half of a recursive `WITH` would be a job for each round.
            match node.is::<RecursiveQueryExec>() && index == 1 {
                true => Ok(child.clone()),
                false => self.place(child, order.of_input_to(node)),
            }
        });
        replace_children_if_necessary(node.clone(), children.collect::<Result<_>>()?)
    }

    fn place_write(&self, sink: &DataSinkExec, output: &Output) -> Result<Plan> {
        let staging = Staging::near(&output.destination);
        let write =
            |input, writer| Arc::new(WriteExec::new(input, writer, staging.clone())) as Plan;
        let remote = self.placement.recipe.as_ref().map(|recipe| {
            let writer =
                Writer::Recipe { recipe: recipe.clone(), schema: sink.sink().schema().clone() };
            self.send(&write(sink.input().clone(), writer), Order::Needless)
        });
        let written = match remote.transpose()?.flatten() {
            Some(sent) => sent,
            None => write(self.place(sink.input(), Order::Needed)?, output.planned_writer(sink)),
        };
        Ok(Arc::new(CommitExec::new(written, staging, output.clone(), sink.properties().clone())))
    }

    /// All of `node` as one job, if that is safe and worth it.
    fn send(&self, node: &Plan, order: Order) -> Result<Option<Plan>> {
        // On top of a job, an exchange would be one more stage that only copies rows.
        if stages::is_exchange(node) || !node.exists(|it| Ok(nodes::file_scan(it).is_some()))? {
            return Ok(None);
        }
        let Placement { scheduler, codec, task, .. } = self.placement;
        let job =
            self.for_cluster(node, order)?.filter(|job| wire::survives(job, codec.as_ref(), task));
        Ok(job.map(|job| {
            let properties = node.properties().clone();
            Arc::new(ClusterExec::new(job, properties, scheduler.clone(), codec.clone())) as Plan
        }))
    }

    /// The form in which `node` and all below it are sent, unless any of them must stay.
    fn for_cluster(&self, node: &Plan, order: Order) -> Result<Option<Plan>> {
        let lost_order = order.lost_by(node);
        // A limit would take its rows before they are sorted again.
        let limits_mixed_rows = lost_order.is_some() && node.fetch().is_some();
        if limits_mixed_rows || !nodes::can_send(node) || !expressions::can_send_all(node)? {
            return Ok(None);
        }
        let children = node.children().into_iter().map(|child| match lost_order {
            Some(_) => self.for_cluster(order::unsorted(child), Order::Needless),
            None => self.for_cluster(child, order.of_input_to(node)),
        });
        let Some(children) = children.collect::<Result<_>>()? else { return Ok(None) };
        let node =
            order::without_unusable_limit(replace_children_if_necessary(node.clone(), children)?);
        let node = stages::with_stable_inputs(merge_join::if_large(node, self.job)?, self.job)?;
        Ok(node.map(|node| order::sorted(node, lost_order)))
    }
}

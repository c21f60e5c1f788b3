//! Keeps the scheduler from changing a plan when it cuts that into stages.
//!
//! Upstream: it runs the rule `EnsureRequirements` once more on the stage below each hash or
//! coalescing exchange, and by then has forgotten how the stage's inputs are sorted and keyed. So
//! the same is tried here first.

use std::sync::Arc;

use ballista_core::execution_plans::UnresolvedShuffleExec;
use datafusion::common::Result;
use datafusion::config::ConfigOptions;
use datafusion::physical_expr::PhysicalSortExpr;
use datafusion::physical_expr::expressions::lit;
use datafusion::physical_optimizer::PhysicalOptimizerRule;
use datafusion::physical_optimizer::ensure_requirements::EnsureRequirements;
use datafusion::physical_plan::coalesce_partitions::CoalescePartitionsExec;
use datafusion::physical_plan::repartition::RepartitionExec;
use datafusion::physical_plan::sorts::sort_preserving_merge::SortPreservingMergeExec;
use datafusion::physical_plan::{
    ExecutionPlanProperties, displayable, replace_children_if_necessary,
};

use super::Plan;

/// Whether a stage ends below it.
pub(super) fn is_exchange(node: &Plan) -> bool {
    is_replanning_exchange(node) || node.is::<SortPreservingMergeExec>()
}

fn is_replanning_exchange(node: &Plan) -> bool {
    node.is::<RepartitionExec>() || node.is::<CoalescePartitionsExec>()
}

/// `node`, in a form whose input the scheduler will run as it stands, if there is one.
pub(super) fn with_stable_input(node: Plan, config: &ConfigOptions) -> Result<Option<Plan>> {
    if !is_replanning_exchange(&node) {
        return Ok(Some(node));
    }
    let input = node.children()[0].clone();
    let stage = first_stage(&input)?;
    let replanned = EnsureRequirements::default().optimize(stage.clone(), config);
    if replanned.is_ok_and(|it| text_of(&it) == text_of(&stage)) {
        return Ok(Some(node));
    }
    if input.output_partitioning().partition_count() > 1 {
        return Ok(None);
    }
    // A merge of one partition does nothing, but ends a stage without planning it again.
    let merge = SortPreservingMergeExec::new([PhysicalSortExpr::new_default(lit(0))].into(), input);
    replace_children_if_necessary(node, vec![Arc::new(merge)]).map(Some)
}

/// `node` and all below it down to the next exchanges, as the scheduler sees them.
fn first_stage(node: &Plan) -> Result<Plan> {
    let shuffle_of = |plan: &Plan| {
        Arc::new(UnresolvedShuffleExec::new(0, plan.schema(), plan.output_partitioning().clone()))
            as Plan
    };
    if node.is::<RepartitionExec>() {
        return Ok(shuffle_of(node));
    }
    let children = node.children().into_iter().map(|child| match is_exchange(node) {
        true => Ok(shuffle_of(child)),
        false => first_stage(child),
    });
    replace_children_if_necessary(node.clone(), children.collect::<Result<_>>()?)
}

fn text_of(plan: &Plan) -> String {
    displayable(plan.as_ref()).indent(false).to_string()
}

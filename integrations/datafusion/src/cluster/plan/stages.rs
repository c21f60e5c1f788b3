//! Keeps the scheduler from spoiling a plan when it cuts that into stages and tasks.

use std::sync::Arc;

use ballista_core::execution_plans::UnresolvedShuffleExec;
use datafusion::common::Result;
use datafusion::config::ConfigOptions;
use datafusion::datasource::source::DataSourceExec;
use datafusion::physical_expr::PhysicalSortExpr;
use datafusion::physical_expr::expressions::lit;
use datafusion::physical_optimizer::PhysicalOptimizerRule;
use datafusion::physical_optimizer::ensure_requirements::EnsureRequirements;
use datafusion::physical_plan::aggregates::{AggregateExec, AggregateMode};
use datafusion::physical_plan::coalesce_partitions::CoalescePartitionsExec;
use datafusion::physical_plan::filter::FilterExec;
use datafusion::physical_plan::joins::HashJoinExec;
use datafusion::physical_plan::projection::ProjectionExec;
use datafusion::physical_plan::repartition::RepartitionExec;
use datafusion::physical_plan::sorts::sort_preserving_merge::SortPreservingMergeExec;
use datafusion::physical_plan::union::UnionExec;
use datafusion::physical_plan::unnest::UnnestExec;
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

/// `node`, in a form whose inputs the scheduler will run as they stand, if there is one.
pub(super) fn with_stable_inputs(node: Plan, config: &ConfigOptions) -> Result<Option<Plan>> {
    let stable = |input: &Plan| {
        let is_stable = match &node {
            node if is_replanning_exchange(node) => {
                outlasts_replanning(&first_stage(input)?, config)
            }
            node if node.is::<UnionExec>() => can_be_emptied(&first_stage(input)?),
            _ => true,
        };
        Ok(if is_stable { Some(input.clone()) } else { in_own_stage(input) })
    };
    let inputs: Option<_> = node.children().into_iter().map(stable).collect::<Result<_>>()?;
    inputs.map(|inputs| replace_children_if_necessary(node, inputs)).transpose()
}

/// Upstream: the scheduler runs the rule `EnsureRequirements` once more on the stage below a hash or
/// coalescing exchange, and by then has forgotten how the stage's inputs are sorted and keyed.
fn outlasts_replanning(stage: &Plan, config: &ConfigOptions) -> bool {
    let replanned = EnsureRequirements::default().optimize(stage.clone(), config);
    replanned.is_ok_and(|it| text_of(&it) == text_of(stage))
}

/// Upstream: a task that runs one branch of a union gets the others with no partitions. Then a sort
/// fails an assertion, and a leaf such as that of `SELECT 1` leaves the job stuck.
fn can_be_emptied(branch: &Plan) -> bool {
    let is_harmless = branch.is::<DataSourceExec>()
        || branch.is::<UnresolvedShuffleExec>()
        || branch.is::<ProjectionExec>()
        || branch.is::<FilterExec>()
        || branch.is::<UnnestExec>()
        || branch.is::<UnionExec>()
        || branch.is::<HashJoinExec>()
        || branch
            .downcast_ref::<AggregateExec>()
            .is_some_and(|it| !matches!(it.mode(), AggregateMode::Final | AggregateMode::Single));
    is_harmless && branch.children().into_iter().all(can_be_emptied)
}

/// A merge of one partition does nothing, but ends a stage without planning it again.
fn in_own_stage(node: &Plan) -> Option<Plan> {
    let any_order = [PhysicalSortExpr::new_default(lit(0))].into();
    let is_single = node.output_partitioning().partition_count() == 1;
    is_single.then(|| Arc::new(SortPreservingMergeExec::new(any_order, node.clone())) as Plan)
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
    let children = node.children().into_iter().map(|child| {
        let is_staged_branch = node.is::<UnionExec>() && is_exchange(child);
        if is_exchange(node) || is_staged_branch {
            Ok(shuffle_of(child))
        } else {
            first_stage(child)
        }
    });
    replace_children_if_necessary(node.clone(), children.collect::<Result<_>>()?)
}

fn text_of(plan: &Plan) -> String {
    displayable(plan.as_ref()).indent(false).to_string()
}

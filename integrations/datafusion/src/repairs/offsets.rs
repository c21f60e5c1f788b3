//! Keeps the sort of `(SELECT ... ORDER BY n OFFSET 5)` inside a larger query.
//!
//! Upstream: below a join, DataFusion 55's rule `EnsureRequirements` can take that sort for needless,
//! and any five rows are then skipped. So it gets the mark that protects a whole query's `ORDER BY`.

use std::sync::Arc;

use datafusion::common::Result;
use datafusion::common::tree_node::{Transformed, TransformedResult, TreeNode};
use datafusion::config::ConfigOptions;
use datafusion::physical_expr::Distribution;
use datafusion::physical_optimizer::PhysicalOptimizerRule;
use datafusion::physical_optimizer::output_requirements::OutputRequirementExec;
use datafusion::physical_plan::limit::GlobalLimitExec;
use datafusion::physical_plan::projection::ProjectionExec;
use datafusion::physical_plan::sorts::sort::SortExec;

use super::Plan;

#[derive(Debug)]
pub(super) struct MarkSortsOfOffsets;

impl PhysicalOptimizerRule for MarkSortsOfOffsets {
    fn optimize(&self, plan: Plan, _: &ConfigOptions) -> Result<Plan> {
        plan.transform_up(|node| match node.is::<GlobalLimitExec>() && node.fetch().is_none() {
            true => node.map_children(mark_sort),
            false => Ok(Transformed::no(node)),
        })
        .data()
    }

    fn name(&self) -> &str {
        "MarkSortsOfOffsets"
    }

    fn schema_check(&self) -> bool {
        true
    }
}

fn mark_sort(node: Plan) -> Result<Transformed<Plan>> {
    if node.is::<ProjectionExec>() {
        return node.map_children(mark_sort);
    }
    let Some(sort) = node.downcast_ref::<SortExec>() else { return Ok(Transformed::no(node)) };
    let (order, fetch) = (sort.expr().clone().into(), sort.fetch());
    let mark = OutputRequirementExec::new(node, Some(order), Distribution::SinglePartition, fetch);
    Ok(Transformed::yes(Arc::new(mark)))
}

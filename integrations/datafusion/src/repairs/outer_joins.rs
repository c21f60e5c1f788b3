//! Keeps the rows that an outer join pads with nulls apart from those that have matched.
//!
//! Upstream: DataFusion 55's `EquivalenceGroup::join` passes on the constants of a padded side:
//! `a LEFT JOIN b ON a.k = b.k AND b.s = 'x' ORDER BY b.s` is not sorted.

use std::collections::HashSet;
use std::sync::Arc;

use datafusion::common::tree_node::Transformed;
use datafusion::common::{JoinType, Result};
use datafusion::config::ConfigOptions;
use datafusion::physical_expr::PhysicalExpr;
use datafusion::physical_expr::expressions::Column;
use datafusion::physical_expr::utils::collect_columns;
use datafusion::physical_plan::joins::{
    HashJoinExec, NestedLoopJoinExec, PiecewiseMergeJoinExec, SortMergeJoinExec,
};
use datafusion::physical_plan::{ExecutionPlanProperties, replace_children_if_necessary};

use super::Plan;
use super::disguise::with_disguised;

pub(super) fn repair(node: Plan, config: &ConfigOptions) -> Result<Transformed<Plan>> {
    let padded_sides: &[usize] = match join_type(&node) {
        Some(JoinType::Left) => &[1],
        Some(JoinType::Right) => &[0],
        Some(JoinType::Full) => &[0, 1],
        _ => return Ok(Transformed::no(node)),
    };
    let mut sides: Vec<Plan> = node.children().into_iter().cloned().collect();
    for &side in padded_sides {
        sides[side] = with_disguised(&sides[side], &misleading_columns(&sides[side]), config)?;
    }
    replace_children_if_necessary(node, sides).map(Transformed::yes)
}

fn join_type(node: &Plan) -> Option<JoinType> {
    (node.downcast_ref::<HashJoinExec>().map(|join| *join.join_type()))
        .or_else(|| node.downcast_ref::<NestedLoopJoinExec>().map(|join| *join.join_type()))
        .or_else(|| node.downcast_ref().map(SortMergeJoinExec::join_type))
        .or_else(|| node.downcast_ref().map(PiecewiseMergeJoinExec::join_type))
}

/// `a = b` still holds when both are null. `a = 1` and `a = coalesce(b, 0)` do not.
fn misleading_columns(side: &Plan) -> HashSet<usize> {
    let known = side.equivalence_properties();
    let is_misleading =
        |it: &Arc<dyn PhysicalExpr>| !it.is::<Column>() || known.is_expr_constant(it).is_some();
    let equals = known.eq_group().iter().filter(|equals| equals.iter().any(is_misleading));
    equals.flat_map(|it| it.iter()).flat_map(collect_columns).map(|it| it.index()).collect()
}

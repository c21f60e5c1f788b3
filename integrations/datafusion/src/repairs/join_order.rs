//! Keeps a join from promising more order than its rows have.
//!
//! Upstream: DataFusion 55's `join_equivalence_properties` takes a join's rows to be sorted by the side
//! that it streams, and then by the other. But two streamed rows that tie each go through all their
//! matches: `(1, a), (1, b), (1, a), (1, b)`.

use std::collections::HashSet;
use std::sync::Arc;

use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::common::{JoinType, Result};
use datafusion::config::ConfigOptions;
use datafusion::physical_expr::PhysicalExpr;
use datafusion::physical_expr::utils::collect_columns;
use datafusion::physical_plan::joins::{HashJoinExec, SortMergeJoinExec};
use datafusion::physical_plan::{ExecutionPlanProperties, replace_children_if_necessary};

use super::Plan;
use super::disguise::with_disguised;
use super::windows::is_window;

pub(crate) fn repair(node: Plan, config: &ConfigOptions) -> Result<Transformed<Plan>> {
    if let Some(merge) = node.downcast_ref::<SortMergeJoinExec>() {
        return with_disguised(&node, &falsely_sorted_columns(merge), config).map(Transformed::yes);
    }
    let Some(join) = node.downcast_ref::<HashJoinExec>() else { return Ok(Transformed::no(node)) };
    let can_claim = matches!(join.join_type(), JoinType::Inner | JoinType::Left | JoinType::Right);
    if !(can_claim && may_be_sorted(join.left())? && may_be_sorted(join.right())?) {
        return Ok(Transformed::no(node));
    }
    // It is not yet settled which side is streamed, but the claim needs the order of both.
    let all_columns = (0..join.left().schema().fields().len()).collect();
    let sides = vec![with_disguised(join.left(), &all_columns, config)?, join.right().clone()];
    replace_children_if_necessary(node, sides).map(Transformed::yes)
}

/// A window gets its sort only from a later rule.
fn may_be_sorted(side: &Plan) -> Result<bool> {
    side.exists(|node| Ok(is_window(node) || node.output_ordering().is_some()))
}

/// The places, in a merge's rows, of the columns by which the side that is not streamed is sorted.
fn falsely_sorted_columns(merge: &SortMergeJoinExec) -> HashSet<usize> {
    let (left_keys, right_keys): (Vec<_>, Vec<_>) = merge.on().iter().cloned().unzip();
    let (side, keys, first_place) = match merge.join_type() {
        JoinType::Inner | JoinType::Left => {
            (merge.right(), right_keys, merge.left().schema().fields().len())
        }
        JoinType::Right => (merge.left(), left_keys, 0),
        _ => return HashSet::new(),
    };
    // Without padding, its keys equal the streamed ones, and so are truly sorted.
    let is_true =
        |it: &Arc<dyn PhysicalExpr>| merge.join_type() == JoinType::Inner && keys.contains(it);
    let orders = side.equivalence_properties().oeq_class();
    let sorted = orders.iter().flatten().map(|it| &it.expr).chain(&keys).filter(|it| !is_true(it));
    sorted.flat_map(collect_columns).map(|column| first_place + column.index()).collect()
}

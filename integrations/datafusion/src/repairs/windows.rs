//! Lets `count(*) OVER ()` see all rows, whatever `ORDER BY ... LIMIT` follows.
//!
//! Upstream: if the window's input is sorted already, DataFusion 55's rule
//! `replace_with_order_preserving_variants` drops the sort, and moves its limit below the window.

use datafusion::common::Result;
use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::config::ConfigOptions;
use datafusion::physical_expr::utils::collect_columns;
use datafusion::physical_plan::replace_children_if_necessary;
use datafusion::physical_plan::sorts::sort::SortExec;
use datafusion::physical_plan::windows::{BoundedWindowAggExec, WindowAggExec};

use super::Plan;
use super::disguise::with_disguised;

pub(super) fn is_window(node: &Plan) -> bool {
    node.is::<WindowAggExec>() || node.is::<BoundedWindowAggExec>()
}

pub(super) fn repair(node: Plan, config: &ConfigOptions) -> Result<Transformed<Plan>> {
    let Some(sort) = node.downcast_ref::<SortExec>() else { return Ok(Transformed::no(node)) };
    // Any other window has a sort of its own, at which the limit stops.
    let is_bare_window =
        |it: &Plan| Ok(is_window(it) && it.required_input_ordering().iter().all(Option::is_none));
    if sort.fetch().is_none() || !sort.input().exists(is_bare_window)? {
        return Ok(Transformed::no(node));
    }
    let keys = sort.expr().iter().flat_map(|key| collect_columns(&key.expr));
    let input = with_disguised(sort.input(), &keys.map(|it| it.index()).collect(), config)?;
    replace_children_if_necessary(node, vec![input]).map(Transformed::yes)
}

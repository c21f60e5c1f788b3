//! Keeps the sort of `(SELECT ... ORDER BY n OFFSET 5)` inside a larger query.
//!
//! Upstream: below a join, DataFusion 55's rule `EnsureRequirements` can take that sort for needless,
//! and any five rows are then skipped. It keeps a sort with a limit, so it gets one that is never reached.

use datafusion::common::Result;
use datafusion::common::tree_node::{Transformed, TransformedResult, TreeNode};
use datafusion::config::ConfigOptions;
use datafusion::logical_expr::{Limit, LogicalPlan, lit};
use datafusion::optimizer::AnalyzerRule;

/// DataFusion adds the offset to it, which must not overflow.
const NEVER_REACHED: i64 = i64::MAX / 4;

#[derive(Debug)]
pub struct LimitInnerOffsets;

impl AnalyzerRule for LimitInnerOffsets {
    fn analyze(&self, statement: LogicalPlan, _: &ConfigOptions) -> Result<LogicalPlan> {
        below_result(statement).data()
    }

    fn name(&self) -> &str {
        "limit_inner_offsets"
    }
}

/// The result's own sort is safe, and is left as it is: with a limit it could not spill to disk.
fn below_result(node: LogicalPlan) -> Result<Transformed<LogicalPlan>> {
    match node {
        LogicalPlan::Copy(_) | LogicalPlan::Limit(_) => node.map_children(below_result),
        _ => node.transform_up_with_subqueries(|node| Ok(with_limit(node))),
    }
}

fn with_limit(node: LogicalPlan) -> Transformed<LogicalPlan> {
    match node {
        LogicalPlan::Limit(limit) if limit.fetch.is_none() && is_sorted(&limit.input) => {
            Transformed::yes(LogicalPlan::Limit(Limit {
                fetch: Some(lit(NEVER_REACHED).into()),
                ..limit
            }))
        }
        _ => Transformed::no(node),
    }
}

fn is_sorted(node: &LogicalPlan) -> bool {
    match node {
        LogicalPlan::Projection(projection) => is_sorted(&projection.input),
        LogicalPlan::SubqueryAlias(alias) => is_sorted(&alias.input),
        _ => matches!(node, LogicalPlan::Sort(_)),
    }
}

//! Keeps the order of rows, where anything counts on it.
//!
//! Upstream: a shuffle mixes rows, and the scheduler swaps a hash join's sides, whatever order the
//! node has promised to those above it. For `a JOIN b ... ORDER BY b.n`, DataFusion sorts `b` and
//! counts on the join to keep that order. So here the join's rows are sorted instead.

use std::sync::Arc;

use datafusion::physical_expr::LexOrdering;
use datafusion::physical_plan::aggregates::AggregateExec;
use datafusion::physical_plan::coalesce_partitions::CoalescePartitionsExec;
use datafusion::physical_plan::filter::FilterExec;
use datafusion::physical_plan::joins::HashJoinExec;
use datafusion::physical_plan::projection::ProjectionExec;
use datafusion::physical_plan::repartition::RepartitionExec;
use datafusion::physical_plan::sorts::sort::SortExec;
use datafusion::physical_plan::union::UnionExec;
use datafusion::physical_plan::{ExecutionPlanProperties, InputOrderMode};

use super::Plan;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    Needed,
    Needless,
}

impl Order {
    /// The rows of several partitions reach the user in any order.
    pub(super) fn of_result(plan: &Plan) -> Self {
        Self::needed_if(plan.output_partitioning().partition_count() == 1)
    }

    /// What `node` asks of its input, if `self` is asked of it.
    pub(super) fn of_input_to(self, node: &Plan) -> Self {
        if let Some(sort) = node.downcast_ref::<SortExec>() {
            // It makes use of an input that is sorted by its first key.
            let first = [sort.expr().first().clone()];
            let input = sort.input().equivalence_properties();
            return Self::needed_if(input.ordering_satisfy(first).unwrap_or(true));
        }
        if let Some(aggregate) = node.downcast_ref::<AggregateExec>() {
            let sorts = aggregate.aggr_expr().iter().any(|it| !it.order_bys().is_empty());
            return Self::needed_if(
                sorts || *aggregate.input_order_mode() != InputOrderMode::Linear,
            );
        }
        let passes_order_on = node.is::<ProjectionExec>()
            || node.is::<FilterExec>()
            || node.is::<HashJoinExec>()
            || node.is::<RepartitionExec>()
            || node.is::<UnionExec>();
        match node.fetch() {
            None if passes_order_on => self,
            None if node.is::<CoalescePartitionsExec>() => Self::Needless,
            _ => Self::Needed,
        }
    }

    /// The order that is asked of `node`, if it would not keep that on a cluster.
    pub(super) fn lost_by(self, node: &Plan) -> Option<LexOrdering> {
        let mixes_rows = node.is::<HashJoinExec>() || node.is::<RepartitionExec>();
        node.output_ordering().filter(|_| mixes_rows && self == Self::Needed).cloned()
    }

    fn needed_if(is_needed: bool) -> Self {
        if is_needed { Self::Needed } else { Self::Needless }
    }
}

/// Sorts each partition.
pub(super) fn sorted(node: Plan, order: Option<LexOrdering>) -> Plan {
    match order {
        Some(order) => Arc::new(SortExec::new(order, node).with_preserve_partitioning(true)),
        None => node,
    }
}

/// Upstream: a `DISTINCT` that may stop at a limit fails if its input turns out to be sorted, as that
/// from a merge is. The limit is applied above it too, so here it can go.
pub(super) fn without_unusable_limit(node: Plan) -> Plan {
    let is_unusable = |it: &&AggregateExec| {
        it.aggr_expr().is_empty()
            && it.limit_options().is_some_and(|limit| limit.descending().is_none())
            && !it.is_unordered_unfiltered_group_by_distinct()
    };
    match node.downcast_ref().filter(is_unusable) {
        Some(distinct) => Arc::new(distinct.with_new_limit_options(None)),
        None => node,
    }
}

/// Its input, if it does nothing but sort that.
pub(super) fn unsorted(node: &Plan) -> &Plan {
    node.downcast_ref::<SortExec>()
        .filter(|sort| sort.fetch().is_none())
        .map_or(node, SortExec::input)
}

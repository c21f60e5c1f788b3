//! Whether anything counts on the order of a node's rows.
//!
//! A join with `(SELECT ... ORDER BY n LIMIT 10)` has an order, by the way. If that is needless, the
//! join can go to a cluster, which does not keep it.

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

    fn needed_if(is_needed: bool) -> Self {
        if is_needed { Self::Needed } else { Self::Needless }
    }
}

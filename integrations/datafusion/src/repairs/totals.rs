//! Keeps the totals of `ROLLUP`, `CUBE` and `GROUPING SETS` apart from the other groups.
//!
//! Upstream: DataFusion 55's `AggregateExec` passes on what it knows of its input's keys, though a
//! total has null for its key: `WHERE s = 'x' GROUP BY ROLLUP (s) ORDER BY s` is not sorted.

use std::sync::Arc;

use datafusion::common::Result;
use datafusion::common::tree_node::Transformed;
use datafusion::config::ConfigOptions;
use datafusion::physical_plan::aggregates::{AggregateExec, PhysicalGroupBy};

use super::Plan;
use super::disguise::disguised;

pub(super) fn repair(node: Plan, config: &ConfigOptions) -> Result<Transformed<Plan>> {
    let aggregate = node.downcast_ref::<AggregateExec>();
    let Some(aggregate) = aggregate.filter(|it| it.group_expr().has_grouping_set()) else {
        return Ok(Transformed::no(node));
    };
    let (groups, input) = (aggregate.group_expr(), aggregate.input());
    let mut keys = groups.expr().to_vec();
    for (place, is_ever_null) in groups.exprs_nullable().into_iter().enumerate() {
        if is_ever_null {
            let (key, _name) = &mut keys[place];
            *key = disguised(key, place, &input.schema(), config)?;
        }
    }
    Ok(Transformed::yes(Arc::new(AggregateExec::try_new(
        *aggregate.mode(),
        PhysicalGroupBy::new(keys, groups.null_expr().to_vec(), groups.groups().to_vec(), true),
        aggregate.aggr_expr().to_vec(),
        aggregate.filter_expr().to_vec(),
        input.clone(),
        aggregate.input_schema(),
    )?)))
}

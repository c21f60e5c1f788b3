//! Keeps the totals of `ROLLUP`, `CUBE` and `GROUPING SETS` apart from the other groups.
//!
//! Upstream: DataFusion 55's `AggregateExec` passes on what it knows of its input's keys, though a
//! total has null for its key. After `WHERE s = 'x' GROUP BY ROLLUP (s)` it takes `s` to have one
//! value, and so drops a sort by `s`. Here each such key becomes an expression of which it knows nothing.

use std::sync::Arc;

use datafusion::arrow::datatypes::Schema;
use datafusion::common::Result;
use datafusion::common::tree_node::{Transformed, TransformedResult, TreeNode};
use datafusion::config::ConfigOptions;
use datafusion::functions::math::random;
use datafusion::logical_expr::Operator;
use datafusion::physical_expr::expressions::{CastExpr, binary, case, lit};
use datafusion::physical_expr::{PhysicalExpr, ScalarFunctionExpr};
use datafusion::physical_optimizer::PhysicalOptimizerRule;
use datafusion::physical_plan::aggregates::{AggregateExec, PhysicalGroupBy};

use super::Plan;

type Key = Arc<dyn PhysicalExpr>;

#[derive(Debug)]
pub(super) struct DisguiseKeysOfTotals;

impl PhysicalOptimizerRule for DisguiseKeysOfTotals {
    fn optimize(&self, plan: Plan, config: &ConfigOptions) -> Result<Plan> {
        plan.transform_up(|node| match node.downcast_ref::<AggregateExec>() {
            Some(aggregate) if aggregate.group_expr().has_grouping_set() => {
                with_disguised_keys(aggregate, config).map(Transformed::yes)
            }
            _ => Ok(Transformed::no(node)),
        })
        .data()
    }

    fn name(&self) -> &str {
        "DisguiseKeysOfTotals"
    }

    fn schema_check(&self) -> bool {
        true
    }
}

fn with_disguised_keys(aggregate: &AggregateExec, config: &ConfigOptions) -> Result<Plan> {
    let (groups, input) = (aggregate.group_expr(), aggregate.input());
    let mut keys = groups.expr().to_vec();
    for (place, is_ever_null) in groups.exprs_nullable().into_iter().enumerate() {
        if is_ever_null {
            let (key, _name) = &mut keys[place];
            *key = disguised(key, place, &input.schema(), config)?;
        }
    }
    Ok(Arc::new(AggregateExec::try_new(
        *aggregate.mode(),
        PhysicalGroupBy::new(keys, groups.null_expr().to_vec(), groups.groups().to_vec(), true),
        aggregate.aggr_expr().to_vec(),
        aggregate.filter_expr().to_vec(),
        input.clone(),
        aggregate.input_schema(),
    )?))
}

/// `CASE WHEN random() < 1 THEN key END`, which is always the key. The bound grows with the key's
/// place, or two keys would still pass for equal after `WHERE a = b`.
fn disguised(key: &Key, place: usize, input: &Schema, config: &ConfigOptions) -> Result<Key> {
    let random = ScalarFunctionExpr::try_new(random(), Vec::new(), input, config.clone().into())?;
    let always = binary(Arc::new(random), Operator::Lt, lit(1.0 + place as f64), input)?;
    let disguised = case(None, vec![(always, key.clone())], None)?;
    let field = key.return_field(input)?;
    if field.metadata().is_empty() {
        return Ok(disguised);
    }
    // A `CASE` drops the metadata, such as the mark of a JSON column.
    let field = field.as_ref().clone().with_nullable(true);
    Ok(Arc::new(CastExpr::new_with_target_field(disguised, field.into(), None)))
}

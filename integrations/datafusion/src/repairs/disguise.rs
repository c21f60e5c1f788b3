//! Makes DataFusion forget what it knows of a column, where nulls are about to be mixed into that.
//!
//! After `WHERE s = 'x'` it knows that `s` has one value. It then drops a sort by `s`, and takes equal
//! values of `s` to be neighbours when it groups them.

use std::sync::Arc;

use datafusion::arrow::datatypes::Schema;
use datafusion::common::Result;
use datafusion::common::tree_node::{TransformedResult, TreeNode};
use datafusion::config::ConfigOptions;
use datafusion::functions::math::random;
use datafusion::logical_expr::Operator;
use datafusion::physical_expr::expressions::{CastExpr, binary, case, lit};
use datafusion::physical_expr::{PhysicalExpr, ScalarFunctionExpr};
use datafusion::physical_optimizer::PhysicalOptimizerRule;

use super::{Plan, outer_joins, totals};

type Value = Arc<dyn PhysicalExpr>;

#[derive(Debug)]
pub(super) struct DisguiseFalseConstants;

impl PhysicalOptimizerRule for DisguiseFalseConstants {
    fn optimize(&self, plan: Plan, config: &ConfigOptions) -> Result<Plan> {
        plan.transform_up(|node| {
            totals::repair(node, config)?.transform_data(|node| outer_joins::repair(node, config))
        })
        .data()
    }

    fn name(&self) -> &str {
        "DisguiseFalseConstants"
    }

    fn schema_check(&self) -> bool {
        true
    }
}

/// `CASE WHEN random() < 1 THEN value END`, which is always the value. The bound grows with the
/// column's place, or two columns would still pass for equal after `WHERE a = b`.
pub(super) fn disguised(
    value: &Value,
    place: usize,
    input: &Schema,
    config: &ConfigOptions,
) -> Result<Value> {
    let random = ScalarFunctionExpr::try_new(random(), Vec::new(), input, config.clone().into())?;
    let always = binary(Arc::new(random), Operator::Lt, lit(1.0 + place as f64), input)?;
    let disguised = case(None, vec![(always, value.clone())], None)?;
    let field = value.return_field(input)?;
    if field.metadata().is_empty() {
        return Ok(disguised);
    }
    // A `CASE` drops the metadata, such as the mark of a JSON column.
    let field = field.as_ref().clone().with_nullable(true);
    Ok(Arc::new(CastExpr::new_with_target_field(disguised, field.into(), None)))
}

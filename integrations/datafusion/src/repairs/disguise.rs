//! Makes DataFusion forget what it knows of a column, where it would draw a wrong conclusion.
//!
//! After `WHERE s = 'x'` it knows that `s` has one value. It then drops a sort by `s`, and takes equal
//! values of `s` to be neighbours when it groups them.

use std::collections::HashSet;
use std::sync::Arc;

use datafusion::arrow::datatypes::Schema;
use datafusion::common::Result;
use datafusion::common::tree_node::{TransformedResult, TreeNode};
use datafusion::config::ConfigOptions;
use datafusion::functions::math::random;
use datafusion::logical_expr::Operator;
use datafusion::physical_expr::expressions::{CastExpr, Column, binary, case, lit};
use datafusion::physical_expr::projection::ProjectionExpr;
use datafusion::physical_expr::{PhysicalExpr, ScalarFunctionExpr};
use datafusion::physical_optimizer::PhysicalOptimizerRule;
use datafusion::physical_plan::projection::ProjectionExec;

use super::{Plan, join_order, outer_joins, totals, windows};

type Value = Arc<dyn PhysicalExpr>;

#[derive(Debug)]
pub(super) struct DisguiseColumns;

impl PhysicalOptimizerRule for DisguiseColumns {
    fn optimize(&self, plan: Plan, config: &ConfigOptions) -> Result<Plan> {
        let repairs = [totals::repair, outer_joins::repair, join_order::repair, windows::repair];
        repairs
            .into_iter()
            .try_fold(plan, |plan, repair| plan.transform_up(|node| repair(node, config)).data())
    }

    fn name(&self) -> &str {
        "DisguiseColumns"
    }

    fn schema_check(&self) -> bool {
        true
    }
}

/// The same rows, with nothing known of the columns at these places.
pub(super) fn with_disguised(
    rows: &Plan,
    places: &HashSet<usize>,
    config: &ConfigOptions,
) -> Result<Plan> {
    if places.is_empty() {
        return Ok(rows.clone());
    }
    let schema = rows.schema();
    let columns = schema.fields().iter().enumerate().map(|(place, field)| {
        let mut column: Value = Arc::new(Column::new(field.name(), place));
        if places.contains(&place) {
            column = disguised(&column, place, &schema, config)?;
        }
        Ok(ProjectionExpr::new(column, field.name()))
    });
    Ok(Arc::new(ProjectionExec::try_new(columns.collect::<Result<Vec<_>>>()?, rows.clone())?))
}

/// `CASE WHEN random() < 1 THEN value ELSE value END`. The bound grows with the column's place, or
/// two columns would still pass for equal after `WHERE a = b`.
pub(super) fn disguised(
    value: &Value,
    place: usize,
    input: &Schema,
    config: &ConfigOptions,
) -> Result<Value> {
    let random = ScalarFunctionExpr::try_new(random(), Vec::new(), input, config.clone().into())?;
    let always = binary(Arc::new(random), Operator::Lt, lit(1.0 + place as f64), input)?;
    let disguised = case(None, vec![(always, value.clone())], Some(value.clone()))?;
    let field = value.return_field(input)?;
    if field.metadata().is_empty() {
        return Ok(disguised);
    }
    // A `CASE` drops the metadata, such as the mark of a JSON column.
    Ok(Arc::new(CastExpr::new_with_target_field(disguised, field, None)))
}

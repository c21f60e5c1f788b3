//! A subquery that is tied to its outer query by JSON, as in `WHERE inner.zip = outer.zip`.
//!
//! Upstream: one with an aggregate is planned only if the inner side of the equality is a plain column.

use datafusion::common::Result;
use datafusion::logical_expr::utils::split_conjunction_owned;
use datafusion::logical_expr::{
    BinaryExpr, Expr, Filter, LogicalPlan, LogicalPlanBuilder, Operator, ident,
};

use crate::json::functions::Function;

/// Works each such side out in a column of its own, which only the filter sees.
pub(super) fn with_plain_keys(filter: &Filter) -> Result<LogicalPlan> {
    let (mut conditions, mut keys) =
        (split_conjunction_owned(filter.predicate.clone()), Vec::new());
    for condition in &mut conditions {
        let Expr::BinaryExpr(BinaryExpr { left, op: Operator::Eq, right }) = condition else {
            continue;
        };
        let (inner, outer) = if left.contains_outer() { (right, left) } else { (left, right) };
        if outer.contains_outer() && !inner.contains_outer() && Function::of(inner).is_some() {
            let name = format!("jsonrill_key_{}", keys.len());
            keys.push(std::mem::replace(inner.as_mut(), ident(&name)).alias(name));
        }
    }
    let Some(predicate) = conditions.into_iter().reduce(Expr::and).filter(|_| !keys.is_empty())
    else {
        return Ok(LogicalPlan::Filter(filter.clone()));
    };
    let columns = filter.input.schema().columns().into_iter().map(Expr::from);
    let rows =
        LogicalPlanBuilder::from(filter.input.clone()).project(columns.clone().chain(keys))?;
    rows.filter(predicate)?.project(columns)?.build()
}

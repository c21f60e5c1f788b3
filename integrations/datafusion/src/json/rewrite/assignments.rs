//! The values that `INSERT` and `UPDATE` give to a table's columns.

use std::sync::Arc;

use datafusion::arrow::datatypes::{Field, FieldRef};
use datafusion::common::Result;
use datafusion::common::tree_node::Transformed;
use datafusion::logical_expr::{Cast, Expr, LogicalPlan, WriteOp};

use super::scope::{Failure, Scope, needs_json};
use crate::json::functions::Function;
use crate::json::marks::{has_json, is_json};

/// The name of a cast's target, if the cast stands for an assignment.
const ASSIGNMENT: &str = "jsonrill_assignment";

/// DataFusion has cast each value only to its column's type, which for JSON is text. This puts the
/// whole column there instead, before anything else is rewritten.
pub(super) fn announce(mut node: LogicalPlan) -> Result<Transformed<LogicalPlan>> {
    let LogicalPlan::Dml(change) = &mut node else { return Ok(Transformed::no(node)) };
    let (WriteOp::Insert(_) | WriteOp::Update, LogicalPlan::Projection(values)) =
        (&change.op, Arc::make_mut(&mut change.input))
    else {
        return Ok(Transformed::no(node));
    };
    if !matches!(*values.input, LogicalPlan::Values(_)) {
        for (value, column) in values.expr.iter_mut().zip(change.target.schema().fields()) {
            if let Expr::Alias(alias) = value
                && (has_json(column) || column.data_type().is_string())
            {
                let given = match std::mem::take(alias.expr.as_mut()) {
                    Expr::Cast(cast) if is_added(&cast, column) => *cast.expr,
                    other => other,
                };
                let field = column.as_ref().clone().with_name(ASSIGNMENT).into();
                *alias.expr = Expr::Cast(Cast { expr: given.into(), field });
            }
        }
    }
    Ok(Transformed::yes(node))
}

fn is_added(cast: &Cast, column: &Field) -> bool {
    has_json(column) && !is_json(&cast.field) && cast.field.data_type() == column.data_type()
}

pub(super) fn is_assignment(cast: &Cast) -> bool {
    cast.field.name() == ASSIGNMENT
}

impl Scope {
    /// Text from a column stays a string. A literal spells JSON, as it does in `VALUES`.
    pub(super) fn assigned(&self, value: Expr, column: FieldRef) -> Result<Expr> {
        let (source, data_type) = (self.field(&value), column.data_type());
        let value = match (is_json(&column), has_json(&column)) {
            (true, _) if value.as_literal().is_some_and(|it| it.data_type().is_string()) => {
                self.marked(value)
            }
            (true, _) => self.as_json(value),
            (_, true) if needs_json(&[source.clone(), column.clone()]) => {
                self.converted(self.as_json(value), data_type, Failure::Error)?
            }
            (_, false) if has_json(&source) => Function::Text.call([self.as_json(value)]),
            _ => value,
        };
        Ok(self.retyped(value, data_type))
    }
}

//! Plans `json -> key`, `json ->> key`, `json['key']` and `json.key`.
//!
//! Upstream: SQL's default dialect binds the arrows more loosely than a comparison. So
//! `msg->>'code' = 'x'` arrives as `msg ->> ('code' = 'x')`, and is put right here.

use std::sync::Arc;

use datafusion::arrow::datatypes::{DataType, Field};
use datafusion::common::{Column, DFSchema, Result, TableReference, plan_err};
use datafusion::logical_expr::planner::{
    ExprPlanner, PlannerResult, RawBinaryExpr, RawFieldAccessExpr,
};
use datafusion::logical_expr::sqlparser::ast::BinaryOperator;
use datafusion::logical_expr::{BinaryExpr, Expr, ExprSchemable, GetFieldAccess, lit};

use super::functions::Function;
use super::marks::is_json;

fn is_json_expr(expr: &Expr, schema: &DFSchema) -> bool {
    expr.to_field(schema).is_ok_and(|(_, field)| is_json(&field))
}

pub(crate) struct Arrows {
    /// Whether the program has registered arrows of its own since, which then keep their meaning.
    pub(crate) are_taken: Arc<dyn Fn() -> bool + Send + Sync>,
}

impl std::fmt::Debug for Arrows {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Arrows")
    }
}

impl ExprPlanner for Arrows {
    fn plan_binary_op(
        &self,
        mut raw: RawBinaryExpr,
        schema: &DFSchema,
    ) -> Result<PlannerResult<RawBinaryExpr>> {
        let function = match raw.op {
            BinaryOperator::Arrow if !(self.are_taken)() => Function::Member,
            BinaryOperator::LongArrow if !(self.are_taken)() => Function::MemberText,
            // DataFusion would refuse to compare text with a boolean, before any rewrite.
            BinaryOperator::Eq | BinaryOperator::NotEq => {
                encode_if_boolean(&mut raw.left, &raw.right, schema);
                encode_if_boolean(&mut raw.right, &raw.left, schema);
                return Ok(PlannerResult::Original(raw));
            }
            _ => return Ok(PlannerResult::Original(raw)),
        };
        arrow(function, raw.left, raw.right).map(PlannerResult::Planned)
    }
}

fn encode_if_boolean(expr: &mut Expr, other: &Expr, schema: &DFSchema) {
    let is_boolean = || expr.get_type(schema).is_ok_and(|it| it == DataType::Boolean);
    if is_json_expr(other, schema) && is_boolean() {
        *expr = Function::Encode.call([std::mem::take(expr)]);
    }
}

/// Applies the arrow to the two operands that stand right beside it in the text.
fn arrow(function: Function, mut left: Expr, mut right: Expr) -> Result<Expr> {
    if let Some(operand) = last_operand(&mut left) {
        *operand = arrow(function, std::mem::take(operand), right)?;
        return Ok(left);
    }
    if let Some(operand) = first_operand(&mut right) {
        *operand = arrow(function, left, std::mem::take(operand))?;
        return Ok(right);
    }
    // Parentheses have left no trace, so `a->>'k' || b` and `a->>('k' || b)` look the same.
    if let (Expr::BinaryExpr(other), _) | (_, Expr::BinaryExpr(other)) = (&left, &right) {
        return plan_err!(
            "beside `{}`, put an arrow in parentheses, as in (msg->>'code'); to compute a key, use a \
             function such as concat, or CAST",
            other.op
        );
    }
    Ok(function.call([left, right]))
}

fn is_arithmetic(expr: &Expr) -> bool {
    use datafusion::logical_expr::Operator::*;
    let Expr::BinaryExpr(BinaryExpr { op, .. }) = expr else { return false };
    op.is_numerical_operators()
        || matches!(
            op,
            StringConcat
                | BitwiseAnd
                | BitwiseOr
                | BitwiseXor
                | BitwiseShiftLeft
                | BitwiseShiftRight
        )
}

/// The `a` of a condition such as `a = b`. A condition can be no key.
fn first_operand(condition: &mut Expr) -> Option<&mut Expr> {
    match condition {
        _ if is_arithmetic(condition) => None,
        Expr::BinaryExpr(it) => Some(&mut it.left),
        Expr::Like(it) | Expr::SimilarTo(it) => Some(&mut it.expr),
        Expr::Between(it) => Some(&mut it.expr),
        Expr::InList(it) => Some(&mut it.expr),
        Expr::InSubquery(it) => Some(&mut it.expr),
        Expr::SetComparison(it) => Some(&mut it.expr),
        Expr::IsNull(it) | Expr::IsNotNull(it) => Some(it),
        _ => None,
    }
}

/// The `b` of a condition such as `a = b`. A condition has no members.
fn last_operand(condition: &mut Expr) -> Option<&mut Expr> {
    match condition {
        _ if is_arithmetic(condition) => None,
        Expr::BinaryExpr(it) => Some(&mut it.right),
        Expr::Like(it) | Expr::SimilarTo(it) => Some(&mut it.pattern),
        Expr::Between(it) => Some(&mut it.high),
        _ => None,
    }
}

/// Lets a query take a member in the same way whether its column is a struct or JSON.
#[derive(Debug)]
pub(crate) struct Members;

impl ExprPlanner for Members {
    fn plan_field_access(
        &self,
        raw: RawFieldAccessExpr,
        schema: &DFSchema,
    ) -> Result<PlannerResult<RawFieldAccessExpr>> {
        Ok(match &raw.field_access {
            GetFieldAccess::NamedStructField { name } if is_json_expr(&raw.expr, schema) => {
                PlannerResult::Planned(Function::Member.call([raw.expr, lit(name.clone())]))
            }
            _ => PlannerResult::Original(raw),
        })
    }

    fn plan_compound_identifier(
        &self,
        field: &Field,
        table: Option<&TableReference>,
        keys: &[String],
    ) -> Result<PlannerResult<Vec<Expr>>> {
        if !is_json(field) {
            return Ok(PlannerResult::Original(Vec::new()));
        }
        let column = Expr::Column(Column::new(table.cloned(), field.name()));
        let member = |json, key: &String| Function::Member.call([json, lit(key)]);
        Ok(PlannerResult::Planned(keys.iter().fold(column, member)))
    }
}

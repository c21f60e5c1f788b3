//! Conditions on JSON.

use std::sync::Arc;

use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::common::{Result, plan_err};
use datafusion::logical_expr::expr::InList;
use datafusion::logical_expr::{
    Between, BinaryExpr, Expr, LogicalPlanBuilder, Operator, Subquery, binary_expr, lit,
};

use super::scope::{Failure, Scope, name_of, needs_json};
use crate::json::functions::{Function, is_text};
use crate::json::marks::{has_json, is_json};
use crate::json::value::parse;

impl Scope {
    /// Two expressions that DataFusion finds equal if these two are.
    pub(super) fn equatable(&self, left: Expr, right: Expr) -> Result<[Expr; 2]> {
        let fields = [self.field(&left), self.field(&right)];
        if !fields.iter().any(|field| has_json(field)) {
            return Ok([left, right]);
        }
        if is_json(&fields[1]) && !is_json(&fields[0]) {
            let [right, left] = self.equatable(right, left)?;
            return Ok([left, right]);
        }
        let key = |expr| self.apply(Function::SortKey, expr);
        Ok(match fields[1].data_type() {
            _ if !needs_json(&fields) => [key(left), key(right)],
            text if is_text(text) && !is_json(&fields[1]) => {
                [self.apply(Function::Text, left), right]
            }
            time if time.is_temporal() => [self.converted(left, time, Failure::Error)?, right],
            _ => [key(self.as_json(left)), key(self.as_json(right))],
        })
    }

    pub(super) fn binary(&self, BinaryExpr { left, op, right }: BinaryExpr) -> Result<Expr> {
        use Operator::*;
        let (left, right) = (*left, *right);
        if !self.has_json(&left) && !self.has_json(&right) {
            return Ok(binary_expr(left, op, right));
        }
        let [left, right] = match op {
            Eq | NotEq if self.is_json(&left) && quoted_content(&right).is_some() => {
                return self.in_list(InList::new(left.into(), vec![right], op == NotEq));
            }
            Eq | NotEq if self.is_json(&right) && quoted_content(&left).is_some() => {
                return self.in_list(InList::new(right.into(), vec![left], op == NotEq));
            }
            Eq | NotEq | IsDistinctFrom | IsNotDistinctFrom => self.equatable(left, right)?,
            Lt | LtEq | Gt | GtEq => return self.ordered(left, op, right),
            _ => [left, right].map(|it| self.apply(Function::Text, it)),
        };
        Ok(binary_expr(left, op, right))
    }

    fn ordered(&self, left: Expr, op: Operator, right: Expr) -> Result<Expr> {
        let other = self.field(&right);
        if is_json(&other) && !self.is_json(&left) {
            return self.ordered(right, op.swap().unwrap_or(op), left);
        }
        if other.data_type().is_temporal() {
            return Ok(binary_expr(
                self.converted(left, other.data_type(), Failure::Error)?,
                op,
                right,
            ));
        }
        let name = name_of(&left);
        let order = Function::Compare.call([self.as_json(left), self.as_json(right), name]);
        Ok(binary_expr(order, op, lit(0i8)))
    }

    pub(super) fn between(&self, range: Between) -> Result<Expr> {
        if ![&range.expr, &range.low, &range.high].iter().any(|it| self.has_json(it)) {
            return Ok(Expr::Between(range));
        }
        let above = self.binary(BinaryExpr::new(range.expr.clone(), Operator::GtEq, range.low))?;
        let within =
            above.and(self.binary(BinaryExpr::new(range.expr, Operator::LtEq, range.high))?);
        Ok(if range.negated { !within } else { within })
    }

    /// `zip IN ('N1', 10115)` becomes one list for its text, and one for its value.
    pub(super) fn in_list(&self, InList { expr, mut list, negated }: InList) -> Result<Expr> {
        if self.is_json(&expr) {
            list.extend(list.iter().filter_map(quoted_content).collect::<Vec<_>>());
        } else if !self.has_json(&expr) && !list.iter().any(|it| self.has_json(it)) {
            return Ok(expr.in_list(list, negated));
        }
        let mut lists = Vec::<InList>::new();
        for value in list {
            let [left, value] = self.equatable(expr.as_ref().clone(), value)?;
            match lists.iter_mut().find(|list| *list.expr == left) {
                Some(same) => same.list.push(value),
                None => lists.push(InList::new(left.into(), vec![value], negated)),
            }
        }
        let join = if negated { Expr::and } else { Expr::or };
        Ok(lists.into_iter().map(Expr::InList).reduce(join).unwrap_or(lit(negated)))
    }

    /// For `value IN (subquery)`, and for `value op ANY (subquery)`.
    pub(super) fn against(
        &self,
        value: &mut Expr,
        op: Operator,
        subquery: &mut Subquery,
    ) -> Result<()> {
        let rows = subquery.subquery.schema();
        let [column] = &rows.columns()[..] else { return Ok(()) };
        // The subquery's column may have the name of one of ours.
        let stand_in = Expr::OuterReferenceColumn(rows.field(0).clone(), column.clone());
        if !self.has_json(value) && !self.has_json(&stand_in) {
            return Ok(());
        }
        if !matches!(op, Operator::Eq | Operator::NotEq) {
            let json = if self.has_json(value) { value.to_string() } else { column.to_string() };
            return plan_err!(
                "`{json}` is JSON, which `{op}` with ANY or ALL cannot take; CAST it first"
            );
        }
        let [left, right] = self.equatable(std::mem::take(value), stand_in.clone())?;
        *value = left;
        let put_back = |expr| {
            Ok(Transformed::yes(if expr == stand_in { column.clone().into() } else { expr }))
        };
        let right = right.transform_up(put_back)?.data;
        let rows = LogicalPlanBuilder::from(subquery.subquery.clone()).project([right])?;
        subquery.subquery = Arc::new(rows.build()?);
        Ok(())
    }
}

/// For the literal `'"N1"'`, the literal `'N1'`. A query may spell a string as the JSON does.
fn quoted_content(expr: &Expr) -> Option<Expr> {
    let text = expr.as_literal()?.try_as_str()??;
    text.starts_with('"').then(|| parse(text).ok()?.as_str().map(lit))?
}

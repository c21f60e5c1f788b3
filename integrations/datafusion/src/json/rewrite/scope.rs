//! What an expression gives, and the conversions from and to JSON that the rules are made of.

use std::sync::Arc;

use datafusion::arrow::datatypes::{DataType, Field, FieldRef};
use datafusion::common::{DFSchema, Result, ScalarValue};
use datafusion::logical_expr::{Expr, ExprSchemable, cast, lit};

use crate::json::functions::{Function, is_text};
use crate::json::marks::{has_json, is_json, json_places, with_innermost_marked};

/// The columns that a node's expressions may name.
pub(super) struct Scope(pub(super) DFSchema);

/// What a cast makes of a value that it cannot convert.
#[derive(Clone, Copy)]
pub(super) enum Failure {
    Error,
    Null,
}

impl Scope {
    /// An expression without a type is left for DataFusion to refuse.
    pub(super) fn field(&self, expr: &Expr) -> FieldRef {
        let plain = |data_type: &DataType| Arc::new(Field::new("", data_type.clone(), true));
        match (expr, expr.to_field(&self.0)) {
            // In `zip = $1` it has taken on the column's mark, but will be given plain text.
            (Expr::Placeholder(_), Ok((_, field))) => plain(field.data_type()),
            (_, Ok((_, field))) => field,
            (_, Err(_)) => plain(&DataType::Null),
        }
    }

    pub(super) fn is_json(&self, expr: &Expr) -> bool {
        is_json(&self.field(expr))
    }

    pub(super) fn has_json(&self, expr: &Expr) -> bool {
        has_json(&self.field(expr))
    }

    /// An expression without JSON stays as it is.
    pub(super) fn apply(&self, function: Function, expr: Expr) -> Expr {
        if self.has_json(&expr) { function.call([expr]) } else { expr }
    }

    pub(super) fn as_json(&self, expr: Expr) -> Expr {
        if self.is_json(&expr) { expr } else { Function::Encode.call([expr]) }
    }

    pub(super) fn converted(
        &self,
        json: Expr,
        target: &DataType,
        failure: Failure,
    ) -> Result<Expr> {
        let name = match failure {
            Failure::Error => name_of(&json),
            Failure::Null => lit(ScalarValue::Utf8(None)),
        };
        Ok(Function::Convert.call([json, lit(ScalarValue::try_from(target)?), name]))
    }

    /// For a result whose text is JSON, or whose lists and maps hold such text.
    pub(super) fn marked(&self, expr: Expr) -> Expr {
        let field = self.field(&expr);
        match is_text(field.data_type()) {
            true => Function::Mark.call([expr]),
            false => self.retyped(expr, with_innermost_marked(&field).data_type()),
        }
    }

    pub(super) fn retyped(&self, expr: Expr, target: &DataType) -> Expr {
        if self.field(&expr).data_type() == target { expr } else { cast(expr, target.clone()) }
    }

    /// Gives one type to values that may each be the result, as in `coalesce(zip, 'none')`, and
    /// answers whether that is JSON. If DataFusion has planned a number, as for `coalesce(n, 0)`,
    /// the rest of the query counts on that.
    pub(super) fn unify(&self, mut values: Vec<&mut Expr>, planned: &DataType) -> Result<bool> {
        let fields: Vec<_> = values.iter().map(|value| self.field(value)).collect();
        if !needs_json(&fields) {
            return Ok(false);
        }
        let stays_json = is_text(planned) || planned.is_nested() || planned.is_null();
        for (value, field) in values.iter_mut().zip(&fields) {
            **value = match std::mem::take(*value) {
                value if stays_json => self.as_json(value),
                value if is_json(field) => self.converted(value, planned, Failure::Error)?,
                value => value,
            };
        }
        Ok(stays_json)
    }
}

/// Whether only JSON holds the values of all these: one is JSON, or has it where another has not.
pub(super) fn needs_json(fields: &[FieldRef]) -> bool {
    let typed = fields.iter().filter(|field| !field.data_type().is_null());
    let places: Vec<_> = typed.map(|field| json_places(field)).collect();
    fields.iter().any(|field| is_json(field)) || places.windows(2).any(|two| two[0] != two[1])
}

/// The name by which an error speaks of it, as a literal.
pub(super) fn name_of(expr: &Expr) -> Expr {
    let column = expr.column_refs().into_iter().map(|column| &column.name).min();
    lit(column.cloned().unwrap_or_else(|| expr.human_display().to_string()))
}

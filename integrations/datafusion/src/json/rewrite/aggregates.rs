//! Aggregate and window functions.

use std::collections::HashSet;
use std::sync::LazyLock;

use datafusion::common::{Result, plan_err};
use datafusion::execution::SessionStateDefaults;
use datafusion::logical_expr::{Expr, SortExpr, WindowFrameBound, WindowFrameUnits};

use super::scope::Scope;
use crate::json::functions::Function;
use crate::json::marks::{innermost, is_json};

static BUILT_IN: LazyLock<HashSet<String>> = LazyLock::new(|| {
    let aggregates = SessionStateDefaults::default_aggregate_functions();
    let windows = SessionStateDefaults::default_window_functions();
    let names = aggregates.iter().map(|it| it.name()).chain(windows.iter().map(|it| it.name()));
    names.map(Into::into).collect()
});

/// What a node's output column still needs, in a projection above the node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Finish {
    Nothing,
    /// It holds JSON, but has lost the mark.
    Mark,
    /// It holds sort keys in place of JSON.
    FromSortKey,
}

/// What an aggregate and a window function have in common.
struct Call<'a> {
    name: &'a str,
    arguments: &'a mut Vec<Expr>,
    order: &'a mut Vec<SortExpr>,
    is_distinct: bool,
}

impl Scope {
    pub(super) fn replace(&self, function: Function, expr: &mut Expr) {
        *expr = self.apply(function, std::mem::take(expr));
    }

    pub(super) fn sort_by_value(&self, order: &mut [SortExpr]) {
        order.iter_mut().for_each(|sort| self.replace(Function::SortKey, &mut sort.expr));
    }

    pub(super) fn aggregate(&self, expr: &mut Expr) -> Result<Finish> {
        Ok(match expr {
            Expr::Alias(alias) => self.aggregate(&mut alias.expr)?,
            Expr::AggregateFunction(call) => self.call(Call {
                name: call.func.name(),
                arguments: &mut call.params.args,
                order: &mut call.params.order_by,
                is_distinct: call.params.distinct,
            }),
            Expr::WindowFunction(call) => {
                let params = &mut call.params;
                let frame = &params.window_frame;
                let is_offset = |it: &WindowFrameBound| {
                    !it.is_unbounded() && *it != WindowFrameBound::CurrentRow
                };
                if let Some(order) = params.order_by.iter().find(|it| self.has_json(&it.expr))
                    && frame.units == WindowFrameUnits::Range
                    && [&frame.start_bound, &frame.end_bound].into_iter().any(is_offset)
                {
                    return plan_err!(
                        "`{}` is JSON, so RANGE cannot count from it; CAST it to a number",
                        order.expr
                    );
                }
                params.partition_by.iter_mut().for_each(|it| self.replace(Function::SortKey, it));
                self.call(Call {
                    name: call.fun.name(),
                    arguments: &mut params.args,
                    order: &mut params.order_by,
                    is_distinct: params.distinct,
                })
            }
            _ => Finish::Nothing,
        })
    }

    fn call(&self, Call { name, arguments, order, is_distinct }: Call<'_>) -> Finish {
        let takes_json = BUILT_IN.contains(name) && arguments.iter().any(|it| self.has_json(it));
        if !takes_json {
            self.sort_by_value(order);
            return Finish::Nothing;
        }
        let holds_json = is_json(innermost(&self.field(&arguments[0])));
        let (function, finish) = match name {
            "count" | "grouping" if !is_distinct => (None, Finish::Nothing),
            "count" | "approx_distinct" => (Some(Function::SortKey), Finish::Nothing),
            "min" | "max" if holds_json => (Some(Function::SortKey), Finish::FromSortKey),
            "array_agg" if is_distinct && holds_json => {
                (Some(Function::SortKey), Finish::FromSortKey)
            }
            // Structs with JSON in them keep their marks by themselves.
            "min" | "max" => (Some(Function::Canonical), Finish::Nothing),
            "array_agg" if is_distinct => (Some(Function::Canonical), Finish::Nothing),
            "array_agg" | "first_value" | "last_value" | "nth_value" | "any_value" | "lag"
            | "lead" => (None, if holds_json { Finish::Mark } else { Finish::Nothing }),
            _ => (Some(Function::Text), Finish::Nothing),
        };
        if let ("lag" | "lead", [value, _, default]) = (name, &mut arguments[..])
            && self.is_json(value)
        {
            *default = self.as_json(std::mem::take(default));
        }
        match function {
            // Under DISTINCT, DataFusion wants the order to be by the very arguments.
            Some(function) if is_distinct => {
                order.iter_mut().for_each(|it| self.replace(function, &mut it.expr))
            }
            _ => self.sort_by_value(order),
        }
        if let Some(function) = function {
            arguments.iter_mut().for_each(|it| self.replace(function, it));
        }
        finish
    }
}

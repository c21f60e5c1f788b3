//! One expression whose operands have been rewritten already.

use std::collections::HashSet;
use std::sync::LazyLock;

use datafusion::arrow::datatypes::{DataType, Field, FieldRef};
use datafusion::common::{Result, ScalarValue};
use datafusion::execution::SessionStateDefaults;
use datafusion::functions::core::expr_fn::get_field;
use datafusion::logical_expr::expr::ScalarFunction;
use datafusion::logical_expr::{BinaryExpr, Case, Cast, Expr, Like, Operator, TryCast, lit, when};

use super::assignments::is_assignment;
use super::scope::{Failure, Scope, name_of};
use crate::json::functions::{Function, is_text};
use crate::json::marks::{children, has_json, innermost, is_json, marked, with_children};

static BUILT_IN: LazyLock<HashSet<String>> = LazyLock::new(|| {
    SessionStateDefaults::default_scalar_functions().iter().map(|it| it.name().into()).collect()
});

impl Scope {
    pub(super) fn expression(&self, expr: Expr) -> Result<Expr> {
        let text = |expr: Box<Expr>| Box::new(self.apply(Function::Text, *expr));
        let like = |it: Like| Like { expr: text(it.expr), pattern: text(it.pattern), ..it };
        Ok(match expr {
            Expr::BinaryExpr(binary) => self.binary(binary)?,
            Expr::Between(range) => self.between(range)?,
            Expr::InList(list) => self.in_list(list)?,
            Expr::Like(it) => Expr::Like(like(it)),
            Expr::SimilarTo(it) => Expr::SimilarTo(like(it)),
            Expr::InSubquery(mut it) => {
                self.against(&mut it.expr, Operator::Eq, &mut it.subquery)?;
                Expr::InSubquery(it)
            }
            Expr::SetComparison(mut it) => {
                self.against(&mut it.expr, it.op, &mut it.subquery)?;
                Expr::SetComparison(it)
            }
            Expr::ScalarSubquery(_) if self.is_json(&expr) => self.marked(expr),
            Expr::Cast(cast) if is_assignment(&cast) => self.assigned(*cast.expr, cast.field)?,
            Expr::Cast(Cast { expr, field }) => self.cast(*expr, field, Failure::Error)?,
            Expr::TryCast(TryCast { expr, field }) => self.cast(*expr, field, Failure::Null)?,
            Expr::Case(case) => self.case(case)?,
            Expr::ScalarFunction(call)
                if call.args.iter().any(|it| self.has_json(it))
                    && BUILT_IN.contains(call.name()) =>
            {
                self.built_in(call)?
            }
            other => self.field_of_struct(&other).unwrap_or(other),
        })
    }

    fn cast(&self, value: Expr, target: FieldRef, failure: Failure) -> Result<Expr> {
        let (source, data_type) = (self.field(&value), target.data_type());
        let value = match (is_json(&source), is_json(&target)) {
            (false, true) if is_text(source.data_type()) => {
                return Ok(match failure {
                    Failure::Error => Function::Parse.call([value]),
                    Failure::Null => Function::TryParse.call([value]),
                });
            }
            (_, true) => return Ok(self.as_json(value)),
            (true, false) if !is_text(data_type) => {
                return self.converted(value, data_type, failure);
            }
            _ if has_json(&target) => value,
            _ if is_text(data_type) && has_json(&source) => {
                Function::Text.call([self.as_json(value)])
            }
            _ => self.apply(Function::Text, value),
        };
        Ok(match failure {
            Failure::Error => Expr::Cast(Cast { expr: value.into(), field: target }),
            Failure::Null => Expr::TryCast(TryCast { expr: value.into(), field: target }),
        })
    }

    fn case(&self, mut case: Case) -> Result<Expr> {
        let compares_json = case.when_then_expr.iter().any(|(value, _)| self.has_json(value));
        if let Some(subject) = case.expr.take_if(|it| compares_json || self.has_json(it)) {
            for (value, _) in &mut case.when_then_expr {
                let equality =
                    BinaryExpr::new(subject.clone(), Operator::Eq, std::mem::take(value));
                **value = self.binary(equality)?;
            }
        }
        let results = case.when_then_expr.iter_mut().map(|(_, result)| result);
        let results = results.chain(&mut case.else_expr).map(AsMut::as_mut).collect();
        let is_json = self.unify(results, &DataType::Utf8)?;
        Ok(if is_json { self.marked(Expr::Case(case)) } else { Expr::Case(case) })
    }

    /// `user->>'name'` needs no JSON if `user` is a struct with that field.
    fn field_of_struct(&self, expr: &Expr) -> Option<Expr> {
        let function = Function::of(expr)
            .filter(|it| matches!(it, Function::Member | Function::MemberText))?;
        let Expr::ScalarFunction(call) = expr else { return None };
        let [container, key] = &call.args[..] else { return None };
        let container = match (Function::of(container), container) {
            (Some(Function::Encode), Expr::ScalarFunction(inner)) => inner.args.first()?,
            _ => container,
        };
        let key = key.as_literal()?.try_as_str()??;
        let DataType::Struct(fields) = self.field(container).data_type().clone() else {
            return None;
        };
        let (_, field) = fields.find(key)?;
        let member = get_field(container.clone(), key);
        Some(match function {
            Function::Member => self.as_json(member),
            _ if field.data_type() == &DataType::Utf8 && !is_json(field) => member,
            _ => Function::Text.call([self.as_json(member)]),
        })
    }

    /// One of DataFusion's functions, with JSON in some argument.
    fn built_in(&self, call: ScalarFunction) -> Result<Expr> {
        let planned = self.field(&Expr::ScalarFunction(call.clone()));
        let ScalarFunction { func, mut args } = call;
        let fields: Vec<_> = args.iter().map(|it| self.field(it)).collect();
        let marked_if = |is_json, expr| if is_json { self.marked(expr) } else { expr };
        Ok(match func.name() {
            // These do not look at the values.
            "arrow_typeof" | "arrow_field" | "arrow_metadata" | "with_metadata"
            | "array_length" | "array_dims" | "array_ndims" | "cardinality" | "empty"
            | "map_keys" => func.call(args),
            // Upstream: it panics at a value's mark.
            "map_entries" if args.len() == 1 => {
                let entries = func.call(vec![Function::Unmark.call(args)]);
                let marked =
                    children(fields[0].data_type()).first().map(|it| it.data_type().clone());
                let with_marks = |entry: &Field| {
                    entry.clone().with_data_type(marked.clone().unwrap_or(DataType::Null))
                };
                let target = with_children(self.field(&entries).data_type(), with_marks);
                self.retyped(entries, &target)
            }
            // These compare the elements.
            "array_max" | "array_min" | "array_sort" | "array_distinct"
                if is_json(innermost(&fields[0])) =>
            {
                self.replace(Function::SortKey, &mut args[0]);
                Function::FromSortKey.call([self.marked(func.call(args))])
            }
            // It was a struct until a union made it JSON.
            "get_field" if is_json(&fields[0]) => args
                .into_iter()
                .reduce(|json, key| Function::Member.call([json, key]))
                .unwrap_or_default(),
            // These give a part of their first argument.
            "get_field" | "array_element" | "array_any_value" | "array_slice" | "array_reverse"
            | "array_pop_front" | "array_pop_back" | "array_repeat" | "flatten" | "map_values"
            | "map_extract" => {
                let rest = args.split_off(1).into_iter().map(|it| self.apply(Function::Text, it));
                args.extend(rest);
                marked_if(is_json(innermost(&fields[0])), func.call(args))
            }
            "coalesce" | "nvl" | "nvl2" => {
                let results = args.iter_mut().skip((func.name() == "nvl2").into()).collect();
                marked_if(self.unify(results, planned.data_type())?, func.call(args))
            }
            "greatest" | "least" => {
                match self.unify(args.iter_mut().collect(), planned.data_type())? {
                    true => {
                        let keys = args.into_iter().map(|it| Function::SortKey.call([it]));
                        Function::FromSortKey.call([func.call(keys.collect())])
                    }
                    false => func.call(args),
                }
            }
            "nullif" if args.len() == 2 && is_text(planned.data_type()) => {
                let equality =
                    BinaryExpr::new(args[0].clone().into(), Operator::Eq, args[1].clone().into());
                let case = when(self.binary(equality)?, lit(ScalarValue::Null))
                    .otherwise(args.swap_remove(0))?;
                marked_if(is_json(&fields[0]), case)
            }
            "make_array" => {
                marked_if(self.unify(args.iter_mut().collect(), &DataType::Utf8)?, func.call(args))
            }
            "map" if args.len() == 2 => {
                args[0] = self.apply(Function::Text, std::mem::take(&mut args[0]));
                marked_if(is_json(innermost(&fields[1])), func.call(args))
            }
            "struct" => self.with_marks_of(func.call(args), fields.iter()),
            "named_struct" => self.with_marks_of(func.call(args), fields.iter().skip(1).step_by(2)),
            // A list that is made anew has lost its mark, so an object in it would become a string.
            _ if planned.data_type().is_nested()
                && fields.iter().any(|it| it.data_type().is_nested()) =>
            {
                let strings = |it: Expr| match self.has_json(&it) {
                    true => Function::OnlyString.call([it.clone(), name_of(&it)]),
                    false => it,
                };
                func.call(args.into_iter().map(strings).collect())
            }
            _ => {
                let argument = |(value, field): (Expr, &FieldRef)| match func.name() {
                    "nullif" if is_json(field) => {
                        self.converted(value, planned.data_type(), Failure::Error)
                    }
                    _ => Ok(self.apply(Function::Text, value)),
                };
                func.call(args.into_iter().zip(&fields).map(argument).collect::<Result<_>>()?)
            }
        })
    }

    /// Marks each field of a new struct whose value was JSON.
    fn with_marks_of<'a>(
        &self,
        record: Expr,
        mut values: impl Iterator<Item = &'a FieldRef>,
    ) -> Expr {
        let mark = |field: &Field| match values.next() {
            Some(value) if is_json(value) => marked(field),
            _ => field.clone(),
        };
        let target = with_children(self.field(&record).data_type(), mark);
        self.retyped(record, &target)
    }
}

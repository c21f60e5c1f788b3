//! One node of a plan whose inputs have been rewritten already.

use std::sync::Arc;

use datafusion::arrow::datatypes::FieldRef;
use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::common::{Column, DFSchema, Result, plan_err};
use datafusion::logical_expr::expr_rewriter::NamePreserver;
use datafusion::logical_expr::utils::merge_schema;
use datafusion::logical_expr::{Aggregate, Distinct, Expr, LogicalPlan, Projection, Union, Unnest};

use super::aggregates::Finish;
use super::correlation::with_plain_keys;
use super::scope::{Scope, needs_json};
use crate::json::functions::Function;
use crate::json::marks::{children, has_json, innermost, is_json, json_field};

pub(super) fn rewrite(node: LogicalPlan) -> Result<LogicalPlan> {
    // A scan has no input, and the optimizer has not yet given it expressions.
    if let LogicalPlan::TableScan(_) = node {
        return Ok(node);
    }
    let scope = Scope(merge_schema(&node.inputs()));
    let names = NamePreserver::new(&node);
    let mut finishes = Vec::new();
    let rewritten = node.map_expressions(|expr| {
        let name = names.save(&expr);
        let mut expr = expr.transform_up(|it| scope.expression(it).map(Transformed::yes))?.data;
        let finish = scope.aggregate(&mut expr)?;
        let expr = name.restore(expr);
        if finish != Finish::Nothing {
            finishes.push((expr.qualified_name().1, finish));
        }
        Ok(Transformed::yes(expr))
    });
    let node = by_value(rewritten?.data, &scope)?.recompute_schema()?;
    if let LogicalPlan::Unnest(unnest) = &node {
        finishes.extend(unnested_json(unnest).map(|name| (name, Finish::Mark)));
    }
    with_columns(node, |scope, _, column| {
        let finish = finishes.iter().find(|(name, _)| *name == column.name).map(|(_, it)| *it);
        let marked = || scope.marked(column.clone().into());
        match finish? {
            Finish::FromSortKey => Some(Function::FromSortKey.call([marked()])),
            _ => Some(marked()),
        }
    })
}

/// Makes a node that compares rows do so by the values of their JSON.
fn by_value(mut node: LogicalPlan, scope: &Scope) -> Result<LogicalPlan> {
    match &mut node {
        LogicalPlan::Sort(sort) => scope.sort_by_value(&mut sort.expr),
        LogicalPlan::Join(join) => {
            for pair in &mut join.on {
                let (left, right) = std::mem::take(pair);
                *pair = scope.equatable(left, right)?.into();
            }
        }
        LogicalPlan::Distinct(Distinct::All(input)) => canonicalize(input, |_| true)?,
        LogicalPlan::Distinct(Distinct::On(distinct)) => {
            distinct.on_expr.iter_mut().for_each(|it| scope.replace(Function::SortKey, it));
            distinct.sort_expr.iter_mut().for_each(|it| scope.sort_by_value(it));
        }
        LogicalPlan::Aggregate(aggregate) => group_by_value(aggregate, scope)?,
        LogicalPlan::Filter(filter) => return with_plain_keys(filter),
        // A folder is named by a string's content.
        LogicalPlan::Copy(copy) => {
            copy.input =
                Arc::new(with_columns(copy.input.as_ref().clone(), |scope, _, column| {
                    let expr = Expr::from(column.clone());
                    (copy.partition_by.contains(&column.name) && scope.is_json(&expr))
                        .then(|| Function::Text.call([expr]))
                })?);
        }
        LogicalPlan::Union(union) => unify_branches(union)?,
        _ => {}
    }
    Ok(node)
}

fn group_by_value(aggregate: &mut Aggregate, scope: &Scope) -> Result<()> {
    let mut columns = Vec::new();
    for key in &mut aggregate.group_expr {
        match key {
            Expr::Column(column) => columns.push(column.clone()),
            Expr::GroupingSet(set) => {
                for key in set.distinct_expr() {
                    match key {
                        Expr::Column(column) => columns.push(column.clone()),
                        _ if scope.has_json(key) => {
                            return plan_err!(
                                "`{}` is JSON; in a grouping set use `->>`, or name it in a subquery",
                                key.schema_name()
                            );
                        }
                        _ => {}
                    }
                }
            }
            _ if scope.has_json(key) => {
                let name = NamePreserver::new_for_projection().save(key);
                *key = name.restore(Function::Canonical.call([std::mem::take(key).unalias()]));
            }
            _ => {}
        }
    }
    canonicalize(&mut aggregate.input, |column| columns.contains(column))
}

fn canonicalize(rows: &mut Arc<LogicalPlan>, is_wanted: impl Fn(&Column) -> bool) -> Result<()> {
    *rows = Arc::new(with_columns(rows.as_ref().clone(), |scope, _, column| {
        let expr = Expr::from(column.clone());
        (is_wanted(column) && scope.has_json(&expr)).then(|| Function::Canonical.call([expr]))
    })?);
    Ok(())
}

/// A column that is JSON in one branch becomes JSON in all.
fn unify_branches(union: &mut Union) -> Result<()> {
    let branches_at = |place: usize| -> Vec<FieldRef> {
        union.inputs.iter().map(|branch| branch.schema().field(place).clone()).collect()
    };
    let columns: Vec<_> = (0..union.schema.fields().len()).map(branches_at).collect();
    let fields = union.schema.iter().zip(&columns).map(|((table, field), branches)| {
        let field = match branches.iter().find(|it| has_json(it)) {
            Some(_) if needs_json(branches) => json_field(field.name()).into(),
            Some(nested) => {
                field.as_ref().clone().with_data_type(nested.data_type().clone()).into()
            }
            None => field.clone(),
        };
        (table.cloned(), field)
    });
    union.schema =
        DFSchema::new_with_metadata(fields.collect(), union.schema.metadata().clone())?.into();
    for branch in &mut union.inputs {
        *branch = Arc::new(with_columns(branch.as_ref().clone(), |scope, place, column| {
            // Marking JSON again also gives all branches one type of string.
            needs_json(&columns[place]).then(|| scope.marked(scope.as_json(column.clone().into())))
        })?);
    }
    Ok(())
}

/// The names of its output columns that hold JSON from inside a list or a struct.
fn unnested_json(unnest: &Unnest) -> impl Iterator<Item = String> {
    let input = unnest.input.schema();
    let lists = unnest.list_type_columns.iter();
    let lists = lists.filter(|(place, _)| is_json(innermost(input.field(*place))));
    let members = unnest.struct_type_columns.iter().flat_map(|&place| {
        let record = input.field(place);
        let json = children(record.data_type()).iter().filter(|member| is_json(member));
        json.map(|member| format!("{}.{}", record.name(), member.name()))
    });
    lists.map(|(_, list)| list.output_column.name.clone()).chain(members)
}

/// The same columns under the same names, but for those that `replace` has an expression for.
fn with_columns(
    rows: LogicalPlan,
    replace: impl Fn(&Scope, usize, &Column) -> Option<Expr>,
) -> Result<LogicalPlan> {
    let (scope, columns) = (Scope(rows.schema().as_ref().clone()), rows.schema().columns());
    let replacements: Vec<_> =
        columns.iter().enumerate().map(|(place, column)| replace(&scope, place, column)).collect();
    if replacements.iter().all(Option::is_none) {
        return Ok(rows);
    }
    // DataFusion takes this column out of an aggregate again, once it has planned `grouping`.
    let is_kept = |(column, _): &(Column, _)| column.name != Aggregate::INTERNAL_GROUPING_ID;
    let exprs =
        columns.into_iter().zip(replacements).filter(is_kept).map(|(column, replacement)| {
            match replacement {
                Some(expr) => expr.alias_qualified(column.relation, column.name),
                None => column.into(),
            }
        });
    Projection::try_new(exprs.collect(), Arc::new(rows)).map(LogicalPlan::Projection)
}

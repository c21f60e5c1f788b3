//! An analyzer rule that makes a query treat JSON as JSON.
//!
//! It runs before DataFusion's coercion, from the leaves up. Whatever only passes a value on, such as
//! `coalesce` or `UNION`, keeps it JSON. Whatever compares values does so by their meaning. Any other
//! of DataFusion's functions gets a string's content. A program's own function gets the JSON text.

mod aggregates;
mod assignments;
mod calls;
mod comparisons;
mod correlation;
mod nodes;
mod scope;

use datafusion::common::Result;
use datafusion::common::tree_node::{Transformed, TreeNode, TreeNodeRecursion};
use datafusion::config::ConfigOptions;
use datafusion::logical_expr::{Cast, Expr, LogicalPlan, TryCast};
use datafusion::optimizer::AnalyzerRule;

use super::functions::Function;
use super::marks::has_json;

#[derive(Debug)]
pub(crate) struct TreatJsonAsJson;

impl AnalyzerRule for TreatJsonAsJson {
    fn name(&self) -> &str {
        "jsonrill_json"
    }

    fn analyze(&self, query: LogicalPlan, _: &ConfigOptions) -> Result<LogicalPlan> {
        if !involves_json(&query)? {
            return Ok(query);
        }
        let query = query.transform_down(assignments::announce)?.data;
        let rewrite = |node| nodes::rewrite(node).map(Transformed::yes);
        Ok(query.transform_up_with_subqueries(rewrite)?.data)
    }
}

fn involves_json(query: &LogicalPlan) -> Result<bool> {
    let makes_json = |expr: &Expr| {
        Ok(match expr {
            Expr::Cast(Cast { field, .. }) | Expr::TryCast(TryCast { field, .. }) => {
                has_json(field)
            }
            other => Function::of(other).is_some(),
        })
    };
    let stop_if =
        |is_found| if is_found { TreeNodeRecursion::Stop } else { TreeNodeRecursion::Continue };
    let walk = query.apply_with_subqueries(|node| {
        let schema = match node {
            LogicalPlan::Dml(change) => change.target.schema(),
            other => other.schema().inner().clone(),
        };
        match schema.fields().iter().any(|field| has_json(field)) {
            true => Ok(TreeNodeRecursion::Stop),
            false => node.apply_expressions(|expr| expr.exists(makes_json).map(stop_if)),
        }
    })?;
    Ok(walk == TreeNodeRecursion::Stop)
}

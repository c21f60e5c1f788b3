//! The kinds of expression that are right on a cluster. A node with any other stays in the client.

use std::any::Any;
use std::sync::{Arc, LazyLock};

use datafusion::common::Result;
use datafusion::common::tree_node::{TreeNode, TreeNodeRecursion};
use datafusion::execution::SessionStateDefaults;
use datafusion::logical_expr::{AggregateUDF, ScalarUDF};
use datafusion::physical_expr::expressions::{
    BinaryExpr, CaseExpr, CastExpr, Column, DynamicFilterPhysicalExpr, InListExpr, IsNotNullExpr,
    IsNullExpr, LikeExpr, Literal, NegativeExpr, NotExpr, TryCastExpr,
};
use datafusion::physical_expr::scalar_subquery::ScalarSubqueryExpr;
use datafusion::physical_expr::{PhysicalExpr, ScalarFunctionExpr};
use datafusion::physical_plan::sorts::sort::SortExec;

use super::Plan;
use crate::codec::shared_function;

/// Upstream: the encoders of functions and casts drop the metadata of their results.
const METADATA_FUNCTIONS: [&str; 3] = ["arrow_field", "arrow_metadata", "with_metadata"];

pub(super) fn can_send_all(node: &Plan) -> Result<bool> {
    let walk = node.apply_expressions(&mut |root| {
        // A sort with a limit keeps a filter for its own use.
        if node.is::<SortExec>() && root.is::<DynamicFilterPhysicalExpr>() {
            return Ok(TreeNodeRecursion::Continue);
        }
        match root.exists(|expr| Ok(!can_send(expr)))? {
            true => Ok(TreeNodeRecursion::Stop),
            false => Ok(TreeNodeRecursion::Continue),
        }
    })?;
    Ok(walk != TreeNodeRecursion::Stop)
}

fn can_send(expr: &Arc<dyn PhysicalExpr>) -> bool {
    if let Some(call) = expr.downcast_ref::<ScalarFunctionExpr>() {
        return is_built_in(call.fun()) && !METADATA_FUNCTIONS.contains(&call.name());
    }
    // Upstream: its encoder drops the options.
    if let Some(cast) = expr.downcast_ref::<CastExpr>() {
        let plain = CastExpr::new(cast.expr().clone(), cast.cast_type().clone(), None);
        return cast.cast_options() == plain.cast_options();
    }
    expr.is::<Column>()
        || expr.is::<Literal>()
        || expr.is::<BinaryExpr>()
        || expr.is::<CaseExpr>()
        || expr.is::<TryCastExpr>()
        || expr.is::<InListExpr>()
        || expr.is::<LikeExpr>()
        || expr.is::<IsNullExpr>()
        || expr.is::<IsNotNullExpr>()
        || expr.is::<NotExpr>()
        || expr.is::<NegativeExpr>()
        // It is sent as its value.
        || expr.is::<ScalarSubqueryExpr>()
}

/// Only the name travels, so an executor would run its own function for a program's, or for one
/// that holds a setting such as the time zone.
fn is_built_in(function: &ScalarUDF) -> bool {
    shared_function(function.name()).is_some_and(|built_in| *built_in == *function)
}

pub(super) fn is_built_in_aggregate(function: &AggregateUDF) -> bool {
    static BUILT_IN: LazyLock<Vec<Arc<AggregateUDF>>> =
        LazyLock::new(SessionStateDefaults::default_aggregate_functions);
    // Two of one type differ at most in knowing that their input is sorted, which only saves time.
    let type_of = |function: &AggregateUDF| (function.inner().as_ref() as &dyn Any).type_id();
    BUILT_IN.iter().any(|it| it.name() == function.name() && type_of(it) == type_of(function))
}

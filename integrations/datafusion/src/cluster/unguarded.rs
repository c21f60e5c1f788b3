//! Refuses the queries that Ballista is known to get wrong, where it plans them itself.
//!
//! That is so in a session that is made remote after `register`, since Ballista then puts its own
//! planner in, and for a plan with a program's own kind of node. Nothing can run in the client there.

use std::sync::Arc;

use ballista_core::config::BallistaConfig;
use ballista_core::extension::SessionConfigExt;
use datafusion::common::tree_node::{Transformed, TreeNode, TreeNodeRecursion};
use datafusion::common::{Result, plan_err};
use datafusion::datasource::{provider_as_source, source_as_provider};
use datafusion::logical_expr::{Expr, JoinType, LogicalPlan, TableScan};
use datafusion::optimizer::{OptimizerConfig, OptimizerRule};
use datafusion::prelude::SessionContext;

use crate::table::JsonTable;
use crate::write::writes_json_column_as_json;

pub(super) fn watch(context: &SessionContext) {
    context.remove_optimizer_rule(MarkTables.name());
    context.add_optimizer_rule(Arc::new(MarkTables));
    let state = context.state_ref();
    let mut state = state.write();
    // Upstream: the adaptive planner adds stages without end for an outer join with an empty side.
    if state.config_options().extensions.get::<BallistaConfig>().is_some() {
        *state.config_mut() = state.config().clone().with_ballista_adaptive_query_planner(false);
    }
}

pub(super) fn check(query: &LogicalPlan) -> Result<()> {
    match known_fault(query)? {
        Some(fault) => {
            plan_err!("a cluster gets {fault} wrong, and the client cannot run this plan")
        }
        None => Ok(()),
    }
}

fn known_fault(query: &LogicalPlan) -> Result<Option<&'static str>> {
    let mut fault = None;
    query.apply_with_subqueries(|node| {
        fault = fault.or(fault_in(node)?);
        Ok(TreeNodeRecursion::Continue)
    })?;
    Ok(fault)
}

fn fault_in(node: &LogicalPlan) -> Result<Option<&'static str>> {
    Ok(match node {
        // Upstream: each task joins a slice of the right side, and settles the left rows alone.
        LogicalPlan::Join(join) if join.on.is_empty() && join.join_type != JoinType::Inner => {
            Some("an outer join or a subquery without an equality")
        }
        // Upstream: the encoder of window expressions drops both.
        LogicalPlan::Window(window) => {
            let loses_a_clause = |expr: &Expr| match expr {
                Expr::WindowFunction(call) => {
                    Ok(call.params.filter.is_some() || call.params.null_treatment.is_some())
                }
                _ => Ok(false),
            };
            let is_wrong =
                window.window_expr.iter().any(|it| it.exists(loses_a_clause).is_ok_and(|is| is));
            is_wrong.then_some("a window with FILTER or IGNORE NULLS")
        }
        // Upstream: `CopyToNode` has no field for them.
        LogicalPlan::Copy(copy) if !copy.options.is_empty() => Some("the options of COPY"),
        LogicalPlan::Copy(copy) if writes_json_column_as_json(copy) => {
            Some("a COPY of a JSON column")
        }
        _ => None,
    })
}

/// A rule cannot tell who will run its plan. So this one only marks the tables of a faulty query,
/// and the codec refuses to send a marked one.
#[derive(Debug)]
struct MarkTables;

impl OptimizerRule for MarkTables {
    fn name(&self) -> &str {
        "jsonrill_mark_tables"
    }

    fn rewrite(
        &self,
        query: LogicalPlan,
        config: &dyn OptimizerConfig,
    ) -> Result<Transformed<LogicalPlan>> {
        if config.options().extensions.get::<BallistaConfig>().is_none() {
            return Ok(Transformed::no(query));
        }
        let cluster_fault = known_fault(&query)?;
        query.transform_up_with_subqueries(|node| {
            let LogicalPlan::TableScan(scan) = &node else { return Ok(Transformed::no(node)) };
            let provider = source_as_provider(&scan.source).ok();
            let table = provider.as_ref().and_then(|it| it.downcast_ref::<JsonTable>());
            let Some(table) = table.filter(|it| it.cluster_fault != cluster_fault) else {
                return Ok(Transformed::no(node));
            };
            let source = provider_as_source(Arc::new(JsonTable { cluster_fault, ..table.clone() }));
            Ok(Transformed::yes(LogicalPlan::TableScan(TableScan { source, ..scan.clone() })))
        })
    }
}

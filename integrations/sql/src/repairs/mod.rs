//! Rules that prevent wrong results of DataFusion's own, locally and on a cluster.

mod offsets;
mod totals;

use std::sync::Arc;

use datafusion::execution::SessionStateBuilder;
use datafusion::physical_optimizer::optimizer::PhysicalOptimizer;
use datafusion::physical_plan::ExecutionPlan;

type Plan = Arc<dyn ExecutionPlan>;

/// DataFusion's default session, with those rules.
pub fn session() -> SessionStateBuilder {
    let mut rules = PhysicalOptimizer::new().rules;
    // DataFusion's first rule marks the query's own sort, and a later one removes all marks.
    rules.insert(1, Arc::new(offsets::MarkSortsOfOffsets));
    rules.insert(0, Arc::new(totals::DisguiseKeysOfTotals));
    SessionStateBuilder::new().with_default_features().with_physical_optimizer_rules(rules)
}

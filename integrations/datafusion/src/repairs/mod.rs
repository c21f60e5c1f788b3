//! Optimizer rules that prevent wrong results of DataFusion's own, locally and on a cluster.

mod disguise;
pub(crate) mod join_order;
mod offsets;
mod outer_joins;
mod totals;
mod windows;

use std::sync::Arc;

use datafusion::execution::SessionStateBuilder;
use datafusion::physical_optimizer::PhysicalOptimizerRule;
use datafusion::physical_optimizer::output_requirements::OutputRequirements;
use datafusion::physical_plan::ExecutionPlan;

use self::disguise::DisguiseColumns;
use self::offsets::MarkSortsOfOffsets;

type Plan = Arc<dyn ExecutionPlan>;

/// Adds optimizer rules that prevent wrong results of DataFusion's own, over tables of any kind.
///
/// Without them it can misorder or split rows after a join or a `ROLLUP`, and apply a `LIMIT` or an
/// `OFFSET` to the wrong rows. A remote context gets them from [`register`](crate::register).
///
/// ```
/// use datafusion::execution::SessionStateBuilder;
/// use datafusion::prelude::SessionContext;
///
/// let session = jsonrill_datafusion::with_repairs(SessionStateBuilder::new_with_default_features());
/// let context = SessionContext::from(session.build());
/// jsonrill_datafusion::register(&context);
/// ```
pub fn with_repairs(mut session: SessionStateBuilder) -> SessionStateBuilder {
    let rules = &mut session.physical_optimizers().get_or_insert_default().rules;
    if rules.iter().any(|rule| rule.name() == DisguiseColumns.name()) {
        return session;
    }
    // The first rule of this name marks the query's own sort, and the second removes all marks.
    let marker = OutputRequirements::new_add_mode();
    if let Some(place) = rules.iter().position(|rule| rule.name() == marker.name()) {
        rules.insert(place + 1, Arc::new(MarkSortsOfOffsets));
    }
    rules.insert(0, Arc::new(DisguiseColumns));
    session
}

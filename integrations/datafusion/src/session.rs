//! Adds all of this crate to a session.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;

use datafusion::catalog::MemoryCatalogProviderList;
use datafusion::execution::{FunctionRegistry, SessionState, SessionStateBuilder};
use datafusion::optimizer::AnalyzerRule;
use datafusion::prelude::SessionContext;

use crate::factory::JsonTableFactory;
use crate::function::ReadJson;
use crate::json::operators::{Arrows, Members};
use crate::json::rewrite::TreatJsonAsJson;
use crate::json::types::JsonTypes;
use crate::pipe::Pipes;
use crate::write::{self, CopyRule, StagingPlanner, UseOwnWriter};

/// Adds `read_json`, `STORED AS JSONRILL`, the types `JSON` and `MAP`, and `->` and `->>` to a
/// session. It also makes `COPY` write JSON columns as JSON, and leave no file if it fails.
///
/// Call it before any `PREPARE`. After one, a local session keeps its statements but gets neither the
/// two types nor that `COPY`, and a remote one loses its statements.
///
/// With the feature `ballista`, call it on the remote context. It then also takes over the planning:
/// only what is known to be right on a cluster is sent there, and the rest runs in this process.
pub fn register(context: &SessionContext) {
    #[cfg(feature = "ballista")]
    crate::cluster::guard(context);
    let (shared, pipes) = (context.state_ref(), Arc::new(Pipes::default()));
    let mut state = shared.write();
    if state.analyzer().rules.iter().any(|rule| rule.name() == TreatJsonAsJson.name()) {
        // A second set of pipes would not know which have been read.
        if state.table_functions().contains_key("read_json")
            && state.table_factories().contains_key("JSONRILL")
        {
            return;
        }
    } else {
        add_planning(&mut state, context);
    }
    state.register_udtf("read_json", Arc::new(ReadJson(pipes.clone())));
    state.table_factories_mut().insert("JSONRILL".into(), Arc::new(JsonTableFactory(pipes)));
}

fn add_planning(state: &mut SessionState, context: &SessionContext) {
    if has_prepared_statements(state) {
        state.add_analyzer_rule(Arc::new(TreatJsonAsJson));
        state.add_analyzer_rule(Arc::new(CopyRule::WithoutOwnWriter));
    } else {
        let mut session = builder_from(state);
        session.analyzer().get_or_insert_default().rules.insert(0, Arc::new(TreatJsonAsJson));
        session.expr_planners().get_or_insert_default().insert(0, Arc::new(Members));
        let types = JsonTypes { programs: session.type_planner().take() };
        *state = session
            .with_analyzer_rule(Arc::new(CopyRule::WithOwnWriter))
            .with_physical_optimizer_rule(Arc::new(UseOwnWriter))
            .with_type_planner(Arc::new(types))
            .with_query_planner(Arc::new(StagingPlanner(state.query_planner().clone())))
            .build();
    }
    for format in write::formats() {
        // A program's own format of that name stays.
        let _ = state.register_file_format(format, false);
    }
    // This is the function behind the arrows of datafusion-functions-json.
    let session = context.state_weak_ref();
    let are_taken = move || {
        let session = session.upgrade();
        session.is_some_and(|it| it.try_read().is_some_and(|it| it.udf("json_as_text").is_ok()))
    };
    let _ = state.register_expr_planner(Arc::new(Arrows { are_taken: Arc::new(are_taken) }));
}

/// It builds the same session, but for its prepared statements.
pub(crate) fn builder_from(state: &SessionState) -> SessionStateBuilder {
    SessionStateBuilder::new_from_existing(state.clone())
        .with_session_id(state.session_id().into())
        .with_scalar_functions(in_order(state.scalar_functions(), |it| (it.name(), it.aliases())))
        .with_aggregate_functions(in_order(state.aggregate_functions(), |it| {
            (it.name(), it.aliases())
        }))
        .with_window_functions(in_order(state.window_functions(), |it| (it.name(), it.aliases())))
}

/// Upstream: a builder registers functions with all their aliases, in no order. So one that has lost a
/// name, as `character_length` does to a program's own `length`, must come before the winner.
fn in_order<F>(
    functions: &HashMap<String, Arc<F>>,
    names: fn(&F) -> (&str, &[String]),
) -> Vec<Arc<F>> {
    let lost_name_count = |function: &Arc<F>| {
        let (name, aliases) = names(function);
        let is_lost =
            |name: &&str| functions.get(*name).is_some_and(|it| !Arc::ptr_eq(it, function));
        aliases.iter().map(String::as_str).chain([name]).filter(is_lost).count()
    };
    let mut ordered: Vec<_> = functions.values().cloned().collect();
    ordered.sort_by_cached_key(|function| Reverse(lost_name_count(function)));
    ordered
}

/// Upstream: most planners can be set only by building a session anew, which drops these. Nothing but
/// its `Debug` form shows them.
fn has_prepared_statements(state: &SessionState) -> bool {
    let mut without_tables = state.clone();
    without_tables.register_catalog_list(Arc::new(MemoryCatalogProviderList::new()));
    !format!("{without_tables:?}").ends_with("prepared_plans: {} }")
}

//! A `COPY` as its words, from which an executor makes the writer that a local query would have.
//!
//! Upstream: the logical plan's encoder drops the options, and the physical plan's some of them.

use std::collections::BTreeMap;
use std::sync::Arc;

use datafusion::arrow::datatypes::SchemaRef;
use datafusion::common::{DFSchema, Result, internal_datafusion_err};
use datafusion::config::TableOptions;
use datafusion::datasource::file_format::{
    FileFormatFactory, file_type_to_format, format_as_file_type,
};
use datafusion::datasource::listing::ListingTableUrl;
use datafusion::datasource::sink::DataSinkExec;
use datafusion::execution::{SessionState, SessionStateBuilder, SessionStateDefaults, TaskContext};
use datafusion::logical_expr::dml::CopyTo;
use datafusion::logical_expr::{EmptyRelation, LogicalPlan};
use datafusion::physical_planner::{DefaultPhysicalPlanner, PhysicalPlanner};
use prost::Message;

use crate::write::without_explain;

#[derive(Clone, Message)]
pub(crate) struct Recipe {
    #[prost(string, tag = "1")]
    pub(crate) url: String,
    /// One of DataFusion's own, by its file ending.
    #[prost(string, tag = "2")]
    format: String,
    #[prost(btree_map = "string, string", tag = "3")]
    options: BTreeMap<String, String>,
    #[prost(string, repeated, tag = "4")]
    pub(crate) partition_by: Vec<String>,
}

fn built_in_format(ending: &str) -> Option<Arc<dyn FileFormatFactory>> {
    SessionStateDefaults::default_file_formats().into_iter().find(|it| it.get_ext() == ending)
}

impl Recipe {
    /// There is none if a program has its own format, or has given options as Rust values.
    pub(super) fn of(statement: &LogicalPlan, state: &SessionState) -> Option<Self> {
        let LogicalPlan::Copy(copy) = without_explain(statement) else { return None };
        let destination = ListingTableUrl::parse(&copy.output_url).ok()?;
        let format = file_type_to_format(&copy.file_type).ok()?;
        let usual_options = TableOptions::default_from_session_config(state.config_options());
        // Neither can be compared in any other way.
        let given = format!("{format:?} {:?}", state.default_table_options());
        let usual = format!("{:?} {usual_options:?}", built_in_format(&format.get_ext())?);
        (given == usual).then(|| Self {
            url: destination.as_str().into(),
            format: format.get_ext(),
            options: copy.options.clone().into_iter().collect(),
            partition_by: copy.partition_by.clone(),
        })
    }

    /// Plans the `COPY` of no rows, for its writer.
    pub(crate) async fn plan(
        &self,
        schema: &SchemaRef,
        task: &TaskContext,
    ) -> Result<DataSinkExec> {
        let unknown = || internal_datafusion_err!("there is no writer of {}", self.format);
        let schema = Arc::new(DFSchema::try_from(schema.clone())?);
        let copy = CopyTo::new(
            Arc::new(LogicalPlan::EmptyRelation(EmptyRelation { produce_one_row: false, schema })),
            self.url.clone(),
            self.partition_by.clone(),
            format_as_file_type(built_in_format(&self.format).ok_or_else(unknown)?),
            self.options.clone().into_iter().collect(),
        );
        let state = SessionStateBuilder::new()
            .with_config(task.session_config().clone())
            .with_runtime_env(task.runtime_env())
            .with_physical_optimizer_rules(Vec::new())
            .build();
        let planner = DefaultPhysicalPlanner::default();
        let plan = planner.create_physical_plan(&LogicalPlan::Copy(copy), &state).await?;
        plan.downcast_ref().cloned().ok_or_else(unknown)
    }
}

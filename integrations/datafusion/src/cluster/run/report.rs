//! A finished job's stages as plan nodes, so that their metrics are found where a local query has
//! them: by `EXPLAIN ANALYZE`, and by a program that walks the plan.

use std::fmt;
use std::iter::Peekable;
use std::sync::Arc;

use ballista_core::serde::protobuf::{JobStageMetrics, OperatorMetricsSet, OperatorWithMetrics};
use datafusion::arrow::datatypes::Schema;
use datafusion::common::tree_node::TreeNodeRecursion;
use datafusion::common::{Result, exec_datafusion_err, internal_err};
use datafusion::execution::{SendableRecordBatchStream, TaskContext};
use datafusion::physical_expr::PhysicalExpr;
use datafusion::physical_plan::empty::EmptyExec;
use datafusion::physical_plan::metrics::MetricsSet;
use datafusion::physical_plan::{DisplayAs, DisplayFormatType, ExecutionPlan, PlanProperties};

use super::Plan;

/// The last stage comes first, as in any plan.
pub(super) fn stages(stages: Vec<JobStageMetrics>) -> Result<Vec<Plan>> {
    let stage = |stage: JobStageMetrics| {
        let children = nodes_at(0, &mut stage.operators.into_iter().peekable())?;
        let text = format!("Stage {}: partitions={}", stage.stage_id, stage.partitions);
        Ok(Reported::plan("Stage".into(), text, MetricsSet::new(), children))
    };
    stages.into_iter().rev().map(stage).collect()
}

/// Operators are listed as they would be printed: each is followed by the deeper ones below it.
fn nodes_at(
    depth: u32,
    operators: &mut Peekable<impl Iterator<Item = OperatorWithMetrics>>,
) -> Result<Vec<Plan>> {
    let mut nodes = Vec::new();
    while let Some(operator) = operators.next_if(|it| it.depth >= depth) {
        let metrics = OperatorMetricsSet { metrics: operator.metrics }.try_into();
        let metrics = metrics.map_err(|cause| exec_datafusion_err!("{cause}"))?;
        let children = nodes_at(operator.depth + 1, operators)?;
        nodes.push(Reported::plan(
            operator.operator_type,
            operator.operator_desc,
            metrics,
            children,
        ));
    }
    Ok(nodes)
}

#[derive(Debug)]
struct Reported {
    name: String,
    text: String,
    metrics: MetricsSet,
    children: Vec<Plan>,
    properties: Arc<PlanProperties>,
}

impl Reported {
    fn plan(name: String, text: String, metrics: MetricsSet, children: Vec<Plan>) -> Plan {
        let properties = EmptyExec::new(Arc::new(Schema::empty())).properties().clone();
        Arc::new(Self { name, text, metrics, children, properties })
    }
}

impl DisplayAs for Reported {
    fn fmt_as(&self, _: DisplayFormatType, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text.trim_end())
    }
}

impl ExecutionPlan for Reported {
    fn name(&self) -> &str {
        &self.name
    }

    fn properties(&self) -> &Arc<PlanProperties> {
        &self.properties
    }

    fn children(&self) -> Vec<&Plan> {
        self.children.iter().collect()
    }

    fn with_new_children(self: Arc<Self>, _: Vec<Plan>) -> Result<Plan> {
        Ok(self)
    }

    fn apply_expressions(
        &self,
        _: &mut dyn FnMut(&Arc<dyn PhysicalExpr>) -> Result<TreeNodeRecursion>,
    ) -> Result<TreeNodeRecursion> {
        Ok(TreeNodeRecursion::Continue)
    }

    fn execute(&self, _: usize, _: Arc<TaskContext>) -> Result<SendableRecordBatchStream> {
        internal_err!("{} has run on the cluster, and cannot run here", self.name)
    }

    fn metrics(&self) -> Option<MetricsSet> {
        Some(self.metrics.clone())
    }
}

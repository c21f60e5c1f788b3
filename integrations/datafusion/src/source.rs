//! The scan's source, which knows the columns that a query reads.

use std::sync::Arc;

use datafusion::common::Result;
use datafusion::common::tree_node::TreeNodeRecursion;
use datafusion::datasource::physical_plan::{FileOpener, FileScanConfig, FileSource};
use datafusion::object_store::ObjectStore;
use datafusion::physical_expr::PhysicalExpr;
use datafusion::physical_expr::projection::ProjectionExprs;
use datafusion::physical_plan::apply_expression_roots;
use datafusion::physical_plan::metrics::{ExecutionPlanMetricsSet, MetricBuilder};
use datafusion_datasource::TableSchema;
use datafusion_datasource::projection::{ProjectionOpener, SplitProjection};
use jsonrill_arrow::WHOLE_ROW;

use crate::notices::{Notice, Recorder, RowUse, watch_for};
use crate::opener::{JsonOpener, Reading};
use crate::options::TableOptions;
use crate::sample::Origin;
use crate::{BYTES_READ, SKIPPED_ROWS};

/// All that reading needs beside the schema and the splits.
#[derive(Clone)]
pub(crate) struct ScanSettings {
    /// Tells its metrics from those of other scans, in the report of a cluster.
    pub(crate) id: u64,
    pub(crate) options: TableOptions,
    pub(crate) origin: Origin,
    pub(crate) row_use: RowUse,
}

/// What was learned while the scan was planned.
#[derive(Default)]
pub(crate) struct Planning {
    /// The table's location, for messages.
    pub(crate) place: String,
    pub(crate) notices: Vec<Notice>,
    #[cfg_attr(not(feature = "ballista"), expect(dead_code))]
    pub(crate) is_only_in_this_process: bool,
}

#[derive(Clone)]
pub(crate) struct JsonSource {
    pub(crate) settings: ScanSettings,
    /// Only the process that has planned the scan has this.
    pub(crate) planning: Arc<Planning>,
    schema: TableSchema,
    projection: SplitProjection,
    /// DataFusion sets it before it asks for an opener.
    batch_size: usize,
    metrics: ExecutionPlanMetricsSet,
}

impl JsonSource {
    pub(crate) fn new(schema: TableSchema, settings: ScanSettings, planning: Planning) -> Self {
        let (projection, planning) = (SplitProjection::unprojected(&schema), Arc::new(planning));
        let metrics = ExecutionPlanMetricsSet::new();
        Self { settings, planning, schema, projection, batch_size: 1, metrics }
    }
}

impl FileSource for JsonSource {
    fn create_file_opener(
        &self,
        store: Arc<dyn ObjectStore>,
        scan: &FileScanConfig,
        partition: usize,
    ) -> Result<Arc<dyn FileOpener>> {
        let schema = self.schema.file_schema();
        let mut projection = self.projection.clone();
        // Without its column, a row that is no object would be a bad one, even for `count(*)`.
        if schema.fields().iter().any(|field| field.metadata().contains_key(WHOLE_ROW)) {
            projection.file_indices = vec![0];
        }
        let batch_size = self.batch_size.min(scan.limit.unwrap_or(usize::MAX));
        let counter = |name| MetricBuilder::new(&self.metrics).counter(name, partition);
        let reading = Reading {
            schema: Arc::new(schema.project(&projection.file_indices)?),
            settings: self.settings.clone(),
            watch: watch_for(&self.projection.source, schema, &self.settings)?,
            recorder: Recorder::new(self.settings.id, self.metrics.clone(), partition),
            batch_size,
            bytes_read: counter(BYTES_READ),
            skipped_rows: counter(SKIPPED_ROWS),
        };
        let store_url = scan.object_store_url.clone();
        let opener = JsonOpener { store, store_url, reading: Arc::new(reading) };
        ProjectionOpener::try_new(projection, Arc::new(opener), schema)
    }

    fn table_schema(&self) -> &TableSchema {
        &self.schema
    }

    fn with_batch_size(&self, batch_size: usize) -> Arc<dyn FileSource> {
        Arc::new(Self { batch_size, ..self.clone() })
    }

    fn projection(&self) -> Option<&ProjectionExprs> {
        Some(&self.projection.source)
    }

    fn try_pushdown_projection(
        &self,
        outer: &ProjectionExprs,
    ) -> Result<Option<Arc<dyn FileSource>>> {
        let merged = self.projection.source.try_merge(outer)?;
        let projection = SplitProjection::new(self.schema.file_schema(), &merged);
        Ok(Some(Arc::new(Self { projection, ..self.clone() })))
    }

    /// The table has cut its files where they can be cut, which takes more than their sizes.
    fn supports_repartitioning(&self) -> bool {
        false
    }

    fn metrics(&self) -> &ExecutionPlanMetricsSet {
        &self.metrics
    }

    fn file_type(&self) -> &str {
        "jsonrill"
    }

    fn apply_expressions(
        &self,
        apply: &mut dyn FnMut(&Arc<dyn PhysicalExpr>) -> Result<TreeNodeRecursion>,
    ) -> Result<TreeNodeRecursion> {
        apply_expression_roots(self.projection.source.iter(), apply)
    }
}

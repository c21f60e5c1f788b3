//! Writes JSON files as the command prints JSON.
//!
//! DataFusion's own writer turns a JSON column into strings and `NaN` into null, and leaves nulls out.

use std::fmt;
use std::sync::Arc;

use async_trait::async_trait;
use bytes::Bytes;
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::SchemaRef;
use datafusion::common::Result;
use datafusion::common::file_options::json_writer::JsonWriterOptions;
use datafusion::common::runtime::SpawnedTask;
use datafusion::config::ConfigOptions;
use datafusion::datasource::file_format::json::JsonSink;
use datafusion::datasource::physical_plan::{FileSink, FileSinkConfig};
use datafusion::datasource::sink::{DataSink, DataSinkExec};
use datafusion::execution::{SendableRecordBatchStream, TaskContext};
use datafusion::object_store::ObjectStore;
use datafusion::physical_optimizer::PhysicalOptimizerRule;
use datafusion::physical_plan::{DisplayAs, DisplayFormatType};
use datafusion_datasource::write::BatchSerializer;
use datafusion_datasource::write::demux::DemuxedStreamReceiver;
use datafusion_datasource::write::orchestration::spawn_writer_tasks_and_join;

use super::Plan;
use crate::json::encode;

/// A rule, so that it outlasts a program's change of the planner.
#[derive(Debug)]
pub(crate) struct UseOwnWriter;

impl PhysicalOptimizerRule for UseOwnWriter {
    fn optimize(&self, plan: Plan, _: &ConfigOptions) -> Result<Plan> {
        Ok(match plan.downcast_ref::<DataSinkExec>() {
            Some(node) => Arc::new(with_own_writer(node.clone())),
            None => plan,
        })
    }

    fn name(&self) -> &str {
        "jsonrill_json_writer"
    }

    fn schema_check(&self) -> bool {
        true
    }
}

/// The same node, with our writer if it writes JSON.
pub(super) fn with_own_writer(node: DataSinkExec) -> DataSinkExec {
    let Some(theirs) = node.sink().downcast_ref::<JsonSink>() else { return node };
    let sink =
        LinesSink { config: theirs.config().clone(), options: theirs.writer_options().clone() };
    DataSinkExec::new(node.input().clone(), Arc::new(sink), node.sort_order().clone())
}

#[derive(Debug)]
struct LinesSink {
    config: FileSinkConfig,
    options: JsonWriterOptions,
}

struct Lines;

impl BatchSerializer for Lines {
    fn serialize(&self, batch: RecordBatch, _is_first: bool) -> Result<Bytes> {
        encode::lines(&batch).map(Into::into)
    }
}

#[async_trait]
impl FileSink for LinesSink {
    fn config(&self) -> &FileSinkConfig {
        &self.config
    }

    async fn spawn_writer_tasks_and_join(
        &self,
        task: &Arc<TaskContext>,
        dealer: SpawnedTask<Result<()>>,
        files: DemuxedStreamReceiver,
        store: Arc<dyn ObjectStore>,
    ) -> Result<u64> {
        let (compression, level) =
            (self.options.compression.into(), self.options.compression_level);
        spawn_writer_tasks_and_join(task, Arc::new(Lines), compression, level, store, dealer, files)
            .await
    }
}

#[async_trait]
impl DataSink for LinesSink {
    fn schema(&self) -> &SchemaRef {
        self.config.output_schema()
    }

    async fn write_all(
        &self,
        rows: SendableRecordBatchStream,
        task: &Arc<TaskContext>,
    ) -> Result<u64> {
        FileSink::write_all(self, rows, task).await
    }
}

impl DisplayAs for LinesSink {
    fn fmt_as(&self, _: DisplayFormatType, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "JsonLinesSink(to={})", self.config.original_url)
    }
}

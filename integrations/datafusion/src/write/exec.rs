//! One try at writing a statement's files, on an executor or in the client.

use std::fmt;
use std::sync::Arc;

use datafusion::arrow::array::{
    AsArray, ListBuilder, RecordBatch, RecordBatchOptions, StringBuilder, UInt64Array,
};
use datafusion::arrow::datatypes::{DataType, Field, Schema, SchemaRef, UInt64Type};
use datafusion::common::tree_node::TreeNodeRecursion;
use datafusion::common::{Result, exec_err};
use datafusion::datasource::sink::DataSinkExec;
use datafusion::execution::{SendableRecordBatchStream, TaskContext};
use datafusion::object_store::path::Path;
use datafusion::physical_expr::{Distribution, PhysicalExpr};
use datafusion::physical_plan::empty::EmptyExec;
use datafusion::physical_plan::stream::RecordBatchStreamAdapter;
use datafusion::physical_plan::{
    DisplayAs, DisplayFormatType, ExecutionPlan, InputDistributionRequirements, PlanProperties,
    execute_input_stream,
};
use futures::{StreamExt, stream};

use super::Plan;
use super::json::with_own_writer;
use super::staging::{Remover, Staging};

#[derive(Clone, Debug)]
pub(crate) enum Writer {
    /// DataFusion's own, of which only the sink is used. It cannot leave the client.
    Planned { node: DataSinkExec, folder_columns: Vec<String> },
    #[cfg(feature = "ballista")]
    Recipe { recipe: crate::cluster::Recipe, schema: SchemaRef },
}

/// Gives one row, which is a [`Written`].
#[derive(Clone, Debug)]
pub(crate) struct WriteExec {
    input: Plan,
    pub(crate) writer: Writer,
    pub(crate) staging: Staging,
    properties: Arc<PlanProperties>,
}

/// What a try that ended well has written.
pub(super) struct Written {
    pub(super) row_count: u64,
    pub(super) files: Vec<Path>,
}

impl Written {
    fn schema() -> SchemaRef {
        let files = Field::new_list("files", Field::new_list_field(DataType::Utf8, true), false);
        Arc::new(Schema::new(vec![Field::new("row_count", DataType::UInt64, false), files]))
    }

    fn to_batch(&self) -> Result<RecordBatch> {
        let mut files = ListBuilder::new(StringBuilder::new());
        files.append_value(self.files.iter().map(Some));
        let row_count = Arc::new(UInt64Array::from(vec![self.row_count]));
        Ok(RecordBatch::try_new(Self::schema(), vec![row_count, Arc::new(files.finish())])?)
    }

    pub(super) fn from_batch(batch: &RecordBatch) -> Result<Self> {
        let files = batch.column(1).as_list::<i32>().value(0);
        let files = files.as_string::<i32>().iter().flatten().map(Path::parse);
        Ok(Self {
            row_count: batch.column(0).as_primitive::<UInt64Type>().value(0),
            files: files.collect::<Result<_, _>>()?,
        })
    }
}

impl WriteExec {
    pub(crate) fn new(input: Plan, writer: Writer, staging: Staging) -> Self {
        let properties = EmptyExec::new(Written::schema()).properties().clone();
        Self { input, writer, staging, properties }
    }

    async fn write(self, task: Arc<TaskContext>) -> Result<RecordBatch> {
        let (planned, folder_columns) = match self.writer {
            Writer::Planned { node, folder_columns } => (node, folder_columns),
            #[cfg(feature = "ballista")]
            Writer::Recipe { recipe, schema } => {
                (recipe.plan(&schema, &task).await?, recipe.partition_by)
            }
        };
        let planned = with_own_writer(planned);
        let (this_try, store) = (self.staging.new_try(), self.staging.store(&task)?);
        let mut remover = Remover { staging: Some(this_try.clone()), store: store.clone() };
        let diverted = Arc::new(this_try.diverting(&task)?);
        let schema = planned.sink().schema().clone();
        let rows = execute_input_stream(self.input, schema.clone(), 0, task)?;
        let marked = schema.clone();
        let rows = rows
            .map(move |batch| labelled(&without_null_folders(batch?, &folder_columns)?, &marked));
        let rows = Box::pin(RecordBatchStreamAdapter::new(schema, rows));
        let row_count = planned.sink().write_all(rows, &diverted).await?;
        let written = Written { row_count, files: this_try.files(store.as_ref()).await? };
        remover.staging = None;
        written.to_batch()
    }
}

/// Gives back the marks of JSON, which expressions lose on their way to a cluster.
fn labelled(batch: &RecordBatch, marked: &Schema) -> Result<RecordBatch> {
    let fields = batch.schema_ref().fields().iter().zip(marked.fields());
    let fields =
        fields.map(|(own, marked)| own.as_ref().clone().with_metadata(marked.metadata().clone()));
    let schema = Schema::new_with_metadata(
        fields.collect::<Vec<_>>(),
        batch.schema_ref().metadata().clone(),
    );
    let options = RecordBatchOptions::new().with_row_count(Some(batch.num_rows()));
    Ok(RecordBatch::try_new_with_options(schema.into(), batch.columns().to_vec(), &options)?)
}

/// Upstream: a null goes to the folder of zero, of 1970 or of the empty string.
fn without_null_folders(batch: RecordBatch, columns: &[String]) -> Result<RecordBatch> {
    let has_null =
        |name: &&String| batch.column_by_name(name).is_some_and(|it| it.logical_null_count() > 0);
    match columns.iter().find(has_null) {
        Some(name) => exec_err!(
            "`{name}` has a null, which can name no folder; give it a value with coalesce({name}, …)"
        ),
        None => Ok(batch),
    }
}

impl DisplayAs for WriteExec {
    fn fmt_as(&self, format: DisplayFormatType, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if format != DisplayFormatType::TreeRender {
            f.write_str("WriteExec: ")?;
        }
        match &self.writer {
            Writer::Planned { node, .. } => node.sink().fmt_as(format, f),
            #[cfg(feature = "ballista")]
            Writer::Recipe { recipe, .. } => write!(f, "to={}", recipe.url),
        }
    }
}

impl ExecutionPlan for WriteExec {
    fn name(&self) -> &str {
        "WriteExec"
    }

    fn properties(&self) -> &Arc<PlanProperties> {
        &self.properties
    }

    fn children(&self) -> Vec<&Plan> {
        vec![&self.input]
    }

    fn with_new_children(self: Arc<Self>, mut children: Vec<Plan>) -> Result<Plan> {
        Ok(Arc::new(Self { input: children.swap_remove(0), ..Arc::unwrap_or_clone(self) }))
    }

    fn input_distribution_requirements(&self) -> InputDistributionRequirements {
        InputDistributionRequirements::new(vec![Distribution::SinglePartition])
    }

    fn apply_expressions(
        &self,
        _: &mut dyn FnMut(&Arc<dyn PhysicalExpr>) -> Result<TreeNodeRecursion>,
    ) -> Result<TreeNodeRecursion> {
        Ok(TreeNodeRecursion::Continue)
    }

    fn execute(&self, _: usize, task: Arc<TaskContext>) -> Result<SendableRecordBatchStream> {
        let written = stream::once(self.clone().write(task));
        Ok(Box::pin(RecordBatchStreamAdapter::new(self.schema(), written)))
    }
}

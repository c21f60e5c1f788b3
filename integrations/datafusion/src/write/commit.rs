//! Moves the files of the try that ended well into place. It runs in the client, and so only once.

use std::fmt;
use std::sync::{Arc, OnceLock};

use datafusion::arrow::array::{RecordBatch, UInt64Array};
use datafusion::common::tree_node::TreeNodeRecursion;
use datafusion::common::{Result, exec_datafusion_err, exec_err};
use datafusion::execution::{SendableRecordBatchStream, TaskContext};
use datafusion::object_store::buffered::BufWriter;
use datafusion::object_store::path::Path;
use datafusion::object_store::{self, ObjectMeta, ObjectStore, ObjectStoreExt};
use datafusion::physical_expr::PhysicalExpr;
use datafusion::physical_plan::stream::RecordBatchStreamAdapter;
use datafusion::physical_plan::{
    DisplayAs, DisplayFormatType, ExecutionPlan, PlanProperties, collect,
};
use futures::{StreamExt, TryStreamExt, stream};
use tokio::io::AsyncWriteExt;

use super::exec::Written;
use super::staging::{Remover, Staging};
use super::{Output, Plan};
use crate::file::shown;
use crate::notices::Notice;

/// Gives the count of rows, as the node of DataFusion's that it stands for does.
#[derive(Clone, Debug)]
pub(crate) struct CommitExec {
    input: Plan,
    staging: Staging,
    output: Output,
    notice: Arc<OnceLock<Notice>>,
    properties: Arc<PlanProperties>,
}

impl CommitExec {
    pub(crate) fn new(
        input: Plan,
        staging: Staging,
        output: Output,
        properties: Arc<PlanProperties>,
    ) -> Self {
        Self { input, staging, output, notice: Arc::default(), properties }
    }

    pub(crate) fn notice(&self) -> Option<Notice> {
        self.notice.get().cloned()
    }

    /// Whoever reads the folder will get the old rows too.
    async fn look_for_old_files(&self, store: &dyn ObjectStore, staged: &[Path]) {
        let folder = self.output.destination.prefix();
        let is_one_file =
            staged.iter().any(|file| self.staging.place_of(file).as_ref() == Some(folder));
        if self.output.is_insert || is_one_file {
            return;
        }
        let is_data = |file: &ObjectMeta| {
            let mut names = file.location.prefix_match(folder).into_iter().flatten().peekable();
            file.size > 0
                && names.peek().is_some()
                && names.all(|name| !name.as_ref().starts_with(['.', '_']))
        };
        let mut files = store.list(Some(folder));
        while let Some(Ok(file)) = files.next().await {
            if is_data(&file) {
                let folder = shown(&self.staging.store_url, folder);
                let words = format!(
                    "{folder}/ already had files, and they stay beside the new ones; to replace them, empty it first"
                );
                let _ = self.notice.set(Notice::new(&words));
                return;
            }
        }
    }

    async fn commit(self, task: Arc<TaskContext>) -> Result<RecordBatch> {
        let store = self.staging.store(&task)?;
        let remover = Remover { staging: Some(self.staging.clone()), store: store.clone() };
        let row_count = self.write_and_move(&store, task).await;
        remover.remove().await;
        Ok(RecordBatch::try_new(
            self.schema(),
            vec![Arc::new(UInt64Array::from(vec![row_count?]))],
        )?)
    }

    async fn write_and_move(
        &self,
        store: &Arc<dyn ObjectStore>,
        task: Arc<TaskContext>,
    ) -> Result<u64> {
        let written = match &collect(self.input.clone(), task).await?[..] {
            [batch] if batch.num_rows() == 1 => Written::from_batch(batch)?,
            _ => {
                return exec_err!("the cluster has not reported one writer, so nothing is written");
            }
        };
        self.look_for_old_files(store.as_ref(), &written.files).await;
        let mut moved = Vec::new();
        for staged in &written.files {
            match self.move_into_place(store, staged).await {
                Ok(place) => moved.push(place),
                Err(cause) => {
                    // Some of the files would pass for all.
                    for place in moved {
                        let _ = store.delete(&place).await;
                    }
                    return Err(cause);
                }
            }
        }
        Ok(written.row_count)
    }

    async fn move_into_place(&self, store: &Arc<dyn ObjectStore>, staged: &Path) -> Result<Path> {
        let place = self.staging.place_of(staged);
        let place = place.ok_or_else(|| exec_datafusion_err!("the cluster wrote to {staged}"))?;
        match store.rename(staged, &place).await {
            Ok(()) => {}
            Err(object_store::Error::NotFound { .. }) => {
                return exec_err!(
                    "the client cannot see what the cluster wrote for /{place}; they need shared storage"
                );
            }
            // A remote store may not copy an object by itself, or only up to some size.
            Err(_) if self.staging.on_disk().is_none() => {
                pass_through(store, staged, &place).await?
            }
            Err(cause) => return Err(cause.into()),
        }
        Ok(place)
    }
}

async fn pass_through(store: &Arc<dyn ObjectStore>, from: &Path, to: &Path) -> Result<()> {
    let mut chunks = store.get(from).await?.into_stream();
    let mut writer = BufWriter::new(store.clone(), to.clone());
    while let Some(chunk) = chunks.try_next().await? {
        writer.put(chunk).await?;
    }
    Ok(writer.shutdown().await?)
}

impl DisplayAs for CommitExec {
    fn fmt_as(&self, format: DisplayFormatType, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if format != DisplayFormatType::TreeRender {
            f.write_str("CommitExec: ")?;
        }
        f.write_str("moves the files into place")
    }
}

impl ExecutionPlan for CommitExec {
    fn name(&self) -> &str {
        "CommitExec"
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

    fn apply_expressions(
        &self,
        _: &mut dyn FnMut(&Arc<dyn PhysicalExpr>) -> Result<TreeNodeRecursion>,
    ) -> Result<TreeNodeRecursion> {
        Ok(TreeNodeRecursion::Continue)
    }

    fn execute(&self, _: usize, task: Arc<TaskContext>) -> Result<SendableRecordBatchStream> {
        let count = stream::once(self.clone().commit(task));
        Ok(Box::pin(RecordBatchStreamAdapter::new(self.schema(), count)))
    }
}

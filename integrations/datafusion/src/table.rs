//! A table of JSON files.
//!
//! It is no `ListingTable`, which gives all files one format, and cannot be sent to a cluster with
//! a format that is not built in.

use std::collections::BTreeMap;
use std::sync::Arc;

use async_trait::async_trait;
use datafusion::arrow::datatypes::{Schema, SchemaRef};
use datafusion::catalog::{Session, TableProvider, TableProviderFactory};
use datafusion::common::{Result, not_impl_err, plan_datafusion_err, plan_err};
use datafusion::datasource::physical_plan::{FileGroup, FileScanConfigBuilder};
use datafusion::datasource::source::DataSourceExec;
use datafusion::execution::runtime_env::RuntimeEnv;
use datafusion::logical_expr::{CreateExternalTable, Expr, TableType};
use datafusion::physical_plan::ExecutionPlan;
use futures::TryStreamExt;
use jsonrill_arrow::{Batches, Inference, Options, Selector};

use crate::file::File;
use crate::layout::Layout;
use crate::location::Location;
use crate::options::TableOptions;
use crate::source::JsonSource;
use crate::splits::{partitions, whole};
use crate::version::fingerprinted;

#[derive(Clone, Debug)]
pub(crate) struct JsonTable {
    pub(crate) location: Location,
    pub(crate) options: TableOptions,
    pub(crate) schema: SchemaRef,
    /// What Ballista would get wrong in the query that reads it, if it planned that itself.
    #[cfg_attr(not(feature = "ballista"), expect(dead_code))]
    pub(crate) cluster_fault: Option<&'static str>,
}

impl JsonTable {
    pub(crate) fn new(location: Location, options: TableOptions, schema: SchemaRef) -> Self {
        Self { location, options, schema, cluster_fault: None }
    }

    pub(crate) async fn inferred(
        location: Location,
        options: TableOptions,
        runtime: &RuntimeEnv,
    ) -> Result<Self> {
        let schema = infer_schema(&location.files(runtime).await?, &options).await?;
        Ok(Self::new(location, options, Arc::new(schema)))
    }
}

/// Samples the files in order, until it has its rows.
async fn infer_schema(files: &[File], options: &TableOptions) -> Result<Schema> {
    let mut inference = Inference::new(options.sample_rows);
    let mut first_bad_file = None;
    for file in files {
        let layout = Layout::of(file, options).await?;
        let mut sample = inference.input(layout.selector, layout.options);
        let mut chunks = file.chunks().await?;
        while !sample.is_done()
            && let Some(chunk) = chunks.try_next().await.map_err(|cause| file.io_error(cause))?
        {
            sample.feed(&chunk);
        }
        sample.finish();
        first_bad_file = first_bad_file.or(inference.has_error().then_some(file));
        if inference.is_full() {
            break;
        }
    }
    inference.finish().map_err(|cause| first_bad_file.unwrap_or(&files[0]).error(cause))
}

#[async_trait]
impl TableProvider for JsonTable {
    fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }

    fn table_type(&self) -> TableType {
        TableType::Base
    }

    async fn scan(
        &self,
        session: &dyn Session,
        projection: Option<&Vec<usize>>,
        _filters: &[Expr],
        limit: Option<usize>,
    ) -> Result<Arc<dyn ExecutionPlan>> {
        /// So few rows are read sooner than a file is split, and are then the first ones.
        const MAX_PREVIEW_LEN: usize = 100_000;
        let files = self.location.files(session.runtime_env()).await?;
        let files = fingerprinted(files, session.config_options()).await?;
        let groups = match limit {
            Some(..=MAX_PREVIEW_LEN) => vec![FileGroup::new(files.iter().map(whole).collect())],
            _ => partitions(&files, &self.options, session.config_options()).await?,
        };
        let source = Arc::new(JsonSource::new(self.schema.clone(), self.options.clone()));
        let scan = FileScanConfigBuilder::new(self.location.store_url(), source)
            .with_file_groups(groups)
            .with_projection_indices(projection.cloned())?
            .with_limit(limit);
        Ok(DataSourceExec::from_data_source(scan.build()))
    }
}

/// Answers `CREATE EXTERNAL TABLE`.
#[derive(Debug)]
pub(crate) struct JsonTableFactory;

#[async_trait]
impl TableProviderFactory for JsonTableFactory {
    async fn create(
        &self,
        session: &dyn Session,
        command: &CreateExternalTable,
    ) -> Result<Arc<dyn TableProvider>> {
        let [location] = &command.locations[..] else {
            return plan_err!("a JSONRILL table has one location: a file, a folder or a glob");
        };
        if !command.table_partition_cols.is_empty() || command.unbounded {
            return not_impl_err!("a JSONRILL table can be neither PARTITIONED BY nor UNBOUNDED");
        }
        // DataFusion puts this before a name that has no dot.
        let bare = |name: &str| name.strip_prefix("format.").unwrap_or(name).to_owned();
        let given: BTreeMap<_, _> =
            command.options.iter().map(|(name, value)| (bare(name), value.clone())).collect();
        let (location, options) = (Location::parse(location)?, TableOptions::parse(given)?);
        let schema = command.schema.inner().clone();
        if schema.fields().is_empty() {
            return Ok(Arc::new(
                JsonTable::inferred(location, options, session.runtime_env()).await?,
            ));
        }
        // A type that cannot be read is refused now, and not by the first query that reads it.
        Batches::new(schema.clone(), Selector::root(), Options::new())
            .map_err(|cause| plan_datafusion_err!("{cause}"))?;
        Ok(Arc::new(JsonTable::new(location, options, schema)))
    }
}

//! A table of JSON files.
//!
//! It is no `ListingTable`, which gives all files one format, and cannot be sent to a cluster with
//! a format that is not built in.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use async_trait::async_trait;
use datafusion::arrow::datatypes::{FieldRef, Schema, SchemaRef};
use datafusion::catalog::{Session, TableProvider};
use datafusion::common::{Result, exec_datafusion_err};
use datafusion::datasource::listing::PartitionedFile;
use datafusion::datasource::physical_plan::{FileGroup, FileScanConfigBuilder};
use datafusion::datasource::source::DataSourceExec;
use datafusion::execution::runtime_env::RuntimeEnv;
use datafusion::logical_expr::{Expr, TableProviderFilterPushDown, TableType};
use datafusion::physical_plan::ExecutionPlan;
use datafusion_datasource::TableSchema;

use crate::file::{File, shown};
use crate::folder_columns::FolderColumns;
use crate::location::{Listing, Location};
use crate::notices::{self, RowUse};
use crate::options::TableOptions;
use crate::sample::{Origin, infer};
use crate::source::{JsonSource, Planning, ScanSettings};
use crate::splits::{partitions, whole};
use crate::version::fingerprinted;

#[derive(Clone, Debug)]
pub(crate) struct JsonTable {
    pub(crate) location: Location,
    pub(crate) options: TableOptions,
    /// With the columns from folders.
    pub(crate) schema: SchemaRef,
    pub(crate) origin: Origin,
    pub(crate) folder_columns: FolderColumns,
    /// What Ballista would get wrong in the query that reads it, if it planned that itself.
    #[cfg_attr(not(feature = "ballista"), expect(dead_code))]
    pub(crate) cluster_fault: Option<&'static str>,
}

impl JsonTable {
    pub(crate) fn new(
        location: Location,
        options: TableOptions,
        schema: SchemaRef,
        origin: Origin,
    ) -> Self {
        let folder_columns = FolderColumns::default();
        Self { location, options, schema, origin, folder_columns, cluster_fault: None }
    }

    pub(crate) async fn inferred(
        location: Location,
        options: TableOptions,
        runtime: &RuntimeEnv,
    ) -> Result<Self> {
        let files = location.list(runtime).await?.files;
        Self::inferred_from(&files, location, options).await
    }

    /// For a location that has been listed already.
    pub(crate) async fn inferred_from(
        files: &[File],
        location: Location,
        options: TableOptions,
    ) -> Result<Self> {
        let (schema, origin) = infer(files, &options).await?;
        Ok(Self::new(location, options, Arc::new(schema), origin))
    }

    /// A folder's value stands for any key of its name. A column that the table lacks comes last.
    pub(crate) fn partitioned_by(mut self, columns: Vec<FieldRef>) -> Self {
        let mut fields = self.schema.fields().to_vec();
        for column in &columns {
            match fields.iter_mut().find(|field| field.name() == column.name()) {
                Some(field) => *field = column.clone(),
                None => fields.push(column.clone()),
            }
        }
        self.schema = Arc::new(Schema::new_with_metadata(fields, self.schema.metadata().clone()));
        Self { folder_columns: FolderColumns(columns), ..self }
    }

    /// A scan has the columns from folders after all the others.
    fn scan_schema(&self) -> TableSchema {
        let in_files = self.schema.fields().iter().filter(|it| !self.folder_columns.has(it.name()));
        let in_files = Schema::new_with_metadata(
            in_files.cloned().collect::<Vec<_>>(),
            self.schema.metadata().clone(),
        );
        TableSchema::builder(Arc::new(in_files))
            .with_table_partition_cols(self.folder_columns.0.clone())
            .build()
    }

    async fn groups(
        &self,
        files: Vec<File>,
        limit: Option<usize>,
        session: &dyn Session,
    ) -> Result<Vec<FileGroup>> {
        /// So few rows are read sooner than a file is split, and are then the first ones.
        const MAX_PREVIEW_LEN: usize = 100_000;
        let files = fingerprinted(files, session.config_options()).await?;
        let groups = match limit.is_some_and(|limit| limit <= MAX_PREVIEW_LEN) || files.is_empty() {
            true => vec![FileGroup::new(files.iter().map(whole).collect())],
            false => partitions(&files, &self.options, session.config_options()).await?,
        };
        let with_values = |split: PartitionedFile| {
            let path = &split.object_meta.location;
            let partition_values = self.folder_columns.values(path).map_err(|cause| {
                exec_datafusion_err!("{}: {cause}", shown(&self.location.store_url(), path))
            })?;
            Ok(PartitionedFile { partition_values, ..split })
        };
        groups
            .into_iter()
            .map(|group| group.into_inner().into_iter().map(with_values).collect())
            .collect()
    }
}

#[async_trait]
impl TableProvider for JsonTable {
    fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }

    fn table_type(&self) -> TableType {
        TableType::Base
    }

    fn supports_filters_pushdown(
        &self,
        filters: &[&Expr],
    ) -> Result<Vec<TableProviderFilterPushDown>> {
        let support = |filter: &&Expr| match self.folder_columns.can_decide(filter) {
            true => TableProviderFilterPushDown::Inexact,
            false => TableProviderFilterPushDown::Unsupported,
        };
        Ok(filters.iter().map(support).collect())
    }

    async fn scan(
        &self,
        session: &dyn Session,
        projection: Option<&Vec<usize>>,
        filters: &[Expr],
        limit: Option<usize>,
    ) -> Result<Arc<dyn ExecutionPlan>> {
        static SCAN_COUNT: AtomicU64 = AtomicU64::new(0);
        let Listing { mut files, mut passed_over } =
            self.location.list(session.runtime_env()).await?;
        let filter = self.folder_columns.filter(filters, session)?;
        files.retain(|file| filter.may_keep(&file.meta.location));
        passed_over.retain(|file| filter.may_keep(&file.path));
        let settings = ScanSettings {
            id: SCAN_COUNT.fetch_add(1, Ordering::Relaxed),
            options: self.options.clone(),
            origin: self.origin.clone(),
            row_use: RowUse::in_session(session.config()),
        };
        let planning = Planning {
            place: self.location.to_string(),
            notices: notices::of_listing(&self.location, &passed_over),
            is_only_in_this_process: self.location.is_only_in_this_process(),
        };
        let schema = self.scan_schema();
        let wanted =
            projection.cloned().unwrap_or_else(|| (0..self.schema.fields().len()).collect());
        let place_in_scan = |&place: &usize| match self.folder_columns.0.is_empty() {
            true => Ok(place),
            false => schema.table_schema().index_of(self.schema.field(place).name()),
        };
        let projection = wanted.iter().map(place_in_scan).collect::<Result<_, _>>()?;
        let source = Arc::new(JsonSource::new(schema, settings, planning));
        let scan = FileScanConfigBuilder::new(self.location.store_url(), source)
            .with_file_groups(self.groups(files, limit, session).await?)
            .with_projection_indices(Some(projection))?
            .with_limit(limit);
        Ok(DataSourceExec::from_data_source(scan.build()))
    }
}

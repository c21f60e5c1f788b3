//! Lets a Parquet, CSV or Arrow file stand in `FROM` by its name, so that what `COPY` has written can
//! be read back.

use std::sync::Arc;

use async_trait::async_trait;
use datafusion::catalog::{
    DynamicFileCatalog, Session, TableProvider, TableProviderFactory, UrlTableFactory,
};
use datafusion::common::{Result, plan_err};
use datafusion::datasource::dynamic_file::DynamicListTableFactory;
use datafusion::execution::SessionState;
use datafusion::logical_expr::CreateExternalTable;
use datafusion::prelude::SessionContext;

use jsonrill_datafusion::__private::{literal_url, refuse_secrets};

use crate::json_marks::{has_json_column, with_agreed_marks};

type Table = Arc<dyn TableProvider>;

#[derive(Debug, Default)]
struct FileTables(DynamicListTableFactory);

pub fn register(context: &SessionContext) {
    let tables = FileTables::default();
    tables.0.session_store().with_state(context.state_weak_ref());
    let catalogs = context.state().catalog_list().clone();
    context.register_catalog_list(Arc::new(DynamicFileCatalog::new(catalogs, Arc::new(tables))));
    if let Some(parquet) = context.state_ref().write().table_factories_mut().get_mut("PARQUET") {
        *parquet = Arc::new(ParquetTables(parquet.clone()));
    }
}

/// DataFusion drops the metadata of a Parquet file's columns by default, and with it the mark of JSON.
/// That default stays for tables without JSON, since files whose metadata differ cannot be read otherwise.
async fn with_metadata(name: &str, mut state: SessionState) -> Option<Table> {
    state.config_mut().options_mut().execution.parquet.skip_metadata = false;
    let (context, tables) = (SessionContext::from(state), DynamicListTableFactory::default());
    tables.session_store().with_state(context.state_weak_ref());
    tables.try_new(name).await.ok()?.filter(has_json_column)
}

impl FileTables {
    fn state(&self) -> Option<SessionState> {
        self.0.session_store().get_session().upgrade()?.read().as_any().downcast_ref().cloned()
    }

    async fn open(&self, name: &str) -> Result<Option<Table>> {
        let Some(state) = self.state() else { return Ok(None) };
        let table = match name.to_lowercase().contains(".parquet") {
            true => with_metadata(name, state.clone()).await,
            false => None,
        };
        let table = if table.is_some() { table } else { self.0.try_new(name).await? };
        match table {
            Some(table) => with_agreed_marks(table, &state).await.map(Some),
            None => Ok(None),
        }
    }
}

#[async_trait]
impl UrlTableFactory for FileTables {
    async fn try_new(&self, name: &str) -> Result<Option<Table>> {
        refuse_secrets(name)?;
        let name_has = |ending| name.to_lowercase().split('.').skip(1).any(|part| part == ending);
        if ["parquet", "csv", "arrow"].into_iter().any(name_has) {
            return self.open(&as_the_system_means(name)?).await;
        }
        // DataFusion's own reader of JSON would take it, and change values to make them fit.
        match name.contains(['.', '/']) {
            true => plan_err!("to read JSON, write read_json('{name}')"),
            false => Ok(None),
        }
    }
}

/// DataFusion would take `a [1].csv` for a glob, and `link/..` for the link's own folder.
pub fn as_the_system_means(location: &str) -> Result<String> {
    if std::path::Path::new(location).exists() {
        literal_url(location)
    } else {
        Ok(location.into())
    }
}

#[derive(Debug)]
struct ParquetTables(Arc<dyn TableProviderFactory>);

#[async_trait]
impl TableProviderFactory for ParquetTables {
    async fn create(&self, session: &dyn Session, command: &CreateExternalTable) -> Result<Table> {
        let mut with_metadata = command.clone();
        with_metadata.options.entry("format.skip_metadata".into()).or_insert("false".into());
        let table = match self.0.create(session, &with_metadata).await.ok().filter(has_json_column)
        {
            Some(table) => table,
            None => self.0.create(session, command).await?,
        };
        with_agreed_marks(table, session).await
    }
}

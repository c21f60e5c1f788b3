//! Lets a Parquet, CSV or Arrow file stand in `FROM` by its name, so that what `COPY` has written can
//! be read back.

use std::sync::Arc;

use async_trait::async_trait;
use datafusion::catalog::{DynamicFileCatalog, TableProvider, UrlTableFactory};
use datafusion::common::{Result, plan_err};
use datafusion::datasource::dynamic_file::DynamicListTableFactory;
use datafusion::prelude::SessionContext;

#[derive(Debug, Default)]
struct FileTables(DynamicListTableFactory);

pub fn register(context: &SessionContext) {
    let tables = FileTables::default();
    tables.0.session_store().with_state(context.state_weak_ref());
    let catalogs = context.state().catalog_list().clone();
    context.register_catalog_list(Arc::new(DynamicFileCatalog::new(catalogs, Arc::new(tables))));
}

#[async_trait]
impl UrlTableFactory for FileTables {
    async fn try_new(&self, name: &str) -> Result<Option<Arc<dyn TableProvider>>> {
        let name_has = |ending| name.to_lowercase().split('.').skip(1).any(|part| part == ending);
        if ["parquet", "csv", "arrow"].into_iter().any(name_has) {
            return self.0.try_new(name).await;
        }
        // DataFusion's own reader of JSON would take it, and change values to make them fit.
        match name.contains(['.', '/']) {
            true => plan_err!("to read JSON, write read_json('{name}')"),
            false => Ok(None),
        }
    }
}
